//! The links between rows, before summary tasks are taken apart.

use super::Reader;
use super::outline::Row;
use super::xml::Element;
use crate::diagnostic::quote;
use crate::import::dated::{CalendarId, Calendars, Lag, loss};
use crate::import::{Fault, Faults, Place};
use crate::model::End;

/// A link into a row.
pub(super) struct Tie {
    /// A row.
    pub predecessor: usize,
    pub from: End,
    pub to: End,
    pub lag: Lag,
    pub place: Place,
}

impl<'a> Reader<'a> {
    /// For each row, the links into it.
    pub(super) fn ties(&mut self) -> Result<Vec<Vec<Tie>>, Faults> {
        let (mut all, mut faults) = (Vec::new(), Vec::new());
        for (index, row) in self.outline.rows.iter().enumerate() {
            let (mut ties, calendar) = (Vec::new(), self.calendar_of(row)?);
            for link in row.element.all("PredecessorLink") {
                match self.tie(index, link, calendar) {
                    Ok(tie) => ties.extend(tie),
                    Err(fault) => faults.push(fault),
                }
            }
            all.push(ties);
        }
        Faults::check(faults)?;
        Ok(all)
    }

    fn tie(
        &mut self,
        index: usize,
        link: &Element,
        calendar: CalendarId,
    ) -> Result<Option<Tie>, Fault> {
        let (rows, uid) = (&self.outline.rows, link.text("PredecessorUID"));
        let row = &rows[index];
        let predecessor = match self.outline.indices.get(uid) {
            Some(&Some(predecessor)) => predecessor,
            _ if link.is("CrossProject")? => {
                self.remarks.lose(loss::OUTSIDE, "link", &row.key);
                return Ok(None);
            }
            Some(None) => {
                self.remarks
                    .lose("links from blank rows are left out", "link", &row.key);
                return Ok(None);
            }
            None => {
                let (key, uid) = (
                    quote(&row.key),
                    quote(link.required("PredecessorUID")?.text),
                );
                let message = format!("{key} follows the `UID` {uid}, but there is no such task");
                return Err(Fault::new(message).at(link.place()));
            }
        };
        if row.is_external || rows[predecessor].is_external {
            self.remarks.lose(loss::OUTSIDE, "link", &row.key);
        }
        if self.outline.nests(index, predecessor) {
            let what = "links between a summary task and a task within it are left out";
            self.remarks.lose(what, "link", &row.key);
            return Ok(None);
        }
        let (from, to) = match link.field("Type").map_or(Ok(1), |it| it.whole(0..=3))? {
            0 => (End::Finish, End::Finish),
            1 => (End::Finish, End::Start),
            2 => (End::Start, End::Finish),
            _ => (End::Start, End::Start),
        };
        let lag = self.lag(link, row, &rows[predecessor], calendar)?;
        let tie = Tie {
            predecessor,
            from,
            to,
            lag,
            place: link.place(),
        };
        Ok((!row.is_external).then_some(tie))
    }

    fn lag(
        &mut self,
        link: &Element,
        row: &Row,
        predecessor: &Row,
        calendar: CalendarId,
    ) -> Result<Lag, Fault> {
        let (Some(field), unit) = (link.field("LinkLag"), link.unit("LagFormat")?) else {
            return Ok(Lag::NONE);
        };
        let seconds = match unit.is_percent {
            true => field.number()? * predecessor.duration.unwrap_or(0) as f64 / 100.0,
            // Tenths of a minute, whatever the unit shown.
            false => field.number()? * 6.0,
        };
        if unit.is_percent && field.number()? != 0.0 {
            let what = "a percent lag is fixed at its share of the predecessor's planned duration";
            self.remarks.lose(what, "link", &row.key);
        }
        let is_elapsed = unit.is_elapsed || unit.is_percent && predecessor.is_elapsed;
        let calendar = if is_elapsed {
            Calendars::ELAPSED
        } else {
            calendar
        };
        Ok(Lag {
            work: field.length(seconds)?,
            calendar,
        })
    }

    /// Whether the file's dates show that links pass through inactive tasks. Versions of Project
    /// differ in this, and a file does not say which wrote it.
    pub(super) fn bridges_inactive(&self, ties: &[Vec<Tie>]) -> bool {
        let (rows, hours) = (&self.outline.rows, &self.library.calendars[self.calendar]);
        // For each inactive row, when the active tasks before it finish.
        let mut ready = vec![None; rows.len()];
        let (mut is_shown, mut is_refuted) = (false, false);
        for (index, row) in rows.iter().enumerate() {
            let (mut direct, mut bridged) = (None, None);
            for tie in ties[index].iter().filter(|it| it.is_finish_to_start()) {
                let before = &rows[tie.predecessor];
                match before.is_active {
                    true => direct = direct.max(before.dates.map(|it| hours.work(it.1))),
                    false => bridged = bridged.max(ready[tie.predecessor]),
                }
            }
            let start = row.dates.map(|it| hours.work(it.0));
            if !row.is_active {
                ready[index] = direct.max(bridged);
            } else if start.is_some() && bridged > direct {
                is_shown |= start == bridged;
                is_refuted |= start < bridged;
            }
        }
        is_shown && !is_refuted
    }
}

impl Tie {
    pub fn is_finish_to_start(&self) -> bool {
        (self.from, self.to) == (End::Finish, End::Start)
    }
}
