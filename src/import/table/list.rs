//! The cells that list tasks, and the link that each item of theirs stands for.

use super::columns::Columns;
use super::grid::{Cell, Row, letters};
use super::index::Index;
use super::references::{self, Item, Lag, Reference, items};
use super::roles::{Role, Set};
use super::rows::Entry;
use super::settings::Decimal;
use super::time::Measure;
use super::values::{Values, usable};
use super::wrong_call;
use crate::diagnostic::{counted, quote};
use crate::import::schedule::Link;
use crate::import::{Fault, Place};
use crate::model::Rational;

/// The most links of one table.
const MAX_LINKS: usize = 2_000_000;

/// A cell that lists tasks.
pub(super) struct List<'a> {
    pub entry: usize,
    pub cell: &'a Cell,
    pub is_of_successors: bool,
    /// The row's cells for the type and the lag of its links.
    shared: [Option<&'a Cell>; 2],
}

pub(super) fn lists_in<'a>(
    column: usize,
    role: Role,
    entries: &[Entry<'a>],
    columns: &Columns,
) -> Vec<List<'a>> {
    let rows = entries
        .iter()
        .enumerate()
        .flat_map(|(at, it)| it.rows.iter().map(move |&row| (at, row)));
    let is_of_successors = role == Role::Successors;
    let list = |(entry, row): (usize, &'a Row)| {
        let shared = [Role::LinkType, Role::Lag]
            .map(|it| columns.filled(row, it).filter(|_| !is_of_successors));
        Some(List {
            entry,
            cell: row.get(column)?,
            is_of_successors,
            shared,
        })
    };
    rows.filter_map(list).collect()
}

/// Whether a cell lists tasks, and nothing else.
pub(super) fn is_known(cell: &Cell, indexes: &[&Index]) -> bool {
    let items = items(&cell.text, indexes);
    !items.is_empty() && items.iter().all(|it| !matches!(it, Item::Unknown(_)))
}

/// The link that an `item` stands for, and the entry that it goes to.
pub(super) fn resolved(
    item: Item,
    list: &List,
    entries: &[Entry],
    columns: &Columns,
    values: &mut Values,
) -> Result<(usize, Link), Fault> {
    let cell = list.cell;
    let Reference {
        found,
        mut ends,
        mut lag,
        is_after_dash,
    } = match item {
        Item::Task(reference) => reference,
        Item::Unknown(text) if list.is_of_successors => {
            let key = quote(&entries[list.entry].task.key);
            let fault = cell.fault(format!(
                "{key} precedes {}, but there is no such task",
                quote(&text)
            ));
            return Err(fault.hint(format!(
                "if the column holds no successors, give `--column ignore={}`",
                letters(cell.column)
            )));
        }
        // It is reported with the other faults of the links, and with a likely spelling.
        Item::Unknown(text) => return Ok((list.entry, Link::after(text, cell.place()))),
        Item::Doubtful(text) => {
            let fault = cell.fault(format!(
                "{} may be two tasks, or one with a lag",
                quote(&text)
            ));
            return Err(fault.hint("write two tasks as `3, 2`, and a lag as `3FS+2`"));
        }
    };
    let task = &entries[found.entry].task;
    if let Some(rival) = found
        .rival
        .map(|it| &entries[it].task)
        .filter(|it| it.key != task.key)
    {
        let message = format!(
            "{} may mean the task at {} or the one at {}",
            quote(&cell.text),
            task.place,
            rival.place
        );
        return Err(cell
            .fault(message)
            .hint("give them different names, or link by id"));
    }
    if is_after_dash {
        values.remarks.lose(
            "a dash between two tasks is read as `and`, and not as a range",
            "link",
            &cell.text,
        );
    }
    if let (None, Some(cell)) = (ends, list.shared[0]) {
        let unknown = || {
            cell.fault(format!(
                "{} is not one of FS, SS, FF and SF",
                quote(&cell.text)
            ))
        };
        ends = Some(references::link_type(&cell.text).ok_or_else(unknown)?);
    }
    let mut source = cell;
    if let (None, Some(cell)) = (&lag, list.shared[1]) {
        let is_list = cell.text.contains(',')
            && values.decimal != Some(Decimal::Comma)
            && list.cell.text.contains([',', ';']);
        let unknown = || {
            cell.fault(format!("{} is not one lag", quote(&cell.text)))
                .hint("write each lag after its predecessor, as in `3FS+2d`")
        };
        let own = references::lag(&usable(cell)?.text)
            .filter(|_| !is_list)
            .ok_or_else(unknown)?;
        let unit = columns.get(Role::Lag, Set::Normal).and_then(|it| it.unit);
        (lag, source) = (
            Some(Lag {
                measure: own.measure.or(unit.map(Measure::from)),
                ..own
            }),
            cell,
        );
        values.note("the lag in a row is that of each of its predecessors");
    }
    let (predecessor, successor) = match list.is_of_successors {
        true => (list.entry, found.entry),
        false => (found.entry, list.entry),
    };
    let predecessor = &entries[predecessor].task;
    let mut link = Link::after(predecessor.key.clone(), cell.place());
    (link.from, link.to) = ends.unwrap_or((link.from, link.to));
    if let Some(lag) = lag {
        if lag.runs_on && values.may_have_decimal_commas() {
            let fault = wrong_call(format!(
                "the comma in {} may be part of a lag, or end it",
                quote(&cell.text)
            ));
            return Err(fault.at(cell.place()).hint(
                "give the lag a unit, or give `--decimal point` if commas only separate tasks",
            ));
        }
        let amount = values.number(source, &lag.digits, Role::Lag)?;
        let amount = if lag.is_percent {
            let lacking = || {
                source.fault(format!(
                    "the lag is a share of {}, which has no duration",
                    quote(&predecessor.key)
                ))
            };
            let whole = &predecessor
                .modes
                .first()
                .ok_or_else(lacking)?
                .estimate
                .likely;
            values.remarks.lose(
                "lags in percent are fixed at that share of the likely duration",
                "link",
                &source.text,
            );
            amount * whole / Rational::from(100)
        } else {
            values.converted(amount, lag.measure, source)
        };
        link.lag = if lag.is_negative { -amount } else { amount };
    }
    Ok((successor, link))
}

pub(super) fn check_count(links: usize, place: Place) -> Result<(), Fault> {
    match links > MAX_LINKS {
        true => {
            Err(Fault::new(format!("a table may have {}", counted(MAX_LINKS, "link"))).at(place))
        }
        false => Ok(()),
    }
}
