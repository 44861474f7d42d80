//! A fixed set of sampled scenarios, on which any allocation is judged in microseconds.
//!
//! Samples prove nothing. They find a good start, and tell the search which proofs are worth trying.

mod anneal;
mod market;
mod pricer;
mod walk;

pub(super) use anneal::Errand;
pub(super) use pricer::Pricer;
#[cfg(test)]
pub(super) use walk::Walk;

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use super::network::{Network, Role, Span};
use super::payoff::Payoff;
use super::{Stop, Stopped};
use crate::model::Tick;

/// A factor is stored as this many parts of 1.
const FACTOR_PARTS: f64 = 1000.0;
/// The longest finish that a scenario holds without a coarser unit.
const LONGEST: Tick = 30_000;

/// What each option draws in each scenario. A decision's options share their quantiles, so that an
/// option with a higher CDF is faster in every scenario.
pub(super) struct Scenarios {
    pub count: usize,
    pub seed: u64,
    /// How many ticks one unit of a sampled time is.
    unit: f64,
    columns: Vec<Vec<Column>>,
    /// For each decision, the edges that read it.
    readers: Vec<Vec<usize>>,
    /// What a finish costs, in the payoff's units.
    pub loss: Ramps,
}

/// One number for each scenario.
type Times = Box<[i16]>;

/// The draws of an option, or the bounds on those of several.
#[derive(Clone)]
pub(super) struct Column {
    low: Times,
    /// What negated edges read, where that differs.
    high: Option<Times>,
}

/// A rising function of the finish: the sum of some ramps.
#[derive(Clone, Debug)]
pub(super) struct Ramps(Vec<Ramp>);

/// Rises by `slope` for each unit from `low` to `high`, and is flat elsewhere.
#[derive(Clone, Copy, Debug)]
struct Ramp {
    low: i16,
    high: i16,
    slope: f64,
}

/// The source of every random choice.
pub(super) struct Random(Xoshiro256PlusPlus);

impl Scenarios {
    pub fn new(
        network: &Network,
        payoff: &Payoff,
        seed: u64,
        (count, memory): (usize, usize),
        stop: &Stop,
    ) -> Result<Self, Stopped> {
        let options: usize = network.decisions.iter().map(|it| it.options.len()).sum();
        let columns = options + 8 * network.graph.events;
        let count = (memory / (2 * columns)).clamp(32, count) / 32 * 32;
        let finish = network.graph.finish();
        let longest = network.graph.windows(Span::EVERYTHING).high(finish);
        let needed = payoff
            .due()
            .map_or(longest, |due| longest.min(due.max(0).saturating_mul(2)));
        let unit = (needed / LONGEST + 1) as f64;

        let mut scales = vec![1.0 / unit; network.decisions.len()];
        let mut readers = vec![Vec::new(); network.decisions.len()];
        for (index, edge) in network.graph.edges.iter().enumerate() {
            let Some(length) = network.length(edge) else {
                continue;
            };
            length
                .decisions()
                .for_each(|decision| readers[decision].push(index));
            for &(decision, denominator) in &length.factors {
                scales[decision] = FACTOR_PARTS / denominator as f64;
            }
        }

        let mut random = Random::new(seed, 0);
        let mut ranks: Vec<usize> = (0..count).collect();
        let mut sorted = vec![0; count];
        let dithers: Vec<_> = (0..count)
            .map(|it| (0.5 + it as f64 * 0.618_034).fract())
            .collect();
        let mut columns = Vec::with_capacity(network.decisions.len());
        for (decision, scale) in network.decisions.iter().zip(scales) {
            stop.check()?;
            // A Latin hypercube: each of `count` equal slices of probability is drawn once.
            for place in 1..count {
                ranks.swap(place, random.below(place + 1));
            }
            let column = |option: &super::network::Alternative| {
                let (mut by, mut filled) = (0.0, 0);
                for (time, mass) in option.draw.law.points() {
                    by += mass;
                    let end = if time == option.draw.law.max() {
                        count
                    } else {
                        ((by * count as f64).round() as usize).min(count)
                    };
                    // Rounded up and down in turn, so that a coarse unit keeps the mean.
                    for (draw, dither) in sorted[filled..end].iter_mut().zip(&dithers[filled..]) {
                        *draw = (time as f64 * scale + dither) as i16;
                    }
                    filled = end;
                }
                let low = ranks.iter().map(|&rank| sorted[rank]).collect();
                Column { low, high: None }
            };
            columns.push(decision.options.iter().map(column).collect());
        }
        Ok(Self {
            count,
            seed,
            unit,
            columns,
            readers,
            loss: Ramps::of(payoff, unit),
        })
    }

    pub fn column(&self, decision: usize, option: usize) -> &Column {
        &self.columns[decision][option]
    }

    /// The column of each of the `chosen` options.
    pub fn columns(&self, chosen: &[usize]) -> Vec<&Column> {
        let pairs = self.columns.iter().zip(chosen);
        pairs.map(|(columns, &option)| &columns[option]).collect()
    }

    /// The finish against which to measure strain, in a search that can afford a mean loss of `loss`.
    pub fn pivot(&self, payoff: &Payoff, loss: f64) -> i16 {
        let mut left = loss;
        for ramp in &self.loss.0 {
            let rise = ramp.slope * (f64::from(ramp.high) - f64::from(ramp.low));
            if payoff.due().is_some() || left < rise {
                return (f64::from(ramp.low) + payoff.due().map_or(left / ramp.slope, |_| 0.0))
                    as i16;
            }
            left -= rise;
        }
        0
    }

    /// The best draw of any of `options` in each scenario.
    pub fn envelope(
        &self,
        decision: usize,
        role: Role,
        options: impl Iterator<Item = usize>,
    ) -> Column {
        let mut low: Times = vec![i16::MAX; self.count].into();
        let mut high: Option<Times> = (role == Role::TwoSided).then(|| vec![0; self.count].into());
        for option in options {
            let draws = &self.columns[decision][option].low;
            low.iter_mut()
                .zip(draws)
                .for_each(|(low, &draw)| *low = draw.min(*low));
            for (high, &draw) in high.iter_mut().flatten().zip(draws) {
                *high = draw.max(*high);
            }
        }
        Column { low, high }
    }
}

impl Ramps {
    fn of(payoff: &Payoff, unit: f64) -> Self {
        let ramp = |low, high, slope| Ramp { low, high, slope };
        let sampled = |time: f64| (time / unit).floor().clamp(-1.0, f64::from(i16::MAX - 1)) as i16;
        Self(match *payoff {
            Payoff::OnTime(due) => vec![ramp(sampled(due as f64), sampled(due as f64) + 1, 1.0)],
            Payoff::Cost(rates) if rates.penalty == rates.reward => {
                vec![ramp(0, i16::MAX, (rates.overhead + rates.reward) * unit)]
            }
            Payoff::Cost(rates) => {
                let due = sampled(rates.due).max(0);
                vec![
                    ramp(0, due, (rates.overhead + rates.reward) * unit),
                    ramp(due, i16::MAX, (rates.overhead + rates.penalty) * unit),
                ]
            }
        })
    }

    /// The mean over `count` finishes, which `finishes` goes through.
    #[inline(always)]
    fn mean<I: Iterator<Item = i16>>(&self, count: usize, finishes: impl Fn() -> I) -> f64 {
        let mut total = 0.0;
        for ramp in &self.0 {
            let mut sum = 0i32;
            for finish in finishes() {
                sum = sum.wrapping_add(i32::from(finish.max(ramp.low).min(ramp.high)));
            }
            total += ramp.slope * (f64::from(sum) / count as f64 - f64::from(ramp.low));
        }
        total
    }

    /// The steepest slope.
    pub fn slope(&self) -> f64 {
        self.0.iter().map(|ramp| ramp.slope).fold(0.0, f64::max)
    }
}

impl Random {
    /// Each `stream` of a seed is independent of the others.
    pub fn new(seed: u64, stream: u64) -> Self {
        let mixed = Xoshiro256PlusPlus::seed_from_u64(seed).next_u64();
        Self(Xoshiro256PlusPlus::seed_from_u64(
            mixed ^ stream.wrapping_mul(0xd134_2543_de82_ef95),
        ))
    }

    pub fn below(&mut self, count: usize) -> usize {
        ((u128::from(self.0.next_u64()) * count as u128) >> 64) as usize
    }

    /// Uniform on [0, 1).
    pub fn share(&mut self) -> f64 {
        (self.0.next_u64() >> 11) as f64 / (1u64 << 53) as f64
    }
}
