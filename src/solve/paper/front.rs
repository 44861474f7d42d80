//! Partial allocations, and the undominated ones that a dynamic program has to keep.

use std::cmp::Reverse;

use super::purse::plus;
use super::watch::Watch;
use crate::model::{Allocation, Amount};
use crate::solve::Stopped;
use crate::solve::network::fits;

/// Options for some decisions. Over the same decisions, the lesser wins a tie, and still does
/// when both are extended alike.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Picks {
    /// Beyond the least.
    pub spend: Vec<Amount>,
    /// The decisions that don't take their first option, in file order, with the one they take.
    departures: Vec<(Reverse<usize>, usize)>,
}

impl Picks {
    pub fn new(decisions: &[usize], options: &[usize], spend: &[Amount]) -> Self {
        let picks = decisions.iter().zip(options);
        let departures = (picks.filter(|&(_, &option)| option > 0))
            .map(|(&decision, &option)| (Reverse(decision), option));
        Self::sorted(spend.to_vec(), departures.collect())
    }

    /// These picks together with those for other decisions.
    pub fn and(&self, other: &Self) -> Self {
        let departures = [&self.departures[..], &other.departures].concat();
        Self::sorted(plus(&self.spend, &other.spend), departures)
    }

    fn sorted(spend: Vec<Amount>, mut departures: Vec<(Reverse<usize>, usize)>) -> Self {
        departures.sort_by_key(|&(Reverse(decision), _)| decision);
        Self { spend, departures }
    }

    /// An allocation of `count` decisions, with first options where none is picked.
    pub fn allocation(&self, count: usize) -> Allocation {
        let mut allocation = vec![0; count];
        for &(Reverse(decision), option) in &self.departures {
            allocation[decision] = option;
        }
        allocation
    }
}

/// Picks, and their chance of being on time in each situation that they may meet.
#[derive(Clone, Debug)]
pub(super) struct Tail {
    pub picks: Picks,
    pub chances: Vec<f64>,
}

impl Tail {
    fn bytes(&self) -> usize {
        let words = self.picks.spend.len() + 2 * self.picks.departures.len() + self.chances.len();
        2 * size_of::<Self>() + 8 * words
    }

    fn is_as_good_as(&self, other: &Self) -> bool {
        (self.chances.iter().zip(&other.chances)).all(|(mine, theirs)| mine >= theirs)
            && fits(&self.picks.spend, &other.picks.spend)
    }
}

/// Collects tails, and drops those that can't be part of one of the first `depth` optima.
///
/// A tail goes only when `depth` others are as good in every situation, cost no more, *and* would
/// win a tie against it. A better chance alone won't do: it may turn out to make no difference.
pub(super) struct Front<'a> {
    tails: Vec<Tail>,
    /// How many tails were left by the last pruning.
    settled: usize,
    bytes: usize,
    depth: usize,
    watch: &'a Watch,
}

impl<'a> Front<'a> {
    pub fn new(depth: usize, watch: &'a Watch) -> Self {
        Self {
            tails: Vec::new(),
            settled: 0,
            bytes: 0,
            depth,
            watch,
        }
    }

    pub fn push(&mut self, tail: Tail) -> Result<(), Stopped> {
        self.bytes += tail.bytes();
        self.tails.push(tail);
        let full = self.watch.admit(self.bytes, 1).is_err();
        if full || self.tails.len() > 2 * self.settled + 256 {
            self.prune()?;
        }
        if full {
            self.watch.admit(self.bytes, 2)?;
        }
        self.watch.check()
    }

    /// The tails that are left, in order of preference.
    pub fn finish(&mut self) -> Result<Vec<Tail>, Stopped> {
        self.prune()?;
        Ok(std::mem::take(&mut self.tails))
    }

    /// What has been collected, for when work was cut short.
    pub fn so_far(&self) -> &[Tail] {
        &self.tails
    }

    fn prune(&mut self) -> Result<(), Stopped> {
        self.tails.sort_by(|a, b| a.picks.cmp(&b.picks));
        let mut kept = 0;
        for index in 0..self.tails.len() {
            self.watch.check()?;
            let tail = &self.tails[index];
            let rivals = self.tails[..kept].iter().rev();
            let mut betters = rivals.filter(|rival| rival.is_as_good_as(tail));
            if betters.nth(self.depth - 1).is_none() {
                self.tails.swap(kept, index);
                kept += 1;
            }
        }
        self.tails.truncate(kept);
        self.settled = kept;
        self.bytes = self.tails.iter().map(Tail::bytes).sum();
        Ok(())
    }
}
