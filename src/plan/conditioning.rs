//! Steps 1 and 2 of Algorithm 1: which activities to condition on.

use std::cmp::Reverse;

use super::Network;
use crate::model::Problem;

/// Whether each activity is conditioned on, which is the paper's R − Q.
///
/// No path holds two of the others, so they are independent once these have their durations.
/// They are picked from the activities on fewest paths; each covers all that share a path with it.
pub(super) fn conditioned(problem: &Problem, network: &Network, paths: &[f64]) -> Vec<bool> {
    let count = problem.activities.len();
    // Between equals, leaving out the one with most outcomes saves most cases.
    let outcomes: Vec<usize> = (problem.decisions[..count].iter())
        .map(|options| options.iter().map(|o| o.distribution.values.len()).sum())
        .collect();
    let mut candidates: Vec<usize> = (0..count).collect();
    candidates.sort_by(|&a, &b| {
        let rank = |activity: usize| Reverse(outcomes[activity]);
        paths[a].total_cmp(&paths[b]).then(rank(a).cmp(&rank(b)))
    });

    let mut ancestors = vec![false; count];
    let mut descendants = vec![false; count];
    for activity in candidates {
        if !ancestors[activity] && !descendants[activity] {
            cover(activity, &network.predecessors, &mut ancestors);
            cover(activity, &network.successors, &mut descendants);
        }
    }
    (ancestors.iter().zip(descendants))
        .map(|(&ancestor, descendant)| ancestor || descendant)
        .collect()
}

/// Marks all that `edges` lead to from `origin`, never entering what is already marked.
fn cover(origin: usize, edges: &[Vec<usize>], covered: &mut [bool]) {
    let mut pending = vec![origin];
    while let Some(activity) = pending.pop() {
        for &next in &edges[activity] {
            if !std::mem::replace(&mut covered[next], true) {
                pending.push(next);
            }
        }
    }
}
