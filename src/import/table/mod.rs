//! Task tables, as delimited text or in a workbook.
//!
//! `text` and `workbook` give a grid of cells. `header` finds the table in it and `columns` says
//! what each column is for. `rows` and `modes` make a task of each row, and `network` links them.

mod arrows;
mod body;
mod claims;
mod columns;
mod grid;
mod header;
mod index;
mod list;
mod modes;
mod money;
mod network;
mod number;
mod outline;
mod references;
mod roles;
mod rows;
mod settings;
mod text;
mod time;
mod values;
mod words;
mod workbook;

pub(super) use grid::letters;
pub(crate) use settings::Settings;

use super::schedule::{Resource, Schedule};
use super::source::Source;
use super::{Fault, Faults, Remarks};
use crate::diagnostic::quote;
use columns::Columns;
use grid::Sheet;
use header::Header;
use values::Values;

/// How every zip file begins.
const ZIP: &[u8] = b"PK\x03\x04";

pub(super) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP)
}

pub(super) fn read(source: &mut Source, settings: &Settings) -> Result<Schedule, Faults> {
    let mut remarks = Remarks::default();
    if !is_workbook(source.bytes) {
        if settings.sheet.is_some() {
            return Err(wrong_call("`--sheet` is for workbooks, and this file is text").into());
        }
        return schedule(text::read(&source.text()?, settings)?, settings, remarks);
    }
    let mut sheets = workbook::read(source.bytes, settings.sheet.as_deref())?;
    if sheets.len() == 1 {
        return schedule(sheets.remove(0), settings, remarks);
    }
    let sheet = sheets.swap_remove(choose(&sheets, settings)?);
    let name = quote(&sheet.name);
    remarks.note(format!(
        "the sheet {name} was read; `--sheet` picks another"
    ));
    schedule(sheet, settings, remarks).map_err(|mut faults| {
        for fault in &mut faults.listed {
            fault.message += &format!(" (sheet {name})");
        }
        faults
    })
}

/// The one sheet that holds a task table. One with links counts for more than one without.
fn choose(sheets: &[Sheet], settings: &Settings) -> Result<usize, Fault> {
    let merit = |sheet: &Sheet| {
        let header = Header::find(sheet, settings).filter(Header::is_complete)?;
        Some((!sheet.is_hidden, header.has_links()))
    };
    let merits: Vec<_> = sheets.iter().map(merit).collect();
    let best = merits.iter().max().copied().flatten();
    let rivals: Vec<_> = (0..sheets.len()).filter(|&it| merits[it] == best).collect();
    let names = listed(rivals.iter().map(|&it| quote(&sheets[it].name)));
    let fault = match rivals[..] {
        [] => return Err(Fault::new("the workbook has no sheet with anything in it")),
        [only] => return Ok(only),
        _ if best.is_none() => Fault::new(format!("no sheet has a task table's header: {names}")),
        _ => wrong_call(format!("several sheets hold a task table: {names}")),
    };
    Err(fault.hint("pick one with `--sheet NAME`"))
}

fn schedule(
    mut sheet: Sheet,
    settings: &Settings,
    mut remarks: Remarks,
) -> Result<Schedule, Faults> {
    let header = Header::find(&sheet, settings);
    let header = header.ok_or_else(|| header::missing(&sheet))?;
    let mut rows = body::below(&header, &mut sheet, &mut remarks);
    let columns = Columns::of(&header, &rows, settings)?;
    body::check_widths(&header, &columns, &rows)?;
    body::unmerge(&mut rows, &sheet.merged, &columns);
    body::trim(&mut rows, &columns, &mut remarks)?;

    let mut values = Values::new(&rows, &columns, sheet.delimiter, settings, remarks);
    let mut entries = rows::entries(&rows, &columns, &mut values);
    values.check()?;
    let linking = network::link(&mut entries, &columns, &mut values, settings)?;
    columns.remark(&rows, &linking, &mut values.remarks);
    let tasks = outline::tasks(entries, &columns, &mut values);
    values.check()?;

    let mut modes = tasks.iter().flat_map(|it| &it.modes);
    let is_costed = modes.any(|it| !it.spend.is_empty());
    let (unit, remarks) = values.finish();
    Ok(Schedule {
        unit,
        resources: Vec::from_iter(is_costed.then(Resource::default)),
        tasks,
        remarks,
        ..Schedule::default()
    })
}

/// A fault that a flag settles.
fn wrong_call(message: impl Into<String>) -> Fault {
    Fault {
        is_about_call: true,
        ..Fault::new(message)
    }
}

/// The first several `items`, with commas between them.
fn listed(items: impl IntoIterator<Item = String>) -> String {
    let mut items = items.into_iter();
    let mut shown: Vec<_> = items.by_ref().take(20).collect();
    shown.extend(items.next().map(|_| "…".to_owned()));
    shown.join(", ")
}
