//! A problem's budget and goal in the engine's terms, and the engine's numbers in the model's units.

use super::TIE;
use super::payoff::{Payoff, Rates};
use crate::model::{Amount, Choice, Goal, Problem, Rational, Tick};

/// The engine counts spend from the least that any allocation spends.
#[derive(Clone)]
pub(super) struct Terms<'a> {
    problem: &'a Problem,
    pub least: Vec<Amount>,
    /// What the budget leaves above the least.
    pub slack: Vec<Amount>,
}

impl<'a> Terms<'a> {
    pub fn of(problem: &'a Problem) -> Self {
        let mut least = vec![0; problem.resources.len()];
        for options in &problem.decisions {
            for (total, amount) in least.iter_mut().zip(Choice::least_spend(options)) {
                *total += amount;
            }
        }
        let limits = problem.limits().into_iter().zip(&least);
        Self {
            problem,
            slack: limits.map(|(limit, least)| limit - least).collect(),
            least,
        }
    }

    /// What a goal's searches make large. The earliest finish is steered by the mean.
    pub fn payoff(&self, goal: &Goal) -> Payoff {
        let float = |number: Rational| number.to_f64().value();
        let (tick, grain) = (&self.problem.tick, &self.problem.resources[0].grain);
        match goal {
            Goal::Probability | Goal::Spend { .. } => {
                Payoff::OnTime(self.problem.due_tick().unwrap_or(0))
            }
            Goal::Finish { .. } | Goal::Mean => Payoff::Cost(Rates {
                overhead: float(tick.clone()),
                ..Rates::default()
            }),
            Goal::Cost {
                overhead,
                penalty,
                reward,
            } => Payoff::Cost(Rates {
                overhead: float(overhead * tick),
                penalty: float(penalty * tick),
                reward: float(reward * tick),
                due: (self.problem.due.as_ref()).map_or(0.0, |due| float(due / tick)),
                price: float(grain.clone()),
                base: self.spend_in_units(0),
            }),
        }
    }

    /// A bound on a goal that takes no search.
    pub fn plain_bound(&self, goal: &Goal) -> f64 {
        match goal {
            Goal::Spend { .. } => self.spend_in_units(0),
            Goal::Finish { .. } => 0.0,
            _ => self.payoff(goal).in_units(self.payoff(goal).ceiling()),
        }
    }

    /// What an allocation spends of the first resource above the least.
    pub fn extra(&self, allocation: &[usize]) -> Amount {
        self.problem.spend(allocation)[0] - self.least[0]
    }

    /// A spend of the first resource that is `extra` above the least.
    pub fn spend_in_units(&self, extra: Amount) -> f64 {
        let spend = Rational::from(self.least[0] + extra) * &self.problem.resources[0].grain;
        spend.to_f64().value()
    }

    pub fn time_in_units(&self, time: Tick) -> f64 {
        (Rational::from(time) * &self.problem.tick).to_f64().value()
    }
}

/// The one of two bounds on a goal that says more.
pub(super) fn tighter(goal: &Goal, a: f64, b: f64) -> f64 {
    if *goal == Goal::Probability {
        a.min(b)
    } else {
        a.max(b)
    }
}

/// The least chance that counts as reaching a confidence.
pub(super) fn floor_of(confidence: &Rational) -> f64 {
    (confidence.to_f64().value() * (1.0 - TIE)).max(f64::MIN_POSITIVE)
}
