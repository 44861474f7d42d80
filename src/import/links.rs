//! Finds each link's predecessor and an order for the tasks, or the rows that prevent it.

use rustc_hash::FxHashMap;

use super::schedule::{Link, Schedule};
use super::{Fault, Faults, Place};
use crate::diagnostic::{Speller, counted, quote};
use crate::model::sort;

/// The most tasks of one import.
pub(super) const MAX_TASKS: usize = 100_000;
/// How many tasks of a loop a message names.
const LOOP_SHOWN: usize = 12;

/// A schedule's links, by index.
pub(super) struct Network {
    /// For each task, the predecessor and the place of each of its links.
    pub predecessors: Vec<Vec<(usize, Place)>>,
    /// Every task, after its predecessors.
    pub order: Vec<usize>,
}

pub(super) fn resolve(schedule: &Schedule) -> Result<Network, Faults> {
    let tasks = &schedule.tasks;
    if tasks.is_empty() {
        return Err(Fault::new("the file has no tasks to import").into());
    }
    if let Some(task) = tasks.get(MAX_TASKS) {
        return Err(too_many_tasks().at(task.place).into());
    }
    let (mut faults, mut indices) = (Vec::new(), FxHashMap::default());
    for (index, task) in tasks.iter().enumerate() {
        let first = *indices.entry(task.key.as_str()).or_insert(index);
        if first != index {
            let (key, first) = (quote(&task.key), tasks[first].place);
            let fault = Fault::new(format!("{key} is already the task at {first}"));
            faults.push(fault.at(task.place).hint("give each task an id of its own"));
        }
    }
    let mut speller = Speller::default();
    let mut predecessors = Vec::new();
    for task in tasks {
        let find = |link: &Link| {
            let found = indices.get(link.predecessor.as_str());
            if found.is_none() {
                let (key, unknown) = (quote(&task.key), quote(&link.predecessor));
                let likely =
                    speller.closest(&link.predecessor, tasks.iter().map(|it| it.key.as_str()));
                faults.push(Fault {
                    hint: likely.map(|it| format!("did you mean {}?", quote(it))),
                    ..Fault::new(format!(
                        "{key} follows {unknown}, but there is no such task"
                    ))
                    .at(link.place)
                });
            }
            Some((*found?, link.place))
        };
        predecessors.push(task.links.iter().filter_map(find).collect());
    }
    let sorted = sort(&predecessors);
    for edges in &sorted.loops {
        let key = |task: usize| quote(&tasks[task].key);
        let step = |&(task, place): &(usize, Place)| format!("{} ({place})", key(task));
        let mut steps: Vec<_> = edges.iter().take(LOOP_SHOWN).map(step).collect();
        if edges.len() > LOOP_SHOWN {
            steps.push(counted(edges.len() - LOOP_SHOWN, "other"));
        }
        let (first, steps) = (
            key(edges[edges.len() - 1].0),
            steps.join(", which follows "),
        );
        let fault = Fault::new(format!("the links form a cycle: {first} follows {steps}"));
        faults.push(fault.at(edges[0].1).hint("remove one of these links"));
    }
    Faults::check(faults)?;
    Ok(Network {
        predecessors,
        order: sorted.order,
    })
}

pub(super) fn too_many_tasks() -> Fault {
    Fault::new(format!("an import may have {}", counted(MAX_TASKS, "task")))
}
