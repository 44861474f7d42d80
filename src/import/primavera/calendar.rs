//! P6's calendars, whose `clndr_data` is a tree of records: `(0||NAME(KEY|VALUE|…)(CHILDREN))`.

use rustc_hash::FxHashMap;

use super::tables::{Row, Tables};
use crate::import::dated::{CalendarId, Calendars, Field, LAST_DAY, Pattern, Shifts, loss};
use crate::import::{Fault, Remarks};

/// How deep records may be nested.
const DEEPEST: usize = 16;
/// P6 counts days from 1899-12-30.
const DAYS_BEFORE_1900: i64 = 2;

/// Reads each calendar when it is first used.
pub(super) struct Library<'a> {
    rows: FxHashMap<&'a str, Row<'a>>,
    known: FxHashMap<&'a str, CalendarId>,
    pub calendars: Calendars,
}

struct Record<'a> {
    name: &'a str,
    values: &'a str,
    children: Vec<Record<'a>>,
}

impl<'a> Library<'a> {
    pub fn new(tables: &'a Tables) -> Result<Self, Fault> {
        Ok(Self {
            rows: tables.index("CALENDAR", "clndr_id")?,
            known: FxHashMap::default(),
            calendars: Calendars::new(),
        })
    }

    pub fn get(&mut self, id: &'a str, remarks: &mut Remarks) -> Result<CalendarId, Fault> {
        if let Some(&known) = self.known.get(id) {
            return Ok(known);
        }
        let (mut pattern, mut has_week, mut name) = (Pattern::standard(), false, id);
        if let Some(&row) = self.rows.get(id) {
            name = row.field("clndr_name").map_or(id, |it| it.text);
            let base = |it: Row| Ok(self.rows.get(it.text("base_clndr_id")).copied());
            for row in Calendars::lineage(row, row.place, base)? {
                let base = row.text("base_clndr_id");
                if !matches!(base, "" | "0") && !self.rows.contains_key(base) {
                    let what = "the holidays of a base calendar that the file lacks are left out";
                    remarks.lose(what, "calendar", name);
                }
                if let Some(data) = row.field("clndr_data") {
                    // An exception takes some 16 characters.
                    self.calendars.charge(data.text.len() / 16, row.place)?;
                    has_week |= apply(data, &mut pattern)?;
                }
            }
        }
        if !has_week {
            remarks.lose(loss::HOURS, "calendar", name);
        }
        let calendar = self.calendars.add(name, pattern);
        self.known.insert(id, calendar);
        Ok(calendar)
    }
}

/// Puts a calendar's days over those of its base, and says whether it has a week.
fn apply(data: Field, pattern: &mut Pattern) -> Result<bool, Fault> {
    let damaged = || Fault::new("this calendar's `clndr_data` is damaged").at(data.place);
    let mut rest = data.text;
    let root = record(&mut rest, 0).filter(|_| !rest.contains('('));
    let root = root.ok_or_else(damaged)?;
    let shifts = |day: &Record| {
        let times = day
            .children
            .iter()
            .map(|it| Some((it.value("s", data)?, it.value("f", data)?)));
        Shifts::read(&times.collect::<Option<Vec<_>>>().ok_or_else(damaged)?)
    };
    let mut has_week = false;
    for part in &root.children {
        if part.name == "DaysOfWeek" && !part.children.is_empty() {
            (has_week, pattern.week) = (true, Default::default());
        }
        for day in &part.children {
            match part.name {
                "DaysOfWeek" => {
                    let from_sunday = Field {
                        text: day.name,
                        ..data
                    }
                    .whole(1..=7)?;
                    pattern.week[(from_sunday as usize + 5) % 7] = shifts(day)?;
                }
                "Exceptions" => {
                    let number = day
                        .value("d", data)
                        .ok_or_else(damaged)?
                        .whole(0..=9_999_999)?;
                    if (0..=LAST_DAY).contains(&(number - DAYS_BEFORE_1900)) {
                        pattern
                            .exceptions
                            .insert(number - DAYS_BEFORE_1900, shifts(day)?);
                    }
                }
                _ => {}
            }
        }
    }
    Ok(has_week)
}

/// Takes one record from the front of `text`.
fn record<'a>(text: &mut &'a str, depth: usize) -> Option<Record<'a>> {
    let take = |text: &mut &'a str, mark: char| {
        let rest = text.trim_start_matches(|it: char| it.is_whitespace() || it.is_control());
        rest.strip_prefix(mark).map(|rest| *text = rest)
    };
    take(text, '(').filter(|()| depth < DEEPEST)?;
    let (head, rest) = text.split_once('(')?;
    let (values, rest) = rest.split_once(')')?;
    *text = rest;
    take(text, '(')?;
    let mut children = Vec::new();
    while take(text, ')').is_none() {
        children.push(record(text, depth + 1)?);
    }
    take(text, ')')?;
    let name = head.split_once("||")?.1.trim();
    Some(Record {
        name,
        values,
        children,
    })
}

impl<'a> Record<'a> {
    /// The value for `key`, as a part of `data`.
    fn value(&self, key: &str, data: Field<'a>) -> Option<Field<'a>> {
        let mut parts = self.values.split('|');
        let mut pairs = std::iter::from_fn(|| Some((parts.next()?, parts.next()?)));
        Field::new(
            data.name,
            pairs.find(|it| it.0.trim() == key)?.1,
            data.place,
        )
    }
}
