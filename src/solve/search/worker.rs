//! What happens at one node: close options that can't pay, bound it, and branch.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::branch::{self, Priced};
use super::domains::members;
use super::prove::{Effort, Prover};
use super::{Aim, Candidate, Node, Record, Search, Space};
use crate::model::{Allocation, Amount};
use crate::solve::network::{Draw, fits};
use crate::solve::sample::{Column, Pricer};
use crate::solve::{Stop, Stopped, stat};

/// One thread's scratch space.
pub struct Worker<'a> {
    space: &'a Space<'a>,
    stop: &'a Stop,
    pricer: Pricer<'a>,
    prover: Prover<'a>,
    /// For each decision, by its open options.
    envelopes: Vec<FxHashMap<Box<[u64]>, Arc<Envelope>>>,
    /// The size of `envelopes`, in bytes.
    cached: usize,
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

/// A draw that is at least as good as any of some options', exactly and in the scenarios.
struct Envelope {
    draw: Draw,
    column: Column,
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
            stop,
            pricer: Pricer::new(space.network, space.scenarios),
            prover: Prover::new(space, stop),
            envelopes: vec![FxHashMap::default(); space.network.decisions.len()],
            cached: 0,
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
            stat(0, 1);
            match self.settle(&mut node, &record, search) {
                Ok(Fate::Drop) => {}
                Ok(Fate::Park) => dive.parked.push(node),
                Ok(Fate::GiveUp) => dive.unresolved.push(node),
                Ok(Fate::Split(first)) => dive.open.extend([node, first]),
                Ok(Fate::Offer(chosen, value)) => {
                    let candidate = self.space.candidate(chosen, value);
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
            self.pricer.work += 100 + 4 * self.envelopes.len() as u64;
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
        if self.close_by_spend(node, record).is_none() {
            return Ok(Fate::Drop);
        }
        loop {
            self.stop.check()?;
            let need = self.need(node, record);
            match self.close_by_flow(node, record) {
                None => return Ok(Fate::Drop),
                Some(true) => continue,
                Some(false) => {}
            }
            if node.value < need {
                return Ok(Fate::Drop);
            }
            if record.can_only_tie(node.bound(space)) {
                return Ok(Fate::Park);
            }
            let envelope = |it| self.envelope(it, space.layout.words(&node.domains, it));
            let envelopes: Vec<_> = decisions.clone().map(envelope).collect();
            let mut draws: Vec<&Draw> = envelopes.iter().map(|it| &it.draw).collect();
            let columns: Vec<&Column> = envelopes.iter().map(|it| &it.column).collect();
            let estimate = search.calibration - self.pricer.load(&columns, &space.scenarios.loss);
            let (mean, spread) = self.pricer.moments();
            self.prover.spread = f64::from(spread);
            self.prover.centre =
                (f64::from(mean + crate::solve::knob("CENTRE", 0.0) as f32 * spread)
                    * space.scenarios.unit) as i64;

            let is_open = |&decision: &usize| space.layout.count(&node.domains, decision) > 1;
            let undecided: Vec<usize> = decisions.clone().filter(is_open).collect();
            let effort = match undecided.is_empty() {
                true => Effort::Leaf(search.leaf_work),
                false => Effort::Node(node.doubts),
            };
            let chosen = || {
                decisions
                    .clone()
                    .flat_map(|it| space.layout.open(&node.domains, it))
            };
            let is_this = |found: &&Arc<Candidate>| found.chosen.iter().copied().eq(chosen());
            if let Some(known) = record
                .found
                .iter()
                .find(is_this)
                .filter(|_| undecided.is_empty() && search.leaf_work == u64::MAX)
            {
                node.value = known.score + space.payoff.charge(&known.spend);
                return Ok(if record.aim == Aim::Best {
                    Fate::Park
                } else {
                    Fate::Drop
                });
            }
            let proof = self.prover.bound(&draws, estimate, need, effort)?;
            node.value = node.value.min(proof.value);
            node.doubts += u32::from(proof.was_tried && !proof.is_exact);
            if node.value < need {
                stat(1, 1);
                return Ok(Fate::Drop);
            }
            if undecided.is_empty() {
                return Ok(match proof.is_exact {
                    true => Fate::Offer(chosen().collect(), proof.value),
                    false => Fate::GiveUp,
                });
            }
            if record.can_only_tie(node.bound(space)) {
                return Ok(Fate::Park);
            }

            self.pricer.look_back(&columns);
            let mut priced = self.price(node, &undecided, &columns, record, search.calibration);
            let Some(changed) = self.probe(node, record, &mut priced, &mut draws, estimate)? else {
                return Ok(Fate::Drop);
            };
            priced.retain(|it| it.options.len() > 1);
            if !changed && !priced.is_empty() {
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

    /// The payoff that the node's cheapest allocation would need.
    fn need(&self, node: &Node, record: &Record) -> f64 {
        let earliest = record.has_rival(&node.least).then(|| self.earliest(node));
        record.need(&node.least, earliest.as_deref()) + self.space.payoff.charge(&node.least)
    }

    /// The node's first allocation in file order.
    fn earliest(&self, node: &Node) -> Allocation {
        let Space {
            network, layout, ..
        } = self.space;
        let first = |(index, decision): (usize, &crate::solve::network::Decision)| {
            let open = layout.open(&node.domains, index);
            open.min_by_key(|&option| &decision.options[option].picks)
                .unwrap_or(0)
        };
        let chosen: Vec<_> = network.decisions.iter().enumerate().map(first).collect();
        network.allocation(&chosen)
    }

    /// Gives each open option of a decision to `visit`, with the least that the node spends with it.
    fn least_with_each(
        &self,
        node: &Node,
        decision: usize,
        mut visit: impl FnMut(usize, &[Amount]),
    ) {
        let options = &self.space.network.decisions[decision].options;
        let resources = node.least.len();
        let others = |resource| node.least[resource] - self.least_of(node, decision, resource);
        let others: smallvec::SmallVec<[Amount; 4]> = (0..resources).map(others).collect();
        let mut total = others.clone();
        for option in self.space.layout.open(&node.domains, decision) {
            for resource in 0..resources {
                total[resource] = others[resource] + options[option].spend[resource];
            }
            visit(option, &total);
        }
    }

    fn least_of(&self, node: &Node, decision: usize, resource: usize) -> Amount {
        let options = &self.space.network.decisions[decision].options;
        let open = self.space.layout.open(&node.domains, decision);
        open.map(|option| options[option].spend[resource])
            .min()
            .unwrap_or(0)
    }

    /// Updates the node's least spend, and closes each option that would break the budget or cost
    /// more than the node can make up for. Tells whether it closed any, or `None` if nothing is left.
    fn close_by_spend(&self, node: &mut Node, record: &Record) -> Option<bool> {
        let space = self.space;
        let decisions = 0..space.network.decisions.len();
        let mut any = false;
        loop {
            if decisions
                .clone()
                .any(|it| space.layout.count(&node.domains, it) == 0)
            {
                return None;
            }
            for resource in 0..node.least.len() {
                let least = decisions
                    .clone()
                    .map(|it| self.least_of(node, it, resource));
                node.least[resource] = least.sum();
            }
            if !fits(&node.least, space.slack) {
                return None;
            }
            let mut closed = Vec::new();
            for decision in decisions
                .clone()
                .filter(|&it| space.layout.count(&node.domains, it) > 1)
            {
                self.least_with_each(node, decision, |option, least| {
                    let need = || record.need(least, None) + space.payoff.charge(least);
                    if !fits(least, space.slack) || node.value < need() {
                        closed.push((decision, option));
                    }
                });
            }
            if closed.is_empty() {
                return Some(any);
            }
            any = true;
            for (decision, option) in closed {
                space.layout.close(&mut node.domains, decision, option);
            }
        }
    }

    /// Bounds a cost by the trade-off between spend and mean lengths, and closes the options that it
    /// rules out. Tells whether it closed any, or `None` if nothing is left.
    fn close_by_flow(&mut self, node: &mut Node, record: &Record) -> Option<bool> {
        let space = self.space;
        let Some(tradeoff) = &space.tradeoff else {
            return Some(false);
        };
        let relaxed = tradeoff.relax(|decision| space.layout.open(&node.domains, decision));
        self.pricer.work += relaxed.work;
        node.ceiling = node.ceiling.min(-relaxed.cost);
        let room = -relaxed.cost - record.need(&node.least, None);
        if room < 0.0 {
            return None;
        }
        let mut any = false;
        for (decision, option, _) in relaxed.surcharges.into_iter().filter(|it| it.2 > room) {
            space.layout.close(&mut node.domains, decision, option);
            any = true;
        }
        if any {
            self.close_by_spend(node, record).map(|_| true)
        } else {
            Some(false)
        }
    }

    fn price(
        &mut self,
        node: &Node,
        undecided: &[usize],
        columns: &[&Column],
        record: &Record,
        calibration: f64,
    ) -> Vec<Priced> {
        let Space {
            scenarios, payoff, ..
        } = self.space;
        let pivot = scenarios.pivot(payoff, calibration - self.need(node, record));
        let price = |&decision: &usize| {
            let mut options = Vec::new();
            self.least_with_each(node, decision, |option, least| {
                options.push(branch::Offer {
                    option,
                    need: record.need(least, None) + payoff.charge(least),
                    estimate: 0.0,
                    strain: 0.0,
                });
            });
            for offer in &mut options {
                let change = (decision, scenarios.column(decision, offer.option));
                let price = self.pricer.price(columns, change, &scenarios.loss, pivot);
                (offer.estimate, offer.strain) = (calibration - price.loss, price.strain);
            }
            Priced { decision, options }
        };
        undecided.iter().map(price).collect()
    }

    /// Tries to prove that options which look hopeless are so, and closes them. Tells whether that
    /// changed the envelopes or the bound, or `None` if nothing is left.
    fn probe(
        &mut self,
        node: &mut Node,
        record: &Record,
        priced: &mut [Priced],
        draws: &mut [&Draw],
        estimate: f64,
    ) -> Result<Option<bool>, Stopped> {
        let space = self.space;
        // Options so dear that not even the envelope would pay for them go by one proof.
        let needs = priced.iter().flat_map(|it| &it.options).map(|it| it.need);
        let too_dear = needs.filter(|&need| {
            self.prover.looks_provable(estimate, need) && need > self.need(node, record)
        });
        if let Some(need) = too_dear.reduce(f64::min) {
            let proof = self.prover.bound(draws, estimate, need, Effort::Probe)?;
            node.value = node.value.min(proof.value);
            match self.close_by_spend(node, record) {
                Some(false) => {}
                other => return Ok(other),
            }
        }

        let mut suspects: Vec<(f64, usize)> = Vec::new();
        for (place, it) in priced.iter().enumerate() {
            let margins = it
                .options
                .iter()
                .filter(|it| self.prover.looks_provable(it.estimate, it.need));
            suspects.extend(
                margins
                    .map(|it| it.need - it.estimate)
                    .reduce(f64::min)
                    .map(|it| (it, place)),
            );
        }
        suspects.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut changed = false;
        for (_, place) in suspects {
            let Priced { decision, options } = &mut priced[place];
            let mut words = vec![0; space.layout.words(&node.domains, *decision).len()];
            let (mut estimate, mut need) = (f64::NEG_INFINITY, f64::INFINITY);
            let hopeless = options
                .iter()
                .filter(|it| self.prover.looks_provable(it.estimate, it.need));
            // The group is tried as one, so it takes only those whose needs its best member misses.
            let mut hopeless: Vec<_> = hopeless.collect();
            hopeless.sort_by(|a, b| a.estimate.total_cmp(&b.estimate));
            for offer in hopeless {
                if self
                    .prover
                    .looks_provable(offer.estimate, need.min(offer.need))
                {
                    words[offer.option / 64] |= 1 << (offer.option % 64);
                    (estimate, need) = (offer.estimate, need.min(offer.need));
                }
            }
            let group = self.envelope(*decision, &words);
            let mut trial = draws.to_vec();
            trial[*decision] = &group.draw;
            if self
                .prover
                .bound(&trial, estimate, need, Effort::Probe)?
                .value
                >= need
            {
                continue;
            }
            for option in members(&words) {
                space.layout.close(&mut node.domains, *decision, option);
            }
            let best = options
                .iter()
                .map(|it| it.estimate)
                .fold(f64::NEG_INFINITY, f64::max);
            options.retain(|it| words[it.option / 64] >> (it.option % 64) & 1 == 0);
            changed |= options.iter().all(|it| it.estimate < best);
            // With the budget tighter, the remaining proofs may be needless or easier.
            match self.close_by_spend(node, record) {
                Some(false) => {}
                other => return Ok(other),
            }
        }
        Ok(Some(changed))
    }

    fn envelope(&mut self, decision: usize, open: &[u64]) -> Arc<Envelope> {
        if let Some(known) = self.envelopes[decision].get(open) {
            return known.clone();
        }
        let Space {
            network,
            scenarios,
            memory,
            ..
        } = self.space;
        if self.cached > (memory / 8).min(1 << 24) + 8 * scenarios.count * self.envelopes.len() {
            self.envelopes.iter_mut().for_each(FxHashMap::clear);
            self.cached = 0;
        }
        let role = network.decisions[decision].role;
        let envelope = Arc::new(Envelope {
            draw: network.decisions[decision].envelope(members(open)),
            column: scenarios.envelope(decision, role, members(open)),
        });
        self.cached += 2 * scenarios.count + 16 * envelope.draw.law.len() + 8 * open.len() + 200;
        self.envelopes[decision].insert(open.into(), envelope.clone());
        envelope
    }
}
