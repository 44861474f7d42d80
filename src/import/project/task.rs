//! One task's duration, progress and constraints.

use super::Reader;
use super::calendar::reference;
use super::outline::Row;
use crate::import::Fault;
use crate::import::dated::{Activity, CalendarId, Calendars, Constraint, Kind, Moment, loss};
use crate::import::schedule::Task;

/// When a task started and finished, as far as it has.
pub(super) fn progress(row: &Row) -> Result<(Option<Moment>, Option<Moment>), Fault> {
    let (task, percent) = (row.element, row.element.number("PercentComplete")?);
    let (start, finish) = (task.moment("ActualStart")?, task.moment("ActualFinish")?);
    let finish = finish.or(row.dates.filter(|_| percent >= 100.0).map(|it| it.1));
    let has_started =
        finish.is_some() || percent > 0.0 || task.duration("ActualDuration")? > Some(0);
    Ok((
        start
            .or(row.dates.filter(|_| has_started).map(|it| it.0))
            .or(finish),
        finish,
    ))
}

impl<'a> Reader<'a> {
    /// An activity with a row's names and nothing else.
    pub(super) fn blank(&self, row: &Row, kind: Kind) -> Activity {
        let task = Task {
            id: Some(format!("t{}", row.uid)),
            title: row.element.field("Name").map(|it| it.text.to_owned()),
            section: row.section.clone(),
            ..Task::new(row.key.clone(), row.element.place())
        };
        Activity::new(task, kind, self.calendar, self.now)
    }

    /// The calendar of a task's working time, and of the lags of its links.
    pub(super) fn calendar_of(&mut self, row: &Row<'a>) -> Result<CalendarId, Fault> {
        match reference(row.element, "CalendarUID") {
            Some(uid) => self.library.get(uid.text, &mut self.remarks),
            None => Ok(self.calendar),
        }
    }

    pub(super) fn activity(&mut self, row: &Row<'a>) -> Result<Activity, Fault> {
        let (task, mut activity) = (row.element, self.blank(row, Kind::Task));
        (activity.actual_start, activity.actual_finish) = progress(row)?;
        if activity.actual_finish.is_some() {
            return Ok(activity);
        }
        activity.calendar = match row.is_elapsed {
            true => Calendars::ELAPSED,
            false => self.calendar_of(row)?,
        };
        self.measure(row, &mut activity)?;
        if let (None, Some((start, _))) = (self.status, activity.stated) {
            // Links, constraints and people can put a task before the project's start.
            activity.floor = activity.floor.min(start);
        }
        if task.is("IsSubproject")? {
            self.remarks
                .lose("a subproject in another file is one task", "task", &row.key);
        }
        if task.number("LevelingDelay")? != 0.0 && activity.actual_start.is_none() {
            self.remarks.lose(loss::LEVELLING, "task", &row.key);
        }
        self.constrain(row, &mut activity)?;
        Ok(activity)
    }

    /// Sets the work that is left, and when the source has it.
    fn measure(&mut self, row: &Row, activity: &mut Activity) -> Result<(), Fault> {
        let (task, hours) = (row.element, &self.library.calendars[activity.calendar]);
        let span = |(start, finish)| (hours.work(finish) - hours.work(start)).max(0);
        let whole = row.duration.or(row.dates.map(span));
        if whole.is_none() && !task.is("Milestone")? {
            self.remarks.lose(
                "a task with no duration or dates is a milestone",
                "task",
                &row.key,
            );
        }
        (activity.work, activity.stated) = (whole.unwrap_or(0), row.dates);
        if let Some(start) = activity.actual_start {
            let share = task.number("PercentComplete")?.clamp(0.0, 100.0) / 100.0;
            let done = task.duration("ActualDuration")?.filter(|&it| it > 0);
            let done = done.unwrap_or((activity.work as f64 * share).round() as i64);
            let left = task
                .duration("RemainingDuration")?
                .unwrap_or((activity.work - done).max(0));
            let stop = task
                .moment("Stop")?
                .or(hours.add(start, (activity.work - left).max(0)));
            let stop = stop.unwrap_or(start).max(start);
            let resume = task.moment("Resume")?.unwrap_or(stop).max(stop);
            activity.not_before = Some(stop).filter(|&it| it > self.now);
            (activity.work, activity.held) = (left, Some(resume));
            activity.stated = row.dates.map(|it| (resume, it.1));
        }
        let Some(stated) = activity.stated.filter(|_| activity.work > 0) else {
            return Ok(());
        };
        if self.paced.contains(row.uid) && !task.is("IgnoreResourceCalendar")? {
            let what = "resource calendars are left out, and their tasks keep the span of their planned dates";
            self.remarks.lose(what, "task", &row.key);
            (activity.work, activity.held) = (span(stated), Some(stated.0));
        } else if span(stated) >= activity.work + 60 {
            let what =
                "a task that is split, or spans more than its duration, runs without a break";
            self.remarks.lose(what, "task", &row.key);
        }
        Ok(())
    }

    pub(super) fn constrain(&mut self, row: &Row, activity: &mut Activity) -> Result<(), Fault> {
        let task = row.element;
        if let Some(deadline) = task.moment("Deadline")? {
            activity.finish_by(deadline);
        }
        if task.is("Manual")? && activity.actual_start.is_none() {
            let what = "manually scheduled tasks start no earlier than planned, and later if links push them";
            self.remarks.lose(what, "task", &row.key);
            activity.not_before = row.dates.map(|it| it.0);
            return Ok(());
        }
        let constraint = match task
            .field("ConstraintType")
            .map_or(Ok(0), |it| it.whole(0..=7))?
        {
            0 => return Ok(()),
            1 => {
                self.remarks.lose(loss::LATE, "task", &row.key);
                return Ok(());
            }
            2 => Constraint::StartOn,
            3 => Constraint::FinishOn,
            4 => Constraint::StartNoEarlier,
            5 => Constraint::StartNoLater,
            6 => Constraint::FinishNoEarlier,
            _ => Constraint::FinishNoLater,
        };
        match task.moment("ConstraintDate")? {
            Some(date) => activity.constrain(constraint, date, &mut self.remarks),
            None => self.remarks.lose(loss::UNDATED, "task", &row.key),
        }
        Ok(())
    }
}
