//! Settles which column has each role, where several may.

use std::collections::BTreeMap;

use super::columns::Column;
use super::grid::{Row, column_of, letters};
use super::header::{Header, Heading};
use super::references::link_type;
use super::roles::{Meaning, Role, Set};
use super::settings::Given;
use super::time::Measure;
use super::words::is_nothing;
use super::{Settings, listed, wrong_call};
use crate::diagnostic::quote;
use crate::import::{Fault, Place};

/// How many rows show what kind of thing a column holds.
const SAMPLE: usize = 2000;
/// How many columns of ids and names are tried for links.
const MOST_LABELS: usize = 6;

pub(super) struct Claims {
    pub read: BTreeMap<(Role, Set), Column>,
    /// The columns of ids and then those of names, the best first.
    pub labels: Vec<usize>,
}

impl Claims {
    pub fn settled(header: &Header, rows: &[Row], settings: &Settings) -> Result<Self, Fault> {
        check_flags(header, settings)?;
        let mut claims: BTreeMap<_, Vec<_>> = BTreeMap::new();
        let mut labels = Vec::new();
        for heading in &header.headings {
            let Some(meaning) = by_contents(heading, header, rows) else {
                continue;
            };
            let is_displaced = |it: &Given| {
                it.role == meaning.role && (it.set == Set::Crash) == (meaning.set == Set::Crash)
            };
            if meaning.rank == 0 || !settings.columns.iter().any(is_displaced) {
                labels.extend(meaning.role.is_label().then_some((
                    meaning.role,
                    meaning.rank,
                    heading.column,
                )));
                claims
                    .entry((meaning.role, meaning.set))
                    .or_default()
                    .push((heading, meaning));
            }
        }
        claims.retain(|key, _| key.0 < Role::Unmodelled);
        for rivals in claims.values_mut() {
            let best = rivals.iter().map(|it| it.1.rank).min();
            rivals.retain(|it| Some(it.1.rank) == best);
        }
        let count = |role| claims.get(&(role, Set::Normal)).map_or(0, Vec::len);
        let options = count(Role::Cost);
        let has_options =
            options > 1 && (count(Role::Duration) == options || count(Role::Likely) == options);

        let mut read = BTreeMap::new();
        for (&(role, set), rivals) in &claims {
            let is_alike = rivals.iter().all(|it| it.0.text == rivals[0].0.text);
            let is_series = set == Set::Normal
                && rivals.len() > 1
                && match role {
                    Role::Predecessors | Role::Successors => is_alike,
                    _ => {
                        has_options && rivals.len() == options && (role.is_time() || role.is_cost())
                    }
                };
            for (&(heading, meaning), nth) in rivals.iter().zip(1..) {
                let column = Column {
                    index: heading.column,
                    role,
                    unit: meaning.unit,
                    rank: meaning.rank,
                };
                let first = *read
                    .entry((role, if is_series { Set::Nth(nth) } else { set }))
                    .or_insert(column);
                let differs = |row: &Row| {
                    let [ours, theirs] =
                        [first, column].map(|it| row.get(it.index).map(|it| &it.text));
                    ours != theirs && (!role.is_label() || ours.is_some() && theirs.is_some())
                };
                if first.index != column.index && rows.iter().take(SAMPLE).any(differs) {
                    let (name, letter) = (meaning.flag_name(), letters(heading.column));
                    let (one, other) = (rivals[0].0.shown(), heading.shown());
                    return Err(wrong_call(format!(
                        "the columns {one} and {other} could each be the `{name}`"
                    ))
                    .at(Place::Cell(header.number, heading.column + 1))
                    .hint(format!(
                        "pick one by its letter, as in `--column {name}={letter}`"
                    )));
                }
            }
        }
        labels.sort();
        let labels = labels
            .into_iter()
            .map(|it| it.2)
            .take(MOST_LABELS)
            .collect();
        Ok(Self { read, labels })
    }
}

fn check_flags(header: &Header, settings: &Settings) -> Result<(), Fault> {
    for given in &settings.columns {
        let named = header
            .headings
            .iter()
            .find(|it| it.is_called(&given.header));
        let lettered = || {
            header
                .headings
                .iter()
                .find(|it| Some(it.column) == column_of(&given.header))
        };
        let message = match named.or_else(lettered).filter(|it| it.is_given()) {
            Some(heading) if heading.has(|it| it == given.role) => continue,
            Some(heading) => format!("the column {} is given two roles", heading.shown()),
            None => format!("there is no column {}", quote(&given.header)),
        };
        let all = listed(header.headings.iter().map(Heading::shown));
        return Err(wrong_call(message)
            .at(Place::Row(header.number))
            .hint(format!("the columns are {all}")));
    }
    Ok(())
}

/// A heading's meaning, where its cells have a say in it.
fn by_contents(heading: &Heading, header: &Header, rows: &[Row]) -> Option<Meaning> {
    if heading.is_given() {
        return heading.meaning;
    }
    let cells = rows
        .iter()
        .take(SAMPLE)
        .filter_map(|it| it.get(heading.column));
    let texts: Vec<_> = cells
        .map(|it| it.text.as_str())
        .filter(|it| !is_nothing(it))
        .collect();
    let mostly =
        |test: fn(&str) -> bool| 2 * texts.iter().filter(|it| test(it)).count() > texts.len();
    let are_types =
        mostly(|it| it.len() == 2 && link_type(it).is_some() && it.contains(['S', 's']))
            || !texts.is_empty()
                && texts
                    .iter()
                    .all(|it| matches!(*it, "FS" | "SS" | "FF" | "SF"));
    let Some(meaning) = heading.meaning.filter(|it| it.role != Role::Unmodelled) else {
        let types = Meaning {
            role: Role::LinkType,
            set: Set::Normal,
            unit: None,
            rank: 2,
        };
        return are_types.then_some(types);
    };
    let has_id = || {
        header.headings.iter().any(|it| {
            it.meaning
                .is_some_and(|it| it.role == Role::Id && it.rank < meaning.rank)
        })
    };
    let is_code =
        |it: &str| !it.contains(' ') && (it.chars().count() < 3 || it.contains(char::is_numeric));
    let role = match meaning.role {
        Role::Task if mostly(is_code) && has_id() => {
            return Some(Meaning {
                role: Role::Name,
                rank: 5,
                ..meaning
            });
        }
        Role::Task if mostly(is_code) => Role::Id,
        Role::Task => Role::Name,
        Role::Unit if !mostly(|it| Measure::named(it).is_some()) => return None,
        Role::Level if !mostly(|it| it.parse::<u32>().is_ok()) => return None,
        Role::From | Role::To
            if !mostly(|it| it.len() < 5 || it.chars().all(char::is_alphabetic)) =>
        {
            return None;
        }
        // An empty column yields to any other.
        _ if texts.is_empty() && rows.len() <= SAMPLE => {
            return Some(Meaning { rank: 9, ..meaning });
        }
        role => role,
    };
    Some(Meaning { role, ..meaning })
}
