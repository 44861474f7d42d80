//! Reads the sheets of an xlsx file, within limits.

use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Style, Xlsx};
use zip::ZipArchive;

use super::grid::{Cell, Kind, Row, Sheet, Tally};
use super::time::Measure;
use super::{listed, wrong_call};
use crate::diagnostic::{counted, quote};
use crate::import::Fault;

/// The most that a workbook may unpack to, the most parts in it, and the most sheets searched.
const MAX_UNPACKED: u64 = 64 << 20;
const MAX_PARTS: usize = 10_000;
const MAX_SHEETS: usize = 100;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// The `wanted` sheet, or else all that hold anything.
pub(super) fn read(bytes: &[u8], wanted: Option<&str>) -> Result<Vec<Sheet>, Fault> {
    measure(bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut known = workbook.sheets_metadata().to_vec();
    known.retain(|it| it.typ == SheetType::WorkSheet);
    if let Some(wanted) = wanted {
        let fold = |name: &str| name.trim().to_lowercase();
        let named = known.iter().find(|it| fold(&it.name) == fold(wanted));
        let numbered = || known.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
        let found = named.or_else(numbered).ok_or_else(|| {
            let names = listed(known.iter().map(|it| quote(&it.name)));
            wrong_call(format!("there is no sheet {}", quote(wanted)))
                .hint(format!("the sheets are {names}"))
        })?;
        known = vec![found.clone()];
    }
    if known.len() > MAX_SHEETS {
        let fault = wrong_call(format!(
            "the workbook has over {}",
            counted(MAX_SHEETS, "sheet")
        ));
        return Err(fault.hint("pick one with `--sheet NAME`"));
    }
    let (mut sheets, mut tally) = (Vec::new(), Tally::default());
    for sheet in known {
        let merged = workbook
            .merge_cells_by_sheet_name(&sheet.name)
            .map_err(damaged)?;
        let merged = merged.iter().filter(|it| it.start.0 < it.end.0);
        let mut merged: Vec<_> = merged
            .map(|it| {
                (
                    it.start.1 as usize,
                    it.start.0 as usize + 1,
                    it.end.0 as usize + 1,
                )
            })
            .collect();
        merged.sort_unstable();
        sheets.push(Sheet {
            merged,
            rows: rows(&mut workbook, &sheet.name, &mut tally)?,
            is_hidden: sheet.visible != SheetVisible::Visible,
            name: sheet.name,
            delimiter: None,
        });
    }
    sheets.retain(|it| wanted.is_some() || !it.rows.is_empty());
    Ok(sheets)
}

/// Unpacks every part and counts the bytes, since the sizes that a zip file declares can lie.
fn measure(bytes: &[u8]) -> Result<(), Fault> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    if archive.len() > MAX_PARTS {
        return Err(Fault::new(format!(
            "a workbook may have {}",
            counted(MAX_PARTS, "part")
        )));
    }
    let mut unpacked = 0;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let mut allowed = part.take(MAX_UNPACKED + 1 - unpacked);
        unpacked += io::copy(&mut allowed, &mut io::sink()).map_err(damaged)?;
        if unpacked > MAX_UNPACKED {
            let limit = MAX_UNPACKED >> 20;
            let fault = Fault::new(format!("the workbook unpacks to more than {limit} MiB"));
            return Err(fault.hint("save the sheet with the tasks as CSV"));
        }
    }
    let is_xlsx = archive.index_for_name("[Content_Types].xml").is_some()
        && ["xl/workbook.bin", "word/document.xml"]
            .iter()
            .all(|it| archive.index_for_name(it).is_none());
    if !is_xlsx {
        let fault = Fault::new("this is a zip file, but no xlsx workbook");
        return Err(fault.hint("save the table as .xlsx or CSV"));
    }
    Ok(())
}

/// Reads cell by cell, so that neither the sheet's stated size nor a far-off cell costs memory.
fn rows(workbook: &mut Workbook, name: &str, tally: &mut Tally) -> Result<Vec<Row>, Fault> {
    let mut reader = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    let mut cells: Vec<Cell> = Vec::new();
    while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(damaged)? {
        let unusable = |text: &str, what| (text.to_owned(), Kind::Unusable(what));
        let (text, kind) = match cell.value {
            DataRef::Empty if cell.formula.is_some() => {
                unusable("=", "a formula with no saved value")
            }
            DataRef::Empty => continue,
            DataRef::Int(number) => (number.to_string(), Kind::Number),
            DataRef::Float(number) => (super::number::as_typed(number), Kind::Number),
            DataRef::String(text) => (text, Kind::Text),
            DataRef::SharedString(text) => (text.to_owned(), Kind::Text),
            DataRef::Bool(truth) => (truth.to_string(), Kind::Text),
            DataRef::DateTime(date) => {
                unusable(&date.as_f64().to_string(), "a date or a time of day")
            }
            DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
                unusable(&text, "a date or a time of day")
            }
            DataRef::Error(error) => unusable(&error.to_string(), "a formula's error"),
        };
        let place = (cell.pos.0 as usize + 1, cell.pos.1 as usize);
        cells.extend(tally.cell(place, &text, kind)?);
    }
    cells.sort_by_key(|it| (it.row, it.column));
    drop(reader);
    apply_formats(&mut cells, workbook, name)?;
    let mut rows: Vec<Row> = Vec::new();
    for cell in cells {
        match rows.last_mut().filter(|it| it.number == cell.row) {
            Some(row) if row.get(cell.column).is_some() => {
                return Err(damaged("it has this cell twice").at(cell.place()));
            }
            Some(row) => row.cells.push(cell),
            None => rows.push(Row {
                number: cell.row,
                width: 0,
                cells: vec![cell],
            }),
        }
    }
    Ok(rows)
}

/// Adds to the sorted `cells` what their formats show: indents, at two spaces a step, and a unit of
/// time after a number.
fn apply_formats(cells: &mut [Cell], workbook: &mut Workbook, name: &str) -> Result<(), Fault> {
    let mut reader = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    let steps = |style: &Style| {
        style
            .alignment
            .as_ref()
            .and_then(|it| it.indent)
            .unwrap_or(0)
    };
    let unit = |style: &Style| {
        let code = &style.number_format.as_ref()?.format_code;
        let mut quoted = code.split('"').skip(1).step_by(2).map(str::trim);
        quoted
            .find(|it| Measure::named(it).is_some())
            .map(str::to_owned)
    };
    let formats: Vec<_> = reader
        .styles()
        .iter()
        .map(|it| (steps(it), unit(it)))
        .collect();
    if formats.iter().all(|it| *it == (0, None)) {
        return Ok(());
    }
    while let Some((row, column, style)) = reader.next_style_id().map_err(damaged)? {
        let place = (row as usize + 1, column as usize);
        if let Ok(at) = cells.binary_search_by_key(&place, |it| (it.row, it.column)) {
            let (cell, (steps, unit)) = (&mut cells[at], &formats[style]);
            cell.indent += 2 * usize::from(*steps);
            if let (Kind::Number, Some(unit)) = (cell.kind, unit) {
                cell.text.extend([" ", unit]);
            }
        }
    }
    Ok(())
}

fn damaged(error: impl ToString) -> Fault {
    let cause: String = error.to_string().chars().take(200).collect();
    Fault::new(format!("the workbook is damaged: {cause}"))
        .hint("open it and save it again, as .xlsx or CSV")
}
