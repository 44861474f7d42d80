//! For each spend on a part of a tree, a bound on the time that the part takes.

use rayon::prelude::*;

use super::curve::Curve;
use crate::model::Amount;
use crate::solve::law::Law;
use crate::solve::meter::{Halt, Meter};

/// Whatever is bought in the part, some row spends no more and has a curve that is nowhere lower.
#[derive(Clone)]
pub struct Table {
    /// By rising spend, each curve nowhere below the one before.
    pub rows: Vec<(Amount, Curve)>,
}

/// How large a table may be.
#[derive(Clone, Copy)]
pub struct Shape {
    pub rows: usize,
    /// The most that is of interest to spend.
    pub slack: Amount,
}

impl Table {
    pub fn start() -> Self {
        Self {
            rows: vec![(0, Curve::fixed(0))],
        }
    }

    /// The part, and after it one of `options`, which come by rising spend.
    pub fn then(
        &self,
        options: &[(Amount, Law)],
        shape: Shape,
        meter: &mut Meter,
    ) -> Result<Self, Halt> {
        let reach = options
            .iter()
            .map(|it| (it.1.max() - it.1.min()) as usize)
            .max();
        let width = self.width() + reach.unwrap_or(0);
        let points: usize = options.iter().map(|it| 100 + it.1.len()).sum();
        meter.hold(shape.rows, 3 * width * size_of::<f64>())?;
        meter.charge(self.rows.len() * points * width / 64)?;
        Ok(self.pair(options, shape, |pairs| {
            let curves = pairs.iter().map(|(curve, law)| curve.plus(law));
            curves.reduce(|a, b| a.envelope(&b))
        }))
    }

    /// The later of two parts that share nothing.
    pub fn beside(&self, other: &Self, shape: Shape, meter: &mut Meter) -> Result<Self, Halt> {
        let pairs = self.rows.len() * other.rows.len();
        meter.hold(pairs, 24)?;
        meter.charge(pairs * (64 + self.width().max(other.width())) / 64)?;
        Ok(self.pair(&other.rows, shape, |pairs| {
            Curve::best_of(pairs.iter().copied())
        }))
    }

    /// Groups the affordable pairs by spend. A group spends the least of any pair in it.
    fn pair<T: Sync>(
        &self,
        others: &[(Amount, T)],
        shape: Shape,
        best_of: impl Fn(&[(&Curve, &T)]) -> Option<Curve> + Sync,
    ) -> Self {
        let most = self.rows.last().map_or(0, |it| it.0) + others.last().map_or(0, |it| it.0);
        let level = most.min(shape.slack) / shape.rows as Amount + 1;
        let mut groups =
            vec![(Amount::MAX, Vec::new()); (most.min(shape.slack) / level) as usize + 1];
        for (spend, curve) in &self.rows {
            for (more, other) in others.iter().take_while(|it| spend + it.0 <= shape.slack) {
                let group = &mut groups[((spend + more) / level) as usize];
                group.0 = group.0.min(spend + more);
                group.1.push((curve, other));
            }
        }
        let groups = groups.into_par_iter().with_min_len(16);
        let found: Vec<_> = groups
            .filter_map(|(spend, pairs)| Some((spend, best_of(&pairs)?)))
            .collect();
        let mut rows: Vec<(Amount, Curve)> = Vec::new();
        for (spend, curve) in found {
            let curve = rows
                .last()
                .map_or(curve.clone(), |last| last.1.envelope(&curve));
            if rows.last().is_none_or(|last| last.1 != curve) {
                rows.push((spend, curve));
            }
        }
        Self { rows }
    }

    fn width(&self) -> usize {
        self.rows.iter().map(|it| it.1.len()).max().unwrap_or(0)
    }
}
