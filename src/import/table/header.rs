//! Finds the row, or the two rows, that head the table.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::grid::{Row, Sheet, column_of, letters};
use super::roles::{self, Meaning, Role, Set};
use super::settings::Given;
use super::words::{self, Word};
use super::{Settings, listed};
use crate::diagnostic::quote;
use crate::import::{Fault, Place};

/// The header is among this many filled rows and cells.
pub(super) const SEARCHED_ROWS: usize = 200;
const SEARCHED_CELLS: usize = 5000;
/// The most cells of a header.
const WIDEST: usize = 500;

#[derive(Clone, Debug)]
pub(super) struct Header {
    /// Its place among the sheet's rows. Empty if the table has no header.
    pub rows: Range<usize>,
    /// The number of its first row.
    pub number: usize,
    /// As [`Row::width`].
    pub width: usize,
    pub headings: Vec<Heading>,
    /// The number of an earlier row that heads a table too.
    pub rival: Option<usize>,
}

#[derive(Clone, Debug)]
pub(super) struct Heading {
    pub column: usize,
    pub text: String,
    pub meaning: Option<Meaning>,
}

impl Header {
    /// The first of the rows that name the most roles. It may lack some that a table needs.
    pub fn find(sheet: &Sheet, settings: &Settings) -> Option<Self> {
        let mut cells = 0;
        let searched = sheet.rows.iter().take(SEARCHED_ROWS).take_while(|row| {
            cells += row.cells.len().min(WIDEST);
            cells <= SEARCHED_CELLS
        });
        let rows = &sheet.rows[..searched.count()];
        let last = rows.iter().filter_map(|it| it.cells.last());
        let width = last.map(|it| it.column + 1).max()?;
        let made = |at: Range<usize>, mut headings: Vec<Heading>| {
            assign(&mut headings, &settings.columns, width);
            Self {
                number: rows[at.start].number,
                width: rows[at.clone()]
                    .iter()
                    .map(|it| it.width)
                    .max()
                    .unwrap_or(0),
                rows: at,
                headings,
                rival: None,
            }
        };
        let single = |at: usize| made(at..at + 1, headings(None, &rows[at]));
        let mut singles: Vec<_> = (0..rows.len()).map(single).collect();
        // Columns that are given by letter fit every row, so the header is above the first duration.
        let bare = made(0..0, Vec::new());
        let is_data = |it: &Self| {
            let mut given = it
                .headings
                .iter()
                .filter(|it| it.is_given() && it.has(Role::is_time));
            given.any(|heading| {
                rows[it.rows.start]
                    .get(heading.column)
                    .is_some_and(|it| it.starts_with_digit())
            }) && it.headings.iter().all(|it| {
                !settings
                    .columns
                    .iter()
                    .any(|given| given.role.is_time() && it.is_called(&given.header))
            })
        };
        singles.truncate(singles.iter().position(is_data).unwrap_or(rows.len()));

        let mut found = Vec::new();
        for (at, top) in singles.iter().enumerate() {
            let below = singles
                .get(at + 1)
                .filter(|_| !rows[at + 1].cells.iter().any(|it| it.starts_with_digit()));
            if let Some(bottom) = below {
                let both = made(at..at + 2, headings(Some(&rows[at]), &rows[at + 1]));
                let is_unit = |text: &str| {
                    text.len() < 40 && words::of(text).iter().all(|it| matches!(it, Word::Unit(_)))
                };
                let are_units = rows[at + 1]
                    .cells
                    .iter()
                    .all(|it| is_unit(&it.text) && it.text.len() > 1 || it.text == "$");
                let is_better = both.merit() > top.merit().max(bottom.merit());
                if is_better
                    || both.roles() == bottom.roles() && top.number + 1 == bottom.number
                    || are_units && both.roles() == top.roles()
                {
                    found.push(both);
                }
            }
            found.push(top.clone());
        }
        let is_fit =
            |it: &&Self| it.roles().len() > 1 || it.headings.len() > 2 && !it.roles().is_empty();
        let best = found
            .iter()
            .rev()
            .filter(is_fit)
            .max_by_key(|it| it.merit());
        let Some(best) = best else {
            return bare.is_complete().then_some(bare);
        };
        let is_rival =
            |it: &&Self| it.rows.end < best.rows.start && it.is_complete() && it.has_links();
        let rival = singles.iter().find(is_rival).map(|it| it.number);
        Some(Self {
            rival,
            ..best.clone()
        })
    }

    pub fn merit(&self) -> (bool, usize, usize) {
        let named = self
            .headings
            .iter()
            .filter(|it| it.is_given() && !it.text.is_empty());
        (self.is_complete(), self.roles().len(), named.count())
    }

    pub fn is_complete(&self) -> bool {
        self.has(|it| it.is_label() || it == Role::From) && self.has(Role::is_time)
    }

    pub fn has_links(&self) -> bool {
        self.has(|it| matches!(it, Role::Predecessors | Role::Successors | Role::From))
    }

    fn has(&self, test: fn(Role) -> bool) -> bool {
        self.headings.iter().any(|it| it.has(test))
    }

    fn roles(&self) -> BTreeSet<(Role, Set)> {
        let meanings = self.headings.iter().filter_map(|it| it.meaning);
        meanings
            .filter(|it| it.role < Role::Unmodelled)
            .map(|it| (it.role, it.set))
            .collect()
    }
}

impl Heading {
    pub fn has(&self, test: impl Fn(Role) -> bool) -> bool {
        self.meaning.is_some_and(|it| test(it.role))
    }

    pub fn is_given(&self) -> bool {
        self.meaning.is_some_and(|it| it.rank == 0)
    }

    /// As a message names it: ``C `Duration` ``.
    pub fn shown(&self) -> String {
        match self.text.is_empty() {
            true => letters(self.column),
            false => format!("{} {}", letters(self.column), quote(&self.text)),
        }
    }

    pub fn is_called(&self, name: &str) -> bool {
        let plain = |text: &str| words::fold(text).split_whitespace().collect::<String>();
        self.text.len() <= 4 * name.len() + 40 && plain(&self.text) == plain(name)
    }
}

/// Why a sheet has no header.
pub(super) fn missing(sheet: &Sheet) -> Fault {
    let rows = sheet.rows.iter().take(SEARCHED_ROWS);
    let Some(row) = rows.rev().max_by_key(|it| it.cells.len()) else {
        return Fault::new("the table is empty");
    };
    if row.cells.len() == 1 && sheet.delimiter.is_some() {
        let fault =
            Fault::new("this is in no format that can be imported, or is a table of one column");
        return fault.hint("if it is a table, say what separates its cells with `--delimiter`");
    }
    let cells = listed(row.cells.iter().map(|it| quote(&it.text)));
    Fault::new(format!("no row is a task table's header; this one has {cells}"))
        .at(Place::Row(row.number))
        .hint("name the columns by header or letter, as in `--column id=A --column duration=B --column predecessors=C`")
}

/// The headings of a `row`, under an upper row whose cells may each span several of them.
fn headings(upper: Option<&Row>, row: &Row) -> Vec<Heading> {
    let above = upper.map_or(&[][..], |it| &it.cells);
    let cells = above
        .iter()
        .take(WIDEST)
        .chain(row.cells.iter().take(WIDEST));
    let columns: BTreeSet<_> = cells.map(|it| it.column).collect();
    let parts = |&column: &usize| {
        let spanning = above[..above.partition_point(|it| it.column <= column)].last();
        [spanning, row.get(column)].map(|it| it.map_or("", |it| it.text.as_str()))
    };
    let parts: Vec<_> = columns.iter().map(parts).collect();
    let lower = roles::meanings(&parts.iter().map(|it| it[1]).collect::<Vec<_>>());
    let join = |[top, bottom]: &[&str; 2]| format!("{top:.200} {bottom:.200}").trim().to_owned();
    let joined: Vec<_> = parts.iter().map(join).collect();
    let whole = match upper {
        Some(_) => roles::meanings(&joined.iter().map(String::as_str).collect::<Vec<_>>()),
        None => lower.clone(),
    };
    let heading = |(at, &column): (usize, &usize)| {
        let (text, meaning) = match (whole[at], lower[at]) {
            (Some(whole), _) if whole.role != Role::Unmodelled => (joined[at].clone(), Some(whole)),
            (whole, _) if parts[at][1].is_empty() => (joined[at].clone(), whole),
            (_, lower) => {
                let is_timed =
                    lower.is_some_and(|it| it.role.is_time()) && parts[at][0].len() < 200;
                let above = if is_timed {
                    words::of(parts[at][0])
                } else {
                    Vec::new()
                };
                let unit = roles::unit_among(&above).filter(|_| above.contains(&Word::Time));
                (
                    parts[at][1].to_owned(),
                    lower.map(|it| Meaning {
                        unit: it.unit.or(unit),
                        ..it
                    }),
                )
            }
        };
        Heading {
            column,
            text,
            meaning,
        }
    };
    columns.iter().enumerate().map(heading).collect()
}

/// Gives each `--column` its role: by header if there is one of that name, or else by letter.
fn assign(headings: &mut Vec<Heading>, all: &[Given], width: usize) {
    let mut repeats = BTreeMap::new();
    for given in all {
        let named = headings.iter().filter(|it| it.is_called(&given.header));
        let mut columns: Vec<_> = named.map(|it| it.column).collect();
        if columns.is_empty() {
            columns.extend(column_of(&given.header).filter(|&it| it < width));
        }
        // A role that is given again is that of a further option, or of further links.
        let count = repeats.entry((given.role, given.set)).or_insert(0);
        *count += 1;
        let is_repeated = all
            .iter()
            .filter(|it| (it.role, it.set) == (given.role, Set::Normal))
            .count()
            > 1;
        let may_repeat = given.role.is_time()
            || matches!(
                given.role,
                Role::Cost | Role::Predecessors | Role::Successors
            );
        let set = if is_repeated && may_repeat && given.set == Set::Normal {
            Set::Nth(*count)
        } else {
            given.set
        };
        for column in columns {
            let at = headings.partition_point(|it| it.column < column);
            if headings.get(at).is_none_or(|it| it.column != column) {
                headings.insert(
                    at,
                    Heading {
                        column,
                        text: String::new(),
                        meaning: None,
                    },
                );
            }
            let text = &headings[at].text;
            let unit = (text.len() < 200)
                .then(|| roles::unit_among(&words::of(text)))
                .flatten();
            let unit = unit.filter(|_| text.len() > 2);
            headings[at].meaning = Some(Meaning {
                role: given.role,
                set,
                unit,
                rank: 0,
            });
        }
    }
}
