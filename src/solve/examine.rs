//! What exact evaluation can say of one allocation, within a counted amount of work.

use super::appraise::{Appraiser, Care};
use super::meter::Meter;
use super::network::{Network, Span};
use super::{Appraisal, Settings, certain, evaluate};
use crate::model::{Problem, Tick};
use crate::plan::Decomposition;

/// The most work for one exact figure: about a second.
const WORK: u64 = 30_000_000;

/// Each possible finish of `allocation`, in order, with its chance, if that is within reach.
pub(crate) fn finish_law(
    problem: &Problem,
    allocation: &[usize],
    settings: &Settings,
) -> Option<Vec<(Tick, f64)>> {
    let network = network_of(&narrowed(problem, allocation));
    let decisions = network.decisions.iter();
    let draws: Vec<_> = decisions.map(|it| &*it.options[0].draw).collect();
    let mut meter = Meter::new(&settings.stop, WORK, settings.memory_limit / 4);
    let law = evaluate::finish(&network, &draws, Span::EVERYTHING, None, &mut meter).ok()?;
    Some(law.times.into_iter().zip(law.mass).collect())
}

/// What `allocation` achieves, whether or not it keeps to the budget.
pub(crate) fn appraise(problem: &Problem, allocation: &[usize], settings: &Settings) -> Appraisal {
    let only = vec![0; allocation.len()];
    let of = |problem: &Problem| {
        let network = network_of(problem);
        let appraiser = Appraiser::new(problem, &network, settings);
        appraiser.appraise(&only, &problem.goal, Care::Within(WORK))
    };
    let problem = narrowed(problem, allocation);
    let mut appraisal = of(&problem);
    if let Some(worst) = certain::worst_case(&problem) {
        appraisal.objective = of(&worst).objective;
    }
    appraisal.allocation = allocation.to_vec();
    appraisal
}

/// The problem in which `allocation` is the only one.
fn narrowed(problem: &Problem, allocation: &[usize]) -> Problem {
    let mut problem = problem.clone();
    for (options, &pick) in problem.decisions.iter_mut().zip(allocation) {
        *options = vec![options.swap_remove(pick)];
    }
    problem
}

fn network_of(problem: &Problem) -> Network {
    Network::of(problem, &Decomposition::of(problem))
}
