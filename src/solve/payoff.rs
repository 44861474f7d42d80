//! What a distribution of the finish is worth. Every goal comes down to making this large.

use super::TIE;
use super::law::Law;
use super::network::Span;
use crate::model::{Amount, Tick};

/// A value that never falls when the project gets faster.
#[derive(Clone, Copy, Debug)]
pub(super) enum Payoff {
    /// The chance of finishing by this tick.
    OnTime(Tick),
    /// Minus the expected cost.
    Cost(Rates),
}

/// What time and spend cost. The mean finish is the cost with an overhead of 1 and nothing else.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Rates {
    /// For each tick.
    pub overhead: f64,
    pub penalty: f64,
    pub reward: f64,
    /// In ticks.
    pub due: f64,
    /// For each grain of the first resource above the least spend.
    pub price: f64,
    /// The cost of the least spend.
    pub base: f64,
}

impl Payoff {
    pub fn span(&self) -> Span {
        match *self {
            Self::OnTime(due) => Span::at(due),
            Self::Cost(_) => Span::EVERYTHING,
        }
    }

    pub fn due(&self) -> Option<Tick> {
        match *self {
            Self::OnTime(due) => Some(due),
            Self::Cost(_) => None,
        }
    }

    /// The value of a finish that has this law within [`Self::span`].
    pub fn value(&self, finish: &Law) -> f64 {
        match self {
            Self::OnTime(_) => finish
                .mass
                .iter()
                .fold(0.0, |sum, mass| sum + mass)
                .min(1.0),
            Self::Cost(rates) => {
                let costs = finish
                    .points()
                    .map(|(time, mass)| mass * rates.of_time(time as f64));
                -costs.sum::<f64>() - rates.base
            }
        }
    }

    /// A score as the goal's own value: a chance, or a mean or cost.
    pub fn in_units(&self, score: f64) -> f64 {
        match self {
            Self::OnTime(_) => score,
            Self::Cost(_) => 0.0 - score,
        }
    }

    /// A value that nothing exceeds.
    pub fn ceiling(&self) -> f64 {
        match self {
            Self::OnTime(_) => 1.0,
            Self::Cost(rates) => -rates.of_time(0.0) - rates.base,
        }
    }

    /// What a spend takes off the value. The difference is an allocation's score.
    pub fn charge(&self, spend: &[Amount]) -> f64 {
        match self {
            Self::OnTime(_) => 0.0,
            Self::Cost(rates) => rates.price * spend[0] as f64,
        }
    }

    /// How far below `score` another may lie and still tie with it.
    pub fn tolerance(&self, score: f64) -> f64 {
        // A reward can cancel the rest of a cost, but not the rounding errors in it.
        let least = match self {
            Self::OnTime(_) => 0.0,
            Self::Cost(rates) => rates.reward * rates.due.abs() / 100.0,
        };
        TIE * score.abs().max(least)
    }

    /// A floor that keeps all that ties with `score`, even after the rounding errors of many merges.
    pub fn safely_below(&self, score: f64) -> f64 {
        score - 20.0 * self.tolerance(score)
    }

    /// How far two ways of working out `score` may differ.
    pub fn rounding(&self, score: f64) -> f64 {
        self.tolerance(score) / 100.0
    }
}

impl Rates {
    pub fn of_time(&self, finish: f64) -> f64 {
        let late = finish - self.due;
        self.overhead * finish
            + late
                * if late > 0.0 {
                    self.penalty
                } else {
                    self.reward
                }
    }
}
