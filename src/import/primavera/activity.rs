//! One row of P6's `TASK` table.

use super::Reader;
use super::tables::Row;
use crate::import::Fault;
use crate::import::dated::{Activity, Constraint, Kind, loss};
use crate::import::schedule::Task;

/// The most bytes of an activity's id, several times what P6 allows.
const LONGEST_ID: usize = 256;

impl<'a> Reader<'a> {
    /// `None` for an activity that only spans others.
    pub(super) fn activity(&mut self, row: Row<'a>) -> Result<Option<Activity>, Fault> {
        let code = row.required("task_code")?;
        if code.text.len() > LONGEST_ID {
            return Err(code.expected("an activity id"));
        }
        let code = code.text;
        let task_type = row.text("task_type");
        let kind = match task_type {
            "TT_LOE" | "TT_WBS" => {
                let what =
                    "level-of-effort and WBS-summary activities are left out, with their links";
                self.remarks.lose(what, "task", code);
                return Ok(None);
            }
            "TT_Mile" => Kind::StartMilestone,
            "TT_Task" | "TT_Rsrc" | "TT_FinMile" | "" => Kind::Task,
            _ => {
                return Err(row
                    .required("task_type")?
                    .expected("an activity type such as TT_Task"));
            }
        };
        let task = Task {
            title: row.words("task_name"),
            ..Task::new(code.to_owned(), row.place)
        };
        let mut activity = Activity::new(task, kind, self.calendar_of(row)?, self.now);
        let (start, finish) = (row.moment("act_start_date")?, row.moment("act_end_date")?);
        let status = row.text("status_code");
        if finish.is_some() || status == "TK_Complete" {
            activity.actual_finish = finish.or(start).or(Some(self.now));
            activity.actual_start = start.or(activity.actual_finish);
            return Ok(Some(activity));
        }
        activity.actual_start = start.or((status == "TK_Active").then_some(self.now));
        if !matches!(task_type, "TT_Mile" | "TT_FinMile") {
            activity.work = remaining(row, activity.actual_start.is_some())?;
        }
        let early = row
            .moment("early_start_date")?
            .zip(row.moment("early_end_date")?);
        let levelled = row.moment("restart_date")?.zip(row.moment("reend_date")?);
        activity.stated = levelled.or(early);
        let hours = &self.library.calendars[activity.calendar];
        if levelled
            .zip(early)
            .is_some_and(|(it, early)| hours.work(it.1) > hours.work(early.1))
        {
            self.remarks.lose(loss::LEVELLING, "task", code);
        }
        if task_type == "TT_Rsrc" {
            let what =
                "resource-dependent activities follow their own calendar, and not their resources'";
            self.remarks.lose(what, "task", code);
        }
        self.constrain(row, &mut activity)?;
        Ok(Some(activity))
    }

    fn constrain(&mut self, row: Row, activity: &mut Activity) -> Result<(), Fault> {
        let code = row.text("task_code");
        if activity.actual_start.is_some() {
            activity.not_before = row.moment("resume_date")?.filter(|&it| it > self.now);
        }
        if let Some(date) = row.moment("external_early_start_date")? {
            if self.heeds_other_projects() {
                activity.constrain(Constraint::StartNoEarlier, date, &mut self.remarks);
            }
            self.remarks.lose(loss::OUTSIDE, "external date", code);
        }
        if row.field("expect_end_date").is_some() && self.option("sched_use_expect_end_flag") != "N"
        {
            let what = "expected finish dates are left out, and the remaining duration is kept";
            self.remarks.lose(what, "task", code);
        }
        for (kind, date) in [("cstr_type", "cstr_date"), ("cstr_type2", "cstr_date2")] {
            let Some(kind) = row.field(kind) else {
                continue;
            };
            let constraint = match kind.text {
                "CS_MSOA" => Constraint::StartNoEarlier,
                "CS_MSOB" => Constraint::StartNoLater,
                "CS_MSO" | "CS_MANDSTART" => Constraint::StartOn,
                "CS_MEOA" => Constraint::FinishNoEarlier,
                "CS_MEOB" => Constraint::FinishNoLater,
                "CS_MEO" | "CS_MANDFIN" => Constraint::FinishOn,
                "CS_ALAP" => {
                    self.remarks.lose(loss::LATE, "task", code);
                    continue;
                }
                _ => return Err(kind.expected("a constraint type such as CS_MSOA")),
            };
            match row.moment(date)? {
                Some(date) => activity.constrain(constraint, date, &mut self.remarks),
                None => self.remarks.lose(loss::UNDATED, "task", code),
            }
        }
        Ok(())
    }
}

/// The seconds of work that are left.
fn remaining(row: Row, has_started: bool) -> Result<i64, Fault> {
    let is_planned = !has_started && row.field("remain_drtn_hr_cnt").is_none();
    let column = if is_planned {
        "target_drtn_hr_cnt"
    } else {
        "remain_drtn_hr_cnt"
    };
    let field = row.required(column)?;
    row.hours(column)?
        .filter(|&it| it >= 0)
        .ok_or_else(|| field.expected("0 or more"))
}
