//! Turns of local search during a long proof. A better incumbent shrinks all of the tree that is left.

use std::sync::Arc;

use rayon::prelude::*;

use super::{Aim, Candidate, Record, Space};
use crate::solve::meter::Meter;
use crate::solve::network::Draw;
use crate::solve::sample::{Errand, Scenarios};
use crate::solve::{Stop, Stopped, evaluate};

/// Allocations that may improve on the record, for a small share of the `work` done so far.
pub fn polish(
    space: &Space,
    record: &Record,
    work: u64,
    stop: &Stop,
) -> Result<Vec<Arc<Candidate>>, Stopped> {
    let Space {
        network,
        payoff,
        memory,
        ..
    } = space;
    let mut slack = space.slack.to_vec();
    match (record.aim, record.found.first()) {
        (Aim::Frontier(_), _) => return Ok(Vec::new()),
        (Aim::Cheapest(_) | Aim::LeastSpend(_), Some(cheapest)) => {
            slack[0] = (cheapest.spend[0] - 1).max(0)
        }
        _ => {}
    }
    // Fresh scenarios have other flukes, and more of them have fewer.
    let seed = space.scenarios.seed ^ work;
    let count = if work > 50_000_000 { 4096 } else { 1024 };
    let scenarios = &Scenarios::new(
        network,
        payoff,
        seed,
        (count, (memory / 4).min(1 << 27)),
        stop,
    )?;
    let from = record.found.first().map(|it| &it.chosen[..]);
    let errand = Errand {
        network,
        scenarios,
        payoff,
        confidence: None,
        slack: &slack,
        from,
        passes: usize::MAX,
        work: work / 16,
        stop,
    };
    let judge = |chosen: Vec<usize>| {
        let draws: Vec<&Draw> = network.options(&chosen).map(|it| &*it.draw).collect();
        let mut meter = Meter::new(stop, work, *memory);
        let finish = evaluate::finish(network, &draws, payoff.span(), None, &mut meter).ok()?;
        Some(space.candidate(chosen, evaluate::Enclosure::exact(payoff.value(&finish))))
    };
    let starts = [from, None].into_par_iter().enumerate();
    let guesses = starts
        .filter_map(|(chain, from)| Errand { from, ..errand }.anneal(chain as u64))
        .filter(|it| Some(&it[..]) != from);
    let candidates = guesses.filter_map(judge).collect();
    stop.check().map(|()| candidates)
}
