//! The critical path method on all scenarios at once. One pass forwards and one backwards tell what
//! any single slower option would do.

use super::{Column, FACTOR_PARTS, Ramps, Scenarios, Times};
use crate::solve::network::{Edge, Network};
use crate::solve::vector::vectorised;

/// How many scenarios go into a [`Price::strain`].
const STRAINED: usize = 64;

/// The times of all events in all scenarios, for the columns loaded last.
pub struct Pricer<'a> {
    network: &'a Network,
    scenarios: &'a Scenarios,
    pub(super) heads: Vec<Times>,
    pub(super) tails: Vec<Times>,
    /// Heads again, for a change that touches several edges.
    trial: Vec<Times>,
    length: Times,
    /// The standard deviation of the finish, and at least one unit.
    spread: f32,
    /// The work done so far, in the units of a meter.
    pub work: u64,
}

/// What one changed decision would do.
#[derive(Clone, Copy, Debug)]
pub struct Price {
    /// The mean loss. For a faster draw it may miss the gain.
    pub loss: f64,
    /// How hard the decision's own paths press on the finish. Unlike the loss, it is above zero
    /// while they still have slack, and so tells what further delays would do.
    pub strain: f64,
}

impl<'a> Pricer<'a> {
    pub fn new(network: &'a Network, scenarios: &'a Scenarios) -> Self {
        let zeros: Times = vec![0; scenarios.count].into();
        Self {
            network,
            scenarios,
            heads: vec![zeros.clone(); network.graph.events],
            tails: vec![zeros.clone(); network.graph.events],
            trial: Vec::new(),
            length: zeros,
            spread: 1.0,
            work: 0,
        }
    }

    /// Works out when each event happens, and gives the mean of `ramps` over the finishes.
    pub fn load(&mut self, columns: &[&Column], ramps: &Ramps) -> f64 {
        let mut heads = std::mem::take(&mut self.heads);
        self.pass(&mut heads, |decision| columns[decision], true);
        self.heads = heads;
        self.loss(ramps)
    }

    pub fn loss(&self, ramps: &Ramps) -> f64 {
        vectorised(
            #[inline(always)]
            || ramps.mean(self.scenarios.count, || self.finish().iter().copied()),
        )
    }

    /// Works out how long the rest takes from each event, as [`Self::price`] needs.
    pub fn look_back(&mut self, columns: &[&Column]) {
        let mut tails = std::mem::take(&mut self.tails);
        self.pass(&mut tails, |decision| columns[decision], false);
        self.tails = tails;
        self.spread = self.moments().1.max(1.0);
    }

    /// The mean and the standard deviation of the finish, on a few scenarios.
    pub fn moments(&self) -> (f32, f32) {
        let few = self.finish().iter().take(STRAINED).map(|&it| f32::from(it));
        let count = few.len() as f32;
        let mean = few.clone().sum::<f32>() / count;
        let variance = few.map(|it| (it - mean).powi(2)).sum::<f32>() / count;
        (mean, variance.sqrt())
    }

    /// The price of giving `decision` another column. Strain is measured against the finish, or
    /// against `pivot` where that is later.
    pub fn price(
        &mut self,
        columns: &[&Column],
        (decision, column): (usize, &Column),
        ramps: &Ramps,
        pivot: i16,
    ) -> Price {
        let count = self.scenarios.count;
        let changed = |other: usize| {
            if other == decision {
                column
            } else {
                columns[other]
            }
        };
        let readers = &self.scenarios.readers[decision];
        let edges = &self.network.graph.edges;
        let mut loss = match readers[..] {
            [] => self.loss(ramps),
            [only]
                if self
                    .network
                    .length(&edges[only])
                    .is_some_and(|it| !it.negated) =>
            {
                0.0
            }
            _ => {
                let mut trial = std::mem::take(&mut self.trial);
                trial.resize_with(self.heads.len(), || vec![0; count].into());
                self.pass(&mut trial, changed, true);
                let finish = &trial[trial.len() - 1];
                let loss = ramps.mean(count, || finish.iter().copied());
                self.trial = trial;
                loss
            }
        };
        self.work += (readers.len() * count / 64) as u64;
        let mut strain = 0.0;
        let (heads, tails, scratch) = (&self.heads, &self.tails, &mut self.length);
        let (network, scenarios, spread) = (self.network, self.scenarios, self.spread);
        vectorised(
            #[inline(always)]
            || {
                let finish = &heads[heads.len() - 1];
                for edge in readers.iter().map(|&index| &edges[index]) {
                    let Some(length) = length_of(network, edge, changed, scratch) else {
                        continue;
                    };
                    let shift = scenarios.shift(edge);
                    let through = || {
                        let ends = heads[edge.from].iter().zip(&tails[edge.to]).zip(length);
                        ends.map(move |((&head, &tail), &length)| {
                            head.saturating_add(tail)
                                .saturating_add(length.saturating_add(shift))
                        })
                    };
                    if readers.len() == 1 && loss == 0.0 {
                        loss = ramps.mean(count, || through().zip(finish).map(|(a, &b)| a.max(b)));
                    }
                    strain += strain_of(through().zip(finish).take(STRAINED), pivot, spread);
                }
            },
        );
        Price { loss, strain }
    }

    pub(super) fn finish(&self) -> &[i16] {
        &self.heads[self.heads.len() - 1]
    }

    /// The longest path from the start to each event, or from each event to the finish.
    fn pass<'c>(
        &mut self,
        times: &mut [Times],
        column_of: impl Fn(usize) -> &'c Column + Copy,
        forwards: bool,
    ) {
        let (network, scenarios, scratch) = (self.network, self.scenarios, &mut self.length);
        let edges = &network.graph.edges;
        self.work += (20 + edges.len() * scenarios.count / 128) as u64;
        let mut reached = vec![false; times.len()];
        vectorised(
            #[inline(always)]
            || {
                for index in 0..edges.len() {
                    let edge = &edges[if forwards {
                        index
                    } else {
                        edges.len() - 1 - index
                    }];
                    let ends = if forwards {
                        [edge.to, edge.from]
                    } else {
                        [edge.from, edge.to]
                    };
                    let [to, from] = times.get_disjoint_mut(ends).expect("no edge is a loop");
                    if !std::mem::replace(&mut reached[ends[0]], true) {
                        to.fill(i16::MIN);
                    }
                    let shift = scenarios.shift(edge);
                    let pairs = to.iter_mut().zip(from.iter());
                    match length_of(network, edge, column_of, scratch) {
                        None => {
                            pairs.for_each(|(to, from)| *to = from.saturating_add(shift).max(*to))
                        }
                        Some(length) => pairs.zip(length).for_each(|((to, from), length)| {
                            *to = from.saturating_add(length.saturating_add(shift)).max(*to);
                        }),
                    }
                }
            },
        );
    }
}

impl Scenarios {
    pub(super) fn shift(&self, edge: &Edge) -> i16 {
        (edge.shift as f64 / self.unit + 0.5f64.copysign(edge.shift as f64)) as i16
    }
}

/// What an edge draws in each scenario, if its length is not fixed.
#[inline(always)]
pub(super) fn length_of<'s, 'c: 's>(
    network: &Network,
    edge: &Edge,
    column_of: impl Fn(usize) -> &'c Column,
    scratch: &'s mut [i16],
) -> Option<&'s [i16]> {
    let length = network.length(edge)?;
    let draws = |decision: usize| match column_of(decision) {
        Column {
            high: Some(high), ..
        } if length.negated => high,
        column => &column.low,
    };
    if length.factors.is_empty() && !length.negated {
        return Some(draws(length.base));
    }
    scratch.copy_from_slice(draws(length.base));
    for &(factor, _) in &length.factors {
        for (time, &factor) in scratch.iter_mut().zip(draws(factor)) {
            let parts = FACTOR_PARTS as i32;
            let scaled = (i32::from(*time) * i32::from(factor) + parts / 2) / parts;
            *time = scaled.min(i16::MAX.into()) as i16;
        }
    }
    if length.negated {
        scratch
            .iter_mut()
            .for_each(|time| *time = time.saturating_neg());
    }
    Some(scratch)
}

/// The mean of a curve that starts five `spread`s before each scenario's deadline, steepens, and
/// levels off soon after it. A slight slope throughout keeps equal strains apart.
#[inline(always)]
fn strain_of<'a>(pairs: impl Iterator<Item = (i16, &'a i16)>, pivot: i16, spread: f32) -> f64 {
    let mut strains = [0f32; STRAINED];
    let scale = 1.0 / (5.0 * spread);

    for (strain, (through, &finish)) in strains.iter_mut().zip(pairs) {
        let slack = f32::from(finish.max(pivot)) - f32::from(through);
        let near = (1.0 - slack * scale).max(0.0);
        let held = near.min(1.2);
        *strain = held * held * held + 1e-3 * (near - held - slack * scale * 1e-2);
    }
    let mut sums = [0f32; 8];
    for chunk in strains.as_chunks::<8>().0 {
        sums = std::array::from_fn(|lane| sums[lane] + chunk[lane]);
    }
    f64::from(sums.iter().sum::<f32>()) / STRAINED as f64
}
