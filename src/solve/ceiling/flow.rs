//! A bound on the mean or the cost under a budget, which loses nothing to forks.
//!
//! Charging a further price for each unit spent, and refunding it for the whole budget, makes no
//! allocation within the budget dearer. So the time-cost trade-off at any such price is a bound.

use crate::model::Amount;
use crate::solve::Stop;
use crate::solve::network::Network;
use crate::solve::payoff::{Payoff, Rates};
use crate::solve::search::Tradeoff;

/// How many prices to try.
const TRIES: usize = 24;

/// A cost that nothing within `slack` is below, from the best price that there is time to find.
pub fn least_cost(network: &Network, rates: Rates, slack: Amount, stop: &Stop) -> Option<f64> {
    let slack = slack as f64;
    let bound = |power: f64| {
        stop.check().ok()?;
        let price = power.exp();
        let dearer = Rates {
            price: rates.price + price,
            ..rates
        };
        let tradeoff = Tradeoff::of(network, &Payoff::Cost(dearer))?;
        let cost = tradeoff
            .relax(|it| 0..network.decisions[it].options.len())
            .cost;
        Some(cost - price * slack * (1.0 + 1e-9))
    };
    // The bound is concave in the price, so a golden section closes in on the best.
    let golden = (5f64.sqrt() - 1.0) / 2.0;
    let longest = network
        .graph
        .windows(Payoff::Cost(rates).span())
        .high(network.graph.finish());
    let scale = ((rates.overhead + rates.penalty + rates.reward) * longest as f64 / (slack + 1.0))
        .max(1e-200);
    let (mut near, mut far) = (scale.ln() - 9.0, scale.ln() + 3.0);
    let mut inner = near + golden * (far - near);
    let mut best = bound(inner)?;
    for _ in 1..TRIES {
        let other = far - golden * (far - near);
        match bound(other) {
            None => break,
            Some(cost) if cost > best => (far, inner, best) = (inner, other, cost),
            Some(_) => (near, far) = (far, other),
        }
    }
    Some(best)
}
