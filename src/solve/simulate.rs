//! Plain Monte Carlo on the problem itself, for figures that can't be had exactly.

use rayon::prelude::*;

use super::sample::Random;
use super::{Figure, Stop};
use crate::model::{End, Problem, Tick};

/// How many scenarios share one random stream. Fixed, so that the threads don't matter.
const BLOCK: usize = 256;
/// The first stream, clear of those that the search uses.
const FIRST_STREAM: u64 = 1 << 32;
/// The two-sided 95% point of the normal law.
const Z: f64 = 1.959_963_984_540_054;

/// The finishes of one allocation in independent scenarios.
pub(super) struct Simulation {
    /// Sorted, and never empty.
    finishes: Vec<Tick>,
}

impl Simulation {
    /// How many scenarios take about a fifth of a second.
    pub fn affordable(problem: &Problem) -> usize {
        let links: usize = problem
            .activities
            .iter()
            .map(|it| it.links.len() + 4 * it.risks.len())
            .sum();
        (100_000_000 / (1 + 10 * problem.decisions.len() + links)).min(200_000)
    }

    /// Simulates about `samples` scenarios, or fewer if `stop` says so.
    pub fn run(
        problem: &Problem,
        allocation: &[usize],
        samples: usize,
        seed: u64,
        stop: &Stop,
    ) -> Self {
        let table = |(options, &pick): (&Vec<crate::model::Choice>, &usize)| {
            let sums = options[pick]
                .distribution
                .probabilities
                .iter()
                .scan(0.0, |sum, chance| {
                    *sum += chance;
                    Some(*sum)
                });
            sums.collect::<Vec<f64>>()
        };
        let cdfs: Vec<_> = problem
            .decisions
            .iter()
            .zip(allocation)
            .map(table)
            .collect();
        let block = |block: usize| {
            let mut random = Random::new(seed, FIRST_STREAM + block as u64);
            let mut draws = vec![0; cdfs.len()];
            let mut ends = vec![(0, 0); problem.activities.len()];
            let scenario = |_| {
                for (decision, cdf) in cdfs.iter().enumerate() {
                    let share = random.share();
                    let point = cdf[..cdf.len() - 1].partition_point(|&by| by <= share);
                    draws[decision] = problem.decisions[decision][allocation[decision]]
                        .distribution
                        .values[point];
                }
                finish(problem, &draws, &mut ends)
            };
            let count = if block == 0 || stop.check().is_ok() {
                BLOCK
            } else {
                0
            };
            (0..count).map(scenario).collect::<Vec<_>>()
        };
        let blocks = (0..(samples / BLOCK).max(1)).into_par_iter();
        let mut finishes: Vec<_> = blocks.flat_map_iter(block).collect();
        finishes.sort_unstable();
        Self { finishes }
    }

    pub fn samples(&self) -> u64 {
        self.finishes.len() as u64
    }

    /// The share that is done by `due`, with Wilson's interval, both held within what is `proven`.
    pub fn chance(&self, due: Tick, proven: Option<(f64, f64)>) -> Figure {
        let count = self.finishes.len() as f64;
        let share = self.finishes.partition_point(|&finish| finish <= due) as f64 / count;
        let prior = Z * Z / count;
        let middle = (share + prior / 2.0) / (1.0 + prior);
        let reach = (prior * (share * (1.0 - share) + prior / 4.0)).sqrt() / (1.0 + prior);
        let (least, most) = proven.unwrap_or((0.0, 1.0));
        let hold = |chance: f64| chance.max(least).min(most);
        Figure::Simulated {
            value: hold(share),
            interval: (
                hold((middle - reach).min(share)),
                hold((middle + reach).max(share)),
            ),
            samples: self.samples(),
            proven,
        }
    }

    /// The first finish by which `share` of the scenarios are done, and the ends of its interval.
    pub fn quantile(&self, share: f64) -> (Tick, Tick, Tick) {
        let count = self.finishes.len() as f64;
        let reach = Z * (count * share * (1.0 - share)).sqrt() + 1.0;
        let at = |rank: f64| self.finishes[(rank.ceil().clamp(1.0, count) - 1.0) as usize];
        (
            at(share * count),
            at(share * count - reach),
            at(share * count + reach),
        )
    }

    /// The mean of a cost that depends on the finish.
    pub fn mean(&self, cost: impl Fn(Tick) -> f64) -> Figure {
        let count = self.finishes.len() as f64;
        let runs = self.finishes.chunk_by(|a, b| a == b);
        let costs: Vec<_> = runs
            .map(|run| (cost(run[0]), run.len() as f64 / count))
            .collect();
        let value: f64 = costs.iter().map(|(cost, share)| cost * share).sum();
        let variance: f64 = costs
            .iter()
            .map(|(cost, share)| (cost - value).powi(2) * share)
            .sum();
        let reach = Z * (variance / (count - 1.0)).sqrt();
        Figure::Simulated {
            value,
            interval: (value - reach, value + reach),
            samples: self.samples(),
            proven: None,
        }
    }
}

/// The finish when each decision draws what `draws` says. `ends` gets each start and finish.
pub(super) fn finish(problem: &Problem, draws: &[i64], ends: &mut [(Tick, Tick)]) -> Tick {
    let mut last = 0;
    for &index in &problem.order {
        let activity = &problem.activities[index];
        let hit = |&risk: &usize| {
            (
                problem.risks[risk].effect,
                draws[problem.risk_decision(risk)],
            )
        };
        let duration = problem.duration(draws[index], activity.risks.iter().map(hit));
        let mut start = activity.not_before;
        for link in &activity.links {
            let (started, finished) = ends[link.predecessor];
            let bound = link.lag
                + if link.from == End::Start {
                    started
                } else {
                    finished
                };
            start = start.max(if link.to == End::Start {
                bound
            } else {
                bound - duration
            });
        }
        ends[index] = (start, start + duration);
        last = last.max(start + duration);
    }
    last
}
