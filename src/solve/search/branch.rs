//! Where to split a node.

use super::Space;
use super::node::Node;
use super::probe::{Offer, Priced};

/// Splits one decision into its cheaper and its dearer options, where the strain that the cheaper
/// add and the money that the dearer take are both large, so that both halves come nearer to an end.
///
/// Gives the half to explore first, and leaves the other in `node`.
pub fn split(space: &Space, node: &mut Node, priced: &[Priced], cheap_first: bool) -> Node {
    // What a unit of each resource is worth: the inverse of what is left of it.
    let left = space.slack.iter().zip(&node.least);
    let worth: Vec<f64> = left
        .map(|(slack, least)| 1.0 / (slack - least + 1) as f64)
        .collect();
    let mut best = (f64::NEG_INFINITY, &priced[0], 1);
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
        let cheapest = it.options.iter().map(money).fold(f64::INFINITY, f64::min);
        let mut strain = f64::INFINITY;
        for cut in 1..it.options.len() {
            let (cheaper, dearer) = (&it.options[cut - 1], &it.options[cut]);
            strain = strain.min(cheaper.strain);
            let step = (money(dearer) - money(cheaper)).abs();
            let extra = 0.8 * (money(dearer) - cheapest) + 0.2 * step + 0.01 * worth[0];
            // Where nothing strains, cut near the middle.
            let balance = 1e-9 * cut.min(it.options.len() - cut) as f64;
            let merit = (strain - lightest + balance) * extra * extra.sqrt();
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
