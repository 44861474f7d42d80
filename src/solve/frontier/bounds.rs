//! What no allocation can beat, for the points that are not proven.

use std::time::Duration;

use super::explore::Explorer;
use super::goal_of_points;
use super::ledger::Step;
use super::select::spread_places;
use crate::model::Amount;
use crate::solve::Stop;
use crate::solve::ceiling::{Ceiling, least_cost};
use crate::solve::payoff::Payoff;
use crate::solve::terms::tighter;

/// How long the bounds may take after the search has been stopped.
const GRACE: Duration = Duration::from_millis(200);

impl Explorer<'_> {
    /// For each of `steps`, by rising spend: a value of the goal that nothing within its spend beats.
    pub fn bounds(&self, steps: &[&Step]) -> Vec<f64> {
        let (task, settings) = (self.task, self.task.settings);
        let goal = goal_of_points(&task.problem.goal);
        let searched = |step: &&Step| task.in_units(self.ledger.bound(step.spend[0]));
        let mut bounds: Vec<_> = steps.iter().map(searched).collect();
        let is_settled = |step: &&Step| self.ledger.is_settled(step.spend[0]);
        let Some(dearest) = steps.last().filter(|_| !steps.iter().all(is_settled)) else {
            return bounds;
        };
        let rates = match task.payoff {
            Payoff::Cost(rates) if task.confidence.is_none() => Some(rates),
            _ => None,
        };
        let stop = settings.stop.after(self.time / 15).at_least(GRACE);
        let (guide, memory) = (
            &steps[steps.len() * 2 / 3].allocation,
            settings.memory_limit,
        );
        let relaxing = stop.share(if rates.is_some() { 0.5 } else { 0.9 });
        let ceiling = Ceiling::of(task.network, dearest.spend[0], guide, memory, &relaxing);

        let mut tighten = |stop: &Stop, bound: &dyn Fn(Amount) -> Option<f64>| {
            let places = spread_places(steps.len()).into_iter();
            for place in places.take_while(|_| stop.check().is_ok()) {
                let found = bound(steps[place].spend[0]);
                bounds[place] = found.map_or(bounds[place], |it| tighter(goal, it, bounds[place]));
            }
        };
        tighten(&stop.at_least(GRACE), &|spend| {
            ceiling.bound(goal, &task.terms, spend)
        });
        tighten(&stop, &|spend| {
            least_cost(task.network, rates?, spend, &stop)
        });
        // What holds of a budget holds of every smaller one.
        for place in (1..bounds.len()).rev() {
            bounds[place - 1] = tighter(goal, bounds[place - 1], bounds[place]);
        }
        bounds
    }
}
