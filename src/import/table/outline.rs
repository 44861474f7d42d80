//! Tells tasks from the summaries and headings among them.
//!
//! A summary is no task. One that has links becomes a milestone before its tasks, one after them,
//! or both.

use rustc_hash::FxHashSet;

use super::columns::Columns;
use super::roles::Role;
use super::rows::Entry;
use super::values::Values;
use super::words::{self, Word, is_dash, is_yes};
use crate::diagnostic::quote;
use crate::import::Fault;
use crate::import::schedule::{Link, Task};
use crate::model::{End, Rational};

/// The milestones that stand for the nearest summaries with links.
#[derive(Clone, Default)]
struct Frame {
    start: Option<String>,
    /// By its place among the tasks.
    finish: Option<usize>,
    section: Option<String>,
}

pub(super) fn tasks(entries: Vec<Entry>, columns: &Columns, values: &mut Values) -> Vec<Task> {
    let parents = parents(&entries, columns);
    let summaries: FxHashSet<_> = parents
        .iter()
        .flatten()
        .map(|&it| entries[it].task.key.clone())
        .collect();
    let followed = |end| -> FxHashSet<String> {
        let links = entries
            .iter()
            .flat_map(|it| &it.task.links)
            .filter(|it| it.from == end);
        links.map(|it| it.predecessor.clone()).collect()
    };
    let (after_start, after_finish) = (followed(End::Start), followed(End::Finish));
    let is_linked = |task: &Task| {
        !task.links.is_empty()
            || after_start.contains(&task.key)
            || after_finish.contains(&task.key)
    };
    let last_linked = entries.iter().rposition(|it| is_linked(&it.task));
    for task in strays(&entries[last_linked.unwrap_or(entries.len())..]) {
        values.remarks.lose(
            "rows under the table that have no links are taken for tasks",
            "task",
            &task.key,
        );
    }
    let (mut tasks, mut frames): (Vec<Task>, Vec<Frame>) = Default::default();
    let mut heading = None;
    for (at, Entry { mut task, rows }) in entries.into_iter().enumerate() {
        let mut frame = parents[at].map_or_else(Frame::default, |it| frames[it].clone());
        for link in task
            .links
            .iter_mut()
            .filter(|it| it.from == End::Start && summaries.contains(&it.predecessor))
        {
            let what =
                "a link from the start of a summary counts from when its own links let it start";
            values.remarks.lose(what, "link", &link.predecessor);
            link.predecessor = start_of(&link.predecessor);
        }
        let name: String = task
            .title
            .as_ref()
            .unwrap_or(&task.key)
            .chars()
            .take(200)
            .collect();
        let is_linked = is_linked(&task);
        let is_marked = columns
            .cell(rows[0], Role::Milestone)
            .is_some_and(|it| is_yes(&it.text));
        let outer = frame.clone();
        let mut add = |mut task: Task, frame: &Frame, finish: Option<usize>| {
            task.section = task.section.or(frame.section.clone()).or(heading.clone());
            task.links
                .extend(frame.start.clone().map(|it| Link::after(it, task.place)));
            if let Some(finish) = finish {
                let Task { links, .. } = &mut tasks[finish];
                links.push(Link::after(task.key.clone(), task.place));
            }
            tasks.push(task);
            tasks.len() - 1
        };
        if parents.get(at + 1) == Some(&Some(at)) {
            if task.modes.is_empty() {
                values.note("summary rows are sections, and their links bind the tasks within");
            } else {
                values.remarks.lose(
                    "summary rows take no time and cost nothing of their own",
                    "row",
                    &name,
                );
            }
            frame.section = Some(name.clone());
            let (before, after): (Vec<_>, Vec<_>) = std::mem::take(&mut task.links)
                .into_iter()
                .partition(|it| it.to == End::Start);
            if !before.is_empty() || after_start.contains(&task.key) {
                let start = Task::new(start_of(&task.key), task.place);
                add(
                    Task {
                        id: None,
                        title: Some(start_of(&name)),
                        links: before,
                        ..start
                    },
                    &frame,
                    None,
                );
                frame.start = Some(start_of(&task.key));
            }
            if !after.is_empty() {
                values.remarks.lose(
                    "a link to the finish of a summary binds none of its tasks",
                    "summary row",
                    &name,
                );
            }
            if !after.is_empty() || after_finish.contains(&task.key) {
                frame.finish = Some(add(
                    Task {
                        links: after,
                        modes: Vec::new(),
                        ..task
                    },
                    &frame,
                    outer.finish,
                ));
            }
        } else if task.modes.is_empty() && !is_linked && !is_marked {
            values.remarks.lose(
                "rows without a duration or links are taken for headings",
                "row",
                &name,
            );
            heading = Some(name);
        } else {
            if task.modes.is_empty() && !is_marked {
                let mut times = columns.cells(rows[0], Role::is_time).peekable();
                if times.peek().is_some() && times.all(|it| it.1.text.chars().all(is_dash)) {
                    values.remarks.lose(
                        "tasks with a dash for a duration are milestones",
                        "task",
                        &task.key,
                    );
                } else {
                    let place = columns
                        .all()
                        .find(|it| it.role.is_time())
                        .map_or(task.place, |it| rows[0].place(it.index));
                    let fault =
                        Fault::new(format!("{} has links, but no duration", quote(&task.key)));
                    values.faults.push(
                        fault
                            .at(place)
                            .hint("give it one, or 0 if it is a milestone"),
                    );
                }
            }
            if let [only] = &mut task.modes[..] {
                only.label = None;
                if only.estimate.high.is_zero() && only.spend.iter().all(Rational::is_zero) {
                    task.modes.clear();
                }
            }
            add(task, &frame, frame.finish);
        }
        frames.push(frame);
    }
    tasks
}

/// Those after the first of `entries` that look like figures of the whole project: they lack the
/// id that it has, or have a name such as `Budget`.
fn strays<'a>(entries: &'a [Entry]) -> impl Iterator<Item = &'a Task> {
    let is_figure = |word: &Word| {
        matches!(
            word,
            Word::Cost | Word::Time | Word::Total | Word::Unmodelled
        )
    };
    let is_stray = move |task: &&Task| {
        let name = task.title.as_ref().unwrap_or(&task.key);
        task.id.is_none() && entries[0].task.id.is_some()
            || name.len() < 40 && words::of(name).iter().any(is_figure)
    };
    let timed = entries
        .iter()
        .skip(1)
        .map(|it| &it.task)
        .filter(|it| !it.modes.is_empty());
    timed.filter(is_stray)
}

fn start_of(summary: &str) -> String {
    format!("{summary} (start)")
}

/// The summary that each entry is directly in: by levels, by codes such as `1.2`, or by indents.
fn parents(entries: &[Entry], columns: &Columns) -> Vec<Option<usize>> {
    let cell = |at: usize, role| columns.cell(entries[at].rows[0], role);
    let nest = |holds: &dyn Fn(usize, usize) -> Option<bool>| {
        let (mut open, mut parents) = (Vec::new(), Vec::new());
        for at in 0..entries.len() {
            while open
                .pop_if(|&mut outer| holds(outer, at) != Some(true))
                .is_some()
            {}
            parents.push(open.last().copied());
            open.push(at);
        }
        parents
    };
    let level = |at| cell(at, Role::Level)?.text.parse::<u32>().ok();
    let code = |at| {
        let text = &cell(at, Role::Wbs).or(cell(at, Role::Id))?.text;
        Some(
            text.strip_suffix(".0")
                .unwrap_or(text)
                .trim_end_matches('.'),
        )
    };
    let indent = |at| Some(cell(at, Role::Name)?.indent);
    if columns.has(Role::Level) {
        return nest(&|outer, inner| Some(level(outer)? < level(inner)?));
    }
    let coded =
        nest(&|outer, inner| Some(code(inner)?.strip_prefix(code(outer)?)?.starts_with('.')));
    if coded.iter().any(Option::is_some) {
        return coded;
    }
    // One indented name under a task is a slip of the space bar.
    let indented = nest(&|outer, inner| Some(indent(outer)? + 2 <= indent(inner)?));
    match indented.iter().flatten().collect::<Vec<_>>()[..] {
        [&only] if !entries[only].task.modes.is_empty() => coded,
        _ => indented,
    }
}
