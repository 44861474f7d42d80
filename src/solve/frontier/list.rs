//! Makes answers of the selected points, each claiming no more than is proven of it.

use std::sync::Arc;

use super::explore::Explorer;
use super::figures::{Assessor, Route};
use super::ledger::Step;
use super::{Curve, Mark, why_unproven};
use crate::solve::{Answer, Appraisal, Figure, Note, Status};

/// A selected point.
struct Entry {
    step: Arc<Step>,
    is_settled: bool,
}

impl Explorer<'_> {
    pub fn list(&self, assessor: &Assessor) -> Curve {
        let (entries, mut is_proven, is_thinned) = self.entries();
        let bounds = self.bounds(&Vec::from_iter(entries.iter().map(|it| &*it.step)));
        let route = |entry: &Entry| match (entry.step.is_exact, entry.is_settled, self.is_wide) {
            (true, ..) | (_, true, false) => Route::Exact,
            (_, false, true) => Route::Sampled(self.figure_time),
            _ => Route::ExactIfCheap,
        };
        let subjects: Vec<_> = entries
            .iter()
            .map(|it| (&it.step.allocation, route(it)))
            .collect();
        let reaches = |it: &Entry| self.target.is_met(&it.step.allocation, it.step.score);
        let kept = entries.iter().position(reaches);
        let (cheapest, appraisals) = assessor.all(&subjects, kept);
        let has_all_figures = appraisals.iter().all(Option::is_some);
        is_proven &= has_all_figures;

        let note = why_unproven(self.ran_out_of_memory, self.task.settings);
        let (mut points, mut mark) = (Vec::new(), None);
        let mut to_beat = f64::NEG_INFINITY;
        for (place, (entry, best)) in entries.iter().zip(appraisals).enumerate() {
            let Some(best) = best else { continue };
            let value = best.objective.value();
            let merit = if self.task.payoff.due().is_some() {
                value
            } else {
                -value
            };
            let is_optimal = entry.is_settled && matches!(best.objective, Figure::Exact { .. });
            let is_marked = mark.is_none() && self.target.is_met(&best.allocation, value);
            is_proven &= is_optimal;
            // Fresh scenarios can show that a dearer allocation is no better after all.
            if merit <= to_beat && !is_optimal && !is_marked {
                continue;
            }
            to_beat = to_beat.max(merit);
            if is_marked {
                let below = entry.step.spend[0] - 1;
                let is_least = below < self.ledger.least()
                    || self.ledger.is_settled(below)
                    || self.target.certain().is_some();
                mark = Some(Mark {
                    point: points.len(),
                    proven: is_optimal && is_least && kept == Some(place),
                });
            }
            let doubt = (!is_optimal).then(|| (bounds[place], note.clone()));
            points.push(answer(best, &cheapest, doubt));
        }
        Curve {
            status: if is_proven {
                Status::Optimal
            } else {
                Status::Feasible
            },
            points,
            is_thinned: is_thinned || !has_all_figures,
            mark,
            notes: Vec::from_iter((!is_proven).then_some(note)),
        }
    }

    /// The points, whether that is the right list by proof, and whether it is thinned.
    fn entries(&self) -> (Vec<Entry>, bool, bool) {
        let selection = self.selection();
        let entry = |step: Arc<Step>| Entry {
            is_settled: self.ledger.is_settled(step.spend[0]),
            step,
        };
        let mut entries: Vec<_> = selection.points.into_iter().map(entry).collect();
        let mut is_thinned = selection.is_thinned;
        if let Some(certain) = self.target.certain() {
            // It may lie past the last point, if that one only ties with it.
            entries.retain(|it| it.step.spend[0] < certain.spend[0]);
            is_thinned |= entries.len() >= self.request.most;
            entries.truncate(self.request.most - 1);
            entries.push(Entry {
                step: certain.clone(),
                is_settled: self.target.is_settled(),
            });
        }
        (
            entries,
            selection.open.is_empty() && self.target.is_settled(),
            is_thinned,
        )
    }
}

/// A point as an answer. Without a proof, `doubt` has its bound and the reason.
fn answer(best: Appraisal, cheapest: &Appraisal, doubt: Option<(f64, Note)>) -> Answer {
    let is_cheapest = best.allocation == cheapest.allocation;
    let (bound, note) = doubt.unzip();
    Answer {
        status: bound.map_or(Status::Optimal, |_| Status::Feasible),
        bound: bound.or(Some(best.objective.value())),
        optima: Vec::new(),
        more_optima: false,
        cheapest: Some(if is_cheapest { &best } else { cheapest }.clone()),
        best: Some(best),
        closest: None,
        parts: Vec::new(),
        notes: Vec::from_iter(note),
    }
}
