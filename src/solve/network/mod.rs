//! A problem as a graph of events, which is all that evaluation and search look at.
//!
//! Link types, lags and risks are gone by now: only edges are left, whose lengths come from draws.

mod chain;
mod combine;
mod dominance;
mod graph;
mod lower;
mod merge;
mod reduce;
mod split;

use std::sync::Arc;

pub(super) use chain::Chain;
pub(super) use dominance::fits;
pub(super) use graph::{Edge, Graph, Span, Windows};
pub(super) use merge::Merging;
pub(super) use reduce::{Join, Pieces};
pub(super) use split::Part;

use super::law::Law;
use crate::model::{Allocation, Amount, Tick, scale};

/// A graph, and the decisions that set the lengths of its edges.
#[derive(Clone, Debug)]
pub(super) struct Network {
    pub graph: Graph,
    /// What each edge's `piece` points to.
    pub lengths: Vec<Length>,
    pub decisions: Vec<Decision>,
    /// What a scaled length is rounded to.
    pub step: Tick,
    /// The option of each of the problem's decisions that is no member of any here.
    pub settled: Allocation,
}

/// The draw of the decision `base`, times the draws of its `factors`.
#[derive(Clone, Debug)]
pub(super) struct Length {
    pub base: usize,
    /// Each a decision, and what its draw is divided by.
    pub factors: Vec<(usize, i64)>,
    /// Whether the edge leads back by that much, from a bound on a finish to the start.
    pub negated: bool,
}

/// One choice to make, for one or more activities and risks together.
#[derive(Clone, Debug)]
pub(super) struct Decision {
    /// Indices into the problem's decisions, increasing.
    pub members: Vec<usize>,
    /// In the order that ties prefer: by spend, then by picks.
    pub options: Vec<Alternative>,
    pub role: Role,
}

/// One option of a [`Decision`].
#[derive(Clone, Debug)]
pub(super) struct Alternative {
    /// For each resource, the spend above the least that the members can spend.
    pub spend: Vec<Amount>,
    /// The option of each member.
    pub picks: Vec<u32>,
    pub draw: Arc<Draw>,
}

/// How many edges read a decision's draw, and which way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// At most one edge.
    Private,
    /// Several edges, and a smaller draw is never worse.
    Shared,
    /// Some edge is negated, so a larger draw can end the project earlier.
    TwoSided,
}

/// What is drawn for a decision: one option's law, or a bound on several.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Draw<M = f64> {
    pub law: Law<M>,
    /// In a bound on two-sided options: what negated edges read in place of each of the law's
    /// times, which may then repeat.
    pub upper: Option<Vec<Tick>>,
}

impl<M> From<Law<M>> for Draw<M> {
    fn from(law: Law<M>) -> Self {
        Self { law, upper: None }
    }
}

impl<M> Draw<M> {
    /// The values that an edge reads, one for each case.
    pub fn values(&self, negated: bool) -> &[Tick] {
        match &self.upper {
            Some(upper) if negated => upper,
            _ => &self.law.times,
        }
    }

    pub fn range(&self, negated: bool) -> (Tick, Tick) {
        let values = self.values(negated);
        (values[0], values[values.len() - 1])
    }
}

impl Network {
    /// The problem's allocation in which each decision takes the option that `chosen` gives it.
    pub fn allocation(&self, chosen: &[usize]) -> Allocation {
        let mut allocation = self.settled.clone();
        for (decision, &option) in self.decisions.iter().zip(chosen) {
            for (&member, &pick) in decision.members.iter().zip(&decision.options[option].picks) {
                allocation[member] = pick as usize;
            }
        }
        allocation
    }

    /// Where an allocation's options stand, in a network whose decisions are the problem's own.
    pub fn places(&self, allocation: &[usize]) -> Vec<usize> {
        let pairs = self.decisions.iter().zip(allocation);
        let place = |(decision, &pick): (&Decision, &usize)| {
            decision
                .options
                .iter()
                .position(|it| it.picks == [pick as u32])
        };
        pairs.filter_map(place).collect()
    }

    /// What an allocation draws, in a network whose decisions are the problem's own.
    pub fn draws(&self, allocation: &[usize]) -> Vec<&Draw> {
        let places = self.places(allocation);
        self.options(&places).map(|it| &*it.draw).collect()
    }

    /// The options that make up an allocation. Where merging has dropped its combination, the
    /// fastest that spends no more stands in. `unmerged` has the problem's own decisions.
    pub fn nearest(&self, unmerged: &Self, allocation: &[usize]) -> Option<Vec<usize>> {
        let places = unmerged.places(allocation);
        let nearest = |decision: &Decision| {
            let mut spend = vec![0; decision.options[0].spend.len()];
            for &member in &decision.members {
                let own = &unmerged.decisions[member].options[places[member]].spend;
                spend
                    .iter_mut()
                    .zip(own)
                    .for_each(|(total, it)| *total += it);
            }
            let picks = || decision.members.iter().map(|&it| allocation[it] as u32);
            let rank = |it: &Alternative| {
                (
                    !picks().eq(it.picks.iter().copied()),
                    it.draw.law.moments().0,
                )
            };
            let options = decision.options.iter().enumerate();
            let ranked = options
                .filter(|it| decision.options.len() == 1 || fits(&it.1.spend, &spend))
                .map(|it| (it.0, rank(it.1)));
            ranked
                .reduce(|a, b| if b.1 < a.1 { b } else { a })
                .map(|it| it.0)
        };
        self.decisions.iter().map(nearest).collect()
    }

    /// What the `chosen` options spend above the least possible.
    pub fn spend(&self, chosen: &[usize], resources: usize) -> Vec<Amount> {
        let mut total = vec![0; resources];
        for option in self.options(chosen) {
            for (total, amount) in total.iter_mut().zip(&option.spend) {
                *total += amount;
            }
        }
        total
    }

    pub fn options<'a>(&'a self, chosen: &[usize]) -> impl Iterator<Item = &'a Alternative> {
        let pairs = self.decisions.iter().zip(chosen);
        pairs.map(|(decision, &option)| &decision.options[option])
    }

    /// The length that an edge draws, if it is not fixed.
    pub fn length(&self, edge: &Edge) -> Option<&Length> {
        edge.piece.map(|piece| &self.lengths[piece as usize])
    }

    /// Whether `length` is just one draw that nothing else reads.
    pub fn is_plain(&self, length: &Length) -> bool {
        length.factors.is_empty() && self.decisions[length.base].role == Role::Private
    }
}

impl Length {
    pub fn plain(base: usize) -> Self {
        Self {
            base,
            factors: Vec::new(),
            negated: false,
        }
    }

    pub fn decisions(&self) -> impl Iterator<Item = usize> + Clone + '_ {
        std::iter::once(self.base).chain(self.factors.iter().map(|factor| factor.0))
    }

    /// The length when each decision draws what `drawn` says.
    pub fn given(&self, step: Tick, drawn: impl Fn(usize) -> i64) -> Tick {
        let factors = self.factors.iter();
        let factors = factors.map(|&(decision, denominator)| (drawn(decision), denominator));
        let length = scale(drawn(self.base), step, factors);
        if self.negated { -length } else { length }
    }

    /// The least and the greatest length, given those of each decision's draw.
    pub fn range(&self, step: Tick, range: impl Fn(usize) -> (i64, i64)) -> (Tick, Tick) {
        let small = self.given(step, |decision| range(decision).0);
        let large = self.given(step, |decision| range(decision).1);
        (small.min(large), small.max(large))
    }
}

impl Decision {
    /// The most that an option spends of a resource.
    pub fn most_spend(&self, resource: usize) -> Amount {
        self.options
            .iter()
            .map(|it| it.spend[resource])
            .max()
            .unwrap_or(0)
    }

    /// The least and the greatest draw of any option.
    pub fn range(&self) -> (i64, i64) {
        let ranges = self.options.iter().map(|option| option.draw.range(false));
        let both = ranges.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        both.unwrap_or_default()
    }

    /// A draw that is in every case at least as good as that of any of `options`.
    pub fn envelope(&self, options: impl Iterator<Item = usize> + Clone) -> Draw {
        let laws = options.map(|option| &self.options[option].draw.law);
        let fastest = |laws: &mut dyn Iterator<Item = Law>| {
            laws.reduce(|a, b| a.envelope(&b)).unwrap_or_default()
        };
        let lower = fastest(&mut laws.clone().cloned());
        if self.role != Role::TwoSided {
            return lower.into();
        }
        // Pair equal quantiles of the fastest and the slowest law: each option's lies between them.
        let upper = fastest(&mut laws.map(Law::negated)).negated();
        let (mut law, mut uppers) = (Law::default(), Vec::new());
        let (mut i, mut j) = (0, 0);
        let (mut lower_left, mut upper_left) = (lower.mass[0], upper.mass[0]);
        loop {
            let upper_ends = j + 1 < upper.len() && upper_left < lower_left;
            let mass = if upper_ends { upper_left } else { lower_left };
            if mass > 0.0 {
                law.times.push(lower.times[i]);
                law.mass.push(mass);
                uppers.push(upper.times[j]);
            }
            if upper_ends {
                j += 1;
                (lower_left, upper_left) = (lower_left - mass, upper.mass[j]);
            } else if i + 1 < lower.len() {
                i += 1;
                (lower_left, upper_left) = (lower.mass[i], upper_left - mass);
            } else {
                let upper = Some(uppers);
                return Draw { law, upper };
            }
        }
    }
}
