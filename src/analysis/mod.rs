//! When one allocation finishes, and what drives that. `docs/analysis.md` has the formulas.

mod dossier;
mod drivers;
mod finish;
mod outline;
mod rare;
mod subject;
#[cfg(test)]
mod tests;

use std::time::Duration;

pub(crate) use dossier::Dossier;
pub(crate) use drivers::{Driver, Drivers, TIMING_PERCENTS};
pub(crate) use finish::{Finish, PERCENTS};
pub(crate) use outline::{Grain, Outline, Piece};
pub(crate) use subject::{Basis, Findings, analyze, goal_of};

use crate::model::{Problem, Tick};
use crate::solve::simulate::Simulation;
use crate::solve::{Appraisal, Note, Settings, Stop, TIE, examine};
use finish::Law;

/// How long each of the three steps may take once the time is up.
const GRACE: Duration = Duration::from_millis(250);

/// The analysis of one allocation.
#[derive(Clone, Debug)]
pub(crate) struct Study {
    /// It agrees with `finish`: each figure is exact, or comes from the same scenarios.
    pub appraisal: Appraisal,
    pub finish: Finish,
    /// Absent if they were not asked for, or there was no time for any scenario.
    pub drivers: Option<Drivers>,
    /// The decisions whose rare outcomes the scenarios can't be trusted to show.
    pub undersampled: Vec<usize>,
    /// Why there are fewer scenarios than were asked for.
    pub cut_short: Option<Note>,
}

/// How much to work out.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scope {
    /// The number of scenarios for whatever can't be had exactly.
    pub samples: usize,
    pub with_drivers: bool,
}

impl Study {
    /// Analyses any `allocation`. What is `known` of it already is not worked out again.
    pub fn of(
        problem: &Problem,
        allocation: &[usize],
        known: Option<Appraisal>,
        scope: Scope,
        settings: &Settings,
    ) -> Self {
        let study = || Self::on_these_threads(problem, allocation, known, scope, settings);
        settings.on_threads(study)
    }

    fn on_these_threads(
        problem: &Problem,
        allocation: &[usize],
        known: Option<Appraisal>,
        scope: Scope,
        settings: &Settings,
    ) -> Self {
        let within = |share: f64| settings.until(settings.stop.share(share).at_least(GRACE));
        let brief = within(0.25);
        let (appraisal, exact) = rayon::join(
            || known.unwrap_or_else(|| examine::appraise(problem, allocation, &brief)),
            || examine::finish_law(problem, allocation, &brief),
        );
        let simulate =
            |stop: &Stop| Simulation::run(problem, allocation, scope.samples, settings.seed, stop);
        let mut law = match exact {
            Some(points) => Law::Exact(points),
            None => Law::Simulated(simulate(&within(0.25).stop)),
        };
        let mut drivers = (scope.with_drivers)
            .then(|| Drivers::of(problem, allocation, scope.samples, &within(1.0)))
            .flatten();
        let enumerated = drivers.as_mut().and_then(|it| it.finish.take());
        if let (Law::Simulated(_), Some(points)) = (&law, enumerated) {
            law = Law::Exact(points);
        }

        let is_short = |samples: Option<u64>| samples.is_some_and(|it| it < scope.samples as u64);
        let lacks_drivers = drivers.as_ref().is_none_or(|it| is_short(it.samples));
        let reason = match settings.stop.interrupted() {
            true => Note::Interrupted,
            false => Note::TimeLimit,
        };
        let is_cut_short = is_short(law.samples()) || scope.with_drivers && lacks_drivers;
        let counts = drivers
            .iter()
            .flat_map(|it| [it.samples, it.shared_samples]);
        let fewest = counts.chain([law.samples()]).flatten().min();
        let (appraisal, finish) = law.reconcile(problem, appraisal);
        Self {
            appraisal,
            finish,
            drivers,
            undersampled: fewest
                .map_or_else(Vec::new, |it| rare::undersampled(problem, allocation, it)),
            cut_short: is_cut_short.then_some(reason),
        }
    }
}

/// The most likely draw of each decision.
fn likely_draws(problem: &Problem, allocation: &[usize]) -> Vec<i64> {
    let chosen = problem.decisions.iter().zip(allocation);
    chosen
        .map(|(options, &pick)| options[pick].distribution.most_likely())
        .collect()
}

/// The first of the `points`, whose weights add up to `total`, by which `share` of that is reached.
fn quantile(points: &[(Tick, f64)], total: f64, share: f64) -> Tick {
    let mut done = 0.0;
    let reached = points.iter().find(|point| {
        done += point.1;
        done >= total * share * (1.0 - TIE)
    });
    reached.or(points.last()).map_or(0, |point| point.0)
}
