//! The default engine: each goal as one or more searches.

use super::appraise::Appraiser;
use super::evaluate::Enclosure;
use super::meter::Halt;
use super::network::{Network, fits};
use super::payoff::{Payoff, Rates};
use super::search::{Aim, Record, Search};
use super::stage::{Demand, Stage, Start};
use super::{Note, Outcome, Settings, Stopped, TIE};
use crate::model::{Allocation, Amount, Choice, Goal, Problem, Rational, Tick};

/// The share of the time left that the exact evaluation of a first allocation may take.
const FIRST_SHARE: f64 = 0.3;

/// Solves one problem, and keeps what it learns on the way.
pub(super) struct Engine<'a> {
    problem: &'a Problem,
    network: &'a Network,
    settings: &'a Settings,
    appraiser: &'a Appraiser<'a>,
    /// The least that any allocation spends, and what the budget leaves above that.
    least: Vec<Amount>,
    slack: Vec<Amount>,
}

/// What searches have found out, for when one is cut short.
#[derive(Default)]
pub(super) struct Progress {
    pub best: Option<Allocation>,
    /// In the goal's own units.
    pub bound: Option<f64>,
    pub notes: Vec<Note>,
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
        let mut least = vec![0; problem.resources.len()];
        for options in &problem.decisions {
            least
                .iter_mut()
                .zip(Choice::least_spend(options))
                .for_each(|(total, it)| *total += it);
        }
        let slack = problem
            .limits()
            .iter()
            .zip(&least)
            .map(|(limit, least)| limit - least)
            .collect();
        Self {
            problem,
            network,
            settings,
            appraiser,
            least,
            slack,
        }
    }

    /// The `wanted` allocations that are best for `goal`.
    pub fn solve(&self, goal: &Goal, wanted: usize) -> (Outcome, Vec<Note>) {
        if self.slack.iter().any(|&slack| slack < 0) {
            return (Outcome::Infeasible, Vec::new());
        }
        let mut progress = Progress::default();
        let cheapest = self.problem.cheapest();
        if !matches!(goal, Goal::Spend { .. })
            && fits(&self.problem.spend(&cheapest), &self.problem.limits())
        {
            progress.best = Some(cheapest);
        }
        let on_time = Payoff::OnTime(self.problem.due_tick().unwrap_or(0));
        let optima = match goal {
            Goal::Probability => self.maximize(on_time, wanted, &mut progress),
            Goal::Spend { confidence } => {
                self.least_spend(on_time, floor_of(confidence), wanted, None, &mut progress)
            }
            Goal::Finish { confidence } => self.earliest_finish(confidence, wanted, &mut progress),
            Goal::Mean | Goal::Cost { .. } => {
                self.maximize(Payoff::Cost(self.rates(goal)), wanted, &mut progress)
            }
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

    /// A bound on the problem's goal that takes no search.
    pub fn plain_bound(&self) -> f64 {
        match &self.problem.goal {
            Goal::Probability => 1.0,
            Goal::Spend { .. } => self.spend_in_units(0),
            Goal::Finish { .. } => 0.0,
            goal => 0.0 - Payoff::Cost(self.rates(goal)).ceiling(),
        }
    }

    /// First the highest score, and then the preferred allocations among those that tie with it.
    fn maximize(&self, payoff: Payoff, wanted: usize, progress: &mut Progress) -> Optima {
        let in_units = |score: f64| {
            if payoff.due().is_some() {
                score
            } else {
                0.0 - score
            }
        };
        let Some(mut stage) = self.stage(payoff, wanted)? else {
            return Ok(Vec::new());
        };
        if let Some(finish) = stage.earliest_finish() {
            progress.bound = Some(in_units(payoff.value(&finish)));
        }
        let mut start = self.start(&stage, progress);
        // With no chance at all, everything ties. Leaving that case for last lets probes close options.
        let mut floor = payoff
            .due()
            .map_or(f64::NEG_INFINITY, |_| f64::MIN_POSITIVE);
        if let Some(Start { candidate, .. }) = &start {
            floor = floor.max(payoff.safely_below(candidate.score));
        }
        let mut can_prove = start.as_ref().is_none_or(|it| it.score.is_exact());
        if let Some(Start { score, .. }) =
            start.as_ref().filter(|_| !can_prove && !stage.has_choice())
        {
            progress.bound = Some(in_units(score.high));
            return Err(if score.ran_out_of_memory {
                Halt::OutOfMemory
            } else {
                Halt::Stopped
            });
        }
        if can_prove {
            let Some(tabled) = stage.with_tables(self.best_above(floor))? else {
                return self.any_allocations(wanted, progress);
            };
            stage = tabled;
            if start.as_ref().is_some_and(|start| !stage.accepts(start)) {
                start = self.start(&stage, &mut Progress::default());
                can_prove = start.as_ref().is_none_or(|it| it.score.is_exact());
            }
        }

        let space = stage.space();
        let mut search = stage.search(Aim::Best, floor);
        start
            .iter()
            .for_each(|start| search.offer(&start.candidate));
        if let Some(start) = start.as_ref().filter(|_| !can_prove) {
            search.calibrate(&space, &start.candidate, start.score.middle());
        }
        let (bound, best) = stage.pursue(&mut search, can_prove);
        progress.bound = Some(in_units(bound));
        if let Some(best) = best.filter(|it| {
            start
                .as_ref()
                .is_none_or(|start| it.score > start.score.middle())
        }) {
            self.appraiser
                .learn(&best.allocation, &payoff, Enclosure::exact(best.score));
            progress.best = Some(best.allocation.clone());
        }
        if !search.is_proven(&space) {
            let out_of_memory =
                start.is_some_and(|it| it.score.ran_out_of_memory) || search.is_over();
            return Err(if out_of_memory {
                Halt::OutOfMemory
            } else {
                Halt::Stopped
            });
        }
        let Some(best) = search.record.found.first() else {
            return match payoff {
                Payoff::OnTime(_) => self.any_allocations(wanted, progress),
                Payoff::Cost(_) => Ok(Vec::new()),
            };
        };

        let mut ties = search.among_ties(Record::new(
            Aim::Cheapest(wanted),
            search.record.floor,
            payoff,
        ));
        ties.offer(best);
        let optima = self.conclude(&stage, &mut ties, progress);
        progress
            .notes
            .extend(optima.is_err().then_some(Note::TiesUnsettled));
        optima
    }

    /// The preferred allocations whose chance reaches `floor`, of which `known` is one.
    fn least_spend(
        &self,
        payoff: Payoff,
        floor: f64,
        wanted: usize,
        known: Option<&Allocation>,
        progress: &mut Progress,
    ) -> Optima {
        progress.best = known.cloned();
        let Some(stage) = self.stage(payoff, wanted)? else {
            return Ok(Vec::new());
        };
        let mut starts = self.cheap_starts(&stage, floor);
        progress.best = starts
            .last()
            .map(|it| it.candidate.allocation.clone())
            .or(progress.best.take());
        let aim = match self.problem.goal {
            Goal::Spend { .. } => Aim::LeastSpend(wanted),
            _ => Aim::Cheapest(wanted),
        };
        let cheapest = starts
            .last()
            .filter(|_| wanted == 1 || aim == Aim::LeastSpend(wanted));
        let spend = cheapest.map_or(Amount::MAX, |it| it.candidate.spend[0]);
        let Some(stage) = stage.with_tables(Demand {
            floor,
            spend,
            best_only: false,
        })?
        else {
            return Ok(Vec::new());
        };
        if !starts.iter().all(|start| stage.accepts(start)) {
            starts = self.cheap_starts(&stage, floor);
        }
        let mut search = stage.search(aim, floor);
        for start in &starts {
            search.offer(&start.candidate);
            self.appraiser
                .learn(&start.candidate.allocation, &payoff, start.score);
        }
        let optima = self.conclude(&stage, &mut search, progress);
        let found = search.record.found.first().map(|it| it.spend[0]);
        progress.bound = found
            .into_iter()
            .chain(search.open_spend(&stage.space()))
            .min()
            .map(|it| self.spend_in_units(it));
        optima
    }

    /// Ever cheaper allocations that reach `floor`, by halving the budget's range.
    fn cheap_starts(&self, stage: &Stage, floor: f64) -> Vec<Start> {
        let mut starts = Vec::new();
        let mut slack = self.slack.clone();
        let (mut too_little, mut enough) = (-1, slack[0] + 1);
        for _ in 0..8 {
            let guess = stage
                .guess(&slack)
                .filter(|it| 1.0 - stage.loss(it) > floor - 0.05);
            let start = guess.map(|chosen| stage.judge(chosen, FIRST_SHARE / 4.0));
            match start.filter(|it| it.candidate.score >= floor) {
                Some(start) => {
                    enough = start.candidate.spend[0];
                    starts.push(start);
                }
                None => too_little = slack[0],
            }
            if enough - too_little <= 1 || self.settings.stop.check().is_err() {
                break;
            }
            slack[0] = too_little + (enough - too_little) / 2;
        }
        starts
    }

    /// Asks for an allocation that is a tick earlier than the best so far until there is none.
    fn earliest_finish(
        &self,
        confidence: &Rational,
        wanted: usize,
        progress: &mut Progress,
    ) -> Optima {
        let floor = floor_of(confidence);
        let in_units = |time: Tick| (Rational::from(time) * &self.problem.tick).to_f64().value();
        let Some(stage) = self.stage(Payoff::Cost(self.rates(&Goal::Mean)), 1)? else {
            return Ok(Vec::new());
        };
        let earliest = stage
            .earliest_finish()
            .and_then(|law| law.quantile(floor))
            .unwrap_or(0);
        progress.bound = Some(in_units(earliest));
        let mut best = match stage.guess(&self.slack) {
            Some(chosen) => stage.allocation(&chosen),
            None => match self.any_allocations(1, &mut Progress::default())?.pop() {
                Some(allocation) => allocation,
                None => return Ok(Vec::new()),
            },
        };
        drop(stage);
        let finish = loop {
            progress.best = Some(best.clone());
            let finish = self
                .appraiser
                .quantile(&best, floor, &self.settings.stop, u64::MAX)?;
            let stage = self.stage(Payoff::OnTime(finish - 1), 1)?;
            let Some(stage) = stage
                .map(|it| it.with_tables(self.best_above(floor)))
                .transpose()?
                .flatten()
            else {
                break finish;
            };
            let mut search = stage.search(Aim::Any, floor);
            if let Some(chosen) = stage.guess(&self.slack) {
                let start = stage.judge(chosen, FIRST_SHARE);
                search.calibrate(&stage.space(), &start.candidate, start.score.middle());
                search.offer(&start.candidate);
            }
            match self
                .conclude(&stage, &mut search, &mut Progress::default())?
                .pop()
            {
                Some(earlier) => best = earlier,
                None => break finish,
            }
        };
        let optima = self.least_spend(Payoff::OnTime(finish), floor, wanted, Some(&best), progress);
        progress.bound = Some(in_units(finish));
        progress
            .notes
            .extend(optima.is_err().then_some(Note::TiesUnsettled));
        optima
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
        let ended = search.run(&space, stop, stop);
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
            spend: self.slack[0],
            best_only: true,
        }
    }

    fn stage(&self, payoff: Payoff, wanted: usize) -> Result<Option<Stage<'_>>, Stopped> {
        Stage::new(
            self.network.clone(),
            payoff,
            &self.slack,
            wanted,
            self.settings,
        )
    }

    fn start(&self, stage: &Stage, progress: &mut Progress) -> Option<Start> {
        let start = stage.judge(stage.guess(&self.slack)?, FIRST_SHARE);
        self.appraiser
            .learn(&start.candidate.allocation, &stage.payoff, start.score);
        progress.best = Some(start.candidate.allocation.clone());
        Some(start)
    }

    /// A spend of the first resource that is `extra` above the least.
    fn spend_in_units(&self, extra: Amount) -> f64 {
        (Rational::from(self.least[0] + extra) * &self.problem.resources[0].grain)
            .to_f64()
            .value()
    }

    fn rates(&self, goal: &Goal) -> Rates {
        let float = |number: Rational| number.to_f64().value();
        let (tick, grain) = (&self.problem.tick, &self.problem.resources[0].grain);
        let Goal::Cost {
            overhead,
            penalty,
            reward,
        } = goal
        else {
            return Rates {
                overhead: float(tick.clone()),
                ..Rates::default()
            };
        };
        Rates {
            overhead: float(overhead * tick),
            penalty: float(penalty * tick),
            reward: float(reward * tick),
            due: self
                .problem
                .due
                .as_ref()
                .map_or(0.0, |due| float(due / tick)),
            price: float(grain.clone()),
            base: self.spend_in_units(0),
        }
    }
}

/// The least chance that counts as reaching a confidence.
pub(super) fn floor_of(confidence: &Rational) -> f64 {
    (confidence.to_f64().value() * (1.0 - TIE)).max(f64::MIN_POSITIVE)
}
