//! How outcomes add up to a chance, and when a chance meets a confidence.

use crate::model::{Goal, Rational};
use crate::solve::TIE;

/// What is worked out for an allocation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Measure {
    /// The probability of being on time.
    Chance,
    /// 1 if every outcome is on time, else 0. Rounding can't tell that from a chance near 1.
    Certainty,
}

impl Measure {
    pub fn of(goal: &Goal) -> Self {
        match goal {
            Goal::Spend { confidence } | Goal::Finish { confidence } if confidence.is_one() => {
                Self::Certainty
            }
            _ => Self::Chance,
        }
    }

    /// The measure over `(probability, measure given that outcome)` pairs.
    pub fn over(self, outcomes: impl Iterator<Item = (f64, f64)>) -> f64 {
        outcomes.fold(self.start(), |so_far, outcome| self.add(so_far, outcome))
    }

    pub fn start(self) -> f64 {
        f64::from(self == Self::Certainty)
    }

    pub fn add(self, so_far: f64, (probability, given): (f64, f64)) -> f64 {
        match self {
            Self::Chance => so_far + probability * given,
            Self::Certainty => so_far.min(given),
        }
    }
}

/// The least chance that counts as reaching `confidence`.
pub(super) fn threshold(confidence: &Rational) -> f64 {
    (confidence.to_f64().value() * (1.0 - TIE)).max(f64::MIN_POSITIVE)
}
