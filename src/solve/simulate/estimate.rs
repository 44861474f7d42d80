//! What a simulation says of the true figures, with 95% intervals.

use super::Simulation;
use crate::model::Tick;
use crate::solve::Figure;

/// The two-sided 95% point of the normal law.
pub(crate) const Z: f64 = 1.959_963_984_540_054;

impl Simulation {
    /// The share of the scenarios that each finish has.
    pub fn shares(&self) -> impl Iterator<Item = (Tick, f64)> {
        self.counts
            .iter()
            .map(|&(time, count)| (time, count / self.samples as f64))
    }

    /// Reweights the scenarios so that the share done by each of the `known` times is its chance.
    /// Does nothing if that would put weight where there is no scenario, or take all of one's.
    pub fn calibrate(&mut self, known: &[(Tick, f64)]) {
        let mut known = [known, &[(Tick::MAX, 1.0)]].concat();
        known.sort_by_key(|it| it.0);
        let mut counts = self.counts.clone();
        let (mut rest, mut before) = (&mut counts[..], 0.0);
        for (time, chance) in known {
            let (band, later) = rest.split_at_mut(rest.partition_point(|it| it.0 <= time));
            let wanted = (chance - before) * self.samples as f64;
            if band.is_empty() != (wanted <= 0.0) {
                return;
            }
            let factor = wanted / band.iter().map(|it| it.1).sum::<f64>();
            band.iter_mut().for_each(|it| it.1 *= factor);
            (rest, before) = (later, chance);
        }
        self.counts = counts;
    }

    /// The share that is done by `due`, with Wilson's interval, both held within what is `proven`.
    pub fn chance(&self, due: Tick, proven: Option<(f64, f64)>) -> Figure {
        let count = self.samples as f64;
        let on_time = self.counts.iter().take_while(|it| it.0 <= due);
        let share = on_time.map(|it| it.1).sum::<f64>() / count;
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
        let count = self.samples as f64;
        let reach = Z * (count * share * (1.0 - share)).sqrt() + 1.0;
        let at = |rank: f64| {
            let mut done = 0.0;
            let reaches = |it: &&(Tick, f64)| {
                done += it.1;
                done >= rank
            };
            self.counts
                .iter()
                .find(reaches)
                .or(self.counts.last())
                .map_or(0, |it| it.0)
        };
        (
            at(share * count),
            at(share * count - reach),
            at(share * count + reach),
        )
    }

    /// The mean of a cost that depends on the finish.
    pub fn mean(&self, cost: impl Fn(Tick) -> f64) -> Figure {
        let count = self.samples as f64;
        let costs: Vec<_> = (self.counts.iter())
            .map(|&(finish, times)| (cost(finish), times / count))
            .collect();
        let value: f64 = costs.iter().map(|(cost, share)| cost * share).sum();
        let variance: f64 = costs
            .iter()
            .map(|(cost, share)| (cost - value).powi(2) * share)
            .sum();
        let reach = Z * (variance / (count - 1.0).max(1.0)).sqrt();
        Figure::Simulated {
            value,
            interval: (value - reach, value + reach),
            samples: self.samples(),
            proven: None,
        }
    }
}
