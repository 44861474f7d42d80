//! The distribution of one start or finish, in bounded memory.

use rustc_hash::FxHashMap;

use super::TIMING_PERCENTS;
use crate::analysis::quantile;
use crate::model::Tick;
use crate::solve::simulate::{Lane, Row};

pub(super) enum Spread {
    /// The chance of each time.
    Weighted(FxHashMap<Tick, f64>),
    Counted(Histogram),
}

/// Counts in bins of one tick, or of a power of two of them where that would be too many bins.
pub(super) struct Histogram {
    most_bins: Tick,
    /// The earliest and the latest time so far.
    range: (Tick, Tick),
    shift: u32,
    counts: Vec<u32>,
    /// The latest time in each bin, where they are wider than a tick.
    latest: Vec<Tick>,
}

impl Spread {
    pub fn new(is_weighted: bool, most_bins: usize) -> Self {
        if is_weighted {
            return Self::Weighted(FxHashMap::default());
        }
        Self::Counted(Histogram {
            most_bins: most_bins as Tick,
            range: (Tick::MAX, 0),
            shift: 0,
            counts: Vec::new(),
            latest: Vec::new(),
        })
    }

    #[inline(always)]
    pub fn add<T: Lane>(&mut self, times: &[T], weights: &Row<f64>) {
        match self {
            Self::Weighted(chances) => {
                for (time, weight) in times.iter().zip(weights.iter()) {
                    *chances.entry(time.wide()).or_default() += weight;
                }
            }
            Self::Counted(histogram) => histogram.add(times),
        }
    }

    /// Each time that came up, in order, with its weight.
    pub fn points(&self) -> Vec<(Tick, f64)> {
        let mut points: Vec<_> = match self {
            Self::Weighted(chances) => chances.iter().map(|it| (*it.0, *it.1)).collect(),
            Self::Counted(bins) => bins.points().map(|it| (it.0, it.1.into())).collect(),
        };
        points.sort_unstable_by_key(|it| it.0);
        points
    }

    pub fn percentiles(&self) -> [Tick; TIMING_PERCENTS.len()] {
        let points = self.points();
        let total = points.iter().map(|it| it.1).sum();
        TIMING_PERCENTS.map(|percent| quantile(&points, total, f64::from(percent) / 100.0))
    }
}

impl Histogram {
    #[inline(always)]
    fn add<T: Lane>(&mut self, times: &[T]) {
        let (mut low, mut high) = (times[0], times[0]);
        for &time in times {
            (low, high) = (low.min(time), high.max(time));
        }
        if low.wide() < self.range.0 || high.wide() > self.range.1 {
            self.widen(self.range.0.min(low.wide()), self.range.1.max(high.wide()));
        }
        if low == high {
            self.count(low.wide(), times.len() as u32);
        } else if self.shift == 0 {
            let (first, counts) = (self.range.0, &mut self.counts[..]);
            for time in times {
                counts[(time.wide() - first) as usize] += 1;
            }
        } else {
            times.iter().for_each(|time| self.count(time.wide(), 1));
        }
    }

    fn widen(&mut self, low: Tick, high: Tick) {
        let points: Vec<_> = self.points().collect();
        let bins = |shift: u32| (high >> shift) - (low >> shift) + 1;
        while bins(self.shift) > self.most_bins {
            self.shift += 1;
        }
        self.range = (low, high);
        self.counts = vec![0; bins(self.shift) as usize];
        self.latest = vec![0; if self.shift > 0 { self.counts.len() } else { 0 }];
        for (time, count) in points {
            self.count(time, count);
        }
    }

    #[inline(always)]
    fn count(&mut self, time: Tick, count: u32) {
        let bin = ((time >> self.shift) - (self.range.0 >> self.shift)) as usize;
        self.counts[bin] += count;
        if let Some(latest) = self.latest.get_mut(bin) {
            *latest = time.max(*latest);
        }
    }

    fn points(&self) -> impl Iterator<Item = (Tick, u32)> {
        let filled = self.counts.iter().enumerate().filter(|it| *it.1 > 0);
        filled.map(|(bin, &count)| {
            let latest = self.latest.get(bin).copied();
            (latest.unwrap_or(self.range.0 + bin as Tick), count)
        })
    }
}
