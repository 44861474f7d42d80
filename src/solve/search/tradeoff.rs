//! A bound on cost that knows what speed costs: the time-cost trade-off on mean lengths.
//!
//! The finish is at least the length of any mix of paths, which is a flow from start to finish. Given
//! a flow, the expected cost is a sum with one term for each decision, and each can be made least on
//! its own. Every flow gives a true bound; augmenting along longest paths finds the best.

use crate::solve::network::Network;
use crate::solve::payoff::{Payoff, Rates};

/// A path must gain this many ticks to count as longer.
const GAIN: f64 = 1e-9;

/// A network with each law replaced by its mean.
pub struct Tradeoff {
    rates: Rates,
    events: usize,
    edges: Vec<MeanEdge>,
    /// The cost and the mean length of each option. The length is 0 unless an edge follows the decision.
    options: Vec<Vec<(f64, f64)>>,
    /// The edge that follows each decision.
    followers: Vec<Option<usize>>,
}

struct MeanEdge {
    from: usize,
    to: usize,
    /// The part of its mean length that no decision is credited with.
    length: f64,
}

/// The bound at one node.
pub struct Relaxed {
    /// No allocation costs less.
    pub cost: f64,
    /// Decisions and options, with what taking each adds to that.
    pub surcharges: Vec<(usize, usize, f64)>,
    pub work: u64,
}

/// The flow on an edge, and the best option's length between each flow at which that option changes.
struct Pipe {
    flow: f64,
    /// Each length, and the flow from which it holds.
    lengths: Vec<(f64, f64)>,
}

impl Tradeoff {
    /// `None` unless the payoff puts a price on spend.
    pub fn of(network: &Network, payoff: &Payoff) -> Option<Self> {
        let Payoff::Cost(rates) = *payoff else {
            return None;
        };
        if rates.price == 0.0 {
            return None;
        }
        let costs = |decision: &crate::solve::network::Decision| {
            decision
                .options
                .iter()
                .map(|it| (payoff.charge(&it.spend), 0.0))
                .collect::<Vec<_>>()
        };
        let mut options: Vec<_> = network.decisions.iter().map(costs).collect();
        let mut followers = vec![None; options.len()];
        let mut edges = Vec::new();
        for (index, edge) in network.graph.edges.iter().enumerate() {
            let mut length = edge.min as f64;
            if let Some(drawn) = network.length(edge).filter(|it| it.factors.is_empty()) {
                let sign = if drawn.negated { -1.0 } else { 1.0 };
                let means = network.decisions[drawn.base]
                    .options
                    .iter()
                    .map(|it| sign * it.draw.law.moments().0);
                length = edge.shift as f64;
                if !drawn.negated && followers[drawn.base].is_none() {
                    followers[drawn.base] = Some(index);
                    options[drawn.base]
                        .iter_mut()
                        .zip(means)
                        .for_each(|(option, mean)| option.1 = mean);
                } else {
                    length += means.fold(f64::INFINITY, f64::min);
                }
            }
            edges.push(MeanEdge {
                from: edge.from,
                to: edge.to,
                length,
            });
        }
        Some(Self {
            rates,
            events: network.graph.events,
            edges,
            options,
            followers,
        })
    }

    /// The bound when each decision may take the options that `open` gives.
    pub fn relax<I: Iterator<Item = usize> + Clone>(&self, open: impl Fn(usize) -> I) -> Relaxed {
        let mut pipes: Vec<_> = self
            .edges
            .iter()
            .map(|it| Pipe {
                flow: 0.0,
                lengths: vec![(it.length, 0.0)],
            })
            .collect();
        for (decision, follower) in self.followers.iter().enumerate() {
            if let &Some(edge) = follower {
                let options = open(decision).map(|option| self.options[decision][option]);
                pipes[edge].lengths = hull(options, self.edges[edge].length);
            }
        }
        let mut work = 20 * self.edges.len() as u64;
        let (total, constant) = self.fill(&mut pipes, &mut work);

        let fixed = self
            .edges
            .iter()
            .zip(&pipes)
            .map(|(edge, pipe)| edge.length * pipe.flow);
        let mut size = total * self.rates.due.abs()
            + fixed.clone().map(f64::abs).sum::<f64>()
            + self.rates.base;
        let mut cost = self.rates.base + constant + fixed.sum::<f64>();
        let mut surcharges = Vec::new();
        for (decision, options) in self.options.iter().enumerate() {
            let flow = self.followers[decision].map_or(0.0, |edge| pipes[edge].flow);
            let terms =
                open(decision).map(|option| (option, options[option].0 + flow * options[option].1));
            let least = terms.clone().map(|it| it.1).fold(f64::INFINITY, f64::min);
            surcharges.extend(terms.map(|(option, term)| (decision, option, term - least)));
            cost += least;
            size += least.abs();
        }
        // Flows are conserved only up to rounding.
        Relaxed {
            cost: cost - 1e-9 * size,
            surcharges,
            work,
        }
    }

    /// Sends as much flow as pays. Gives the total, and the constant of the line with that slope
    /// which lies below the cost of time.
    fn fill(&self, pipes: &mut [Pipe], work: &mut u64) -> (f64, f64) {
        const MOST_WORK: u64 = 20_000_000;
        let Rates {
            overhead,
            penalty,
            reward,
            due,
            ..
        } = self.rates;
        let (least, most) = (overhead + reward.min(penalty), overhead + penalty);
        let mut total = 0.0;
        while total < most && *work < MOST_WORK {
            let Some((length, path)) = self.longest_path(pipes, work) else {
                break;
            };
            if total >= least && length <= due {
                break;
            }
            let limit = if length <= due { least } else { most };
            let ends = path
                .iter()
                .map(|&(edge, forwards)| pipes[edge].next(forwards).1);
            let more = ends.fold(limit - total, f64::min);
            for (edge, forwards) in path {
                pipes[edge].flow += if forwards { more } else { -more };
            }
            total = if more == limit - total {
                limit
            } else {
                total + more
            };
        }
        // The cost of time is never below a line of slope `total` through its value at 0 or at `due`.
        let at = |time: f64| self.rates.of_time(time) - total * time;
        (total, at(0.0).min(at(due.max(0.0))))
    }

    /// The longest way from start to finish, with or against the flow, by Bellman and Ford.
    fn longest_path(&self, pipes: &[Pipe], work: &mut u64) -> Option<(f64, Vec<(usize, bool)>)> {
        let mut times = vec![f64::NEG_INFINITY; self.events];
        let mut ways = vec![(0, true); self.events];
        times[0] = 0.0;
        let forwards = (0..pipes.len()).map(|edge| (edge, true));
        let backwards = (0..pipes.len())
            .rev()
            .filter(|&edge| pipes[edge].flow > 0.0)
            .map(|edge| (edge, false));
        let steps = forwards
            .chain(backwards)
            .map(|(edge, forwards)| (edge, forwards, pipes[edge].next(forwards)));
        let steps: Vec<_> = steps.filter(|it| it.2.1 > 0.0).collect();
        let ends = |edge: usize, forwards: bool| {
            let MeanEdge { from, to, .. } = self.edges[edge];
            if forwards { (from, to) } else { (to, from) }
        };
        for _ in 0..self.events.min(100) {
            *work += steps.len() as u64 / 2;
            let mut changed = false;
            for &(edge, forwards, (length, _)) in &steps {
                let (from, to) = ends(edge, forwards);
                if times[from] + length > times[to] + GAIN && to != 0 {
                    (times[to], ways[to], changed) = (times[from] + length, (edge, forwards), true);
                }
            }
            if !changed {
                break;
            }
        }
        let (mut event, mut path) = (self.events - 1, Vec::new());
        let length = Some(times[event]).filter(|it| it.is_finite())?;
        while event != 0 && path.len() < self.events {
            path.push(ways[event]);
            event = ends(ways[event].0, ways[event].1).0;
        }
        (event == 0).then_some((length, path))
    }
}

impl Pipe {
    /// What a little more flow in one direction adds to a path, and for how much flow that holds.
    fn next(&self, forwards: bool) -> (f64, f64) {
        let near = 1e-12 * self.flow;
        if forwards {
            let place = self
                .lengths
                .partition_point(|it| it.1 <= self.flow + near)
                .max(1);
            let end = self.lengths.get(place).map_or(f64::INFINITY, |it| it.1);
            (self.lengths[place - 1].0, end - self.flow)
        } else {
            let place = self
                .lengths
                .partition_point(|it| it.1 < self.flow - near)
                .max(1);
            (
                -self.lengths[place - 1].0,
                self.flow - self.lengths[place - 1].1,
            )
        }
    }
}

/// The lengths, plus `shift`, of the options that are cheapest as the flow rises from 0, each with
/// the flow from which it is. Options come as cost and length, the cheapest first.
fn hull(options: impl Iterator<Item = (f64, f64)>, shift: f64) -> Vec<(f64, f64)> {
    let mut hull: Vec<(f64, f64, f64)> = Vec::new();
    for (cost, length) in options {
        if hull.last().is_some_and(|last| length >= last.1) {
            continue;
        }
        let from = |last: &(f64, f64, f64)| (cost - last.0) / (last.1 - length);
        while hull.pop_if(|last| from(last) <= last.2).is_some() {}
        hull.push((cost, length, hull.last().map_or(0.0, from)));
    }
    hull.into_iter()
        .map(|(_, length, from)| (length + shift, from))
        .collect()
}
