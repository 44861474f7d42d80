//! Turns rows into activities, and hands the links of summary tasks to the tasks within.
//!
//! A summary task becomes a milestone before its tasks, one after them, both or neither, as its
//! links need. So each link stays one link, and each row gains two at most.

use rustc_hash::FxHashMap;

use super::Reader;
use super::links::Tie;
use super::outline::Row;
use crate::import::Fault;
use crate::import::dated::{Activity, Kind, Lag};
use crate::import::schedule::Link;
use crate::model::End;

/// The activities that stand for one row.
#[derive(Default)]
struct Parts {
    /// The task itself, or the milestone before a summary's tasks.
    head: Option<Activity>,
    /// The milestone after a summary's tasks.
    tail: Option<Activity>,
}

/// For a summary task, the tasks in it that are planned first and last.
#[derive(Clone, Copy)]
struct Ends {
    first: usize,
    /// Whether every other task in it follows the first.
    is_always_first: bool,
    last: usize,
    is_always_last: bool,
}

impl<'a> Reader<'a> {
    pub(super) fn activities(&mut self, ties: &[Vec<Tie>]) -> Result<Vec<Activity>, Fault> {
        let rows = &self.outline.rows;
        let ends: FxHashMap<_, _> = (0..rows.len())
            .filter(|&it| rows[it].is_summary && !rows[it].is_external)
            .filter_map(|it| Some((it, self.ends(it, ties)?)))
            .collect();
        let mut parts = self.parts(ties, &ends)?;
        for (index, row) in rows.iter().enumerate() {
            for tie in &ties[index] {
                self.attach(index, tie, &ends, &mut parts);
            }
            let Some(parent) = row
                .parent
                .filter(|_| row.is_leaf() || ends.contains_key(&index))
            else {
                continue;
            };
            let joint = |it: &Activity| {
                (
                    Link::after(it.task.key.clone(), row.element.place()),
                    Lag::NONE,
                )
            };
            let opening = parts[parent]
                .head
                .as_ref()
                .filter(|it| it.kind == Kind::Joint)
                .map(joint);
            parts[index]
                .head
                .iter_mut()
                .for_each(|it| it.links.extend(opening.clone()));
            let closing = parts[index].last(row).map(joint);
            parts[parent]
                .tail
                .iter_mut()
                .for_each(|it| it.links.extend(closing.clone()));
        }
        let (mut activities, mut tails) = (Vec::new(), Vec::new());
        for (index, Parts { head, tail }) in parts.into_iter().enumerate() {
            activities.extend(head);
            tails.push((rows[index].end, tail));
            while let Some((_, tail)) = tails.pop_if(|it| it.0 == index + 1) {
                activities.extend(tail);
            }
        }
        Ok(activities)
    }

    /// Each row's activities, without links.
    fn parts(
        &mut self,
        ties: &[Vec<Tie>],
        ends: &FxHashMap<usize, Ends>,
    ) -> Result<Vec<Parts>, Fault> {
        let (rows, bridges) = (&self.outline.rows, self.bridges_inactive(ties));
        let mut is_awaited = vec![false; rows.len()];
        for tie in ties.iter().flatten().filter(|it| it.from == End::Finish) {
            is_awaited[tie.predecessor] = true;
        }
        let (mut all, mut finishes) = (Vec::<Parts>::new(), Vec::new());
        for (index, row) in rows.iter().enumerate() {
            let mut parts = Parts::default();
            if row.is_external {
                let stated = row.dates.filter(|_| row.is_active);
                parts.head = stated.map(|_| Activity {
                    stated,
                    ..self.blank(row, Kind::Outside)
                });
            } else if !row.is_active {
                let what = match bridges {
                    true => "inactive tasks take no time, and pass on their finish-to-start links",
                    false => "inactive tasks are left out, with their links",
                };
                self.remarks.lose(what, "task", &row.key);
                parts.head = bridges.then(|| self.blank(row, Kind::Joint));
            } else if !row.is_summary {
                parts.head = Some(self.activity(row)?);
            } else if let Some(ends) = ends.get(&index) {
                let parent = row.parent.map(|it| &all[it]);
                let mut head = self.joint(row, "start");
                self.constrain(row, &mut head)?;
                let (deadline, earliest) = (head.deadline.take(), head.finish_not_before.take());
                match row.parent.is_none() && row.end == rows.len() && index == 0 {
                    true => self.due = deadline,
                    false => finishes.push((ends.last, deadline, None)),
                }
                if earliest.is_some() {
                    self.count_last(row, ends);
                    finishes.push((ends.last, None, earliest));
                }
                let is_bound =
                    head.not_before.is_some() || ties[index].iter().any(|it| it.to == End::Start);
                parts.head =
                    (is_bound || parent.is_some_and(|it| it.head.is_some())).then_some(head);
                let is_awaited = is_awaited[index] || parent.is_some_and(|it| it.tail.is_some());
                parts.tail = is_awaited.then(|| self.joint(row, "finish"));
            } else if is_awaited[index] || !ties[index].is_empty() {
                let what =
                    "summary tasks with no active task in them are left out, with their links";
                self.remarks.lose(what, "task", &row.key);
            }
            all.push(parts);
        }
        for (index, deadline, earliest) in finishes {
            if let Some(last) = all[index]
                .head
                .as_mut()
                .filter(|it| it.actual_finish.is_none())
            {
                deadline.into_iter().for_each(|it| last.finish_by(it));
                last.finish_not_before = last.finish_not_before.max(earliest);
            }
        }
        Ok(all)
    }

    /// Adds a link into the row at `index`, between the activities that stand for its ends.
    fn attach(
        &mut self,
        index: usize,
        tie: &Tie,
        ends: &FxHashMap<usize, Ends>,
        parts: &mut [Parts],
    ) {
        let rows = &self.outline.rows;
        let (row, before) = (&rows[index], &rows[tie.predecessor]);
        let is_bridge = !row.is_active || !before.is_active;
        let source = match (ends.get(&tie.predecessor), tie.from) {
            _ if is_bridge && !tie.is_finish_to_start() => None,
            (Some(ends), End::Start) => {
                if !ends.is_always_first {
                    let what = "the start of a summary task is taken as that of the task planned first in it";
                    self.remarks.lose(what, "link", &before.key);
                }
                parts[ends.first].head.as_ref()
            }
            _ => parts[tie.predecessor].last(before),
        };
        let Some(source) = source else {
            return;
        };
        let link = Link {
            from: tie.from,
            to: tie.to,
            ..Link::after(source.task.key.clone(), tie.place)
        };
        let target = match (ends.get(&index), tie.to) {
            (Some(ends), End::Finish) => {
                self.count_last(row, ends);
                ends.last
            }
            _ => index,
        };
        if let Some(target) = &mut parts[target].head {
            target
                .links
                .push((link, if is_bridge { Lag::NONE } else { tie.lag }));
        }
    }

    fn count_last(&mut self, summary: &Row, ends: &Ends) {
        if !ends.is_always_last {
            let what =
                "a bound on the finish of a summary task binds only the task planned last in it";
            self.remarks.lose(what, "bound", &summary.key);
        }
    }

    fn joint(&self, summary: &Row, end: &str) -> Activity {
        let mut joint = self.blank(summary, Kind::Joint);
        joint.task.key += &format!("\n({end})");
        joint
            .task
            .id
            .iter_mut()
            .for_each(|it| *it += &format!("_{end}"));
        joint
            .task
            .title
            .iter_mut()
            .for_each(|it| *it += &format!(" ({end})"));
        joint
    }

    /// `None` if the summary task has no active task in it.
    fn ends(&self, summary: usize, ties: &[Vec<Tie>]) -> Option<Ends> {
        let (rows, leaves) = (&self.outline.rows, || self.outline.leaves(summary));
        let is_within =
            |it: usize| self.outline.nests(summary, it) && it > summary && rows[it].is_leaf();
        let follows = |&it: &usize| {
            let holds_back =
                |tie: &Tie| tie.to == End::Start && tie.lag.work >= 0 && is_within(tie.predecessor);
            ties[it].iter().any(holds_back)
        };
        Some(Ends {
            first: leaves().min_by_key(|it| (follows(it), rows[*it].dates.map(|it| it.0)))?,
            is_always_first: leaves().filter(|it| !follows(it)).count() == 1,
            last: leaves().max_by_key(|&it| rows[it].dates.map(|it| it.1))?,
            is_always_last: leaves().count() == 1,
        })
    }
}

impl Parts {
    /// The activity that finishes when the row does.
    fn last(&self, row: &Row) -> Option<&Activity> {
        match row.is_summary && row.is_active && !row.is_external {
            true => self.tail.as_ref(),
            false => self.head.as_ref(),
        }
    }
}
