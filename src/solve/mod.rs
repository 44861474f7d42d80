//! Finds the best allocation of a [`Problem`], and proves it where it can.

mod answer;
pub(crate) mod paper;
mod stop;

pub use answer::Status;
pub(crate) use answer::{Answer, Appraisal, Closest, Figure, Note, Refusal};
pub(crate) use stop::{Stop, Stopped};

use crate::model::{Allocation, Problem};
use crate::plan::Method;

/// Two values tie when they differ by no more than this share of the larger.
pub(crate) const TIE: f64 = 1e-12;

/// How to solve.
#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub method: Method,
    /// How many of the allocations that tie for best to list; at least 1.
    pub optima: usize,
    /// At least 1.
    pub threads: usize,
    /// In bytes.
    pub memory_limit: usize,
    pub seed: u64,
    pub stop: Stop,
}

/// What a method found, before its allocations are appraised.
#[derive(Clone, Debug)]
pub(crate) enum Outcome {
    /// The allocations that tie for best, preferred first, up to the count asked for.
    Optimal(Vec<Allocation>),
    Infeasible,
    /// Cut short. `bound` is in the goal's own units, and is `None` if the method has none.
    Stopped {
        best: Option<Allocation>,
        bound: Option<f64>,
    },
}

/// Solves `problem` for its goal.
pub(crate) fn solve(_problem: &Problem, _settings: &Settings) -> Result<Answer, Refusal> {
    Err(Refusal::Feature("anything"))
}
