//! Makes one entry of each task's row, or of its several rows.

use rustc_hash::FxHashMap;

use super::columns::Columns;
use super::grid::{Cell, Row};
use super::modes::Modes;
use super::roles::{Role, Set};
use super::values::{Values, usable};
use super::words::{is_among, is_nothing};
use crate::import::schedule::{Mode, Task};
use crate::import::{Fault, Place};
use crate::model::Rational;

/// A task, a summary or a heading. One without a duration has no modes.
pub(super) struct Entry<'a> {
    pub task: Task,
    /// At least one.
    pub rows: Vec<&'a Row>,
}

pub(super) fn entries<'a>(
    rows: &'a [Row],
    columns: &Columns,
    values: &mut Values,
) -> Vec<Entry<'a>> {
    let mut entries: Vec<Entry> = Vec::new();
    let mut known: FxHashMap<String, usize> = FxHashMap::default();
    let mut latest: Option<usize> = None;
    for row in rows {
        let mut add = || {
            let labelled = labelled(row, columns)?;
            let key = labelled
                .as_ref()
                .map_or_else(|| format!("row {}", row.number), |it| it.key.clone());
            let modes = Modes {
                row,
                key: &key,
                columns,
                values,
            }
            .read()?;
            let Some(task) = labelled else {
                let is_last = rows.last().is_some_and(|it| it.number == row.number);
                if is_last
                    && columns.filled(row, Role::Option).is_none()
                    && columns.filled(row, Role::Predecessors).is_none()
                    && modes.first().is_some_and(|it| is_sum(it, &entries))
                {
                    values.remarks.note(format!("{key} is left out as a total"));
                    return Ok(());
                }
                return unlabelled(
                    row,
                    modes,
                    latest.map(|it| &mut entries[it]),
                    columns,
                    values,
                );
            };
            let task = Task { modes, ..task };
            latest = known.get(&key).copied();
            if latest.is_none_or(|it| !merge(&mut entries[it], &task, row, columns, values)) {
                latest = Some(entries.len());
                known.insert(key, entries.len());
                entries.push(Entry {
                    task,
                    rows: vec![row],
                });
            }
            Ok(())
        };
        if let Err(fault) = add() {
            values.faults.push(fault);
        }
    }
    entries
}

/// A task with the id and the name of `row`, if it has either.
fn labelled(row: &Row, columns: &Columns) -> Result<Option<Task>, Fault> {
    let text = |role| {
        let cell = columns.cell(row, role).map(usable).transpose()?;
        Ok(cell
            .map(|it| it.text.as_str())
            .filter(|it| it.contains(char::is_alphanumeric) || !is_nothing(it)))
    };
    let id = text(if columns.has(Role::Id) {
        Role::Id
    } else {
        Role::Wbs
    })?;
    // Some programs write every number as a float.
    let id = id.map(|id| {
        id.strip_suffix(".0")
            .filter(|it| it.parse::<u64>().is_ok())
            .unwrap_or(id)
    });
    let title = text(Role::Name)?;
    let arrow = text(Role::From)?
        .zip(text(Role::To)?)
        .map(|(from, to)| format!("{from}-{to}"));
    // A table of arrows calls many of them the same.
    let own = id
        .or(title)
        .filter(|it| arrow.is_none() || !is_among(it, "dummy ficticia fictive scheinvorgang"));
    let Some(key) = own.map(str::to_owned).or(arrow) else {
        return Ok(None);
    };
    let task = Task::new(key, Place::Row(row.number));
    Ok(Some(Task {
        id: task.id.filter(|_| id.is_some() || own.is_none()),
        title: title.map(str::to_owned),
        section: columns.filled(row, Role::Section).map(|it| it.text.clone()),
        ..task
    }))
}

/// Adds a `row` to the `entry` with the same key, if it gives a further option or a further link.
fn merge<'a>(
    entry: &mut Entry<'a>,
    task: &Task,
    row: &'a Row,
    columns: &Columns,
    values: &mut Values,
) -> bool {
    let links = |row| {
        let cells = columns.cells(row, |it| {
            matches!(it, Role::Predecessors | Role::Successors)
        });
        let texts = cells.map(|it: (_, &Cell)| it.1.text.as_str());
        texts.filter(|it| !is_nothing(it)).collect::<Vec<_>>()
    };
    let (first, these) = (links(entry.rows[0]), links(row));
    let is_alike = |(a, b): (&Mode, &Mode)| {
        (&a.spend, &a.estimate, &a.label) == (&b.spend, &b.estimate, &b.label)
    };
    let is_repeat = entry.task.modes.len() == task.modes.len()
        && entry.task.modes.iter().zip(&task.modes).all(is_alike);
    let is_same_task = task.title.is_none() || task.title == entry.task.title;
    let is_same_place = these.is_empty() || these == first;
    let option = |row| columns.filled(row, Role::Option).map(|it| &it.text);
    let is_named = option(row).is_some() && option(row) != option(entry.rows[0]);
    if !is_same_task && !is_named || entry.task.modes.is_empty() {
        return false;
    }
    if (is_repeat || task.modes.is_empty()) && !is_same_place && !first.is_empty() {
        let what =
            "rows that repeat a task with other links are taken for one task with all of them";
        values.remarks.lose(what, "row", &row.number.to_string());
    } else if is_repeat || task.modes.is_empty() {
        return false;
    } else if is_named {
        if !columns.has(Role::Cost) {
            values.remarks.lose(FREE_OPTIONS, "task", &task.key);
        }
        if !is_same_place {
            values.remarks.lose(
                "every option of a task has the links of all its rows",
                "task",
                &task.key,
            );
        }
    } else if is_same_place && task.modes.iter().all(|it| !it.spend.is_empty()) {
        values
            .remarks
            .lose(FURTHER_OPTIONS, "row", &row.number.to_string());
    } else {
        return false;
    }
    if !is_repeat {
        entry.task.modes.extend(task.modes.iter().cloned());
    }
    entry.rows.push(row);
    true
}

const FREE_OPTIONS: &str = "no column is known to hold costs, so options cost nothing";
const FURTHER_OPTIONS: &str = "further rows of a task are taken for its options";

/// Adds a row that has no id or name to the `latest` task, as a further option.
fn unlabelled<'a>(
    row: &'a Row,
    modes: Vec<Mode>,
    latest: Option<&mut Entry<'a>>,
    columns: &Columns,
    values: &mut Values,
) -> Result<(), Fault> {
    let is_linked = columns.filled(row, Role::Predecessors).is_some();
    let is_named = columns.filled(row, Role::Option).is_some();
    let number = row.number.to_string();
    if modes.is_empty() && !is_linked {
        return Ok(());
    }
    let is_option = is_named || !is_linked && modes.iter().all(|it| !it.spend.is_empty());
    let Some(latest) = latest.filter(|_| is_option) else {
        let column = columns
            .get(Role::Id, Set::Normal)
            .or(columns.get(Role::Name, Set::Normal));
        let place = column.map_or(Place::Row(row.number), |it| row.place(it.index));
        return Err(Fault::new("this row has no id or name")
            .at(place)
            .hint("name its task, or call it `Total` if it is one"));
    };
    if !is_named {
        values.remarks.lose(FURTHER_OPTIONS, "row", &number);
    } else if !columns.has(Role::Cost) {
        values.remarks.lose(FREE_OPTIONS, "task", &latest.task.key);
    }
    latest.task.modes.extend(modes);
    latest.rows.push(row);
    Ok(())
}

/// Whether `mode` has the sum of the first durations, or of the first costs.
fn is_sum(mode: &Mode, entries: &[Entry]) -> bool {
    let firsts = entries.iter().filter_map(|it| it.task.modes.first());
    let time = firsts
        .clone()
        .fold(Rational::ZERO, |sum, it| sum + &it.estimate.likely);
    let cost = firsts
        .flat_map(|it| &it.spend)
        .fold(Rational::ZERO, |sum, it| sum + it);
    time == mode.estimate.likely || mode.spend.first() == Some(&cost)
}
