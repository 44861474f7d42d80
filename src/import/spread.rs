//! Three-point estimates from single durations, and a step that suits the estimates.

use std::str::FromStr;

use super::schedule::Schedule;
use crate::model::{Rational, gcd, parse_number, show};

/// The narrowest estimate should span this many steps.
const FEWEST_STEPS: u8 = 4;
/// The most steps that one estimate may span, and all together.
const MOST_STEPS: (u32, u32) = (5000, 4_000_000);
/// How many steps are tried.
const TRIES: usize = 3;
/// How many times finer a step may be made, to hold every most likely value.
const FINER: u8 = 20;

/// What a duration is multiplied by to give its low, likely and high values.
#[derive(Clone, Debug)]
pub(crate) struct Spread([Rational; 3]);

/// The law of a three-point estimate.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Shape {
    #[default]
    Pert,
    Triangular,
}

impl FromStr for Spread {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let factor = |part: &str| match part.trim().strip_suffix('%') {
            Some(percent) => Some(parse_number(percent.trim_end())? / Rational::from(100)),
            None => parse_number(part.trim()).filter(|it| *it <= Rational::from(10)),
        };
        let factors: Option<Vec<_>> = text.split(',').map(factor).collect();
        let factors: [Rational; 3] = factors
            .and_then(|it| it.try_into().ok())
            .ok_or("expected three percentages, such as `90%,100%,140%`")?;
        match factors.is_sorted() {
            true => Ok(Self(factors)),
            false => Err("the percentages must rise: low, most likely, high"),
        }
    }
}

/// Spreads each fixed duration, or says that the model has no uncertainty.
pub(super) fn apply(spread: Option<&Spread>, schedule: &mut Schedule) {
    let modes = schedule.tasks.iter_mut().flat_map(|it| &mut it.modes);
    let (fixed, uncertain): (Vec<_>, Vec<_>) = modes
        .map(|it| &mut it.estimate)
        .partition(|it| it.is_fixed());
    match spread {
        None if uncertain.is_empty() => {
            schedule
                .remarks
                .note("every duration is fixed; `--spread 90%,100%,140%` makes them uncertain");
        }
        None => {}
        Some(_) if fixed.is_empty() => schedule
            .remarks
            .note("`--spread` found no single duration to spread"),
        Some(Spread(factors)) => {
            for estimate in fixed {
                [estimate.low, estimate.likely, estimate.high] =
                    factors.each_ref().map(|it| it * &estimate.likely);
            }
        }
    }
}

/// Round steps to try, the coarsest first; none if nothing is uncertain. A coarser step solves
/// faster, so the first is the coarsest that shows the narrowest estimate, or a finer one on
/// which every likely value lies.
pub(super) fn steps(schedule: &mut Schedule) -> Vec<Rational> {
    let modes = schedule.tasks.iter().flat_map(|it| &it.modes);
    let estimates: Vec<_> = modes
        .map(|it| &it.estimate)
        .filter(|it| !it.is_fixed())
        .collect();
    let ranges: Vec<_> = estimates.iter().map(|it| &it.high - &it.low).collect();
    let (Some(narrowest), Some(widest)) = (ranges.iter().min(), ranges.iter().max()) else {
        return Vec::new();
    };
    let total = ranges.iter().fold(Rational::ZERO, |sum, it| sum + it);
    let finest = (widest / Rational::from(MOST_STEPS.0)).max(total / Rational::from(MOST_STEPS.1));
    let coarsest = narrowest / Rational::from(FEWEST_STEPS);

    let decades = std::iter::successors(Some(Rational::from(10u64.pow(18))), |it| {
        Some(it / Rational::from(10))
    });
    let round =
        decades.flat_map(|decade| [1, 2, 4, 5].map(|parts| &decade / Rational::from(parts)));
    // A quarter is round, and 25 is not.
    let round = round
        .enumerate()
        .filter(|(place, step)| place % 4 != 2 || *step < Rational::ONE)
        .map(|it| it.1);
    let mut steps: Vec<_> = round.take_while(|it| *it >= finest).collect();
    let first = steps
        .partition_point(|it| *it > coarsest)
        .min(steps.len().saturating_sub(1));
    let Some(coarse) = steps.get(first).cloned() else {
        return Vec::new();
    };
    let common = estimates
        .iter()
        .fold(coarse.clone(), |step, it| gcd(&step, &it.likely));
    let holds_likely = |step: &&Rational| estimates.iter().all(|it| (&it.likely / *step).is_int());
    let is_near = |step: &Rational| *step >= finest && step * Rational::from(FINER) >= coarse;
    let round = steps[first..]
        .iter()
        .take(TRIES)
        .find(holds_likely)
        .cloned();
    if let Some(step) = round.or(Some(common.clone()).filter(is_near)) {
        return [1, 2, 4]
            .map(|parts| &step / Rational::from(parts))
            .into_iter()
            .filter(|it| *it >= finest)
            .collect();
    }
    schedule.remarks.warn(format!(
        "most likely durations are rounded to the step, which moves the deterministic finish; `step {}` would hold them, but solve slowly",
        show(&common)
    ));
    steps.drain(first..).take(TRIES).collect()
}
