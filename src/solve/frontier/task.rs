//! What all searches of one frontier share, and how they score an allocation.

use super::ledger::Step;
use super::prove::conclude;
use crate::model::{Allocation, Amount, Choice, Goal, Problem, Tick};
use crate::solve::appraise::Appraiser;
use crate::solve::meter::{Halt, Meter};
use crate::solve::network::{Network, fits};
use crate::solve::payoff::Payoff;
use crate::solve::scout::Scout;
use crate::solve::search::Aim;
use crate::solve::simulate::Simulation;
use crate::solve::stage::Stage;
use crate::solve::terms::{Terms, floor_of};
use crate::solve::{Figure, Settings, Stop, evaluate};

/// A figure takes this many times the scenarios of an estimate that only compares allocations.
pub const SAMPLING: usize = 16;

/// A problem whose best score is wanted at every budget. The score of a finish is minus its tick.
pub struct Task<'a> {
    pub problem: &'a Problem,
    pub network: &'a Network,
    pub settings: &'a Settings,
    pub terms: Terms<'a>,
    pub payoff: Payoff,
    /// Where the goal is the earliest finish: the chance that it must have.
    pub confidence: Option<f64>,
    /// The budget, or the most that any allocation spends if that is less.
    pub budget: Amount,
}

impl<'a> Task<'a> {
    pub fn new(problem: &'a Problem, network: &'a Network, settings: &'a Settings) -> Self {
        let terms = Terms::of(problem);
        let most = network.decisions.iter().map(|it| it.most_spend(0));
        Self {
            problem,
            network,
            settings,
            payoff: terms.payoff(&problem.goal),
            confidence: match &problem.goal {
                Goal::Finish { confidence } => Some(floor_of(confidence)),
                _ => None,
            },
            budget: terms.slack[0].min(most.sum()),
            terms,
        }
    }

    /// The allocation that ties prefer most among all within the budget, and whether by proof. The
    /// error tells why there is none, unless that is because none exists.
    pub fn first(&self) -> Result<(Step, bool), Option<Halt>> {
        let slack = &self.terms.slack;
        let lowest = self.payoff.due().map_or(f64::MIN, |_| 0.0);
        let cheapest = self.step(self.problem.cheapest(), lowest, false);
        if fits(&cheapest.spend, slack) {
            return Ok((cheapest, true));
        }
        if slack.iter().any(|&it| it < 0) {
            return Err(None);
        }
        let (found, is_first) = match self.first_by_search() {
            Err(Some(halt)) => {
                let [overhead, penalty, reward] = Default::default();
                let spend_alone = Goal::Cost {
                    overhead,
                    penalty,
                    reward,
                };
                let scout = Scout::new(self.problem, self.network, self.settings);
                let found = scout.search(
                    &spend_alone,
                    slack,
                    None,
                    0.0,
                    &self.settings.stop.share(0.4),
                );
                (found.ok_or(halt)?, false)
            }
            searched => searched?,
        };
        Ok((self.step(found, lowest, false), is_first))
    }

    fn first_by_search(&self) -> Result<(Allocation, bool), Option<Halt>> {
        let settings = self.settings.until(self.settings.stop.share(0.3));
        let stage = Stage::new(
            self.network.clone(),
            Payoff::OnTime(-1),
            &self.terms.slack,
            1,
            &settings,
        );
        let stage = stage.map_err(|it| Some(it.into()))?.ok_or(None)?;
        let mut search = stage.search(Aim::Cheapest(1), 0.0);
        let ended = conclude(&stage, &mut search, &settings);
        let found = search.record.found.first().ok_or(ended.err())?;
        Ok((found.allocation.clone(), ended.is_ok()))
    }

    /// Whether just one allocation spends the least of the first resource.
    pub fn is_alone_at_least_spend(&self) -> bool {
        let cheapest = self.problem.cheapest();
        let is_alone = |(options, &pick): (&Vec<Choice>, &usize)| {
            let alike = options
                .iter()
                .filter(|it| it.spend[0] == options[pick].spend[0]);
            alike.count() == 1
        };
        self.problem.decisions.iter().zip(&cheapest).all(is_alone)
    }

    /// What may be spent of each resource at this budget of the first.
    pub fn slack(&self, budget: Amount) -> Vec<Amount> {
        [&[budget], &self.terms.slack[1..]].concat()
    }

    pub fn step(&self, allocation: Allocation, score: f64, is_exact: bool) -> Step {
        let spend = self.problem.spend(&allocation).into_iter();
        Step {
            spend: spend
                .zip(&self.terms.least)
                .map(|(all, least)| all - least)
                .collect(),
            allocation,
            score,
            is_exact,
        }
    }

    /// An allocation with its exact score.
    pub fn evaluate(&self, allocation: Allocation, stop: &Stop) -> Result<Step, Halt> {
        stop.check()?;
        let network = self.network;
        if let Some(floor) = self.confidence {
            let appraiser = Appraiser::new(self.problem, network, self.settings);
            let finish = appraiser.quantile(&allocation, floor, stop, u64::MAX)?;
            return Ok(self.step(allocation, -finish as f64, true));
        }
        let draws = network.draws(&allocation);
        let mut meter = Meter::new(stop, u64::MAX, self.settings.memory_limit / 2);
        meter.is_alone = true;
        let law = evaluate::finish(network, &draws, self.payoff.span(), None, &mut meter)?;
        let charge = self.payoff.charge(&[self.terms.extra(&allocation)]);
        Ok(self.step(allocation, self.payoff.value(&law) - charge, true))
    }

    /// An allocation with its score on scenarios that are the same for all, and are not those of
    /// the figures.
    pub fn estimate(&self, allocation: Allocation) -> Step {
        let (problem, seed) = (self.problem, !self.settings.seed);
        let count = Simulation::affordable(problem) / SAMPLING;
        let sample = Simulation::run(problem, &allocation, count, seed, &Stop::default());
        let value = self.objective(&allocation, &sample).value();
        let score = match (self.confidence, self.payoff) {
            (Some(floor), _) => -sample.quantile(floor).0 as f64,
            (None, Payoff::OnTime(_)) => value,
            (None, Payoff::Cost(_)) => -value,
        };
        self.step(allocation, score, false)
    }

    /// What a simulation of an allocation says of the goal's value.
    pub fn objective(&self, allocation: &[usize], sample: &Simulation) -> Figure {
        match (self.confidence, self.payoff) {
            (Some(floor), _) => {
                let times = <[Tick; 3]>::from(sample.quantile(floor));
                let [value, low, high] = times.map(|it| self.terms.time_in_units(it));
                Figure::Simulated {
                    value,
                    interval: (low, high),
                    samples: sample.samples(),
                    proven: None,
                }
            }
            (None, Payoff::OnTime(due)) => sample.chance(due, None),
            (None, Payoff::Cost(rates)) => {
                let spend = rates.base + self.payoff.charge(&[self.terms.extra(allocation)]);
                sample.mean(|time| spend + rates.of_time(time as f64))
            }
        }
    }

    /// A score in the goal's own units.
    pub fn in_units(&self, score: f64) -> f64 {
        match (self.confidence, self.payoff) {
            (Some(_), _) => self.terms.time_in_units((-score).max(0.0) as Tick),
            (None, Payoff::OnTime(_)) => score.min(1.0),
            (None, Payoff::Cost(_)) => 0.0 - score.min(self.payoff.ceiling()),
        }
    }
}
