//! Finds a good allocation where proof is far off: rounds of annealing on ever more scenarios, with
//! a referee between them. It proves nothing.

mod referee;

use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::network::Network;
use super::sample::{Errand, Scenarios};
use super::simulate::Simulation;
use super::terms::Terms;
use super::{Settings, Stop};
use crate::model::{Allocation, Amount, Goal, Problem};
use referee::{Referee, Verdict};

/// The first level. Each later one has twice the scenarios, and two fifths more passes.
const FIRST_SCENARIOS: usize = 256;
const FIRST_PASSES: f64 = 150.0;
const LAST_LEVEL: u32 = 7;
/// About how much longer a round takes at the next level.
const GROWTH: u32 = 3;

/// Searches one problem, for any goal and budget.
pub(super) struct Scout<'a> {
    problem: &'a Problem,
    /// Its decisions must be the problem's own.
    network: &'a Network,
    settings: &'a Settings,
    terms: Terms<'a>,
    referee: Referee<'a>,
}

/// A search under way.
struct Trail<'a> {
    goal: &'a Goal,
    stop: &'a Stop,
    best: Option<(Allocation, Verdict)>,
    level: u32,
    rounds: u64,
    last_gain: Instant,
}

impl<'a> Scout<'a> {
    pub fn new(problem: &'a Problem, network: &'a Network, settings: &'a Settings) -> Self {
        Self {
            problem,
            network,
            settings,
            terms: Terms::of(problem),
            referee: Referee::new(problem, network, settings),
        }
    }

    /// The best allocation for `goal` that it finds within `slack`, and no worse than `from`, which
    /// must fit. It ends at `stop`, or once it has gone without a gain for `patience` times as long
    /// as it took to make the last.
    pub fn search(
        &self,
        goal: &Goal,
        slack: &[Amount],
        from: Option<&Allocation>,
        patience: f64,
        stop: &Stop,
    ) -> Option<Allocation> {
        let started = Instant::now();
        let mut trail = Trail {
            goal,
            stop,
            best: None,
            level: 0,
            rounds: 0,
            last_gain: started,
        };
        self.consider(&mut trail, from.cloned());
        let rounds_per_level = if matches!(goal, Goal::Spend { .. }) {
            6
        } else {
            2
        };
        let mut stride = 0.5;
        while stop.check().is_ok() {
            let mut last_round = Duration::ZERO;
            for _ in 0..rounds_per_level {
                let mut slack = slack.to_vec();
                // The least spend is found by asking for a smaller budget, by less after each miss.
                if let (Goal::Spend { .. }, Some((best, verdict))) = (goal, &trail.best)
                    && verdict.meets_goal()
                {
                    let extra = self.terms.extra(best);
                    slack[0] = (extra - 1 - (extra as f64 * stride) as Amount).max(0);
                }
                let round = Instant::now();
                let gained = self.round(&mut trail, &slack);
                last_round = round.elapsed();
                stride = f64::min(stride * if gained { 1.3 } else { 0.4 }, 0.5);
            }
            stride = (3.0 * stride).clamp(0.002, 0.5);
            let waited = trail.last_gain.elapsed().as_secs_f64();
            let has_stalled = waited > patience * (trail.last_gain - started).as_secs_f64();
            if has_stalled && trail.level >= 3 {
                break;
            }
            if trail.level < LAST_LEVEL && stop.remaining() > 2 * GROWTH * last_round {
                trail.level += 1;
                let best = trail.best.take().map(|it| it.0);
                let last_gain = trail.last_gain;
                self.consider(&mut trail, best.clone());
                trail.last_gain = last_gain;
            }
        }
        trail.best.filter(|it| it.1.meets_goal()).map(|it| it.0)
    }

    /// The better of two allocations that meet `goal`; the first on a tie.
    pub fn prefer(&self, goal: &Goal, first: Allocation, second: Allocation) -> Allocation {
        let samples = Simulation::affordable(self.problem) / 4;
        let merit = |it| self.referee.judge(it, goal, samples).merit;
        let is_better = match goal {
            Goal::Spend { .. } => self.terms.extra(&second) < self.terms.extra(&first),
            _ => first != second && merit(&second) > merit(&first),
        };
        if is_better { second } else { first }
    }

    /// Anneals once on each thread, on new scenarios, and tells whether that gave a gain.
    fn round(&self, trail: &mut Trail, slack: &[Amount]) -> bool {
        let (network, settings) = (self.network, self.settings);
        let payoff = self.terms.payoff(trail.goal);
        trail.rounds += 1;
        let seed = settings.seed ^ (trail.rounds << 40);
        let memory = settings.memory_limit / settings.threads.max(2);
        let size = (FIRST_SCENARIOS << trail.level, memory);
        let Ok(scenarios) = Scenarios::new(network, &payoff, seed, size, trail.stop) else {
            return false;
        };
        let best = trail.best.as_ref().map(|it| network.places(&it.0));
        let errand = Errand {
            network,
            scenarios: &scenarios,
            payoff: &payoff,
            confidence: match trail.goal {
                Goal::Finish { confidence } => Some(confidence.to_f64().value()),
                _ => None,
            },
            slack,
            from: None,
            passes: (FIRST_PASSES * 1.4f64.powi(trail.level as i32)) as usize,
            work: u64::MAX,
            stop: &trail.stop.share(if best.is_some() { 0.9 } else { 0.5 }),
        };
        let run = |chain: u64| {
            // Fresh starts find other valleys, and pay less as the best gets better.
            let is_fresh = (chain + trail.rounds).is_multiple_of(2) && trail.level < 4;
            let from = best.as_deref().filter(|_| !is_fresh);
            let chosen = Errand { from, ..errand }.anneal(chain)?;
            Some(network.allocation(&chosen))
        };
        let chains = (0..settings.threads as u64).into_par_iter();
        let found: Vec<_> = chains.filter_map(run).collect();
        self.consider(trail, found)
    }

    /// Keeps the best, and tells whether it is one of `allocations`.
    fn consider(
        &self,
        trail: &mut Trail,
        allocations: impl IntoIterator<Item = Allocation>,
    ) -> bool {
        let most = Simulation::affordable(self.problem);
        let samples = ((32 * FIRST_SCENARIOS) << trail.level).min(most);
        let mut gained = false;
        for (index, allocation) in allocations.into_iter().enumerate() {
            if index >= 2 && trail.stop.check().is_err() {
                break;
            }
            if trail.best.as_ref().is_some_and(|it| it.0 == allocation) {
                continue;
            }
            let verdict = self.referee.judge(&allocation, trail.goal, samples);
            if trail
                .best
                .as_ref()
                .is_none_or(|it| verdict.merit > it.1.merit)
            {
                if verdict.meets_goal() {
                    self.settings.watch.found(verdict.value);
                }
                trail.best = Some((allocation, verdict));
                (trail.last_gain, gained) = (Instant::now(), true);
            }
        }
        gained
    }
}
