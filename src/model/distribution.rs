//! Discrete distributions over whole numbers.

use dashu_int::UBig;

use super::Rational;

/// A distribution with finitely many values, each of which can happen.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Distribution {
    /// Strictly increasing, and never empty.
    pub values: Vec<i64>,
    /// One probability above zero for each value.
    pub probabilities: Vec<f64>,
    /// The same probabilities without rounding, where they are rational.
    pub exact: Option<Weights>,
    /// The index of the value that a three-point estimate calls likely. The grid can give a
    /// neighbour more mass.
    pub peak: Option<usize>,
}

/// Exact probabilities: `parts[i] / total`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Weights {
    pub parts: Vec<UBig>,
    pub total: UBig,
}

impl Distribution {
    /// The distribution that always gives `value`.
    pub fn fixed(value: i64) -> Self {
        Self::from_weights(vec![value], vec![UBig::ONE])
    }

    /// Each of the increasing `values` in proportion to its part, which is above zero.
    pub fn from_weights(values: Vec<i64>, parts: Vec<UBig>) -> Self {
        let total: UBig = parts.iter().sum();
        let share = |part: &UBig| match (u32::try_from(part), u32::try_from(&total)) {
            (Ok(part), Ok(total)) => f64::from(part) / f64::from(total),
            _ => Rational::from_parts(part.clone().into(), total.clone())
                .to_f64()
                .value(),
        };
        Self {
            values,
            probabilities: parts.iter().map(share).collect(),
            exact: Some(Weights { parts, total }),
            peak: None,
        }
    }

    pub fn min(&self) -> i64 {
        self.values[0]
    }

    pub fn max(&self) -> i64 {
        self.values[self.values.len() - 1]
    }

    /// The peak, or else the value with the most mass. Of several, the middle one, or the lower of
    /// the two in the middle.
    pub fn most_likely(&self) -> i64 {
        /// Masses that are equal in truth differ by less than this share.
        const ROUNDING: f64 = 1e-12;
        if let Some(peak) = self.peak {
            return self.values[peak];
        }
        let most = self.probabilities.iter().copied().fold(0.0, f64::max);
        let modes = self.points().filter(|it| it.1 >= most * (1.0 - ROUNDING));
        let modes: Vec<_> = modes.collect();
        modes[(modes.len() - 1) / 2].0
    }

    /// Each value with its probability, smallest value first.
    pub fn points(&self) -> impl Iterator<Item = (i64, f64)> + '_ {
        self.values
            .iter()
            .copied()
            .zip(self.probabilities.iter().copied())
    }
}
