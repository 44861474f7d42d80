//! What happens at one node: close options that can't pay, bound it, and branch.

use std::sync::Arc;

use super::envelopes::Envelopes;
use super::node::{Narrowed, Node};
use super::prove::{Effort, Prover};
use super::{Aim, Candidate, Record, Search, Space, branch};
use crate::solve::evaluate::Enclosure;
use crate::solve::network::Draw;
use crate::solve::sample::{Column, Pricer};
use crate::solve::{Stop, Stopped};

/// One thread's scratch space.
pub struct Worker<'a> {
    pub space: &'a Space<'a>,
    pub pricer: Pricer<'a>,
    pub prover: Prover<'a>,
    pub envelopes: Envelopes<'a>,
    pub stop: &'a Stop,
}

/// What became of one node and of the descendants that there was time for.
#[derive(Default)]
pub struct Dive {
    pub open: Vec<Node>,
    pub parked: Vec<Node>,
    pub unresolved: Vec<Node>,
    pub found: Vec<Arc<Candidate>>,
    pub work: u64,
}

/// What is to be done with a node.
enum Fate {
    Drop,
    Park,
    /// It is one allocation, with this exact value.
    Offer(Vec<usize>, f64),
    /// It is one allocation, and too dear to evaluate.
    GiveUp,
    /// Explore this node, and after it the node itself, which holds the rest.
    Split(Node),
}

impl<'a> Worker<'a> {
    pub fn new(space: &'a Space<'a>, stop: &'a Stop) -> Self {
        Self {
            space,
            pricer: Pricer::new(space.network, space.scenarios),
            prover: Prover::new(space, stop),
            envelopes: Envelopes::new(space),
            stop,
        }
    }

    /// Explores depth first below `node`, for about `quota` work.
    pub fn dive(&mut self, node: Node, search: &Search, quota: u64) -> Dive {
        (self.pricer.work, self.prover.work) = (0, 0);
        let mut record = search.record.clone();
        let mut dive = Dive::default();
        dive.open.push(node);
        while dive.work < quota
            && let Some(mut node) = dive.open.pop()
        {
            match self.settle(&mut node, &record, search) {
                Ok(Fate::Drop) => {}
                Ok(Fate::Park) => dive.parked.push(node),
                Ok(Fate::GiveUp) => dive.unresolved.push(node),
                Ok(Fate::Split(first)) => dive.open.extend([node, first]),
                Ok(Fate::Offer(chosen, value)) => {
                    let candidate = self.space.candidate(chosen, Enclosure::exact(value));
                    if record.offer(&candidate) {
                        dive.found.push(candidate);
                    }
                    if record.aim == Aim::Best && node.bound(self.space) >= record.floor {
                        dive.parked.push(node);
                    }
                }
                Err(Stopped) => {
                    dive.open.push(node);
                    break;
                }
            }
            self.pricer.work += 100 + 4 * self.space.network.decisions.len() as u64;
            dive.work = self.pricer.work + self.prover.work;
        }
        dive
    }

    fn settle(
        &mut self,
        node: &mut Node,
        record: &Record,
        search: &Search,
    ) -> Result<Fate, Stopped> {
        let space = self.space;
        let decisions = 0..space.network.decisions.len();
        loop {
            self.stop.check()?;
            if node.close_by_spend(space, record) == Narrowed::ToNothing {
                return Ok(Fate::Drop);
            }
            match node.close_by_flow(space, record, &mut self.pricer.work) {
                Narrowed::ToNothing => return Ok(Fate::Drop),
                Narrowed::Yes => continue,
                Narrowed::No => {}
            }
            let need = node.need(space, record);
            let by_bound = |node: &Node| match node.value < need {
                true => Some(Fate::Drop),
                false => record.can_only_tie(node.bound(space)).then_some(Fate::Park),
            };
            if let Some(fate) = by_bound(node) {
                return Ok(fate);
            }
            let envelope = |it| {
                self.envelopes
                    .get(it, space.layout.words(&node.domains, it))
            };
            let envelopes: Vec<_> = decisions.clone().map(envelope).collect();
            let draws: Vec<&Draw> = envelopes.iter().map(|it| &it.draw).collect();
            let columns: Vec<&Column> = envelopes.iter().map(|it| &it.column).collect();
            let estimate = search.calibration - self.pricer.load(&columns, &space.scenarios.loss);
            self.prover.spread = f64::from(self.pricer.moments().1);

            if node.undecided(space).next().is_none() {
                let chosen: Vec<_> = decisions
                    .flat_map(|it| space.layout.open(&node.domains, it))
                    .collect();
                if let Some(known) = record
                    .found
                    .iter()
                    .find(|it| it.chosen == chosen && it.is_exact)
                {
                    node.value = known.score + space.payoff.charge(&known.spend);
                    return Ok(Fate::Offer(chosen, node.value));
                }
                let proof =
                    self.prover
                        .bound(&draws, estimate, need, Effort::Leaf(search.leaf_work))?;
                node.value = node.value.min(proof.value);
                return Ok(match proof.is_exact && proof.value >= need {
                    true => Fate::Offer(chosen, proof.value),
                    false => by_bound(node).unwrap_or(Fate::GiveUp),
                });
            }

            let proof = self
                .prover
                .bound(&draws, estimate, need, Effort::Node(node.doubts))?;
            node.value = node.value.min(proof.value);
            node.doubts += u32::from(proof.is_close && !proof.is_exact);
            if let Some(fate) = by_bound(node) {
                return Ok(fate);
            }
            let mut priced = self.price(node, &columns, record, search.calibration)?;
            let narrowed = self.probe(node, record, &mut priced, &draws, estimate)?;
            priced.retain(|it| it.options.len() > 1);
            if narrowed == Narrowed::ToNothing {
                return Ok(Fate::Drop);
            }
            if narrowed == Narrowed::No && !priced.is_empty() {
                let cheap_first = !matches!(record.aim, Aim::Best | Aim::Any);
                return Ok(Fate::Split(branch::split(
                    space,
                    node,
                    &priced,
                    cheap_first,
                )));
            }
        }
    }
}
