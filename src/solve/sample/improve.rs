//! Local search on the scenarios: speed something up, then save the money where it hurts least.

use rayon::prelude::*;

use super::{Pricer, Ramp, Ramps, Random, Scenarios};
use crate::model::Amount;
use crate::solve::Stop;
use crate::solve::network::{Network, fits};
use crate::solve::payoff::Payoff;

/// Independent searches. The number is fixed, so that the result doesn't depend on the threads.
const CHAINS: u64 = 2;
/// How much worse a step may typically make the loss, in the loss of one standard deviation of the finish.
const HEAT: f64 = 0.02;
/// How much strain counts beside the loss, so that slack is used up evenly.
const CAUTION: f64 = 0.02;

/// What to look for, and how hard.
pub struct Errand<'a> {
    pub network: &'a Network,
    pub scenarios: &'a Scenarios,
    pub payoff: &'a Payoff,
    pub slack: &'a [Amount],
    /// Where the first chain starts, if not from scratch.
    pub from: Option<&'a [usize]>,
    /// For each chain.
    pub work: u64,
    pub seed: u64,
    /// Ends the search once it has a first allocation.
    pub pause: &'a Stop,
    pub stop: &'a Stop,
}

/// Good options for the decisions within the slack, from each chain that finds any; the best first.
pub fn improve(errand: &Errand) -> Vec<Vec<usize>> {
    let Errand {
        network,
        scenarios,
        payoff,
        slack,
        stop,
        ..
    } = *errand;
    let chain = |chain: u64| {
        let mut search = LocalSearch {
            network,
            scenarios,
            payoff,
            slack,
            stop,
            pricer: Pricer::new(network, scenarios),
            random: Random::new(errand.seed, 1 + chain),
            ramps: scenarios.loss.clone(),
            pivot: 0,
        };
        search.run(
            errand.from.filter(|_| chain == 0),
            errand.work,
            errand.pause,
        )
    };
    let mut results: Vec<_> = (0..CHAINS).into_par_iter().filter_map(chain).collect();
    results.sort_by(|a, b| a.0.total_cmp(&b.0));
    results.dedup();
    results.into_iter().map(|it| it.1).collect()
}

struct LocalSearch<'a> {
    network: &'a Network,
    scenarios: &'a Scenarios,
    payoff: &'a Payoff,
    slack: &'a [Amount],
    stop: &'a Stop,
    pricer: Pricer<'a>,
    random: Random,
    /// The loss to lower: the payoff's, smoothed.
    ramps: Ramps,
    pivot: i16,
}

/// Another option for one decision, and how good a buy it is.
struct Move {
    decision: usize,
    option: usize,
    merit: f64,
}

impl LocalSearch<'_> {
    fn run(
        &mut self,
        from: Option<&[usize]>,
        work: u64,
        pause: &Stop,
    ) -> Option<(f64, Vec<usize>)> {
        let decisions = &self.network.decisions;
        let dearest: Vec<usize> = decisions.iter().map(|it| it.options.len() - 1).collect();
        let mut current = dearest.clone();
        if self.payoff.due().is_some() {
            // The chance itself may be flat at 0 or 1, so the mean finish shows the way at first.
            self.ramps = Ramps(vec![Ramp {
                low: 0,
                high: i16::MAX,
                slope: 1.0,
            }]);
            self.save(&mut current, &[]);
            self.smooth(&current);
            current = dearest;
        }
        if let Some(from) = from {
            current.copy_from_slice(from);
        }
        self.save(&mut current, &[]);
        self.spend(&mut current, false);
        let mut best = (self.cost(&current), current.clone());
        let mut cost = best.0;
        let mut fruitless = 0;
        let patience = decisions
            .iter()
            .filter(|it| it.options.len() > 1)
            .count()
            .pow(2);
        while self.pricer.work < work && fruitless < patience && pause.check().is_ok() {
            let mut next = current.clone();
            let bought = self.spend(&mut next, true);
            self.save(&mut next, &bought);
            self.spend(&mut next, false);
            let next_cost = self.cost(&next);
            fruitless += 1;
            if next_cost < best.0 {
                (best, fruitless) = ((next_cost, next.clone()), 0);
            }
            let heat = HEAT * self.ramps.slope() * f64::from(self.pricer.moments().1);
            if next_cost <= cost - heat * self.random.share().ln() {
                (current, cost) = (next, next_cost);
            }
        }
        best.0.is_finite().then_some(best)
    }

    /// Spreads the step at the due date over a ramp, moved to where `chosen` has finishes.
    fn smooth(&mut self, chosen: &[usize]) {
        self.pricer
            .load(&self.scenarios.columns(chosen), &self.ramps);
        let (mean, spread) = self.pricer.moments();
        let due = f32::from(self.scenarios.loss.0[0].low);
        let middle = due.clamp(mean - 1.5 * spread, mean + 2.0 * spread);
        let reach = (0.5 * spread).max(1.0);
        let (low, high) = (
            (middle - reach).round() as i16,
            (middle + reach + 1.0).round() as i16,
        );
        let slope = 1.0 / (f64::from(high) - f64::from(low)).max(1.0);
        self.pivot = middle as i16;
        self.ramps = Ramps(vec![
            Ramp { low, high, slope },
            Ramp {
                low: 0,
                high: i16::MAX,
                slope: slope / 50.0,
            },
        ]);
    }

    fn cost(&mut self, chosen: &[usize]) -> f64 {
        let spend = self.network.spend(chosen, self.slack.len());
        if !fits(&spend, self.slack) {
            return f64::INFINITY;
        }
        self.pricer
            .load(&self.scenarios.columns(chosen), &self.ramps)
            + self.payoff.charge(&spend)
    }

    /// Takes cheaper options until the budget holds and no saving pays for itself. Leaves `kept` alone.
    fn save(&mut self, chosen: &mut [usize], kept: &[usize]) {
        loop {
            let spend = self.network.spend(chosen, self.slack.len());
            let excess = self.excess(spend.iter().copied());
            if excess == 0.0 && self.payoff.charge(&spend) == 0.0 || self.stop.check().is_err() {
                return;
            }
            let columns = self.scenarios.columns(chosen);
            let loss = self.pricer.load(&columns, &self.ramps);
            self.pricer.look_back(&columns);
            let mut moves = Vec::new();
            for (decision, option) in self.changes(chosen).filter(|it| !kept.contains(&it.0)) {
                let after = self.spend_after(&spend, chosen, decision, option);
                let relief = excess - self.excess(after.clone());
                let saving =
                    self.payoff.charge(&spend) - self.payoff.charge(&[after.take(1).sum()]);
                if relief <= 0.0 && (relief < 0.0 || excess > 0.0 || saving <= 0.0) {
                    continue;
                }
                let change = (decision, self.scenarios.column(decision, option));
                let price = self.pricer.price(&columns, change, &self.ramps, self.pivot);
                let harm = price.loss - loss + CAUTION * self.ramps.slope() * price.strain.max(0.0);
                if excess > 0.0 {
                    moves.push(Move {
                        decision,
                        option,
                        merit: -harm / relief,
                    });
                } else if price.loss - loss < saving {
                    moves.push(Move {
                        decision,
                        option,
                        merit: -harm / saving,
                    });
                }
            }
            if moves.is_empty() {
                return;
            }
            // A large network can't afford a pass for each move.
            moves.sort_by(|a, b| b.merit.total_cmp(&a.merit));
            for change in moves.iter().take(1 + moves.len() / 200).rev() {
                chosen[change.decision] = change.option;
            }
        }
    }

    /// Buys faster options, and gives their decisions: a few at random whatever the budget if `freely`,
    /// and otherwise the best buys that the money left allows.
    fn spend(&mut self, chosen: &mut [usize], freely: bool) -> Vec<usize> {
        let mut bought = Vec::new();
        let wanted = match freely {
            true => 1 + self.random.below(3),
            false if self.payoff.charge(&[1]) > 0.0 => 0,
            false => 8,
        };
        while bought.len() < wanted && self.stop.check().is_ok() {
            let spend = self.network.spend(chosen, self.slack.len());
            let allowed = |&(decision, option): &(usize, usize)| {
                freely || self.excess(self.spend_after(&spend, chosen, decision, option)) == 0.0
            };
            let dearer = self
                .changes(chosen)
                .filter(|it| it.1 > chosen[it.0] || self.slack.len() > 1);
            let changes: Vec<_> = dearer.filter(allowed).collect();
            if changes.is_empty() {
                break;
            }
            let columns = self.scenarios.columns(chosen);
            self.pricer.load(&columns, &self.ramps);
            self.pricer.look_back(&columns);
            let mut best: Option<Move> = None;
            for (decision, option) in changes {
                let mut strain = |option| {
                    let change = (decision, self.scenarios.column(decision, option));
                    self.pricer
                        .price(&columns, change, &self.ramps, self.pivot)
                        .strain
                };
                let gain = strain(chosen[decision]) - strain(option);
                let merit = if freely {
                    gain * self.random.share().powi(6)
                } else {
                    gain
                };
                if merit > best.as_ref().map_or(0.0, |it| it.merit) {
                    best = Some(Move {
                        decision,
                        option,
                        merit,
                    });
                }
            }
            let Some(best) = best else { break };
            chosen[best.decision] = best.option;
            bought.push(best.decision);
        }
        bought
    }

    /// Other options for each decision: all of a few, or of many those at doubling distances.
    fn changes<'c>(&self, chosen: &'c [usize]) -> impl Iterator<Item = (usize, usize)> + use<'c> {
        let counts: Vec<_> = self
            .network
            .decisions
            .iter()
            .map(|it| it.options.len())
            .collect();
        counts
            .into_iter()
            .enumerate()
            .flat_map(move |(decision, count)| {
                let distances = std::iter::successors(Some(1), |it| Some(it + 1 + it / 4));
                let from = chosen[decision];
                let near = distances.take_while(move |&it| it < count);
                let options = near.flat_map(move |it| [from.wrapping_sub(it), from + it]);
                options
                    .filter(move |&it| it < count)
                    .map(move |option| (decision, option))
            })
    }

    fn spend_after<'s>(
        &'s self,
        spend: &'s [Amount],
        chosen: &[usize],
        decision: usize,
        option: usize,
    ) -> impl Iterator<Item = Amount> + Clone + use<'s> {
        let options = &self.network.decisions[decision].options;
        let changes = options[option]
            .spend
            .iter()
            .zip(&options[chosen[decision]].spend);
        spend
            .iter()
            .zip(changes)
            .map(|(total, (new, old))| total + new - old)
    }

    /// How far a spend is over the budget, with each resource in proportion to its slack.
    fn excess(&self, spend: impl Iterator<Item = Amount>) -> f64 {
        let over =
            |(spend, &slack): (Amount, &Amount)| (spend - slack).max(0) as f64 / (slack + 1) as f64;
        spend.zip(self.slack).map(over).sum()
    }
}
