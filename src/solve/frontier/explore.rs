//! Shares the time between finding good allocations across the range and proving them.

use std::collections::{BTreeMap, BTreeSet};
use std::time::{Duration, Instant};

use super::ledger::{Ledger, Step};
use super::prove::settle_table;
use super::select::{Request, Selection, select};
use super::target::Target;
use super::task::Task;
use crate::model::Amount;
use crate::solve::Stop;
use crate::solve::meter::Halt;
use crate::solve::stage::{Demand, Stage};

/// After this many searches in a row have run out of time, the scout gets a turn.
const FAILURES: usize = 3;
/// How long the scout waits for another gain, in the time that its last took.
const PATIENCE: f64 = 1.0;

/// The work on one frontier.
pub struct Explorer<'a> {
    pub task: &'a Task<'a>,
    pub ledger: Ledger,
    pub target: &'a Target,
    pub request: Request,
    /// All that there was at the start.
    pub time: Duration,
    /// Whether an exact evaluation has turned out to be beyond reach, so that none is tried again.
    pub is_wide: bool,
    /// Whether more memory would have settled more.
    pub ran_out_of_memory: bool,
    /// About how long the figures of one point take.
    pub figure_time: Duration,
    /// About how long a quick guess takes.
    pub guess_time: Duration,
    /// The greatest budget at which no allocation was found to have a chance worth the name.
    pub hopeless: Option<Amount>,
}

impl<'a> Explorer<'a> {
    pub fn new(task: &'a Task<'a>, mut ledger: Ledger, target: &'a Target, most: usize) -> Self {
        if let Some(certain) = target.certain() {
            ledger.offer(Step::clone(certain));
        }
        Self {
            task,
            ledger,
            target,
            request: Request {
                budget: task.budget,
                most,
                mark: target.floor(),
            },
            time: task.settings.stop.remaining(),
            is_wide: false,
            ran_out_of_memory: false,
            figure_time: Duration::ZERO,
            guess_time: Duration::ZERO,
            hopeless: None,
        }
    }

    pub fn selection(&self) -> Selection {
        select(&self.ledger, &self.request)
    }

    /// Works until the list is proven, or only the time for its bounds and figures is left. Proofs
    /// need the ledger's first allocation to be the first of all, which `is_first` tells.
    pub fn run(&mut self, is_first: bool) {
        if self.ledger.least() == 0 && self.task.is_alone_at_least_spend() {
            self.ledger.settle_range(0, 0);
        }
        if !is_first || self.prove().is_err() {
            // Where memory is short, the time limit may be far off.
            let patience = if self.ran_out_of_memory {
                PATIENCE
            } else {
                f64::INFINITY
            };
            self.scout(&self.before_figures(), patience);
        }
    }

    /// Stops when only the time for the bounds and the figures is left.
    pub fn before_figures(&self) -> Stop {
        let points = self.ledger.steps().min(self.request.most) as u32;
        self.before_figures_of(points)
    }

    pub fn before_figures_of(&self, points: u32) -> Stop {
        // Simulated figures can make do with less, and exact ones can't.
        let most = self.time / if self.is_wide { 8 } else { 3 };
        let figures = (points * self.figure_time).min(most);
        let stop = &self.task.settings.stop;
        stop.after(stop.remaining().saturating_sub(figures + self.time / 12))
    }

    /// Fails if the list is not proven by the end.
    fn prove(&mut self) -> Result<(), Halt> {
        let (task, stop) = (self.task, &self.task.settings.stop);
        let (slack, merging) = (
            task.slack(task.budget),
            task.settings.until(stop.share(0.4)),
        );
        let stage = Stage::new(task.network.clone(), task.payoff, &slack, 1, &merging)?;
        let stage = stage.ok_or(Halt::OutOfWork)?;
        let is_by_score = task.confidence.is_none();
        if is_by_score
            && settle_table(&stage, task.budget, &mut self.ledger, &stop.share(0.5)) == Ok(true)
        {
            return Ok(());
        }
        self.survey(&stage);
        if self.is_wide && !self.ledger.best(task.budget).is_exact {
            return Err(Halt::OutOfWork);
        }
        let (mut turns, started) = (Turns::default(), Instant::now());
        self.take_turn(&stage, &mut turns)?;

        // Tables for every budget at once may cost more than the points are worth, so they get a
        // share of what those would take one by one.
        let one_by_one = started.elapsed() * self.selection().open.len() as u32;
        let tabling = task.settings.until(stop.share(0.25).after(one_by_one / 2));
        let demand = Demand {
            floor: task.lowest(),
            spend: task.budget,
            best_only: false,
        };
        let tabled = task
            .payoff
            .due()
            .and_then(|_| stage.within(&slack, &tabling).ok());
        let tabled = tabled.and_then(|it| it.with_tables(demand).ok()?);
        if let Some(tabled) = &tabled {
            let stop = self.before_figures();
            settle_table(tabled, task.budget, &mut self.ledger, &stop)?;
        }
        while self.take_turn(tabled.as_ref().unwrap_or(&stage), &mut turns)? {}
        Ok(())
    }

    /// Searches one open budget, and tells whether there was any. Each gets a turn before any gets a
    /// longer one.
    fn take_turn(&mut self, stage: &Stage, turns: &mut Turns) -> Result<bool, Halt> {
        let open = self.open_budgets();
        let last_turn = |budget: &Amount| turns.failed.get(budget).copied().unwrap_or_default();
        let Some(budget) = open.iter().copied().min_by_key(last_turn) else {
            return Ok(false);
        };
        let stop = self.before_figures();
        stop.check()?;
        if last_turn(&budget) == Duration::MAX {
            self.ran_out_of_memory = true;
            return Err(Halt::OutOfMemory);
        }
        let turn = (stop.remaining() / open.len() as u32).max(self.time / 40);
        let turn = turn.max(last_turn(&budget).saturating_mul(3));
        let ended = match self.task.confidence {
            Some(floor) => {
                self.task
                    .settle_finish(floor, budget, &mut self.ledger, stop.after(turn))
            }
            None => self
                .task
                .settle_best(stage, budget, &mut self.ledger, stop.after(turn)),
        };
        let Err(halt) = ended else {
            turns.in_a_row = 0;
            return Ok(true);
        };
        turns.failed.insert(
            budget,
            if halt == Halt::Stopped {
                turn
            } else {
                Duration::MAX
            },
        );
        turns.in_a_row += 1;
        if turns.in_a_row >= FAILURES && !turns.scout_is_spent {
            turns.in_a_row = 0;
            turns.scout_is_spent = !self.scout(&stop.share(0.6), PATIENCE);
        }
        Ok(true)
    }

    fn open_budgets(&self) -> Vec<Amount> {
        let mut open = self.selection().open;
        // While it looks as if every point will be shown, a search at the far end of a step does
        // for all of it.
        if 2 * self.ledger.steps() < self.request.most {
            for budget in &mut open {
                *budget = self
                    .ledger
                    .next_spend(*budget)
                    .map_or(self.task.budget, |it| it - 1);
            }
            let mut seen = BTreeSet::new();
            open.retain(|&it| seen.insert(it));
        }
        open
    }
}

/// How the searches have fared.
#[derive(Default)]
struct Turns {
    /// For each budget, the time that was not enough; all of it where memory was short.
    failed: BTreeMap<Amount, Duration>,
    in_a_row: usize,
    /// Whether the scout's last turn gave no gain.
    scout_is_spent: bool,
}
