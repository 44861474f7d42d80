//! The order of the sweep, on which its number of states depends exponentially.

use super::tasks::Tasks;
use crate::solve::meter::{Halt, Meter};

/// An order of the tasks, and a guess at the steps that a sweep in that order takes.
pub struct Order {
    pub tasks: Vec<usize>,
    pub cost: f64,
}

/// A sweep that has taken some of the tasks, with what it takes to guess its number of states.
#[derive(Clone)]
struct Prefix {
    taken: Vec<usize>,
    ready: Vec<usize>,
    /// For each slot: the tasks that have yet to push it, and those that have yet to use it.
    pushes: Vec<u32>,
    uses: Vec<u32>,
    live: Vec<Live>,
    /// The logarithm of the number of states.
    size: f32,
    cost: f64,
    /// Equal for prefixes of the same tasks.
    hash: u64,
}

/// A slot that tells states apart.
#[derive(Clone, Copy)]
struct Live {
    slot: usize,
    /// The tasks that have pushed it, folded into 64 bits.
    sources: u64,
    /// The logarithm of the number of its values.
    weight: f32,
}

fn knob(name: &str, default: f64) -> f32 {
    crate::solve::knob(name, default) as f32
}

/// A beam search that keeps the `beam` most promising prefixes of each length.
pub fn order(tasks: &Tasks, beam: usize, meter: &mut Meter) -> Result<Order, Halt> {
    let weights: Vec<f32> = tasks
        .slots
        .iter()
        .map(|it| (it.width as f32 + 1.0).log2())
        .collect();
    let mut pushes = vec![0; tasks.slots.len()];
    for target in (0..tasks.tasks.len()).flat_map(|task| tasks.targets(task)) {
        pushes[target.event] += 1;
    }
    let is_ready = |&task: &usize| pushes[tasks.tasks[task].edge.from] == 0;
    let mut prefixes = vec![Prefix {
        taken: Vec::with_capacity(tasks.tasks.len()),
        ready: (0..tasks.tasks.len()).filter(is_ready).collect(),
        pushes,
        uses: tasks.uses(),
        live: Vec::new(),
        size: 0.0,
        cost: 0.0,
        hash: 0,
    }];
    let (mut live, mut moves) = (Vec::new(), Vec::new());
    let ahead = f64::from(knob("AHEAD", 3.0));
    for _ in 0..tasks.tasks.len() {
        moves.clear();
        for (index, prefix) in prefixes.iter().enumerate() {
            let first = moves.len();
            for &task in prefix.ready.iter().rev() {
                meter.charge(4 + prefix.live.len() * prefix.live.len() / 4)?;
                prefix.live_after(tasks, task, &weights, &mut live);
                let size = size(&live);
                let promise = prefix.cost + ahead * f64::from(size).exp2();
                // A task that adds no slot can only gain by going now.
                let is_free = size <= prefix.size && live.iter().all(|it| prefix.holds(it.slot));
                if is_free {
                    moves.truncate(first);
                }
                moves.push((promise, index, task, size));
                if is_free {
                    break;
                }
            }
        }
        if beam == 1 {
            let best = moves.iter().min_by(|a, b| a.3.total_cmp(&b.3));
            if let Some(&(_, _, task, size)) = best {
                prefixes[0].take(tasks, task, size, &weights, &mut live);
            }
            continue;
        }
        moves.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut next: Vec<Prefix> = Vec::new();
        for &(_, index, task, size) in &moves {
            let hash = prefixes[index].hash ^ mix(task);
            if next.len() < beam && next.iter().all(|it| it.hash != hash) {
                meter.charge(40 + tasks.slots.len() / 8)?;
                let mut prefix = prefixes[index].clone();
                prefix.take(tasks, task, size, &weights, &mut live);
                next.push(prefix);
            }
        }
        prefixes = next;
    }
    let best = prefixes.swap_remove(0);
    Ok(Order {
        tasks: best.taken,
        cost: best.cost,
    })
}

impl Prefix {
    fn holds(&self, slot: usize) -> bool {
        self.live.iter().any(|it| it.slot == slot)
    }

    fn live_after(&self, tasks: &Tasks, task: usize, weights: &[f32], live: &mut Vec<Live>) {
        live.clone_from(&self.live);
        let mut push = |slot: usize, source: u64| match live.iter_mut().find(|it| it.slot == slot) {
            Some(live) => live.sources |= source,
            None => live.push(Live {
                slot,
                sources: source,
                weight: weights[slot],
            }),
        };
        for target in tasks.targets(task) {
            push(target.event, 1 << (task % 64));
        }
        let reads = &tasks.tasks[task].reads;
        reads.iter().for_each(|&slot| push(slot, 0));
        let from = tasks.tasks[task].edge.from;
        live.retain(|it| self.uses[it.slot] > 1 || (it.slot != from && !reads.contains(&it.slot)));
    }

    fn take(
        &mut self,
        tasks: &Tasks,
        task: usize,
        size: f32,
        weights: &[f32],
        live: &mut Vec<Live>,
    ) {
        self.live_after(tasks, task, weights, live);
        std::mem::swap(&mut self.live, live);
        self.taken.push(task);
        self.ready.retain(|&it| it != task);
        self.uses[tasks.tasks[task].edge.from] -= 1;
        for &slot in &tasks.tasks[task].reads {
            self.uses[slot] -= 1;
        }
        for target in tasks.targets(task) {
            self.pushes[target.event] -= 1;
            if self.pushes[target.event] == 0 {
                self.ready.extend(tasks.leaving(target.event));
            }
        }
        self.size = size;
        self.cost += f64::from(size).exp2();
        self.hash ^= mix(task);
    }
}

/// Guesses the logarithm of the number of states. Slots that the same tasks pushed move together,
/// so a slot counts in full only if it has a source of its own.
fn size(live: &[Live]) -> f32 {
    let (same, nested, overlap, scale) = (
        knob("SAME", 0.1),
        knob("NEST", 0.5),
        knob("OVER", 0.8),
        knob("SCALE", 0.7),
    );
    let mut size = 0.0;
    let mut seen = 0;
    for (place, slot) in live.iter().enumerate() {
        let share = if slot.sources == 0 || slot.sources & seen == 0 {
            1.0
        } else if live[..place].iter().any(|it| it.sources == slot.sources) {
            same
        } else if slot.sources & !seen == 0 {
            nested
        } else {
            overlap
        };
        seen |= slot.sources;
        size += share * slot.weight;
    }
    size * scale
}

fn mix(task: usize) -> u64 {
    let spread = (task as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (spread ^ spread >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9)
}
