//! The searches that settle budgets: one at a time, or all at once from a table.

use super::ledger::{Ledger, Step};
use super::task::Task;
use crate::model::{Amount, Tick};
use crate::solve::meter::Halt;
use crate::solve::payoff::Payoff;
use crate::solve::search::{Aim, Record, Search};
use crate::solve::stage::{Demand, Stage};
use crate::solve::{Settings, Stop};

impl Task<'_> {
    /// The least score that a search looks for. With no chance at all, the first allocation wins.
    pub fn lowest(&self) -> f64 {
        (self.payoff.due()).map_or(f64::NEG_INFINITY, |_| f64::MIN_POSITIVE)
    }

    /// Settles `budget` by the highest score, and then the preferred allocation that ties with it.
    pub fn settle_best(
        &self,
        shared: &Stage,
        budget: Amount,
        ledger: &mut Ledger,
        stop: Stop,
    ) -> Result<(), Halt> {
        let (slack, settings) = (self.slack(budget), self.settings.until(stop));
        let known = Some(ledger.surest(budget).clone()).filter(|it| it.is_exact);
        let floors = known.iter().map(|it| self.payoff.safely_below(it.score));
        let floor = floors.fold(self.lowest(), f64::max);
        let demand = Demand {
            floor,
            spend: budget,
            best_only: true,
        };
        if let Some(stage) = shared.within(&slack, &settings)?.with_tables(demand)? {
            let mut search = stage.search(Aim::Best, floor);
            if let Some(start) = known.and_then(|it| stage.recall(&it.allocation, it.score)) {
                search.offer(&start);
            }
            let (bound, best) = stage.pursue(&mut search, true);
            ledger.cap(budget, bound + self.payoff.tolerance(bound));
            best.iter().for_each(|it| ledger.offer(Step::from(&**it)));
            verdict(&stage, &search)?;
            if let Some(best) = search.record.found.first() {
                let record = Record::new(Aim::Cheapest(1), search.record.floor, self.payoff);
                let mut ties = search.among_ties(record);
                ties.offer(best);
                let ended = conclude(&stage, &mut ties, &settings);
                (ties.record.found.iter()).for_each(|it| ledger.offer(Step::from(&**it)));
                ended?;
            }
        }
        ledger.settle(budget);
        Ok(())
    }

    /// Settles `budget` by the earliest finish with a chance of `floor`, and then the preferred
    /// allocation at that time. That it is the cheapest also bounds every budget below it.
    pub fn settle_finish(
        &self,
        floor: f64,
        budget: Amount,
        ledger: &mut Ledger,
        stop: Stop,
    ) -> Result<(), Halt> {
        let (slack, settings) = (self.slack(budget), self.settings.until(stop));
        let find = |aim: Aim, time: Tick, known: Option<&Step>| {
            let network = self.network.clone();
            let slack = known.map_or(slack.clone(), |it| self.slack(it.spend[0]));
            let demand = Demand {
                floor,
                spend: slack[0],
                best_only: aim == Aim::Any,
            };
            let stage = Stage::new(network, Payoff::OnTime(time), &slack, 1, &settings)?;
            let Some(Some(stage)) = stage.map(|it| it.with_tables(demand)).transpose()? else {
                return Ok(None);
            };
            let mut search = stage.search(aim, floor);
            let start = match known {
                Some(known) => stage.locate(&known.allocation),
                None => stage.guess(&slack),
            };
            if let Some(start) = start.map(|chosen| stage.judge(chosen, 0.5)) {
                search.calibrate(&stage.space(), &start.candidate, start.score.middle());
                search.offer(&start.candidate);
            }
            conclude(&stage, &mut search, &settings)?;
            Ok::<_, Halt>(search.record.found.pop().map(|it| it.allocation.clone()))
        };
        let mut known = Step::clone(ledger.surest(budget));
        if !known.is_exact {
            known = self.evaluate(known.allocation, &settings.stop)?;
            ledger.offer(known.clone());
        }
        while known.score < ledger.bound(budget) {
            match find(Aim::Any, -known.score as Tick - 1, None)? {
                Some(earlier) => known = self.evaluate(earlier, &settings.stop)?,
                None => ledger.cap(budget, known.score),
            }
            ledger.offer(known.clone());
        }
        if let Some(preferred) = find(Aim::Cheapest(1), -known.score as Tick, Some(&known))? {
            known = self.step(preferred, known.score, true);
        }
        ledger.cap(known.spend[0] - 1, known.score - 1.0);
        ledger.offer(known);
        ledger.settle(budget);
        Ok(())
    }
}

/// Settles every budget up to the stage's own if all its choices are one table, and tells whether so.
pub fn settle_table(
    stage: &Stage,
    budget: Amount,
    ledger: &mut Ledger,
    stop: &Stop,
) -> Result<bool, Halt> {
    let Some(rows) = stage.table(stop) else {
        return Ok(false);
    };
    for row in rows {
        ledger.offer(Step::from(&*row?));
    }
    ledger.settle_range(ledger.least(), budget);
    Ok(true)
}

/// Runs a search to its end.
pub fn conclude(stage: &Stage, search: &mut Search, settings: &Settings) -> Result<(), Halt> {
    search.run(&stage.space(), &settings.stop, &settings.stop)?;
    verdict(stage, search)
}

/// Why a search's record is not final, if it isn't.
fn verdict(stage: &Stage, search: &Search) -> Result<(), Halt> {
    match (search.is_proven(&stage.space()), search.is_over()) {
        (true, _) => Ok(()),
        (false, true) => Err(Halt::OutOfMemory),
        (false, false) => Err(Halt::Stopped),
    }
}
