//! Gives each point the figures that solving at its spend would, in the time that is left.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use rayon::prelude::*;

use super::goal_of_points;
use super::select::spread_places;
use super::task::{SAMPLING, Task};
use crate::model::{Allocation, Goal, Problem};
use crate::solve::appraise::{Appraiser, Care};
use crate::solve::network::Network;
use crate::solve::simulate::Simulation;
use crate::solve::{Appraisal, COMPARISON, Settings, Stop};

/// How long the figures may take after the search has been stopped.
const GRACE: Duration = Duration::from_millis(700);
/// The most work for an exact figure where others were out of reach.
const GLANCE: Care = Care::Within(500_000);

/// Works out figures for a task.
pub struct Assessor<'a> {
    pub task: &'a Task<'a>,
    /// The model's own problem. Where a finish must be certain, the task has it in worst cases.
    pub real: (&'a Problem, &'a Network),
}

/// How to come by the figures of a point.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Route {
    Exact,
    ExactIfCheap,
    /// By simulation, of which the usual amount takes this long.
    Sampled(Duration),
}

impl Assessor<'_> {
    /// The figures of the cheapest options, and of as many `allocations` as there is time for: both
    /// ends and the one at `kept` in any case, and the rest evenly.
    pub fn all(
        &self,
        allocations: &[(&Allocation, Route)],
        kept: Option<usize>,
    ) -> (Appraisal, Vec<Option<Appraisal>>) {
        let (settings, cheapest) = (self.task.settings, self.real.0.cheapest());
        let is_wide = allocations
            .iter()
            .any(|it| matches!(it.1, Route::Sampled(_)));
        let care = if is_wide { GLANCE } else { COMPARISON };
        let cheapest = self.appraise(&cheapest, care, &settings.stop.at_least(GRACE), 1);

        let stop = settings.stop.at_least(GRACE);
        let each = stop.remaining().mul_f64(0.7) / allocations.len() as u32;
        let mut order = spread_places(allocations.len());
        order.sort_by_key(|&it| Some(it) != kept);
        let (next, lanes) = (AtomicUsize::new(0), settings.threads.min(order.len()));
        let turn = || {
            let rank = next.fetch_add(1, Ordering::Relaxed);
            let &place = order
                .get(rank)
                .filter(|_| rank < 3 || stop.check().is_ok())?;
            let (allocation, route) = allocations[place];
            let appraise = |care| self.appraise(allocation, care, &stop, lanes);
            let appraisal = match route {
                Route::Exact => appraise(Care::Afresh),
                _ if *allocation == cheapest.allocation => cheapest.clone(),
                Route::ExactIfCheap => appraise(COMPARISON),
                Route::Sampled(usual) if each < usual && !self.is_worst_case() => {
                    self.in_haste(allocation, each.div_duration_f64(usual))
                }
                Route::Sampled(_) => appraise(GLANCE),
            };
            Some((place, appraisal))
        };
        let lane = |_| std::iter::from_fn(turn);
        let done: Vec<_> = (0..lanes).into_par_iter().flat_map_iter(lane).collect();
        let mut appraisals = vec![None; allocations.len()];
        for (place, appraisal) in done {
            appraisals[place] = Some(appraisal);
        }
        (cheapest, appraisals)
    }

    /// `lanes` is how many share the memory.
    fn appraise(
        &self,
        allocation: &Allocation,
        care: Care,
        stop: &Stop,
        lanes: usize,
    ) -> Appraisal {
        let task = self.task;
        let settings = &Settings {
            memory_limit: task.settings.memory_limit / lanes.min(4),
            ..task.settings.until(stop.clone())
        };
        let appraise = |(problem, network), goal, care| {
            Appraiser::new(problem, network, settings).appraise(allocation, goal, care)
        };
        let goal = goal_of_points(&task.problem.goal);
        let mut appraisal = appraise((task.problem, task.network), goal, care);
        if self.is_worst_case() {
            appraisal.probability = appraise(self.real, &Goal::Probability, COMPARISON).probability;
        }
        appraisal
    }

    /// The figures from the first `share` of the scenarios that the appraiser would use.
    fn in_haste(&self, allocation: &Allocation, share: f64) -> Appraisal {
        let (problem, seed) = (self.task.problem, self.task.settings.seed);
        let count = Simulation::affordable(problem) as f64 * share.max(1.0 / SAMPLING as f64);
        let sample = Simulation::run(problem, allocation, count as usize, seed, &Stop::default());
        Appraisal {
            allocation: allocation.clone(),
            objective: self.task.objective(allocation, &sample),
            probability: problem.due_tick().map(|due| sample.chance(due, None)),
        }
    }

    fn is_worst_case(&self) -> bool {
        !std::ptr::eq(self.task.problem, self.real.0)
    }
}
