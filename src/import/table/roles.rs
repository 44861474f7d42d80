//! What a header says that its column holds.

use super::time::Unit;
use super::words::{self, Word};

/// Longer text is no header.
const LONGEST: usize = 160;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    Id,
    Name,
    /// An id or a name, as its cells will show.
    Task,
    Wbs,
    Level,
    Section,
    Milestone,
    Predecessors,
    Successors,
    Lag,
    LinkType,
    From,
    To,
    Option,
    Unit,
    Duration,
    Low,
    Likely,
    High,
    /// How much shorter a task can be made.
    Saving,
    Cost,
    /// What crashing adds to the normal cost.
    ExtraCost,
    /// What each unit of time saved adds to it.
    Slope,
    /// Bears on a schedule, and is not in the model.
    Unmodelled,
    /// Is not in the model either, but three estimates say the same.
    Spread,
    Ignore,
}

/// The option that a duration or cost belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Set {
    Normal,
    Nth(u32),
    Crash,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Meaning {
    pub role: Role,
    pub set: Set,
    pub unit: Option<Unit>,
    /// Of the columns for one role, that of the least rank is read. A `--column` has 0.
    pub rank: u8,
}

/// The rank of a column of durations that may be means.
pub(super) const EXPECTED: u8 = 3;
/// The rank of a column of effort, which stands in for durations if nothing else does.
pub(super) const EFFORT: u8 = 5;

/// The roles of `--column`.
pub(super) const FLAG_NAMES: [(&str, Role, Set); 28] = [
    ("id", Role::Id, Set::Normal),
    ("name", Role::Name, Set::Normal),
    ("predecessors", Role::Predecessors, Set::Normal),
    ("successors", Role::Successors, Set::Normal),
    ("lag", Role::Lag, Set::Normal),
    ("link-type", Role::LinkType, Set::Normal),
    ("from", Role::From, Set::Normal),
    ("to", Role::To, Set::Normal),
    ("duration", Role::Duration, Set::Normal),
    ("optimistic", Role::Low, Set::Normal),
    ("likely", Role::Likely, Set::Normal),
    ("pessimistic", Role::High, Set::Normal),
    ("unit", Role::Unit, Set::Normal),
    ("cost", Role::Cost, Set::Normal),
    ("option", Role::Option, Set::Normal),
    ("crash-duration", Role::Duration, Set::Crash),
    ("crash-optimistic", Role::Low, Set::Crash),
    ("crash-likely", Role::Likely, Set::Crash),
    ("crash-pessimistic", Role::High, Set::Crash),
    ("crash-saving", Role::Saving, Set::Crash),
    ("crash-cost", Role::Cost, Set::Crash),
    ("extra-cost", Role::ExtraCost, Set::Crash),
    ("cost-per-time", Role::Slope, Set::Crash),
    ("wbs", Role::Wbs, Set::Normal),
    ("level", Role::Level, Set::Normal),
    ("section", Role::Section, Set::Normal),
    ("milestone", Role::Milestone, Set::Normal),
    ("ignore", Role::Ignore, Set::Normal),
];

impl Role {
    pub fn is_label(self) -> bool {
        matches!(self, Self::Id | Self::Name | Self::Task | Self::Wbs)
    }

    pub fn is_time(self) -> bool {
        matches!(
            self,
            Self::Duration | Self::Low | Self::Likely | Self::High | Self::Saving
        )
    }

    pub fn is_cost(self) -> bool {
        matches!(self, Self::Cost | Self::ExtraCost | Self::Slope)
    }
}

impl Meaning {
    /// The role, as `--column` spells it.
    pub fn flag_name(&self) -> &'static str {
        let set = if self.set == Set::Crash {
            Set::Crash
        } else {
            Set::Normal
        };
        let known = FLAG_NAMES
            .iter()
            .find(|it| (it.1, it.2) == (self.role, set));
        known.map_or("name", |it| it.0)
    }
}

/// What each of the `headers` of one row means. Symbols such as `a` and `P` depend on the others.
pub(super) fn meanings(headers: &[&str]) -> Vec<Option<Meaning>> {
    let symbol = |text: &&str| match text.len() < 12 {
        true => words::fold(text).replace(|it: char| !it.is_alphanumeric(), ""),
        false => String::new(),
    };
    let symbols: Vec<_> = headers.iter().map(symbol).collect();
    let has = |wanted: &str| symbols.iter().any(|it| it == wanted);
    let (m, tm, b, o, ij) = (
        has("m"),
        has("tm"),
        has("b"),
        has("o"),
        has("i") && has("j"),
    );
    // Beside a number, `A` and `D` are the ids in a task's row.
    let is_number = |text: &&str| text.starts_with(char::is_numeric);
    let has_numbers = headers.iter().any(is_number);
    let has_limits = (has("low") || has("min")) && !has("likely") && !has("mostlikely");
    let spelled = |(text, symbol): (&&str, &String)| {
        let number = |it: &str| it.parse().ok().map(Word::Number);
        let split = symbol
            .split_at_checked(1)
            .and_then(|it| Some((it.0, number(it.1)?)));
        match (symbol.as_str(), split) {
            ("o", _) => vec![Word::Low],
            ("a", _) if m && b && !o => vec![Word::Low],
            ("to" | "t0" | "ta", _) if tm => vec![Word::Low],
            ("mode", _) if has_limits => vec![Word::Likely],
            ("m" | "tm", _) => vec![Word::Likely],
            ("b", _) if m => vec![Word::High],
            ("p", _) if o => vec![Word::High],
            ("tp" | "tb", _) if tm => vec![Word::High],
            ("te", _) => vec![Word::Expected],
            ("a" | "p" | "d" | "t", _) if has_numbers => Vec::new(),
            ("a", _) => vec![Word::Task],
            ("p", _) => vec![Word::Predecessor, Word::Unknown],
            ("d" | "t", _) => vec![Word::Expected],
            ("i", _) if ij => vec![Word::From],
            ("j", _) if ij => vec![Word::To],
            ("nt" | "tn", _) => vec![Word::Normal, Word::Time],
            ("ct" | "tc", _) => vec![Word::Crash, Word::Time],
            ("nc" | "cn", _) => vec![Word::Normal, Word::Cost],
            ("cc", _) => vec![Word::Crash, Word::Cost],
            (_, Some(("d" | "t", number))) => vec![Word::Time, number],
            (_, Some(("c", number))) => vec![Word::Cost, number],
            _ if text.len() > LONGEST || is_number(text) => Vec::new(),
            _ => words::of(text),
        }
    };
    let mut all: Vec<_> = headers.iter().zip(&symbols).map(spelled).collect();
    // With no maximum beside it, `(min)` is a unit, and a minimum is a crash duration.
    let is_high = |it: &Vec<Word>| {
        (it.contains(&Word::Max) || it.contains(&Word::High)) && !it.contains(&Word::Crash)
    };
    if !all.iter().any(is_high) {
        for (words, text) in all.iter_mut().zip(headers) {
            for word in words.iter_mut().filter(|it| **it == Word::Min) {
                let is_unit = !text.to_lowercase().starts_with("min") && !text.contains("inim");
                *word = if is_unit {
                    Word::Unit(Unit::Minutes)
                } else {
                    Word::Crash
                };
            }
        }
    }
    all.iter().map(|it| meaning(it)).collect()
}

pub(super) fn unit_among(words: &[Word]) -> Option<Unit> {
    words.iter().find_map(|it| match it {
        Word::Unit(unit) => Some(*unit),
        _ => None,
    })
}

fn meaning(words: &[Word]) -> Option<Meaning> {
    use Word::*;
    let has = |word| words.contains(&word);
    // Whether there is nothing but these, units and numbers.
    let only = |allowed: &[Word]| {
        (words.iter()).all(|it| allowed.contains(it) || matches!(it, Unit(_) | Number(_)))
    };
    let unit = unit_among(words);
    let number = words.iter().find_map(|it| match it {
        Number(number) => Some(Set::Nth(*number)),
        _ => None,
    });
    let is_plain = unit.is_none() && number.is_none();
    let is =
        |word, others: &[Word]| has(word) && is_plain && only(&[&[word, Task], others].concat());
    let sets = [Task, Normal, Crash, Option, Expected];
    let slash: &[_] = if has(Time) { &[Per] } else { &[] };
    let timed = |word| has(word) && only(&[&sets[..], &[word, Time, Effort], slash].concat());
    let is_cost = (has(Cost) || has(Slope))
        && only(
            &[
                &sets[..],
                &[Cost, Slope, Per, Extra, Total, To, Measure, Time, Saving],
            ]
            .concat(),
        );
    let is_rate =
        has(Slope) || has(Per) && (unit.is_some() || has(Measure) || has(Time) || !has(Task));
    let is_link = !has(Derived) && !has(Serial) && !has(Time) && !has(Cost) && !has(Unmodelled)
        || only(&[Predecessor, Successor, Task, Serial]);
    let looseness = 1 + u8::from(has(Name)) + 2 * u8::from(has(Unknown) || has(Wbs));

    let (role, rank) = match () {
        _ if has(Lag) && only(&[Lag, Time, Predecessor, Per, Unknown]) => (Role::Lag, 1),
        _ if has(Type) && has(Predecessor) => (Role::LinkType, 1),
        _ if has(Successor) && is_link => (Role::Successors, looseness),
        _ if has(Predecessor) && is_link => (Role::Predecessors, looseness),
        _ if is_cost && is_rate && (has(Crash) || has(Slope) || has(Saving) || has(Extra)) => {
            (Role::Slope, 1)
        }
        _ if is_cost && is_rate && !has(Normal) => (Role::Slope, 2),
        _ if is_cost && is_rate => (Role::Unmodelled, 1),
        _ if is_cost && (has(Extra) || has(To) && has(Crash)) => (Role::ExtraCost, 1),
        _ if is_cost && !has(Time) && !has(Saving) && !has(Measure) => {
            (Role::Cost, 1 + u8::from(has(Expected)))
        }
        _ if (has(Saving) || has(Max) && has(Crash)) && only(&[Saving, Max, Crash, Time]) => {
            (Role::Saving, 1)
        }
        _ if timed(Min) && has(Crash) => (Role::Duration, 1),
        _ if timed(Low) || timed(Min) => (Role::Low, 1),
        _ if timed(High) || timed(Max) => (Role::High, 1),
        _ if timed(Likely) => (Role::Likely, 1),
        _ if timed(Effort) && !has(Time) => (Role::Duration, EFFORT),
        _ if timed(Expected) => (Role::Duration, EXPECTED),
        _ if timed(Time) || timed(Normal) || timed(Crash) => (Role::Duration, 1),
        _ if unit.is_some() && only(&[Task, Serial]) => (Role::Duration, 2),
        _ if is(Measure, &[Time]) => (Role::Unit, 1),
        _ if is(Option, &[Id, Serial, Name]) => (Role::Option, 1),
        _ if is(Level, &[Wbs]) => (Role::Level, 1),
        _ if is(Wbs, &[Id, Serial]) => (Role::Wbs, 1),
        _ if is(From, &[Node]) || has(Node) && is(Start, &[Node]) => (Role::From, 1),
        _ if is(To, &[Node]) || has(Node) && is(Finish, &[Node]) => (Role::To, 1),
        _ if is(Name, &[Per, Description]) => (Role::Name, 2 - u8::from(has(Task))),
        _ if is(Description, &[Per]) => (Role::Name, 4),
        _ if is(Id, &[Serial, Node]) || has(Task) && is(Serial, &[]) => (Role::Id, 1),
        _ if is(Node, &[]) => (Role::Id, 2),
        _ if is(Serial, &[]) => (Role::Id, 4),
        _ if is(Task, &[Per, Milestone]) || has(Task) && is(Effort, &[]) => (Role::Task, 3),
        _ if is(Section, &[Name]) => (Role::Section, 1),
        _ if is(Milestone, &[]) => (Role::Milestone, 1),
        _ if has(Derived) => return None,
        _ if has(Spread) => (Role::Spread, 1),
        _ if [Unmodelled, Start, Finish, Lag, Cost, Crash, Low, High]
            .into_iter()
            .any(has) =>
        {
            (Role::Unmodelled, 1)
        }
        _ => return None,
    };
    let set = match role {
        Role::Saving | Role::ExtraCost | Role::Slope => Set::Crash,
        _ if role.is_time() || role.is_cost() => match has(Crash) {
            true => Set::Crash,
            false => number.unwrap_or(Set::Normal),
        },
        Role::Predecessors | Role::Successors => number.unwrap_or(Set::Normal),
        _ => Set::Normal,
    };
    Some(Meaning {
        role,
        set,
        unit,
        rank,
    })
}
