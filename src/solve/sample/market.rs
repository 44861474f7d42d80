//! Prices on the resources, which stand in for the budget while a local search runs.
//!
//! Under a hard budget nothing can be bought until something else is sold. Under a price each change
//! stands alone. The price rises with the spend, so that the spend hovers at the budget.

use crate::model::Amount;
use crate::solve::network::{Decision, Network};

/// How much of a price's distance from its usual level becomes usual after each pass.
const ADJUSTMENT: f64 = 0.3;
/// A price strays from its usual level by at most e to this power.
const MOST_STRAY: f64 = 2.0;
/// The usual level stays within this factor of the first guess.
const MOST_DRIFT: f64 = 1e9;

/// The state of each resource.
pub struct Market {
    goods: Vec<Good>,
}

struct Good {
    spend: Amount,
    slack: Amount,
    /// What the goal itself charges for a unit.
    charge: f64,
    /// The further price of a unit when the spend is at the budget.
    usual: f64,
    guess: f64,
    /// The spend of a typical change.
    step: f64,
    /// How much more spend multiplies the price by e.
    give: f64,
}

impl Market {
    /// `worth` is a rough value of a tick off one decision, and `charge` is for the first resource.
    pub fn new(
        network: &Network,
        chosen: &[usize],
        slack: &[Amount],
        worth: f64,
        charge: f64,
    ) -> Self {
        let choices = || network.decisions.iter().filter(|it| it.options.len() > 1);
        let ticks: f64 = choices()
            .map(|it| it.range())
            .map(|it| (it.1 - it.0) as f64)
            .sum();
        let money: f64 = choices().map(|it| it.most_spend(0) as f64).sum();
        let spend = network.spend(chosen, slack.len());
        let good = |resource: usize| {
            let step = |it: &Decision| {
                it.most_spend(resource) as f64 / (it.options.len() - 1).min(4) as f64
            };
            let steps: Vec<f64> = choices().map(step).filter(|&it| it > 0.0).collect();
            let total = steps.iter().sum::<f64>().max(1.0);
            let guess = ((worth * ticks + 0.05 * charge * money) / total).max(1e-100);
            Good {
                spend: spend[resource],
                slack: slack[resource],
                charge: if resource == 0 { charge } else { 0.0 },
                usual: guess,
                guess,
                step: total / steps.len().max(1) as f64,
                give: 1.5 * steps.iter().map(|it| it * it).sum::<f64>().sqrt().max(1.0),
            }
        };
        Self {
            goods: (0..slack.len()).map(good).collect(),
        }
    }

    /// The price of spending `new` in place of `old`.
    pub fn price(&self, old: &[Amount], new: &[Amount]) -> f64 {
        let price = |(good, more): (&Good, Amount)| {
            let more = more as f64;
            more * (good.charge + good.usual * good.stray(more / 2.0).exp())
        };
        self.changes(old, new).map(price).sum()
    }

    /// What the goal charges for the whole spend after that change, if it keeps to the budget.
    pub fn charge(&self, old: &[Amount], new: &[Amount]) -> Option<f64> {
        let charge = |(good, more): (&Good, Amount)| {
            (good.spend + more <= good.slack).then(|| good.charge * (good.spend + more) as f64)
        };
        self.changes(old, new).map(charge).sum()
    }

    pub fn trade(&mut self, old: &[Amount], new: &[Amount]) {
        for (good, (old, new)) in self.goods.iter_mut().zip(old.iter().zip(new)) {
            good.spend += new - old;
        }
    }

    /// Moves the usual prices towards those at which the budget is just spent.
    pub fn adjust(&mut self) {
        for good in &mut self.goods {
            let usual = good.usual * (ADJUSTMENT * good.stray(0.0)).exp();
            good.usual = usual.clamp(good.guess / MOST_DRIFT, good.guess * MOST_DRIFT);
        }
    }

    /// The price of a typical change.
    pub fn typical(&self) -> f64 {
        let prices = self.goods.iter().map(|it| (it.charge + it.usual) * it.step);
        prices.sum()
    }

    fn changes(&self, old: &[Amount], new: &[Amount]) -> impl Iterator<Item = (&Good, Amount)> {
        let more = old.iter().zip(new).map(|(old, new)| new - old);
        self.goods.iter().zip(more)
    }
}

impl Good {
    fn stray(&self, more: f64) -> f64 {
        (((self.spend - self.slack) as f64 + more) / self.give).clamp(-MOST_STRAY, MOST_STRAY)
    }
}
