//! Microsoft Project's calendars: a week, other weeks for a time, exceptions, and a base.

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use super::recurrence;
use super::xml::Element;
use crate::import::dated::{CalendarId, Calendars, DAY, Field, LAST_DAY, Pattern, Shifts, loss};
use crate::import::{Fault, Remarks};

/// Reads each calendar when it is first used.
pub(super) struct Library<'a> {
    elements: FxHashMap<&'a str, &'a Element<'a>>,
    known: FxHashMap<&'a str, CalendarId>,
    /// Monday is 0.
    week_start: i64,
    pub calendars: Calendars,
}

impl<'a> Library<'a> {
    pub fn new(project: &'a Element) -> Result<Self, Fault> {
        let elements = project.items("Calendars", "Calendar");
        let from_sunday = project
            .field("WeekStartDay")
            .map_or(Ok(0), |it| it.whole(0..=6))?;
        Ok(Self {
            elements: elements.map(|it| (it.text("UID"), it)).collect(),
            known: FxHashMap::default(),
            week_start: (from_sunday + 6) % 7,
            calendars: Calendars::new(),
        })
    }

    /// The `UID` of the project's calendar.
    pub fn usual(project: &'a Element) -> &'a str {
        let first = || project.items("Calendars", "Calendar").next()?.field("UID");
        reference(project, "CalendarUID")
            .or_else(first)
            .map_or("Standard", |it| it.text)
    }

    pub fn get(&mut self, uid: &'a str, remarks: &mut Remarks) -> Result<CalendarId, Fault> {
        if let Some(&known) = self.known.get(uid) {
            return Ok(known);
        }
        let (mut pattern, mut name) = (Pattern::standard(), uid);
        match self.elements.get(uid) {
            Some(&element) => {
                name = element.field("Name").map_or(uid, |it| it.text);
                for element in Calendars::lineage(element, element.place(), |it| self.base(it))? {
                    self.apply(element, &mut pattern)?;
                }
            }
            None => remarks.lose(loss::HOURS, "calendar", uid),
        }
        let calendar = self.calendars.add(name, pattern);
        self.known.insert(uid, calendar);
        Ok(calendar)
    }

    /// The `UID` of the calendar that a resource's hours come from: its own, unless that adds nothing.
    pub fn source_of(&self, uid: &'a str) -> &'a str {
        let lists = [
            ("WeekDays", "WeekDay"),
            ("Exceptions", "Exception"),
            ("WorkWeeks", "WorkWeek"),
        ];
        let is_bare = |it: &&&Element| {
            lists
                .iter()
                .all(|(list, item)| it.items(list, item).next().is_none())
        };
        let base = self
            .elements
            .get(uid)
            .filter(is_bare)
            .and_then(|it| reference(it, "BaseCalendarUID"));
        base.map_or(uid, |it| it.text)
    }

    fn base(&self, calendar: &Element) -> Result<Option<&'a Element<'a>>, Fault> {
        let base = reference(calendar, "BaseCalendarUID");
        let Some(base) = base.filter(|_| calendar.is("IsBaseCalendar").is_ok_and(|it| !it)) else {
            return Ok(None);
        };
        match self.elements.get(base.text) {
            None if base.text != "0" => Err(base.expected("the `UID` of a calendar")),
            found => Ok(found.copied()),
        }
    }

    /// Puts a calendar's days over those of its base.
    fn apply(&mut self, calendar: &Element, pattern: &mut Pattern) -> Result<(), Fault> {
        let days = || calendar.items("WeekDays", "WeekDay");
        let is_exception = |day: &&Element| day.text("DayType") == "0";
        self.calendars.charge(calendar.size(), calendar.place())?;
        for day in days().filter(|it| !is_exception(it)) {
            if let Some(shifts) = shifts(day)? {
                pattern.week[weekday(day)?] = shifts;
            }
        }
        for other in calendar.items("WorkWeeks", "WorkWeek") {
            let mut week: [Option<Shifts>; 7] = Default::default();
            for day in other
                .items("WeekDays", "WeekDay")
                .chain(other.all("WeekDay"))
            {
                week[weekday(day)?] = shifts(day)?;
            }
            for day in self.span(other)?.into_iter().flatten() {
                // The base's holidays hold in any week.
                let is_holiday = pattern.exceptions.get(&day) == Some(&Shifts::default());
                if let Some(shifts) = week[day as usize % 7].clone().filter(|_| !is_holiday) {
                    pattern.exceptions.insert(day, shifts);
                }
            }
        }
        // Newer files repeat their exceptions in the old form, which can't say that they recur.
        let mut exceptions: Vec<_> = calendar.items("Exceptions", "Exception").collect();
        if exceptions.is_empty() {
            exceptions.extend(days().filter(is_exception));
        }
        // A single date overrules a recurring one.
        exceptions.sort_by_key(|it| matches!(it.text("Type"), "" | "1" | "9"));
        for exception in exceptions {
            let shifts = shifts(exception)?.unwrap_or_default();
            if let Some(span) = self.span(exception)? {
                let days = recurrence::days(exception, span, self.week_start)?;
                pattern
                    .exceptions
                    .extend(days.into_iter().map(|it| (it, shifts.clone())));
            }
        }
        Ok(())
    }

    /// The days of an element's `TimePeriod`, if any are within the years that count.
    fn span(&mut self, element: &Element) -> Result<Option<RangeInclusive<i64>>, Fault> {
        let period = element.all("TimePeriod").next().unwrap_or(element);
        let day = |name| Ok::<_, Fault>(period.required(name)?.any_moment()?.div_euclid(DAY));
        let span = day("FromDate")?.max(0)..=day("ToDate")?.min(LAST_DAY);
        self.calendars
            .charge(span.size_hint().0.max(1), element.place())?;
        Ok(Some(span).filter(|it| !it.is_empty()))
    }
}

/// A field that names a calendar, where -1 names none.
pub(super) fn reference<'a>(element: &'a Element, name: &'static str) -> Option<Field<'a>> {
    element.field(name).filter(|it| it.text != "-1")
}

/// Monday is 0.
fn weekday(day: &Element) -> Result<usize, Fault> {
    Ok((day.required("DayType")?.whole(1..=7)? as usize + 5) % 7)
}

/// `None` if the day says nothing about its hours.
fn shifts(day: &Element) -> Result<Option<Shifts>, Fault> {
    let times = day.items("WorkingTimes", "WorkingTime");
    let times: Vec<_> = times
        .filter_map(|it| it.field("FromTime").zip(it.field("ToTime")))
        .collect();
    Ok(match (day.flag("DayWorking")?, times.is_empty()) {
        (Some(false), _) => Some(Shifts::default()),
        (None, true) => None,
        (Some(true), true) => Some(Shifts::standard()),
        (_, false) => Some(Shifts::read(&times)?),
    })
}
