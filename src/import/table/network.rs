//! Gives the entries their links, from lists of predecessors or successors, or from arrows.

use rustc_hash::FxHashSet;

use super::columns::Columns;
use super::grid::letters;
use super::index::Index;
use super::list::{List, check_count, is_known, lists_in, resolved};
use super::references::{Item, items};
use super::roles::{Role, Set};
use super::rows::Entry;
use super::settings::RowNumbers;
use super::values::{Values, usable};
use super::{Settings, arrows, wrong_call};
use crate::diagnostic::quote;
use crate::import::Fault;
use crate::model::End;

/// Gives the columns that it read beside those with a role.
pub(super) fn link(
    entries: &mut [Entry],
    columns: &Columns,
    values: &mut Values,
    settings: &Settings,
) -> Result<Vec<usize>, Fault> {
    let index_of = |&column: &usize| {
        let labels = entries
            .iter()
            .enumerate()
            .filter_map(|(at, it)| Some((it.rows[0].get(column)?.text.as_str(), at, it)));
        // Headings among the codes are prose, and no link names them.
        let is_heading = |text: &str, entry: &Entry| {
            entry.task.modes.is_empty() && entry.rows[0].cells.len() == 1 && text.contains(' ')
        };
        let has_codes = labels
            .clone()
            .all(|it| is_heading(it.0, it.2) || !it.0.contains(' '));
        let mut index = Index::new(labels.map(|it| (it.0, it.1)));
        index.has_codes = has_codes;
        index
    };
    let mut indexes: Vec<_> = columns
        .labels
        .iter()
        .copied()
        .zip(columns.labels.iter().map(index_of))
        .collect();
    if !columns.has(Role::Predecessors) && !columns.has(Role::Successors) {
        return arrows::link(entries, columns, &indexes, values);
    }
    let mut lists = Vec::new();
    for column in columns
        .all()
        .filter(|it| matches!(it.role, Role::Predecessors | Role::Successors))
    {
        lists.extend(lists_in(column.index, column.role, entries, columns));
    }
    // Links name tasks by the column that accounts for most of them, and then by id or by name.
    let known = |index: &Index| {
        lists
            .iter()
            .filter(|it| is_known(it.cell, &[index]))
            .count()
    };
    indexes.sort_by_cached_key(|it| std::cmp::Reverse(known(&it.1)));
    let main = [Role::Id, Role::Name].map(|it| columns.get(it, Set::Normal).map(|it| it.index));
    let mut used = Vec::from_iter(indexes.first().map(|it| it.0));
    let is_numbered = |column| {
        entries.iter().any(|it| {
            it.rows[0]
                .get(column)
                .is_some_and(|it| it.text.parse::<u64>().is_ok())
        })
    };
    let is_foreign = used.first().is_some_and(|&it| !main.contains(&Some(it)));
    indexes.retain(|it| {
        used.contains(&it.0) || main.contains(&Some(it.0)) && !(is_foreign && is_numbered(it.0))
    });
    let has_numbers = indexes.iter().any(|it| is_numbered(it.0));
    let mut indexes: Vec<_> = indexes.into_iter().map(|it| it.1).collect();
    if settings.row_numbers.is_some() || !has_numbers && indexes.iter().all(|it| known(it) == 0) {
        indexes = by_row_number(entries, &lists, settings, values)?.map_or(indexes, |it| vec![it]);
    }
    let indexes: Vec<_> = indexes.iter().collect();

    // A list may run on into the columns without a header beside it.
    let mut next = columns
        .get(Role::Predecessors, Set::Normal)
        .map_or(usize::MAX, |it| it.index + 1);
    while next < usize::MAX
        && used.len() < 100
        && columns.header.headings.iter().all(|it| it.column != next)
    {
        let further = lists_in(next, Role::Predecessors, entries, columns);
        let is_beyond = (1..=next).contains(&columns.header.width);
        if further.is_empty() || !is_beyond && !further.iter().any(|it| is_known(it.cell, &indexes))
        {
            break;
        }
        values.remarks.lose(
            "columns without a header are taken for more predecessors",
            "column",
            &letters(next),
        );
        lists.extend(further);
        used.push(next);
        next += 1;
    }

    lists.sort_by_key(|it| it.is_of_successors);
    let (mut count, mut pairs) = (0, FxHashSet::default());
    for list in &lists {
        for item in items(&usable(list.cell)?.text, &indexes) {
            count += 1;
            check_count(count, list.cell.place())?;
            match resolved(item, list, entries, columns, values) {
                Err(fault) => values.faults.push(fault),
                Ok((successor, link)) => {
                    let is_new = pairs.insert((link.predecessor.clone(), successor));
                    if list.is_of_successors && columns.has(Role::Predecessors) {
                        let is_plain =
                            (link.from, link.to) == (End::Finish, End::Start) && link.lag.is_zero();
                        if is_new {
                            let pair =
                                format!("{} → {}", link.predecessor, entries[successor].task.key);
                            values.remarks.lose(
                                "links that only the successors show are kept",
                                "link",
                                &pair,
                            );
                        } else if is_plain {
                            continue;
                        }
                    }
                    entries[successor].task.links.push(link);
                }
            }
        }
    }
    Ok(used)
}

/// An index of row numbers, if the links can be read so: in the one way that gives each link a
/// task other than its own.
fn by_row_number(
    entries: &[Entry],
    lists: &[List],
    settings: &Settings,
    values: &mut Values,
) -> Result<Option<Index>, Fault> {
    let Some(first) = lists
        .iter()
        .find(|it| it.cell.starts_with_digit() && it.cell.text != "0")
    else {
        return Ok(None);
    };
    let index = |count| {
        let number = |(at, entry): (usize, &Entry)| {
            if count == RowNumbers::Tasks {
                at + 1
            } else {
                entry.rows[0].number
            }
            .to_string()
        };
        let numbers: Vec<_> = entries.iter().enumerate().map(number).collect();
        (
            count,
            Index::new(numbers.iter().map(String::as_str).zip(0..)),
        )
    };
    let fits = |(count, index): &(RowNumbers, Index)| match settings.row_numbers {
        Some(given) => given == *count,
        None => lists.iter().all(|list| {
            items(&list.cell.text, &[index])
                .iter()
                .all(|it| matches!(it, Item::Task(it) if it.found.entry != list.entry))
        }),
    };
    let mut readings: Vec<_> = [RowNumbers::Tasks, RowNumbers::File]
        .map(index)
        .into_iter()
        .filter(fits)
        .collect();
    let is_same = entries
        .iter()
        .zip(1..)
        .all(|(entry, at)| entry.rows[0].number == at);
    if readings.len() > 1 && !is_same {
        return Err(wrong_call(format!(
            "{} may count the tasks or the rows of the file",
            quote(&first.cell.text)
        ))
        .at(first.cell.place())
        .hint("give `--row-numbers tasks` if 1 is the first task, or else `--row-numbers file`"));
    }
    Ok(readings.pop().map(|(count, index)| {
        let one = if count == RowNumbers::Tasks {
            "the first task"
        } else {
            "the file's first row"
        };
        values
            .remarks
            .warn(format!("links are read as row numbers, where 1 is {one}"));
        index
    }))
}
