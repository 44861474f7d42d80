//! One pass through the network that prices each decision's options as it comes to them, with all
//! earlier changes in force.
//!
//! At an edge, the finish is the later of the longest path through it and the longest that jumps
//! over it. Neither what leads up to the edge nor what follows it depends on its own length, so a
//! price takes one step for each scenario, however large the network.

use super::pricer::length_of;
use super::{Pricer, Ramps, Scenarios, Times};
use crate::solve::network::Network;
use crate::solve::vector::vectorised;

/// The mean loss with each option of the decision at hand.
pub type Losses<'a> = dyn FnMut(usize) -> f64 + 'a;

/// The order of a pass, and its scratch space.
pub struct Walk<'a> {
    network: &'a Network,
    scenarios: &'a Scenarios,
    pub pricer: Pricer<'a>,
    /// The edges, by the event that they leave.
    steps: Vec<Step>,
    /// For each event, how many stations lie on edges from earlier events.
    passed: Vec<usize>,
    jumps: Jumps,
    length: Times,
    rest: Times,
    around: Times,
}

/// An edge. It is a *station* if it has decisions.
struct Step {
    edge: usize,
    /// Those with a choice that no other edge reads.
    decisions: Vec<usize>,
}

/// The longest paths seen so far, by the station at which they stop jumping: a Fenwick tree of maxima.
struct Jumps {
    rows: Vec<Times>,
    is_set: Vec<bool>,
    farthest: usize,
    path: Times,
}

impl<'a> Walk<'a> {
    pub fn new(network: &'a Network, scenarios: &'a Scenarios) -> Self {
        let edges = &network.graph.edges;
        let step = |edge: usize| {
            let read = network.length(&edges[edge]).into_iter();
            let read = read.flat_map(|it| it.decisions());
            let is_own = |&it: &usize| {
                network.decisions[it].options.len() > 1 && scenarios.readers[it].len() == 1
            };
            let decisions = read.filter(is_own).collect();
            Step { edge, decisions }
        };
        let mut steps: Vec<_> = (0..edges.len()).map(step).collect();
        steps.sort_by_key(|it| edges[it.edge].from);
        let mut passed = vec![0; network.graph.events + 1];
        for step in steps.iter().filter(|it| !it.decisions.is_empty()) {
            passed[edges[step.edge].from + 1] += 1;
        }
        for event in 1..passed.len() {
            passed[event] += passed[event - 1];
        }
        let rows = passed[network.graph.events] + 1;
        let zeros: Times = vec![0; scenarios.count].into();
        Self {
            network,
            scenarios,
            pricer: Pricer::new(network, scenarios),
            steps,
            passed,
            jumps: Jumps {
                rows: vec![zeros.clone(); rows],
                is_set: vec![false; rows],
                farthest: 0,
                path: zeros.clone(),
            },
            length: zeros.clone(),
            rest: zeros.clone(),
            around: zeros,
        }
    }

    /// Lets `pick` change each decision that one edge reads, and leaves the pricer loaded.
    pub fn pass(
        &mut self,
        chosen: &mut [usize],
        ramps: &Ramps,
        mut pick: impl FnMut(&[usize], usize, &mut Losses) -> usize,
    ) {
        let (network, scenarios) = (self.network, self.scenarios);
        let (edges, count) = (&network.graph.edges, scenarios.count);
        self.pricer.look_back(&scenarios.columns(chosen));
        let Pricer {
            heads, tails, work, ..
        } = &mut self.pricer;
        *work += (edges.len() * (2 + count / 40)) as u64;
        heads[1..].iter_mut().for_each(|it| it.fill(i16::MIN));
        self.jumps.is_set.fill(false);
        self.jumps.farthest = 0;

        let mut station = 0;
        let same_event = |a: &Step, b: &Step| edges[a.edge].from == edges[b.edge].from;
        for fork in self.steps.chunk_by(same_event) {
            // Until its turn comes, a station jumps over the stations before it.
            let stations = || fork.iter().filter(|it| !it.decisions.is_empty());
            for (own, step) in (station..).zip(stations()).skip(1) {
                let edge = &edges[step.edge];
                let column_of = |it| scenarios.column(it, chosen[it]);
                let length = length_of(network, edge, column_of, &mut self.length);
                add(
                    &mut self.rest,
                    &heads[edge.from],
                    length,
                    scenarios.shift(edge),
                );
                self.jumps.insert(station, own, &self.rest, &tails[edge.to]);
            }
            let others = fork.iter().filter(|it| it.decisions.is_empty());
            for step in others.chain(stations()) {
                let edge = &edges[step.edge];
                let (head, tail) = (&heads[edge.from], &tails[edge.to]);
                let shift = scenarios.shift(edge);
                if !step.decisions.is_empty() {
                    self.jumps.longest_over(station, &mut self.around);
                    add(&mut self.rest, head, Some(tail), shift);
                    station += 1;
                }
                for &decision in &step.decisions {
                    let mut losses = |option: usize| {
                        *work += (3 + count / 64) as u64;
                        let column_of = |it| {
                            scenarios.column(it, if it == decision { option } else { chosen[it] })
                        };
                        let length = length_of(network, edge, column_of, &mut self.length);
                        loss(ramps, &self.rest, length.unwrap_or_default(), &self.around)
                    };
                    chosen[decision] = pick(chosen, decision, &mut losses);
                }
                let column_of = |it| scenarios.column(it, chosen[it]);
                let length = length_of(network, edge, column_of, &mut self.length);
                add(&mut self.rest, head, length, shift);
                self.jumps
                    .insert(station, self.passed[edge.to], &self.rest, tail);
                raise(&mut heads[edge.to], &self.rest);
            }
        }
    }
}

impl Jumps {
    /// Notes a path of `head` plus `tail` that jumps over the stations from `next` to before `end`.
    fn insert(&mut self, next: usize, mut end: usize, head: &[i16], tail: &[i16]) {
        if end <= next {
            return;
        }
        add(&mut self.path, head, Some(tail), 0);
        self.farthest = self.farthest.max(end);
        while end > next {
            match std::mem::replace(&mut self.is_set[end], true) {
                true => raise(&mut self.rows[end], &self.path),
                false => self.rows[end].copy_from_slice(&self.path),
            }
            end &= end - 1;
        }
    }

    fn longest_over(&self, station: usize, longest: &mut [i16]) {
        longest.fill(i16::MIN);
        let mut row = station + 1;
        while row <= self.farthest {
            if self.is_set[row] {
                raise(longest, &self.rows[row]);
            }
            row += 1 << row.trailing_zeros();
        }
    }
}

fn add(sums: &mut [i16], first: &[i16], second: Option<&[i16]>, shift: i16) {
    vectorised(
        #[inline(always)]
        move || {
            let pairs = sums.iter_mut().zip(first);
            match second {
                None => pairs.for_each(|(sum, first)| *sum = first.saturating_add(shift)),
                Some(second) => pairs.zip(second).for_each(|((sum, first), second)| {
                    *sum = first.saturating_add(second.saturating_add(shift));
                }),
            }
        },
    );
}

fn raise(times: &mut [i16], to: &[i16]) {
    vectorised(
        #[inline(always)]
        move || {
            for (time, &other) in times.iter_mut().zip(to) {
                *time = other.max(*time);
            }
        },
    );
}

fn loss(ramps: &Ramps, rest: &[i16], length: &[i16], around: &[i16]) -> f64 {
    vectorised(
        #[inline(always)]
        move || {
            ramps.mean(rest.len(), || {
                let paths = rest.iter().zip(length).zip(around);
                paths.map(|((rest, &length), &around)| rest.saturating_add(length).max(around))
            })
        },
    )
}
