//! Closes the options that can't pay even with every other decision at its envelope.

use super::domains::members;
use super::node::{Narrowed, Node};
use super::prove::Effort;
use super::worker::Worker;
use super::{Record, Space};
use crate::solve::Stopped;
use crate::solve::network::Draw;
use crate::solve::sample::Column;

/// The open options of an undecided decision, in order of spend.
pub struct Priced {
    pub decision: usize,
    pub options: Vec<Offer>,
}

/// What the scenarios say of an option, with all other decisions at their envelopes.
pub struct Offer {
    pub option: usize,
    /// The payoff that an allocation with this option needs.
    pub need: f64,
    pub estimate: f64,
    pub strain: f64,
}

impl Worker<'_> {
    /// Prices every open option. The pricer must have `columns` loaded.
    pub fn price(
        &mut self,
        node: &Node,
        columns: &[&Column],
        record: &Record,
        calibration: f64,
    ) -> Result<Vec<Priced>, Stopped> {
        let space = self.space;
        let Space {
            scenarios, payoff, ..
        } = space;
        self.pricer.look_back(columns);
        let pivot = scenarios.pivot(payoff, calibration - node.need(space, record));
        let price = |decision: usize| {
            self.stop.check()?;
            let mut options = Vec::new();
            node.least_with_each(space, decision, |option, least| {
                let change = (decision, scenarios.column(decision, option));
                let price = self.pricer.price(columns, change, &scenarios.loss, pivot);
                options.push(Offer {
                    option,
                    need: record.payoff_needed(least, None),
                    estimate: calibration - price.loss,
                    strain: price.strain,
                });
            });
            Ok(Priced { decision, options })
        };
        node.undecided(space).map(price).collect()
    }

    /// Tries to prove that the options which look hopeless are so, and closes them in the node and
    /// in `priced`. `draws` are the node's envelopes, and `estimate` is their value.
    pub fn probe(
        &mut self,
        node: &mut Node,
        record: &Record,
        priced: &mut [Priced],
        draws: &[&Draw],
        estimate: f64,
    ) -> Result<Narrowed, Stopped> {
        let space = self.space;
        // Options so dear that not even the envelopes would pay for them go by one proof.
        let least_need = record.payoff_needed(&node.least, None);
        let needs = priced.iter().flat_map(|it| &it.options).map(|it| it.need);
        let too_dear =
            needs.filter(|&need| need > least_need && self.prover.looks_provable(estimate, need));
        if let Some(need) = too_dear.reduce(f64::min) {
            let proof = self.prover.bound(draws, estimate, need, Effort::Probe)?;
            node.value = node.value.min(proof.value);
            match node.close_by_spend(space, record) {
                Narrowed::No => {}
                narrowed => return Ok(narrowed),
            }
        }

        let mut groups: Vec<_> = priced
            .iter_mut()
            .filter_map(|it| Some((self.hopeless(node, it)?, it)))
            .collect();
        groups.sort_by(|a, b| b.0.margin().total_cmp(&a.0.margin()));
        let mut narrowed = Narrowed::No;
        for (group, Priced { decision, options }) in groups {
            let envelope = self.envelopes.get(*decision, &group.options);
            let mut trial = draws.to_vec();
            trial[*decision] = &envelope.draw;
            if self
                .prover
                .bound(&trial, group.estimate, group.need, Effort::Probe)?
                .value
                >= group.need
            {
                continue;
            }
            for option in members(&group.options) {
                space.layout.close(&mut node.domains, *decision, option);
            }
            options.retain(|it| group.options[it.option / 64] >> (it.option % 64) & 1 == 0);
            if options.iter().all(|it| it.estimate < group.estimate) {
                narrowed = Narrowed::Yes;
            }
            // With the budget tighter, the remaining proofs may be needless or easier.
            match node.close_by_spend(space, record) {
                Narrowed::No => {}
                narrowed => return Ok(narrowed),
            }
        }
        Ok(narrowed)
    }

    /// The options of a decision that one proof is likely to close.
    fn hopeless(&self, node: &Node, priced: &Priced) -> Option<Group> {
        let looks_so = |it: &&Offer| self.prover.looks_provable(it.estimate, it.need);
        let mut offers: Vec<_> = priced.options.iter().filter(looks_so).collect();
        offers.sort_by(|a, b| a.estimate.total_cmp(&b.estimate));
        let mut group = Group {
            estimate: offers.first()?.estimate,
            need: f64::INFINITY,
            options: vec![
                0;
                self.space
                    .layout
                    .words(&node.domains, priced.decision)
                    .len()
            ],
        };
        for offer in offers {
            let need = group.need.min(offer.need);
            if self.prover.looks_provable(offer.estimate, need) {
                group.options[offer.option / 64] |= 1 << (offer.option % 64);
                (group.estimate, group.need) = (offer.estimate, need);
            }
        }
        Some(group)
    }
}

/// Options that are tried as one: the best estimate among them against the lowest need.
struct Group {
    options: Vec<u64>,
    estimate: f64,
    need: f64,
}

impl Group {
    fn margin(&self) -> f64 {
        self.need - self.estimate
    }
}
