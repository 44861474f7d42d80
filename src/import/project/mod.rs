//! Reads the XML that Microsoft Project saves, and that other programs write for it.

mod calendar;
mod links;
mod outline;
mod recurrence;
mod summary;
mod task;
mod values;
mod xml;

use rustc_hash::{FxHashMap, FxHashSet};

pub(super) use xml::{declared_encoding, is_xml};

use super::dated::{CalendarId, Moment, Plan, Rules, loss};
use super::schedule::Schedule;
use super::{Fault, Faults, Remarks};
use crate::diagnostic::quote;
use calendar::{Library, reference};
use outline::Outline;
use xml::Element;

struct Reader<'a> {
    outline: &'a Outline<'a>,
    library: Library<'a>,
    calendar: CalendarId,
    /// The status date, if there is progress to go with it.
    status: Option<Moment>,
    /// That, or else the project's start.
    now: Moment,
    due: Option<Moment>,
    /// The `UID` of each task that has a resource with other hours than the project's.
    paced: FxHashSet<&'a str>,
    remarks: Remarks,
}

pub(super) fn read(text: &str) -> Result<Schedule, Faults> {
    let project = xml::parse(text, accept)?;
    let outline = Outline::read(&project)?;
    if !outline.rows.iter().any(|it| it.is_leaf()) {
        return Err(Fault::new("the file has no active tasks to import").into());
    }
    let mut remarks = Remarks::default();
    let leaves = outline.rows.iter().filter(|it| it.is_leaf());
    let start = project
        .moment("StartDate")?
        .or(leaves.filter_map(|it| Some(it.dates?.0)).min());
    let start =
        start.ok_or_else(|| Fault::new("the project has no `StartDate`").at(project.place()))?;
    let status = status(&project, &outline, start, &mut remarks)?;
    let mut library = Library::new(&project)?;
    let mut reader = Reader {
        outline: &outline,
        calendar: library.get(Library::usual(&project), &mut remarks)?,
        library,
        status,
        now: status.unwrap_or(start),
        due: None,
        paced: FxHashSet::default(),
        remarks,
    };
    reader.read_resources(&project)?;
    let ties = reader.ties()?;
    let activities = reader.activities(&ties)?;
    let finish = project.moment("FinishDate")?;
    if project.flag("ScheduleFromStart")? == Some(false) {
        reader.remarks.warn(
            "the project is scheduled back from its finish, and the model forward from its start",
        );
        reader.due = reader.due.or(finish);
    }
    reader
        .remarks
        .note("each task's name is `t` and its Unique ID");
    let title = project.field("Title").or(project.field("Name"));
    let plan = Plan {
        title: title.map(|it| it.text.to_owned()),
        calendars: reader.library.calendars,
        calendar: reader.calendar,
        now: reader.now,
        due: reader.due,
        finish,
        rules: Rules {
            remainder_waits: project.flag("SplitsInProgressTasks")? != Some(false),
            remainder_waits_for_starts: false,
            completed_waits: false,
            lag_follows_remainder: false,
        },
        activities,
        remarks: reader.remarks,
    };
    plan.schedule()
}

/// Refuses any other kind of XML by its `root` element.
fn accept(root: &str) -> Result<(), Fault> {
    let (what, hint) = match root {
        "Project" => return Ok(()),
        "APIBusinessObjects" | "BusinessObjects" => {
            ("Primavera P6 XML", "export the project from P6 as XER")
        }
        "Workbook" => ("an Excel 2003 XML workbook", "save it as .xlsx or CSV"),
        _ => (
            &*format!("XML with the root {}", quote(root)),
            "only Microsoft Project's XML can be imported; most planning tools can export it",
        ),
    };
    Err(Fault::new(format!("this is {what}, and not Microsoft Project XML")).hint(hint))
}

/// The status date, if it is after the `start` and any task has progress.
fn status(
    project: &Element,
    outline: &Outline,
    start: Moment,
    remarks: &mut Remarks,
) -> Result<Option<Moment>, Fault> {
    let mut has_progress = false;
    for row in outline.rows.iter().filter(|it| it.is_leaf()) {
        has_progress |= task::progress(row)?.0.is_some();
    }
    let status = project.moment("StatusDate")?.filter(|&it| it > start);
    match (status, has_progress) {
        (Some(_), false) => remarks.warn("the status date is left out, since no task has any progress"),
        (None, true) => remarks.note("the file has no status date after its start, so remaining work stays where it is planned"),
        _ => {}
    }
    Ok(status.filter(|_| has_progress))
}

impl<'a> Reader<'a> {
    /// Counts assignments and costs, and finds the tasks that go at a resource's pace.
    fn read_resources(&mut self, project: &'a Element) -> Result<(), Fault> {
        let usual = self.library.source_of(Library::usual(project));
        let mut has_own_hours = FxHashMap::default();
        let mut sources = FxHashMap::default();
        for resource in project.items("Resources", "Resource") {
            // Materials and costs have the types 0 and 2, and the `UID` 0 is nobody.
            let works = matches!(resource.text("Type"), "" | "1") && resource.text("UID") != "0";
            let calendar = reference(resource, "CalendarUID").filter(|_| works);
            let source = calendar.map(|it| {
                *sources
                    .entry(it.text)
                    .or_insert_with(|| self.library.source_of(it.text))
            });
            has_own_hours.insert(resource.text("UID"), source.is_some_and(|it| it != usual));
        }
        for assignment in project.items("Assignments", "Assignment") {
            let index = self.outline.indices.get(assignment.text("TaskUID"));
            let resource = has_own_hours.get(assignment.text("ResourceUID"));
            if let (Some(&Some(index)), Some(&has_own_hours)) = (index, resource) {
                let row = &self.outline.rows[index];
                self.remarks.lose(loss::ASSIGNMENTS, "assignment", &row.key);
                self.paced.extend(has_own_hours.then_some(row.uid));
            }
        }
        for row in self.outline.rows.iter().filter(|it| it.is_active) {
            let cost = if row.is_summary {
                0.0
            } else {
                row.element.number("Cost")?
            };
            if cost != 0.0 || row.element.number("FixedCost")? != 0.0 {
                self.remarks.lose(loss::COSTS, "task", &row.key);
            }
            let mut values = row
                .element
                .all("ExtendedAttribute")
                .map(|it| it.text("Value"));
            if values.any(|it| it.starts_with("PT") && it.contains(|it| matches!(it, '1'..='9'))) {
                let what = "custom durations, such as three-point estimates, are left out; a table of them can be imported";
                self.remarks.lose(what, "task", &row.key);
            }
        }
        Ok(())
    }
}
