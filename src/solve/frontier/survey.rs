//! Good allocations across the whole range, without a proof that they are best.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use super::explore::Explorer;
use super::select::spread;
use super::task::SAMPLING;
use crate::model::{Allocation, Amount};
use crate::solve::Stop;
use crate::solve::meter::Halt;
use crate::solve::scout::Scout;
use crate::solve::stage::Stage;

/// How many budgets get a quick guess before any proof is tried, and how many the scout visits.
const GUESSED: usize = 9;
const SCOUTED: usize = 32;
/// A chance below this is lost among the scenarios, so that sampling can't improve it.
const UNSEEN: f64 = 1e-4;

impl Explorer<'_> {
    /// Guesses at the budget, and then evenly up to what that guess spends. Scoring can be slow, so
    /// it waits until the whole range has guesses.
    pub fn survey(&mut self, stage: &Stage) {
        let (task, started) = (self.task, Instant::now());
        let stop = task.settings.stop.share(0.2);
        let guess = |budget: Amount, share: f64| {
            let (slack, settings) = (task.slack(budget), task.settings.until(stop.share(share)));
            let stage = stage.within(&slack, &settings).ok()?;
            Some((budget, stage.allocation(&stage.guess(&slack)?)))
        };
        let mut guesses = Vec::from_iter(guess(task.budget, 0.3));
        let (least, count) = (self.ledger.least(), GUESSED.min(self.request.most));
        let top = guesses.first().map(|it| task.terms.extra(&it.1));
        let budgets = spread(
            least,
            top.filter(|&it| it > least).unwrap_or(task.budget),
            count,
        );
        for (index, &budget) in budgets.iter().enumerate().skip(1) {
            if !self.ledger.is_settled(budget) {
                guesses.extend(guess(budget, 1.0 / (budgets.len() - index) as f64));
            }
        }
        self.guess_time = started.elapsed() / guesses.len().max(1) as u32;
        for (budget, allocation) in guesses {
            self.enter(budget, allocation);
        }
    }

    /// Lets the scout improve on the best known at the budget, and then at other open ones. It tells
    /// whether that gave a gain.
    pub fn scout(&mut self, stop: &Stop, patience: f64) -> bool {
        let task = self.task;
        let scout = Scout::new(task.problem, task.network, task.settings);
        let goal = super::goal_of_points(&task.problem.goal);
        let visit = |explorer: &mut Self, budget: Amount, stop: Stop| {
            let known = explorer.ledger.best(budget).allocation.clone();
            stop.check().ok()?;
            let found = scout.search(goal, &task.slack(budget), Some(&known), patience, &stop)?;
            explorer.enter(budget, found);
            Some(explorer.ledger.best(budget).allocation != known)
        };
        let count = SCOUTED.min(self.request.most);
        let mut gained = !self.ledger.is_settled(task.budget)
            && visit(self, task.budget, stop.share(0.15)) == Some(true);

        let low = self
            .hopeless
            .map_or(self.ledger.least(), |it| it.min(self.top()));
        let mut budgets = self.selection().open;
        budgets.extend(spread(low, self.top(), count));
        let mut seen = BTreeSet::new();
        budgets.retain(|&it| it < self.top() && self.is_worth_sampling(it) && seen.insert(it));
        budgets.truncate(count - 1);
        for (index, &budget) in budgets.iter().enumerate() {
            let left = budgets[index..]
                .iter()
                .filter(|&&it| self.is_worth_sampling(it))
                .count();
            let points = (self.ledger.steps() + left).min(self.request.most);
            let time = self
                .before_figures_of(points as u32)
                .remaining()
                .min(stop.remaining());
            if self.is_worth_sampling(budget) {
                // In less time than a guess takes, the scout would find nothing.
                let turn = (time / left as u32).max(self.guess_time).min(time);
                gained |= visit(self, budget, stop.after(turn)) == Some(true);
            }
        }
        gained
    }

    /// The greatest spend that is known to be of use.
    fn top(&self) -> Amount {
        let spend = self.ledger.best(self.task.budget).spend[0];
        if spend > self.ledger.least() {
            spend
        } else {
            self.task.budget
        }
    }

    fn is_worth_sampling(&self, budget: Amount) -> bool {
        Some(budget) > self.hopeless && !self.ledger.is_settled(budget)
    }

    /// Scores what was found within `budget`, exactly while that is in reach, and offers it.
    fn enter(&mut self, budget: Amount, allocation: Allocation) {
        let task = self.task;
        let mut started = Instant::now();
        let exact = match self.is_wide {
            true => Err(Halt::OutOfWork),
            false => task.evaluate(
                allocation.clone(),
                &task.settings.stop.after(self.time / 20),
            ),
        };
        let step = exact.unwrap_or_else(|halt| {
            if !std::mem::replace(&mut self.is_wide, true) {
                self.ran_out_of_memory = halt == Halt::OutOfMemory;
                self.figure_time = Duration::ZERO;
            }
            started = Instant::now();
            task.estimate(allocation)
        });
        let time = started.elapsed() * if step.is_exact { 1 } else { SAMPLING as u32 };
        self.figure_time = self.figure_time.max(time);
        self.ledger.offer(step);
        if task.payoff.due().is_some()
            && self.ledger.best(budget).score < UNSEEN
            && budget < self.top()
        {
            self.hopeless = self.hopeless.max(Some(budget));
        }
    }
}
