//! How a problem will be solved: its paths, and the subnetworks that can be solved apart.

use crate::model::Problem;

/// A problem split into parts that share no activity, link or risk.
#[derive(Clone, Debug)]
pub(crate) struct Decomposition {
    /// Ordered by their first activity in the file.
    pub subnetworks: Vec<Subnetwork>,
}

/// A part whose finish is independent of the rest.
#[derive(Clone, Debug)]
pub(crate) struct Subnetwork {
    /// In topological order.
    pub activities: Vec<usize>,
    /// The risks that hit these activities, in file order.
    pub risks: Vec<usize>,
    pub kind: Kind,
}

/// The shape of a subnetwork.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// One activity.
    Single,
    /// One path.
    Series,
    /// Several paths that share nothing uncertain and no choice.
    Parallel,
    /// Anything else.
    Irreducible,
}

/// Which algorithm solves a model.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Series-parallel reduction, the clamped sweep, and branch and bound.
    #[default]
    Auto,
    /// Algorithm 1 of the paper: every allocation, each evaluated by conditioning.
    Enumerate,
    /// Algorithms 2 and 3 of the paper, with its series and parallel programs.
    Condition,
}

impl Decomposition {
    pub fn of(problem: &Problem) -> Self {
        Self {
            subnetworks: vec![Subnetwork {
                activities: problem.order.clone(),
                risks: (0..problem.risks.len()).collect(),
                kind: Kind::Irreducible,
            }],
        }
    }
}
