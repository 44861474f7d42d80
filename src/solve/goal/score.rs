//! The goals that make one score as large as it can be: the chance, the mean and the cost.

use super::{Engine, FIRST_SHARE, Optima, Progress};
use crate::solve::Note;
use crate::solve::evaluate::Enclosure;
use crate::solve::meter::Halt;
use crate::solve::payoff::Payoff;
use crate::solve::search::{Aim, Record};
use crate::solve::stage::{Stage, Start};

impl Engine<'_> {
    /// First the highest score, and then the preferred allocations among those that tie with it.
    pub(super) fn maximize(
        &self,
        payoff: Payoff,
        wanted: usize,
        progress: &mut Progress,
    ) -> Optima {
        let in_units = |score: f64| payoff.in_units(score);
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

    fn start(&self, stage: &Stage, progress: &mut Progress) -> Option<Start> {
        let start = stage.judge(self.opening(stage)?, FIRST_SHARE);
        self.appraiser
            .learn(&start.candidate.allocation, &stage.payoff, start.score);
        progress.best = Some(start.candidate.allocation.clone());
        Some(start)
    }
}
