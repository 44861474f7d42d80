//! The rows of a Microsoft Project file, and how they nest.

use rustc_hash::{FxHashMap, FxHashSet};

use super::xml::Element;
use crate::diagnostic::quote;
use crate::import::Fault;
use crate::import::dated::{Moment, section};
use crate::import::links::{MAX_TASKS, too_many_tasks};

/// The most levels of summary tasks.
const DEEPEST: usize = 100;
/// How many characters of a task's name go into its key.
const LONGEST_NAME: usize = 60;

pub(super) struct Outline<'a> {
    /// Without blank ones. Each summary task comes just before those within it.
    pub rows: Vec<Row<'a>>,
    /// Where each `UID` is in `rows`; `None` for a blank row.
    pub indices: FxHashMap<&'a str, Option<usize>>,
}

pub(super) struct Row<'a> {
    pub element: &'a Element<'a>,
    pub uid: &'a str,
    /// Its number and name, as Project shows them.
    pub key: String,
    pub parent: Option<usize>,
    /// The first row after it that is not within it.
    pub end: usize,
    /// Of the summary tasks above it, and its own name if it is one.
    pub section: Option<String>,
    pub is_summary: bool,
    pub is_active: bool,
    pub is_external: bool,
    pub dates: Option<(Moment, Moment)>,
    pub duration: Option<i64>,
    pub is_elapsed: bool,
}

impl<'a> Outline<'a> {
    pub fn read(project: &'a Element) -> Result<Self, Fault> {
        let mut elements: Vec<_> = project.items("Tasks", "Task").collect();
        if let Some(extra) = elements.get(MAX_TASKS) {
            return Err(too_many_tasks().at(extra.place()));
        }
        let number = |it: &&Element| it.text("ID").parse::<u32>().ok();
        let numbers: FxHashSet<_> = elements.iter().filter_map(number).collect();
        if numbers.len() == elements.len() {
            elements.sort_by_cached_key(number);
        }
        let mut outline = Self {
            rows: Vec::new(),
            indices: FxHashMap::default(),
        };
        let (mut open, mut keys) = (Vec::<(i64, usize)>::new(), FxHashSet::default());
        for element in elements {
            if element.is("IsNull")? {
                outline.indices.entry(element.text("UID")).or_insert(None);
                continue;
            }
            let uid = element.required("UID")?;
            if uid.text.len() > LONGEST_NAME {
                return Err(uid.expected("a number"));
            }
            let (uid, index) = (uid.text, outline.rows.len());
            if let Some(Some(first)) = outline.indices.insert(uid, Some(index)) {
                let first = &outline.rows[first];
                let (uid, key, place) = (quote(uid), quote(&first.key), first.element.place());
                let fault = Fault::new(format!(
                    "the `UID` {uid} is already that of {key} at {place}"
                ));
                return Err(fault.at(element.place()));
            }
            let level = match element.field("OutlineLevel") {
                Some(level) => level.whole(0..=DEEPEST as i64)?,
                None if uid == "0" => 0,
                None => element
                    .text("OutlineNumber")
                    .split('.')
                    .count()
                    .min(DEEPEST) as i64,
            };
            open.truncate(open.partition_point(|it| it.0 < level));
            let parent = open.last().map(|it| it.1);
            open.iter()
                .for_each(|it| outline.rows[it.1].end = index + 1);
            if let Some(&(level, parent)) = open.last() {
                outline.rows[parent].make_summary(level);
            }
            open.push((level, index));
            let mut row = Row::new(
                element,
                uid,
                index,
                parent.map(|it| (it, &outline.rows[it])),
            )?;
            while !keys.insert(row.key.clone()) {
                row.key += &format!(" (UID {uid})");
            }
            outline.rows.push(row);
        }
        Ok(outline)
    }

    /// Whether one of two rows is a summary task with the other in it.
    pub fn nests(&self, a: usize, b: usize) -> bool {
        a != b && a.max(b) < self.rows[a.min(b)].end
    }

    /// The tasks with work of their own in a summary task.
    pub fn leaves(&self, summary: usize) -> impl Iterator<Item = usize> {
        (summary + 1..self.rows[summary].end).filter(|&it| self.rows[it].is_leaf())
    }
}

impl<'a> Row<'a> {
    fn new(
        element: &'a Element,
        uid: &'a str,
        index: usize,
        parent: Option<(usize, &Row)>,
    ) -> Result<Self, Fault> {
        let number = element.field("ID").map_or(uid, |it| it.text);
        let key = number
            .chars()
            .chain([' '])
            .chain(element.text("Name").chars());
        Ok(Self {
            element,
            uid,
            key: key
                .take(LONGEST_NAME)
                .collect::<String>()
                .trim_end()
                .to_owned(),
            parent: parent.map(|it| it.0),
            end: index + 1,
            section: parent.and_then(|it| it.1.section.clone()),
            // The row for the whole project is one even with nothing in it.
            is_summary: uid == "0" && element.is("Summary")?,
            is_active: element.flag("Active")? != Some(false)
                && parent.is_none_or(|it| it.1.is_active),
            is_external: element.is("ExternalTask")?,
            dates: element.moment("Start")?.zip(element.moment("Finish")?),
            duration: element.duration("Duration")?,
            is_elapsed: element.unit("DurationFormat")?.is_elapsed,
        })
    }

    fn make_summary(&mut self, level: i64) {
        if !std::mem::replace(&mut self.is_summary, true) && level > 0 {
            self.section = Some(section(self.section.as_deref(), self.element.text("Name")));
        }
    }

    pub fn is_leaf(&self) -> bool {
        !self.is_summary && self.is_active && !self.is_external
    }
}
