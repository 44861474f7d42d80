//! The budget, counted from the least that every allocation spends.

use super::watch::Watch;
use crate::model::{Allocation, Amount, Choice, Goal, Problem};
use crate::solve::Stopped;
use crate::solve::network::fits;

/// What each option spends beyond the least of its decision, and how much there is for that.
///
/// Counted so, part of an allocation leaves enough for the rest only if it fits the slack.
#[derive(Clone, Debug)]
pub(crate) struct Purse {
    /// By decision, then resource.
    pub least: Vec<Vec<Amount>>,
    /// By decision, then option, then resource.
    pub extra: Vec<Vec<Vec<Amount>>>,
    /// By resource; negative where even the least is too much.
    pub slack: Vec<Amount>,
}

impl Purse {
    pub fn of(problem: &Problem) -> Self {
        let mut purse = Self {
            least: Vec::new(),
            extra: Vec::new(),
            slack: problem.limits(),
        };
        for options in &problem.decisions {
            let least = Choice::least_spend(options);
            let extra = options.iter().map(|option| minus(&option.spend, &least));
            purse.extra.push(extra.collect());
            purse.slack = minus(&purse.slack, &least);
            purse.least.push(least);
        }
        purse
    }

    pub fn nothing(&self) -> Vec<Amount> {
        vec![0; self.slack.len()]
    }

    pub fn affords(&self, extra: &[Amount]) -> bool {
        fits(extra, &self.slack)
    }

    /// Visits each affordable way to choose `decisions`, with what it spends beyond the least.
    /// The visitor gets one option for each of them, earliest options first.
    pub fn each_choice(
        &self,
        decisions: &[usize],
        watch: &Watch,
        mut visit: impl FnMut(&[usize], &[Amount]) -> Result<(), Stopped>,
    ) -> Result<(), Stopped> {
        let mut chosen = Vec::with_capacity(decisions.len());
        let mut spent = self.nothing();
        let mut option = 0;
        if !self.affords(&spent) {
            return Ok(());
        }
        loop {
            watch.check()?;
            match decisions.get(chosen.len()) {
                None => visit(&chosen, &spent)?,
                Some(&decision) => {
                    if let Some(extra) = self.extra[decision].get(option) {
                        let total = plus(&spent, extra);
                        if self.affords(&total) {
                            chosen.push(option);
                            (spent, option) = (total, 0);
                        } else {
                            option += 1;
                        }
                        continue;
                    }
                }
            }
            let Some(last) = chosen.pop() else {
                return Ok(());
            };
            spent = minus(&spent, &self.extra[decisions[chosen.len()]][last]);
            option = last + 1;
        }
    }
}

/// The cheapest options, if they are known to meet the goal's conditions without evaluating them.
pub(super) fn fallback(problem: &Problem) -> Option<Allocation> {
    let cheapest = problem.cheapest();
    let affordable = fits(&problem.spend(&cheapest), &problem.limits());
    (affordable && !matches!(problem.goal, Goal::Spend { .. })).then_some(cheapest)
}

pub(crate) fn plus(a: &[Amount], b: &[Amount]) -> Vec<Amount> {
    a.iter().zip(b).map(|(a, b)| a + b).collect()
}

pub(crate) fn minus(a: &[Amount], b: &[Amount]) -> Vec<Amount> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}
