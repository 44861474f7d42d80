//! The default engine: each goal as one or more searches.

mod confidence;
mod score;

use std::time::Duration;

use super::appraise::Appraiser;
use super::ceiling::{Ceiling, least_cost};
use super::evaluate::Enclosure;
use super::meter::Halt;
use super::network::{Network, fits};
use super::parts::solve_small;
use super::payoff::Payoff;
use super::scout::Scout;
use super::search::{Aim, Search};
use super::stage::{Demand, Stage};
use super::terms::{Terms, floor_of, tighter};
use super::watch::BETWEEN_POSTS;
use super::{Note, Outcome, Settings, Stop, Stopped};
use crate::model::{Allocation, Amount, Goal, Problem};

/// The share of the time left that the exact evaluation of a first allocation may take.
const FIRST_SHARE: f64 = 0.3;
/// The first try at a proof gets this long, or this share of the time if that is less.
const FIRST_TRY: (Duration, f64) = (Duration::from_secs(1), 0.1);
/// With more choices than this a proof is rare, so the scout gets more time and patience.
const PROVABLE_CHOICES: usize = 70;

/// Solves one problem, and keeps what it learns on the way.
#[derive(Clone)]
pub(super) struct Engine<'a> {
    problem: &'a Problem,
    network: &'a Network,
    settings: &'a Settings,
    appraiser: &'a Appraiser<'a>,
    terms: Terms<'a>,
    /// The scout's allocation, for the proof to start from.
    lead: Option<&'a Allocation>,
}

/// What searches have found out, for when one is cut short.
#[derive(Default)]
struct Progress {
    best: Option<Allocation>,
    /// In the goal's own units.
    bound: Option<f64>,
    notes: Vec<Note>,
}

/// The allocations that tie for best, preferred first; none if there provably is none.
type Optima = Result<Vec<Allocation>, Halt>;

impl<'a> Engine<'a> {
    pub fn new(
        problem: &'a Problem,
        network: &'a Network,
        settings: &'a Settings,
        appraiser: &'a Appraiser<'a>,
    ) -> Self {
        Self {
            problem,
            network,
            settings,
            appraiser,
            terms: Terms::of(problem),
            lead: None,
        }
    }

    /// The `wanted` allocations that are best for `goal`.
    ///
    /// A short try at a proof settles most models. Failing that, the scout finds a good allocation,
    /// and the proof starts again from there with the time that is left.
    pub fn solve(&self, goal: &Goal, wanted: usize) -> (Outcome, Vec<Note>) {
        let Settings { stop, watch, .. } = self.settings;
        let choices = self.problem.decisions.iter().filter(|it| it.len() > 1);
        let (share, patience) = match choices.count() {
            0 => return self.attempt(goal, wanted, stop),
            1..=PROVABLE_CHOICES => (0.3, 2.0),
            _ => (0.75, 6.0),
        };
        let short = stop.share(FIRST_TRY.1).after(FIRST_TRY.0);
        let (best, mut bound) = match self.attempt(goal, wanted, &short) {
            (Outcome::Stopped { best, bound }, _) if stop.check().is_ok() => (best, bound),
            ended => return ended,
        };
        let mut tighten = |other: Option<f64>| {
            bound = bound
                .into_iter()
                .chain(other)
                .reduce(|a, b| tighter(goal, a, b));
            bound.inspect(|&it| watch.proved(it, *goal == Goal::Probability))
        };

        // Shows the first bound.
        tighten(None);
        // A goal that may be out of reach leaves time to find what comes closest.
        let is_in_doubt =
            |best: &Option<Allocation>| best.is_none() && matches!(goal, Goal::Spend { .. });
        let share: f64 = if is_in_doubt(&best) {
            f64::min(share, 0.5)
        } else {
            share
        };

        let scout = Scout::new(self.problem, self.network, self.settings);
        let found = scout.search(
            goal,
            &self.terms.slack,
            best.as_ref(),
            patience,
            &stop.share(share),
        );
        let found = found.or(best);
        let in_parts = found
            .as_ref()
            .filter(|_| self.terms.payoff(goal).due().is_some());
        let in_parts = in_parts
            .and_then(|it| solve_small(self.problem, it, &self.settings.until(stop.share(0.3))));
        let lead = in_parts.clone().or(found);
        let bound = tighten(self.bound(goal, lead.as_ref(), &stop.share(share * 0.6)));
        let mut stop = stop.clone();
        if is_in_doubt(&lead) {
            if bound > Some(self.terms.spend_in_units(self.useful_slack())) {
                return (Outcome::Infeasible, Vec::new());
            }
            stop = stop.share(0.4);
        }

        let led = Engine {
            lead: lead.as_ref(),
            ..self.clone()
        };
        match led.attempt(goal, wanted, &stop) {
            (Outcome::Stopped { best, bound }, mut notes) => {
                let best = match (best, lead) {
                    (Some(best), _) if notes.contains(&Note::TiesUnsettled) => Some(best),
                    (Some(best), Some(lead)) => Some(scout.prefer(goal, lead, best)),
                    (best, lead) => best.or(lead),
                };
                // The best chance for a spend says nothing of whether less would do.
                let is_proven_in_parts =
                    *goal == Goal::Probability && best.is_some() && best == in_parts;
                notes.extend(is_proven_in_parts.then_some(Note::SmallPartsProven));
                let bound = tighten(bound);
                (Outcome::Stopped { best, bound }, notes)
            }
            ended => ended,
        }
    }

    /// A bound on `goal` that takes no branching, and is tightest near the `lead`.
    fn bound(&self, goal: &Goal, lead: Option<&Allocation>, stop: &Stop) -> Option<f64> {
        let slack = match (goal, lead) {
            (Goal::Spend { .. }, Some(lead)) => self.terms.extra(lead),
            _ => self.useful_slack(),
        };
        let by_flow = match (goal, self.terms.payoff(goal)) {
            (Goal::Mean | Goal::Cost { .. }, Payoff::Cost(rates)) => {
                least_cost(self.network, rates, slack, &stop.share(0.6))
            }
            _ => None,
        };
        let guide = lead.cloned().unwrap_or_else(|| self.problem.cheapest());
        let ceiling = Ceiling::of(
            self.network,
            slack,
            &guide,
            self.settings.memory_limit,
            stop,
        );
        let bounds = ceiling
            .bound(goal, &self.terms, slack)
            .into_iter()
            .chain(by_flow);
        bounds.reduce(|a, b| tighter(goal, a, b))
    }

    /// The slack of the first resource, as far as it can be spent.
    fn useful_slack(&self) -> Amount {
        let most = self.network.decisions.iter().map(|it| it.most_spend(0));
        self.terms.slack[0].min(most.sum())
    }

    /// Tries for a proof until `stop`.
    fn attempt(&self, goal: &Goal, wanted: usize, stop: &Stop) -> (Outcome, Vec<Note>) {
        if self.terms.slack.iter().any(|&slack| slack < 0) {
            return (Outcome::Infeasible, Vec::new());
        }
        let settings = &self.settings.until(stop.clone());
        let engine = Engine {
            settings,
            ..self.clone()
        };
        let mut progress = Progress::default();
        let cheapest = self.problem.cheapest();
        if self.lead.is_none()
            && !matches!(goal, Goal::Spend { .. })
            && fits(&self.problem.spend(&cheapest), &self.problem.limits())
        {
            progress.best = Some(cheapest);
        }
        let payoff = self.terms.payoff(goal);
        let optima = match goal {
            Goal::Spend { confidence } => {
                engine.least_spend(payoff, floor_of(confidence), wanted, None, &mut progress)
            }
            Goal::Finish { confidence } => {
                engine.earliest_finish(confidence, wanted, &mut progress)
            }
            _ => engine.maximize(payoff, wanted, &mut progress),
        };
        let Progress {
            best,
            bound,
            mut notes,
        } = progress;
        let outcome = match optima {
            Ok(optima) if optima.is_empty() => Outcome::Infeasible,
            Ok(optima) => Outcome::Optimal(optima),
            Err(halt) => {
                notes.extend((halt == Halt::OutOfMemory).then_some(Note::MemoryLimit));
                Outcome::Stopped { best, bound }
            }
        };
        (outcome, notes)
    }

    /// The options of a stage to start from: the scout's, or else a quick guess.
    fn opening(&self, stage: &Stage) -> Option<Vec<usize>> {
        let led = self.lead.and_then(|it| stage.nearest(self.network, it));
        led.or_else(|| stage.guess(&self.terms.slack))
    }

    /// The preferred allocations within the budget, whatever they achieve.
    fn any_allocations(&self, wanted: usize, progress: &mut Progress) -> Optima {
        let Some(stage) = self.stage(Payoff::OnTime(-1), wanted)? else {
            return Ok(Vec::new());
        };
        self.conclude(
            &stage,
            &mut stage.search(Aim::Cheapest(wanted), 0.0),
            progress,
        )
    }

    /// Runs a search to its end, and gives what it found.
    fn conclude(&self, stage: &Stage, search: &mut Search, progress: &mut Progress) -> Optima {
        let (space, stop) = (stage.space(), &self.settings.stop);
        let mut ended = Ok(());
        while ended.is_ok() && !search.is_over() {
            ended = search.run(&space, &stop.after(BETWEEN_POSTS), stop);
            if let (Aim::LeastSpend(_), Some(found)) =
                (search.record.aim, search.record.found.first())
            {
                self.settings
                    .watch
                    .found(self.terms.spend_in_units(found.spend[0]));
            }
        }
        let found = &search.record.found;
        if let Some(first) = found.first() {
            if first.is_exact {
                self.appraiser.learn(
                    &first.allocation,
                    &stage.payoff,
                    Enclosure::exact(first.score),
                );
            }
            progress.best = Some(first.allocation.clone());
        }
        match (ended, search.is_over()) {
            (Err(Stopped), _) | (_, false) => Err(Halt::Stopped),
            _ if !search.is_proven(&space) => Err(Halt::OutOfMemory),
            _ => Ok(found.iter().map(|it| it.allocation.clone()).collect()),
        }
    }

    fn best_above(&self, floor: f64) -> Demand {
        Demand {
            floor,
            spend: self.terms.slack[0],
            best_only: true,
        }
    }

    fn stage(&self, payoff: Payoff, wanted: usize) -> Result<Option<Stage<'_>>, Stopped> {
        Stage::new(
            self.network.clone(),
            payoff,
            &self.terms.slack,
            wanted,
            self.settings,
        )
    }
}
