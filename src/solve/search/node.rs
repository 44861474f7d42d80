//! A set of allocations, and the options that its spend alone rules out.

use smallvec::SmallVec;

use super::domains::Domains;
use super::{Record, Space};
use crate::model::{Allocation, Amount};
use crate::solve::network::{Decision, fits};

/// The allocations that take an open option for each decision.
#[derive(Clone, Debug)]
pub struct Node {
    pub domains: Domains,
    /// None of them has a higher payoff, by proof.
    pub value: f64,
    /// Nor a higher score.
    pub ceiling: f64,
    /// None of them spends less.
    pub least: Vec<Amount>,
    /// How many of its ancestors were too close to call.
    pub doubts: u32,
}

/// What a rule did to a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Narrowed {
    /// Its envelopes are as they were.
    No,
    Yes,
    /// Nothing of interest is left in it.
    ToNothing,
}

impl Node {
    /// A score that none of its allocations exceeds.
    pub fn bound(&self, space: &Space) -> f64 {
        self.ceiling
            .min(self.value - space.payoff.charge(&self.least))
    }

    /// The payoff that its cheapest allocation would need.
    pub fn need(&self, space: &Space, record: &Record) -> f64 {
        let earliest = record.has_rival(&self.least).then(|| self.earliest(space));
        record.payoff_needed(&self.least, earliest.as_deref())
    }

    /// Updates the least spend, and closes each option that would break the budget or cost more than
    /// the node can make up for.
    pub fn close_by_spend(&mut self, space: &Space, record: &Record) -> Narrowed {
        let decisions = 0..space.network.decisions.len();
        let mut narrowed = Narrowed::No;
        loop {
            if decisions
                .clone()
                .any(|it| space.layout.count(&self.domains, it) == 0)
            {
                return Narrowed::ToNothing;
            }
            for resource in 0..self.least.len() {
                self.least[resource] = decisions
                    .clone()
                    .map(|it| self.least_of(space, it, resource))
                    .sum();
            }
            if !fits(&self.least, space.slack) {
                return Narrowed::ToNothing;
            }
            let mut closed = Vec::new();
            for decision in self.undecided(space) {
                self.least_with_each(space, decision, |option, least| {
                    if !fits(least, space.slack) || self.value < record.payoff_needed(least, None) {
                        closed.push((decision, option));
                    }
                });
            }
            if closed.is_empty() {
                return narrowed;
            }
            narrowed = Narrowed::Yes;
            for (decision, option) in closed {
                space.layout.close(&mut self.domains, decision, option);
            }
        }
    }

    /// Bounds a cost by the trade-off between spend and mean lengths, and closes the options that
    /// it rules out.
    pub fn close_by_flow(&mut self, space: &Space, record: &Record, work: &mut u64) -> Narrowed {
        let Some(tradeoff) = &space.tradeoff else {
            return Narrowed::No;
        };
        let relaxed = tradeoff.relax(|decision| space.layout.open(&self.domains, decision));
        *work += relaxed.work;
        self.ceiling = self.ceiling.min(-relaxed.cost);
        let room = -relaxed.cost - record.need(&self.least, None);
        if room < 0.0 {
            return Narrowed::ToNothing;
        }
        let mut narrowed = Narrowed::No;
        for (decision, option, _) in relaxed.surcharges.into_iter().filter(|it| it.2 > room) {
            space.layout.close(&mut self.domains, decision, option);
            narrowed = Narrowed::Yes;
        }
        narrowed
    }

    /// The decisions with more than one open option.
    pub fn undecided(&self, space: &Space) -> impl Iterator<Item = usize> {
        (0..space.network.decisions.len()).filter(|&it| space.layout.count(&self.domains, it) > 1)
    }

    /// Gives each open option of a decision to `visit`, with the least that the node spends with it.
    pub fn least_with_each(
        &self,
        space: &Space,
        decision: usize,
        mut visit: impl FnMut(usize, &[Amount]),
    ) {
        let options = &space.network.decisions[decision].options;
        let resources = 0..self.least.len();
        let others =
            |resource: usize| self.least[resource] - self.least_of(space, decision, resource);
        let others: SmallVec<[Amount; 4]> = resources.clone().map(others).collect();
        let mut total = SmallVec::<[Amount; 4]>::from_slice(&others);
        for option in space.layout.open(&self.domains, decision) {
            for resource in resources.clone() {
                total[resource] = others[resource] + options[option].spend[resource];
            }
            visit(option, &total);
        }
    }

    fn least_of(&self, space: &Space, decision: usize, resource: usize) -> Amount {
        let options = &space.network.decisions[decision].options;
        let open = space.layout.open(&self.domains, decision);
        open.map(|option| options[option].spend[resource])
            .min()
            .unwrap_or(0)
    }

    /// Its first allocation in file order.
    fn earliest(&self, space: &Space) -> Allocation {
        let first = |(index, decision): (usize, &Decision)| {
            let open = space.layout.open(&self.domains, index);
            open.min_by_key(|&option| &decision.options[option].picks)
                .unwrap_or(0)
        };
        let chosen: Vec<_> = space
            .network
            .decisions
            .iter()
            .enumerate()
            .map(first)
            .collect();
        space.network.allocation(&chosen)
    }
}
