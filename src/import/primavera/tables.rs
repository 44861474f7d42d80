//! The tables of an XER file: lines of cells with tabs between them, marked `%T`, `%F` and `%R`.

use rustc_hash::FxHashMap;

use crate::diagnostic::quote;
use crate::import::dated::{Field, Moment};
use crate::import::{Fault, Place};

/// The tables that are read.
const WANTED: [&str; 8] = [
    "PROJECT",
    "SCHEDOPTIONS",
    "CALENDAR",
    "PROJWBS",
    "TASK",
    "TASKPRED",
    "TASKRSRC",
    "PROJCOST",
];
/// The most columns of one table.
const MOST_COLUMNS: usize = 1000;
/// The most rows of the tables that are read.
const MOST_ROWS: usize = 2_000_000;

pub(super) struct Tables<'a> {
    tables: Vec<Table<'a>>,
    /// Whether the file has the mark of its end.
    pub is_whole: bool,
}

struct Table<'a> {
    name: &'a str,
    columns: FxHashMap<&'a str, usize>,
    rows: Vec<(Place, Vec<&'a str>)>,
}

#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    columns: &'a FxHashMap<&'a str, usize>,
    cells: &'a [&'a str],
    pub place: Place,
}

impl<'a> Tables<'a> {
    pub fn read(text: &'a str) -> Result<Self, Fault> {
        let ending = if text.contains('\n') { '\n' } else { '\r' };
        let (mut tables, mut is_whole) = (Vec::<Table>::new(), false);
        let (mut is_wanted, mut rows, mut width, mut short) = (false, 0, 0, None);
        for (index, line) in text.split(ending).enumerate() {
            let place = Place::Line(index + 1);
            let fault = |message: String| Err(Fault::new(message).at(place));
            let mut cells = line.split('\t').map(str::trim);
            let mark = cells.next().unwrap_or_default();
            if line
                .trim_matches(|it: char| it.is_whitespace() || it.is_control())
                .is_empty()
            {
                continue;
            }
            (is_whole, short) = (mark.starts_with("%E"), None);
            match (mark, tables.last_mut().filter(|_| is_wanted)) {
                ("%T", _) => {
                    let name = cells.next().unwrap_or_default();
                    (is_wanted, width) = (WANTED.contains(&name), 0);
                    if is_wanted && tables.iter().any(|it| it.name == name) {
                        return fault(format!("the file has a second {name} table"));
                    }
                    let (columns, rows) = Default::default();
                    tables.extend(is_wanted.then_some(Table {
                        name,
                        columns,
                        rows,
                    }));
                }
                _ if is_whole => is_wanted = false,
                ("%F", Some(table)) if width == 0 => {
                    let names: Vec<_> = line
                        .trim_end()
                        .split('\t')
                        .skip(1)
                        .take(MOST_COLUMNS + 1)
                        .collect();
                    width = names.len();
                    if width > MOST_COLUMNS {
                        return fault(format!("a table may have {MOST_COLUMNS} columns"));
                    }
                    table.columns = names.into_iter().map(str::trim).zip(0..).collect();
                }
                ("%R", Some(table)) => {
                    let row: Vec<_> = cells.by_ref().take(width).collect();
                    if cells.any(|it| !it.is_empty()) {
                        return fault(format!(
                            "this row has more cells than {} has columns",
                            table.name
                        ));
                    }
                    rows += 1;
                    if rows > MOST_ROWS {
                        return fault(
                            "the tables that are read may have 2,000,000 rows".to_owned(),
                        );
                    }
                    short = (row.len() < width).then_some(place);
                    table.rows.push((place, row));
                }
                (_, Some(table)) => {
                    return fault(format!(
                        "expected a row of {}, which begins with `%R`, but found {}",
                        table.name,
                        quote(mark)
                    ));
                }
                _ => {}
            }
        }
        match short {
            Some(place) => Err(Fault::new("the file ends in the middle of a row")
                .at(place)
                .hint("export or copy it again")),
            None => Ok(Self { tables, is_whole }),
        }
    }

    pub fn rows(&self, name: &'static str) -> impl Iterator<Item = Row<'_>> {
        let tables = self.tables.iter().filter(move |it| it.name == name);
        tables.flat_map(|Table { columns, rows, .. }| {
            rows.iter().map(move |(place, cells)| Row {
                columns,
                cells,
                place: *place,
            })
        })
    }

    /// A table's rows by their `id`.
    pub fn index(
        &self,
        name: &'static str,
        id: &'static str,
    ) -> Result<FxHashMap<&str, Row<'_>>, Fault> {
        let mut index = FxHashMap::default();
        for row in self.rows(name) {
            let key = row.required(id)?.text;
            if let Some(first) = index.insert(key, row) {
                let message = format!(
                    "the `{id}` {} is already used at {}",
                    quote(key),
                    first.place
                );
                return Err(Fault::new(message).at(row.place));
            }
        }
        Ok(index)
    }
}

impl<'a> Row<'a> {
    pub fn field(self, name: &'static str) -> Option<Field<'a>> {
        Field::new(name, self.cells.get(*self.columns.get(name)?)?, self.place)
    }

    pub fn required(self, name: &'static str) -> Result<Field<'a>, Fault> {
        let missing = || Fault::new(format!("this row has no `{name}`")).at(self.place);
        self.field(name).ok_or_else(missing)
    }

    /// Empty if the row has none.
    pub fn text(self, name: &'static str) -> &'a str {
        self.field(name).map_or("", |it| it.text)
    }

    /// Text that a person typed, in which the file doubles each quotation mark.
    pub fn words(self, name: &'static str) -> Option<String> {
        self.field(name).map(|it| it.text.replace("\"\"", "\""))
    }

    pub fn moment(self, name: &'static str) -> Result<Option<Moment>, Fault> {
        self.field(name).map(Field::moment).transpose()
    }

    /// A count of hours as seconds. P6 schedules to the minute.
    pub fn hours(self, name: &'static str) -> Result<Option<i64>, Fault> {
        let seconds = |it: Field| it.length((it.number()? * 60.0).round() * 60.0);
        self.field(name).map(seconds).transpose()
    }
}
