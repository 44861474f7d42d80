//! The goals that ask for a confidence: the least spend and the earliest finish.

use super::{Engine, FIRST_SHARE, Optima, Progress};
use crate::model::{Allocation, Amount, Goal, Rational};
use crate::solve::Note;
use crate::solve::payoff::Payoff;
use crate::solve::search::Aim;
use crate::solve::stage::{Demand, Stage, Start};
use crate::solve::terms::floor_of;

impl Engine<'_> {
    /// The preferred allocations whose chance reaches `floor`, of which `known` is one.
    pub(super) fn least_spend(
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
            .map(|it| self.terms.spend_in_units(it));
        optima
    }

    /// Ever cheaper allocations that reach `floor`, by halving the budget's range.
    fn cheap_starts(&self, stage: &Stage, floor: f64) -> Vec<Start> {
        let led = self.lead.and_then(|it| stage.nearest(self.network, it));
        let start = led.map(|chosen| stage.judge(chosen, FIRST_SHARE));
        let mut starts = Vec::from_iter(start.filter(|it| it.candidate.score >= floor));
        let mut slack = self.terms.slack.clone();
        let (mut too_little, mut enough) = (-1, slack[0] + 1);
        if let Some(start) = starts.first() {
            if matches!(self.problem.goal, Goal::Spend { .. }) {
                return starts;
            }
            enough = start.candidate.spend[0];
            slack[0] = (enough - 1).max(0);
        }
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
    pub(super) fn earliest_finish(
        &self,
        confidence: &Rational,
        wanted: usize,
        progress: &mut Progress,
    ) -> Optima {
        let floor = floor_of(confidence);
        let in_units = |time| self.terms.time_in_units(time);
        let Some(stage) = self.stage(self.terms.payoff(&Goal::Mean), 1)? else {
            return Ok(Vec::new());
        };
        let earliest = stage
            .earliest_finish()
            .and_then(|law| law.quantile(floor))
            .unwrap_or(0);
        progress.bound = Some(in_units(earliest));
        let guess = || Some(stage.allocation(&stage.guess(&self.terms.slack)?));
        let mut best = match self.lead.cloned().or_else(guess) {
            Some(allocation) => allocation,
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
            self.settings.watch.found(in_units(finish));
            let stage = self.stage(Payoff::OnTime(finish - 1), 1)?;
            let Some(stage) = stage
                .map(|it| it.with_tables(self.best_above(floor)))
                .transpose()?
                .flatten()
            else {
                break finish;
            };
            let mut search = stage.search(Aim::Any, floor);
            if let Some(chosen) = stage.guess(&self.terms.slack) {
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
}
