//! A distribution in a few figures and a small histogram.

use super::outcomes::Outcomes;
use super::{Distribution, Rational};

const MOST_BARS: usize = 12;

/// The mass at each end that the outer bars take in, so that a long tail doesn't squeeze the rest.
const TAIL: f64 = 0.001;

pub(crate) struct Summary {
    pub mean: f64,
    pub sd: f64,
    /// From the least value to the greatest. Never empty.
    pub bars: Vec<Bar>,
}

/// The chance of a value from `low` to `high`, both included.
pub(crate) struct Bar {
    pub low: Rational,
    pub high: Rational,
    pub mass: f64,
}

impl Summary {
    pub(super) fn of(outcomes: &Outcomes) -> Self {
        let (mean, sd) = outcomes.moments();
        let shape = outcomes.shape();
        let bar = |(low, high): (i64, i64)| {
            let inside = shape.points().filter(|it| (low..=high).contains(&it.0));
            Bar {
                low: &outcomes.unit * Rational::from(low),
                high: &outcomes.unit * Rational::from(high),
                mass: inside.map(|(_, mass)| mass).sum(),
            }
        };
        let bars = ranges(shape).into_iter().map(bar).collect();
        Self { mean, sd, bars }
    }
}

/// Each value on its own where there are few, or else ranges of one width between the tails.
fn ranges(shape: &Distribution) -> Vec<(i64, i64)> {
    if shape.values.len() <= MOST_BARS {
        return shape.values.iter().map(|&value| (value, value)).collect();
    }
    let [first, last] = [TAIL, 1.0 - TAIL].map(|share| {
        let mut below = 0.0;
        let reached = shape.points().find(|(_, mass)| {
            below += mass;
            below >= share
        });
        reached.map_or(shape.max(), |(value, _)| value)
    });
    let width = (last - first) / MOST_BARS as i64 + 1;
    let count = (last - first) / width + 1;
    let edge = |bar| match bar {
        0 => shape.min(),
        _ if bar == count => shape.max() + 1,
        _ => first + bar * width,
    };
    (0..count)
        .map(|bar| (edge(bar), edge(bar + 1) - 1))
        .collect()
}
