//! The confidence that a goal of the least spend asks for, and which points reach it.

use std::sync::Arc;

use super::ledger::Step;
use super::task::Task;
use crate::model::Goal;
use crate::plan::Decomposition;
use crate::solve::appraise::Appraiser;
use crate::solve::network::Network;
use crate::solve::terms::floor_of;
use crate::solve::{Appraisal, Figure, Refusal, Status, certain, optimize};

/// What the point to be marked must have.
pub enum Target {
    /// The goal is another, and no point is marked.
    Nothing,
    Chance(f64),
    /// A chance can tie with certainty and still fall short of it, so this is solved apart.
    Certainty {
        /// The preferred allocation that can't be late, if one was found.
        cheapest: Option<Arc<Step>>,
        proven: bool,
    },
}

impl Target {
    pub fn of(task: &Task) -> Result<Self, Refusal> {
        let Goal::Spend { confidence } = &task.problem.goal else {
            return Ok(Self::Nothing);
        };
        let floor = floor_of(confidence);
        let Some(worst) = &certain::worst_case(task.problem) else {
            return Ok(Self::Chance(floor));
        };
        let settings = &task.settings.until(task.settings.stop.share(0.3));
        let plan = &Decomposition::of(worst);
        let network = &Network::of(worst, plan);
        let appraiser = &Appraiser::new(worst, network, settings);
        let answer = optimize(worst, plan, network, appraiser, settings)?;
        let is_certain = |it: &Appraisal| matches!(it.probability, Some(Figure::Exact { value, .. }) if value >= floor);
        let best = answer.best.filter(is_certain);
        Ok(Self::Certainty {
            proven: answer.status == Status::Infeasible
                || answer.status == Status::Optimal && best.is_some(),
            cheapest: best.map(|it| Arc::new(task.step(it.allocation, 1.0, true))),
        })
    }

    /// The chance to reach, where chances can tell.
    pub fn floor(&self) -> Option<f64> {
        match *self {
            Self::Chance(floor) => Some(floor),
            _ => None,
        }
    }

    pub fn certain(&self) -> Option<&Arc<Step>> {
        match self {
            Self::Certainty { cheapest, .. } => cheapest.as_ref(),
            _ => None,
        }
    }

    /// Whether nothing about certainty is left in doubt.
    pub fn is_settled(&self) -> bool {
        !matches!(self, Self::Certainty { proven: false, .. })
    }

    pub fn is_met(&self, allocation: &[usize], chance: f64) -> bool {
        self.floor().is_some_and(|floor| chance >= floor)
            || self.certain().is_some_and(|it| it.allocation == allocation)
    }
}
