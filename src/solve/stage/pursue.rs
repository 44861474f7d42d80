//! Shares the time between the proof and a bound to fall back on.

use std::sync::Arc;
use std::time::Duration;

use super::{SIDE_WORK, Stage};
use crate::solve::Stop;
use crate::solve::search::{Aim, Candidate, Record, Search};
use crate::solve::watch::BETWEEN_POSTS;

impl Stage<'_> {
    /// Runs a search for the best score. When that takes long, it also spends some time on proving
    /// that nothing is better by a margin, which is quicker; it gives the lowest such bound, and
    /// the best allocation met on the way.
    ///
    /// Those side searches never feed the main one, so a proof doesn't depend on the clock.
    pub fn pursue(&self, search: &mut Search, can_prove: bool) -> (f64, Option<Arc<Candidate>>) {
        let (space, stop) = (self.space(), &self.settings.stop);
        let slice = (stop.remaining() / 20).min(Duration::from_secs(1));
        let mut bound = f64::INFINITY;
        let mut best = Record::new(Aim::Best, f64::NEG_INFINITY, self.payoff);
        let mut side: Option<Search> = None;
        let mut main_time = 8 * slice;
        let last_stretch = stop.remaining() / 6;
        let mut margin: Option<f64> = None;
        let mut steps = [0.99, 0.96, 0.9, 0.8].into_iter();
        while stop.check().is_ok() && !search.is_over() {
            if can_prove && !self.advance(search, &stop.after(main_time)) {
                break;
            }
            main_time = slice;
            let Some(known) = search.record.found.first().cloned() else {
                if can_prove { continue } else { break }
            };
            best.offer(&known);
            bound = bound.min(search.open_bound(&space));
            let score = best.found[0].score;
            let pass = side.get_or_insert_with(|| {
                // A first step that gains little is the likeliest to be finished.
                let share = steps.next().unwrap_or(0.6);
                let next = margin.map_or(bound - score, |it| it.min(bound - score)) * share;
                margin = Some(next);
                search.among_open(Record::new(Aim::Best, score + next, self.payoff), SIDE_WORK)
            });
            // The nearer the time limit, the less likely a proof and the more a bound is worth.
            let side_share = if stop.remaining() < last_stretch {
                1.0
            } else {
                0.1
            };
            let _ = pass.run(&space, &stop.after(slice.mul_f64(side_share)), stop);
            pass.record.found.iter().for_each(|found| {
                best.offer(found);
            });
            let cleared = pass.record.floor + self.payoff.tolerance(pass.record.floor) * 2.0;
            bound = bound.min(pass.open_bound(&space).max(cleared));
            self.post(&best, bound.max(score));
            if pass.is_over() {
                side = None;
                if !can_prove && margin.is_some_and(|it| it <= 1e6 * self.payoff.tolerance(score)) {
                    break;
                }
            }
        }
        search.record.found.iter().for_each(|found| {
            best.offer(found);
        });
        let score = best
            .found
            .first()
            .map_or(search.record.floor, |it| it.score);
        (
            bound.min(search.open_bound(&space)).max(score),
            best.found.pop(),
        )
    }

    /// Runs the main search until `pause`, and tells whether there is more to do and time for it.
    fn advance(&self, search: &mut Search, pause: &Stop) -> bool {
        let (space, stop) = (self.space(), &self.settings.stop);
        loop {
            if search
                .run(&space, &pause.after(BETWEEN_POSTS), stop)
                .is_err()
                || search.is_over()
            {
                return false;
            }
            self.post(
                &search.record,
                search.open_bound(&space).max(search.record.floor),
            );
            if pause.check().is_err() {
                return true;
            }
        }
    }

    fn post(&self, record: &Record, bound: f64) {
        let (watch, payoff) = (&self.settings.watch, &self.payoff);
        if let Some(best) = record.found.first().filter(|it| it.is_exact) {
            watch.found(payoff.in_units(best.score));
        }
        watch.proved(payoff.in_units(bound), payoff.due().is_some());
    }
}
