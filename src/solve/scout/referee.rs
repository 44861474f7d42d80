//! Ranks allocations: exactly while that is cheap, and otherwise on scenarios that they all share
//! and that had no part in finding them.

use std::sync::atomic::{AtomicBool, Ordering};

use crate::model::{Allocation, Goal, Problem};
use crate::solve::law::Law;
use crate::solve::meter::Meter;
use crate::solve::network::{Network, Span};
use crate::solve::payoff::Payoff;
use crate::solve::simulate::Simulation;
use crate::solve::terms::{Terms, floor_of};
use crate::solve::{Figure, Settings, Stop, evaluate};

/// The most work for an exact value.
const EXACT_WORK: u64 = 1_000_000;
/// Keeps these scenarios apart from those of the figures that are reported.
const OWN_SEED: u64 = 0x5eed_0f7e_fe7e_e000;
/// A sampled chance reaches a confidence if it clears it by this many half-widths of its interval.
const CLEARANCE: f64 = 1.7;

pub struct Referee<'a> {
    problem: &'a Problem,
    network: &'a Network,
    settings: &'a Settings,
    terms: Terms<'a>,
    /// Whether every exact value has come cheap so far.
    is_exact: AtomicBool,
}

/// How an allocation does.
#[derive(Clone, Copy, Debug)]
pub struct Verdict {
    /// The goal's value, in the model's units.
    pub value: f64,
    /// Higher is better, and the second number settles ties. The first is minus infinity if it may miss
    /// the confidence.
    pub merit: (f64, f64),
}

impl Verdict {
    pub fn meets_goal(&self) -> bool {
        self.merit.0 > f64::NEG_INFINITY
    }
}

impl<'a> Referee<'a> {
    pub fn new(problem: &'a Problem, network: &'a Network, settings: &'a Settings) -> Self {
        Self {
            problem,
            network,
            settings,
            terms: Terms::of(problem),
            is_exact: AtomicBool::new(true),
        }
    }

    /// Verdicts on the same number of `samples` can be compared.
    pub fn judge(&self, allocation: &Allocation, goal: &Goal, samples: usize) -> Verdict {
        let (terms, unhurried) = (&self.terms, Stop::default());
        let (payoff, extra) = (terms.payoff(goal), terms.extra(allocation));
        let mut exact = None;
        if self.is_exact.load(Ordering::Relaxed) {
            let meter = &mut Meter::new(&unhurried, EXACT_WORK, self.settings.memory_limit / 4);
            let draws = self.network.draws(allocation);
            exact = evaluate::finish(self.network, &draws, Span::EVERYTHING, None, meter).ok();
            self.is_exact.store(exact.is_some(), Ordering::Relaxed);
        }
        let mut doubt = 0.0;
        let law = exact.unwrap_or_else(|| {
            let seed = self.settings.seed ^ OWN_SEED;
            let stop = self.settings.stop.at_least(Simulation::GRACE / 4);
            let simulation = Simulation::run(self.problem, allocation, samples, seed, &stop);
            if let Some(Figure::Simulated {
                value, interval, ..
            }) = payoff.due().map(|due| simulation.chance(due, None))
            {
                doubt = CLEARANCE * (value - interval.0);
            }
            Law::gather(simulation.shares())
        });
        let sooner = -law.moments().0;
        let (value, merit) = match (goal, payoff) {
            (Goal::Spend { confidence }, Payoff::OnTime(due)) => {
                let reaches = match confidence.is_one() {
                    true => doubt == 0.0 && law.max() <= due,
                    false => law.by(due) - doubt >= floor_of(confidence),
                };
                let saving = if reaches {
                    -extra as f64
                } else {
                    f64::NEG_INFINITY
                };
                let merit = (saving, law.by(due) + 1e-12 * sooner);
                (terms.spend_in_units(extra), merit)
            }
            (Goal::Finish { confidence }, _) => {
                let time = law.quantile(floor_of(confidence)).unwrap_or(law.max());
                let merit = (-time as f64, law.by(time - 1) + 1e-9 * sooner);
                (terms.time_in_units(time), merit)
            }
            (_, Payoff::OnTime(due)) => {
                // Rounding in the sum must not decide between two certainties.
                let chance = if law.max() <= due { 1.0 } else { law.by(due) };
                (chance, (chance, sooner))
            }
            (_, Payoff::Cost(_)) => {
                let score = payoff.value(&law) - payoff.charge(&[extra]);
                (payoff.in_units(score), (score, -extra as f64))
            }
        };
        Verdict { value, merit }
    }
}
