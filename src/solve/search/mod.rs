//! Branch and bound over the options of a network.
//!
//! It runs in rounds. Each takes a batch of open nodes, dives into each for a set amount of work,
//! and merges the results in order, so that nothing depends on the threads or on the clock.

mod branch;
mod domains;
mod envelopes;
mod node;
mod polish;
mod probe;
mod prove;
mod record;
mod tradeoff;
mod worker;

use std::sync::{Arc, Mutex, PoisonError};

use rayon::prelude::*;

pub(super) use record::{Aim, Candidate, Record};
pub(super) use tradeoff::Tradeoff;

use super::evaluate::Enclosure;
use super::network::Network;
use super::payoff::Payoff;
use super::sample::{Pricer, Scenarios};
use super::{Stop, Stopped};
use crate::model::Amount;
use domains::{Domains, Layout};
use node::Node;

use worker::{Dive, Worker};

/// How many dives one round has.
const BATCH: usize = 64;
/// The most work of one dive. Rounds start small, so that a short search shares its finds early.
const MOST_QUOTA: u64 = 300_000;
/// After this much work, and again each time that it has doubled, local search gets a turn.
const FIRST_TURN: u64 = 3_000_000;

/// What is searched: the allocations of a network that spend no more than `slack` above the least.
pub(super) struct Space<'a> {
    pub network: &'a Network,
    pub payoff: Payoff,
    pub slack: &'a [Amount],
    pub scenarios: &'a Scenarios,
    /// What one evaluation may use, in bytes.
    pub memory: usize,
    layout: Layout,
    everything: Domains,
    /// Present where spend is part of the score.
    tradeoff: Option<Tradeoff>,
}

/// A search under way.
#[derive(Clone)]
pub(super) struct Search {
    pub record: Record,
    /// What is left to explore, the next at the end.
    open: Vec<Node>,
    /// Nodes that can tie with the best, but not beat it.
    parked: Vec<Node>,
    /// Nodes that were too dear to evaluate, or too many to explore.
    unresolved: Vec<Node>,
    /// The most work that one allocation's evaluation may take.
    leaf_work: u64,
    work: u64,
    /// The work at which local search gets its next turn.
    next_turn: u64,
    /// What to take a sampled loss from, to estimate a value.
    calibration: f64,
    /// Whether the calibration is yet to see the record's first allocation.
    stale: bool,
}

impl<'a> Space<'a> {
    pub fn new(
        network: &'a Network,
        scenarios: &'a Scenarios,
        payoff: Payoff,
        slack: &'a [Amount],
        memory: usize,
    ) -> Self {
        let (layout, everything) = Layout::of(network);
        Self {
            network,
            payoff,
            slack,
            scenarios,
            memory,
            layout,
            everything,
            tradeoff: Tradeoff::of(network, &payoff),
        }
    }

    /// The candidate whose payoff is `value`, at its low end.
    pub fn candidate(&self, chosen: Vec<usize>, value: Enclosure) -> Arc<Candidate> {
        let spend = self.network.spend(&chosen, self.slack.len());
        Arc::new(Candidate {
            allocation: self.network.allocation(&chosen),
            score: value.low - self.payoff.charge(&spend),
            is_exact: value.is_exact(),
            chosen,
            spend,
        })
    }
}

impl Search {
    /// A search of the whole space, in which no payoff exceeds `ceiling`.
    pub fn new(space: &Space, record: Record, ceiling: f64) -> Self {
        let root = Node {
            domains: space.everything.clone(),
            value: ceiling,
            ceiling,
            least: vec![0; space.slack.len()],
            doubts: 0,
        };
        Self {
            record,
            open: vec![root],
            parked: Vec::new(),
            unresolved: Vec::new(),
            leaf_work: u64::MAX,
            work: 0,
            next_turn: FIRST_TURN,
            calibration: space.payoff.ceiling(),
            stale: true,
        }
    }

    /// A search for something else among the nodes that this one has parked.
    pub fn among_ties(&self, record: Record) -> Self {
        let nodes = self.parked.iter().chain(&self.unresolved).chain(&self.open);
        self.with(record, nodes.rev().cloned().collect())
    }

    /// A search for something else among the nodes that this one has left, which gives up on any
    /// allocation that takes more than `leaf_work`.
    pub fn among_open(&self, record: Record, leaf_work: u64) -> Self {
        let nodes = self.unresolved.iter().chain(&self.open);
        Self {
            leaf_work,
            ..self.with(record, nodes.cloned().collect())
        }
    }

    fn with(&self, record: Record, open: Vec<Node>) -> Self {
        Self {
            record,
            open,
            parked: Vec::new(),
            unresolved: Vec::new(),
            work: 0,
            next_turn: FIRST_TURN,
            ..*self
        }
    }

    pub fn offer(&mut self, candidate: &Arc<Candidate>) {
        self.stale |= self.record.offer(candidate);
    }

    /// Makes estimates agree with an allocation whose score is about known.
    pub fn calibrate(&mut self, space: &Space, candidate: &Candidate, score: f64) {
        let (chosen, value) = (
            &candidate.chosen,
            score + space.payoff.charge(&candidate.spend),
        );
        self.stale = false;
        let scenarios = space.scenarios;
        let loss =
            Pricer::new(space.network, scenarios).load(&scenarios.columns(chosen), &scenarios.loss);

        self.calibration = match space.payoff {
            // The samples that chose an allocation flatter it more than they do its rivals.
            Payoff::OnTime(_) => 1.0 + 0.7 * (value + loss - 1.0),
            Payoff::Cost(_) => value + loss,
        };
    }

    /// Whether there is nothing left to explore.
    pub fn is_over(&self) -> bool {
        self.open.is_empty()
    }

    /// Whether the record is final, by proof.
    pub fn is_proven(&self, space: &Space) -> bool {
        self.live(space).next().is_none()
    }

    /// A score that nothing unexplored exceeds, or minus infinity if nothing is unexplored.
    pub fn open_bound(&self, space: &Space) -> f64 {
        self.live(space)
            .map(|node| node.bound(space))
            .fold(f64::NEG_INFINITY, f64::max)
    }

    /// The least that anything unexplored spends of the first resource.
    pub fn open_spend(&self, space: &Space) -> Option<Amount> {
        self.live(space).map(|node| node.least[0]).min()
    }

    fn live<'s>(&'s self, space: &'s Space) -> impl Iterator<Item = &'s Node> {
        self.open.iter().chain(&self.unresolved).filter(|node| {
            let bound = node.bound(space);
            bound >= self.record.need(&node.least, None) && !self.record.can_only_tie(bound)
        })
    }

    /// Explores until nothing is left or `pause` says so. `stop` also cuts a round short.
    pub fn run(&mut self, space: &Space, pause: &Stop, stop: &Stop) -> Result<(), Stopped> {
        let idle = Mutex::new(Vec::new());
        let idle = || idle.lock().unwrap_or_else(PoisonError::into_inner);
        while !self.open.is_empty() {
            stop.check()?;
            if pause.check().is_err() {
                break;
            }
            if self.work >= self.next_turn {
                for candidate in polish::polish(space, &self.record, self.work, stop)? {
                    self.offer(&candidate);
                }
                self.next_turn = 2 * self.work;
            }
            if std::mem::take(&mut self.stale)
                && let Some(first) = self.record.found.first().cloned()
                && !matches!(self.record.aim, Aim::Frontier(_))
            {
                self.calibrate(space, &first, first.score);
            }
            let width = (2 + self.work / 100_000).min(BATCH as u64) as usize;
            let batch = self.open.split_off(self.open.len().saturating_sub(width));
            let quota = (50_000 + self.work / 1000).min(MOST_QUOTA);
            let dive = |node: Node| {
                let worker = idle().pop();
                let mut worker = worker.unwrap_or_else(|| Worker::new(space, stop));
                let dive = worker.dive(node, self, quota);
                idle().push(worker);
                dive
            };
            let dives: Vec<Dive> = batch.into_par_iter().with_max_len(1).map(dive).collect();
            for dive in dives {
                self.work += dive.work;
                self.open.extend(dive.open);
                self.parked.extend(dive.parked);
                self.unresolved.extend(dive.unresolved);
                dive.found
                    .iter()
                    .for_each(|candidate| self.offer(candidate));
            }
            if self.stale {
                self.parked
                    .retain(|node| node.bound(space) >= self.record.floor);
            }
            if (self.open.len() + self.parked.len()) * (space.layout.bytes() + 200) > space.memory {
                self.unresolved.append(&mut self.open);
            }
        }
        Ok(())
    }
}
