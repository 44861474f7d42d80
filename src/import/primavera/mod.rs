//! Reads one project of a Primavera P6 XER file.

mod activity;
mod calendar;
mod encoding;
mod projects;
mod tables;

use rustc_hash::FxHashMap;

pub(super) use encoding::code_page;

use super::dated::{Activity, CalendarId, Calendars, Kind, Lag, Moment, Plan, Rules, loss};
use super::links::{MAX_TASKS, too_many_tasks};
use super::schedule::{Link, Schedule, Task};
use super::source::Source;
use super::{Fault, Faults, Remarks};
use crate::diagnostic::quote;
use crate::model::End;
use calendar::Library;
use projects::Project;
use tables::{Row, Tables};

struct Reader<'a> {
    tables: &'a Tables<'a>,
    project: &'a Project<'a>,
    /// The project's row of scheduling options.
    options: Option<Row<'a>>,
    library: Library<'a>,
    calendar: CalendarId,
    now: Moment,
    /// Those of every project, by `task_id`.
    tasks: FxHashMap<&'a str, Row<'a>>,
    /// Where in `activities` each `task_id` is.
    indices: FxHashMap<&'a str, usize>,
    activities: Vec<Activity>,
    remarks: Remarks,
}

/// The fault when `--project` is given for another format.
pub(super) fn only_one_project() -> Fault {
    let fault = Fault::new("`--project` picks a project of an XER file, and this is none");
    Fault {
        is_about_call: true,
        ..fault
    }
}

pub(super) fn read(source: &mut Source, wanted: Option<&str>) -> Result<Schedule, Faults> {
    let text = source.text()?;
    let tables = Tables::read(&text)?;
    let project = projects::choose(&tables, wanted)?;
    let (row, mut remarks) = (project.row, Remarks::default());
    source.name_encoding(&mut remarks);
    if !tables.is_whole {
        remarks.warn("the file lacks the `%E` that ends an export, so it may have been cut short");
    }
    if !project.is_exported() {
        remarks.warn("this project is in the file because another refers to it, so it may lack activities and links");
    }
    let now = row
        .moment("last_recalc_date")?
        .max(row.moment("plan_start_date")?);
    let now = now.ok_or_else(|| {
        Fault::new("the project has no data date and no planned start").at(row.place)
    })?;
    let mut library = Library::new(&tables)?;
    let mut reader = Reader {
        tables: &tables,
        project: &project,
        options: tables
            .rows("SCHEDOPTIONS")
            .find(|it| it.text("proj_id") == project.id),
        calendar: library.get(usual_calendar(&tables, &project), &mut remarks)?,
        library,
        now,
        tasks: tables.index("TASK", "task_id")?,
        indices: FxHashMap::default(),
        activities: Vec::new(),
        remarks,
    };
    reader.read_activities()?;
    for row in tables.rows("TASKPRED") {
        reader.read_link(row)?;
    }
    reader.count_resources();
    let is_override = reader.option("sched_progress_override") == "Y";
    let rules = Rules {
        remainder_waits: !is_override,
        remainder_waits_for_starts: true,
        completed_waits: !is_override && reader.option("sched_retained_logic") != "N",
        lag_follows_remainder: reader.option("sched_lag_early_start_flag") != "N",
    };
    let plan = Plan {
        title: Some(project.name.clone().unwrap_or_else(|| project.short_name())),
        calendars: reader.library.calendars,
        calendar: reader.calendar,
        now,
        due: row.moment("plan_end_date")?,
        finish: row.moment("scd_end_date")?,
        rules,
        activities: reader.activities,
        remarks: reader.remarks,
    };
    plan.schedule()
}

/// The project's calendar, or that of its first activity if the file lacks it.
fn usual_calendar<'a>(tables: &'a Tables, project: &Project<'a>) -> &'a str {
    let own = project.row.text("clndr_id");
    let is_given = tables.rows("CALENDAR").any(|it| it.text("clndr_id") == own);
    let first = tables
        .rows("TASK")
        .find(|it| it.text("proj_id") == project.id);
    first
        .filter(|_| !is_given)
        .map_or(own, |it| it.text("clndr_id"))
}

impl<'a> Reader<'a> {
    fn option(&self, name: &'static str) -> &'a str {
        self.options.map_or("", |it| it.text(name))
    }

    fn is_ours(&self, row: Row) -> bool {
        row.text("proj_id") == self.project.id
    }

    fn read_activities(&mut self) -> Result<(), Fault> {
        let breakdown = self.project.breakdown(self.tables);
        let mut rows: Vec<_> = self
            .tables
            .rows("TASK")
            .filter(|&it| self.is_ours(it))
            .collect();
        match rows.get(MAX_TASKS) {
            Some(row) => return Err(too_many_tasks().at(row.place)),
            None if rows.is_empty() => {
                let name = quote(&self.project.short_name());
                return Err(Fault::new(format!("the project {name} has no activities"))
                    .at(self.project.row.place));
            }
            None => {}
        }
        let part = |row: Row| breakdown.get(row.text("wbs_id"));
        rows.sort_by_cached_key(|&it| part(it).map(|it| it.0));
        for row in rows {
            if let Some(mut activity) = self.activity(row)? {
                activity.task.section = part(row).and_then(|it| it.1.clone());
                self.indices
                    .insert(row.text("task_id"), self.activities.len());
                self.activities.push(activity);
            }
        }
        Ok(())
    }

    fn read_link(&mut self, row: Row<'a>) -> Result<(), Fault> {
        let (after, before) = (row.required("task_id")?, row.required("pred_task_id")?);
        let is_ours = |id: &str, project| match self.tasks.get(id) {
            Some(&task) => self.is_ours(task),
            None => row.text(project) == self.project.id || row.text(project).is_empty(),
        };
        let ours = (
            is_ours(after.text, "proj_id"),
            is_ours(before.text, "pred_proj_id"),
        );
        let code = |id| self.tasks.get(id).map(|it| it.text("task_code"));
        match (ours, code(after.text), code(before.text)) {
            ((false, false), ..) => return Ok(()),
            ((true, _), None, _) => return Err(after.expected("an activity's `task_id`")),
            ((true, true), Some(code), None) => {
                let (code, id) = (quote(code), quote(before.text));
                let message =
                    format!("{code} follows the `task_id` {id}, but there is no such activity");
                return Err(Fault::new(message).at(row.place));
            }
            ((true, true), ..) => {}
            ((true, false), Some(code), _) => {
                self.remarks.lose(loss::OUTSIDE, "link", code);
                self.read_outsider(before.text)?;
            }
            ((false, true), _, code) => {
                self.remarks
                    .lose(loss::OUTSIDE, "link", code.unwrap_or(before.text));
                return Ok(());
            }
        }
        let (Some(&after), Some(&before)) =
            (self.indices.get(after.text), self.indices.get(before.text))
        else {
            return Ok(());
        };
        let kind = row.required("pred_type")?;
        // Some versions number a second link between the same activities: `PR_FF1`.
        let (from, to) = match kind.text.trim_end_matches(|it: char| it.is_ascii_digit()) {
            "PR_FS" => (End::Finish, End::Start),
            "PR_SS" => (End::Start, End::Start),
            "PR_FF" => (End::Finish, End::Finish),
            "PR_SF" => (End::Start, End::Finish),
            _ => return Err(kind.expected("PR_FS, PR_SS, PR_FF or PR_SF")),
        };
        let calendar = match self.option("sched_calendar_on_relationship_lag") {
            "rcal_Successor" => self.activities[after].calendar,
            "rcal_24Hour" => Calendars::ELAPSED,
            "rcal_ProjDefault" => self.calendar,
            _ => self.activities[before].calendar,
        };
        let work = row.hours("lag_hr_cnt")?.unwrap_or(0);
        let link = Link {
            from,
            to,
            ..Link::after(self.activities[before].task.key.clone(), row.place)
        };
        self.activities[after]
            .links
            .push((link, Lag { work, calendar }));
        Ok(())
    }

    /// Takes in a predecessor from another project, if the file has its dates and P6 heeds them.
    fn read_outsider(&mut self, id: &'a str) -> Result<(), Fault> {
        let is_wanted = self.heeds_other_projects() && !self.indices.contains_key(id);
        let Some(&row) = self.tasks.get(id).filter(|_| is_wanted) else {
            return Ok(());
        };
        let start = row
            .moment("act_start_date")?
            .or(row.moment("early_start_date")?);
        let finish = row
            .moment("act_end_date")?
            .or(row.moment("early_end_date")?);
        if let Some(dates) = start.zip(finish) {
            let task = Task::new(format!("\ttask_id {id}"), row.place);
            let mut outsider = Activity::new(task, Kind::Outside, self.calendar_of(row)?, self.now);
            outsider.stated = Some(dates);
            self.indices.insert(id, self.activities.len());
            self.activities.push(outsider);
        }
        Ok(())
    }

    fn heeds_other_projects(&self) -> bool {
        self.option("sched_outer_depend_type") != "SD_None"
    }

    fn calendar_of(&mut self, task: Row<'a>) -> Result<CalendarId, Fault> {
        match task.field("clndr_id") {
            Some(id) => self.library.get(id.text, &mut self.remarks),
            None => Ok(self.calendar),
        }
    }

    fn count_resources(&mut self) {
        for (table, noun) in [("TASKRSRC", "assignment"), ("PROJCOST", "expense")] {
            for row in self.tables.rows(table) {
                let task = self.tasks.get(row.text("task_id"));
                let Some(task) = task.filter(|&&it| self.is_ours(it)) else {
                    continue;
                };
                if table == "TASKRSRC" {
                    self.remarks
                        .lose(loss::ASSIGNMENTS, noun, task.text("task_code"));
                }
                let cost = row.field("target_cost").and_then(|it| it.number().ok());
                if cost.is_some_and(|it| it != 0.0) {
                    self.remarks.lose(loss::COSTS, noun, task.text("task_code"));
                }
            }
        }
    }
}
