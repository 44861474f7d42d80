//! Where to split a node.

use super::{Node, Space};
use crate::solve::knob;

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

/// Splits one decision into its cheaper and its dearer options, where the strain that the cheaper
/// add times the money that the dearer take is largest, so that both halves come nearer to an end.
///
/// Gives the half to explore first, and leaves the other in `node`.
pub fn split(space: &Space, node: &mut Node, priced: &[Priced], cheap_first: bool) -> Node {
    // What a unit of each resource is worth: the inverse of what is left of it.
    let left = space.slack.iter().zip(&node.least);
    let worth: Vec<f64> = left
        .map(|(slack, least)| 1.0 / (slack - least + 1) as f64)
        .collect();
    let mut best = (f64::NEG_INFINITY, &priced[0], 1);
    let (span, pw, lw) = (knob("SPAN", 0.8), knob("PW", 1.5), knob("LW", 0.0));
    for it in priced {
        let options = &space.network.decisions[it.decision].options;
        let money = |offer: &Offer| {
            let amounts = options[offer.option].spend.iter().zip(&worth);
            amounts
                .map(|(&amount, worth)| amount as f64 * worth)
                .sum::<f64>()
        };
        let lightest = it
            .options
            .iter()
            .map(|it| it.strain)
            .fold(f64::INFINITY, f64::min);
        let top = it
            .options
            .iter()
            .map(|it| it.estimate)
            .fold(f64::NEG_INFINITY, f64::max);
        let cheapest = it.options.iter().map(money).fold(f64::INFINITY, f64::min);
        let mut strain = f64::INFINITY;
        let mut est = f64::NEG_INFINITY;
        for cut in 1..it.options.len() {
            strain = strain.min(it.options[cut - 1].strain);
            est = est.max(it.options[cut - 1].estimate);
            let balance = cut.min(it.options.len() - cut) as f64;
            let step = money(&it.options[cut]) - money(&it.options[cut - 1]);
            let extra = span * (money(&it.options[cut]) - cheapest)
                + (1.0 - span) * step.abs()
                + 0.01 * worth[0];
            let merit = (strain - lightest + lw * (top - est) + 1e-9 * balance) * extra.powf(pw);
            if merit > best.0 {
                best = (merit, it, cut);
            }
        }
    }
    let (_, Priced { decision, options }, cut) = best;
    let mut first = node.clone();
    for (place, offer) in options.iter().enumerate() {
        let goes_first = (place < cut) == cheap_first;
        let other = if goes_first { &mut *node } else { &mut first };
        space
            .layout
            .close(&mut other.domains, *decision, offer.option);
    }
    first
}
