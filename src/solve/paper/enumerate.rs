//! Algorithm 1: every allocation within the budget, each evaluated by conditioning.

use std::collections::BTreeMap;

use super::cases::{Case, drawn};
use super::front::Picks;
use super::leaders::{Leaders, Merit};
use super::purse::{Purse, fallback};
use super::watch::Watch;
use crate::model::{Amount, Goal, Problem, Rational, Tick};
use crate::plan::{Decomposition, Subnetwork};
use crate::solve::terms::floor_of;
use crate::solve::{Outcome, Refusal, Settings, Stopped};

/// Solves `problem` by Algorithm 1, which takes every feature and goal.
pub(crate) fn enumerate(
    problem: &Problem,
    plan: &Decomposition,
    settings: &Settings,
) -> Result<Outcome, Refusal> {
    if problem.goal.needs_due() && problem.due.is_none() {
        return Err(Refusal::NoDueDate);
    }
    let watch = Watch {
        stop: settings.stop.clone(),
        memory_limit: settings.memory_limit,
    };
    let mut judge = Judge {
        problem,
        plan,
        watch: &watch,
        case: Case::new(problem, plan),
    };
    let decisions: Vec<usize> = (0..problem.decisions.len()).collect();
    let mut leaders = Leaders::new(settings.optima);
    let run = Purse::of(problem).each_choice(&decisions, &watch, |allocation, extra| {
        if let Some(merit) = judge.merit(allocation, extra)? {
            leaders.offer(merit, || Picks::new(&decisions, allocation, extra));
        }
        Ok(())
    });
    let optima = leaders.finish(decisions.len());
    Ok(match run {
        Ok(()) if optima.is_empty() => Outcome::Infeasible,
        Ok(()) => Outcome::Optimal(optima),
        Err(Stopped) => Outcome::Stopped {
            best: optima.into_iter().next().or_else(|| fallback(problem)),
            bound: None,
        },
    })
}

/// Times in increasing order, each of which can happen, with their probabilities.
type Finishes = Vec<(Tick, f64)>;

/// Works out the goal's value for one allocation at a time.
struct Judge<'a> {
    problem: &'a Problem,
    plan: &'a Decomposition,
    watch: &'a Watch,
    case: Case<'a>,
}

impl Judge<'_> {
    /// `None` if the allocation falls short of the goal's confidence.
    fn merit(&mut self, allocation: &[usize], extra: &[Amount]) -> Result<Option<Merit>, Stopped> {
        let problem = self.problem;
        Ok(match &problem.goal {
            Goal::Probability => Some(Merit::rounded(self.on_time(allocation)?)),
            Goal::Spend { confidence } => {
                (self.on_time(allocation)? >= floor_of(confidence)).then(|| Merit::least(extra[0]))
            }
            Goal::Finish { confidence } => {
                let finishes = self.finishes(allocation)?;
                Some(Merit::least(quantile(&finishes, confidence)))
            }
            Goal::Mean => {
                let mean = expect(&self.finishes(allocation)?, |ticks| ticks as f64);
                Some(Merit::rounded(-mean))
            }
            Goal::Cost {
                overhead,
                penalty,
                reward,
            } => {
                let finishes = self.finishes(allocation)?;
                let spend = problem.spend(allocation)[0];
                Some(cost(problem, spend, &finishes, [overhead, penalty, reward]))
            }
        })
    }

    /// Equation 8, multiplied over the subnetworks.
    fn on_time(&mut self, allocation: &[usize]) -> Result<f64, Stopped> {
        let due = self.problem.due_tick().unwrap_or(Tick::MAX);

        let mut product = f64::from(due >= 0);
        for subnetwork in &self.plan.subnetworks {
            let mut total = 0.0;
            self.each_case(subnetwork, allocation, |case, free| {
                let factors = (free.iter()).map(|&a| case.on_time(a, allocation[a], due));
                if case.rest <= due {
                    total += case.probability * factors.product::<f64>();
                }
                Ok(())
            })?;
            product *= total;
        }
        Ok(product)
    }

    /// Equation 8 for every due date at once.
    fn finishes(&mut self, allocation: &[usize]) -> Result<Finishes, Stopped> {
        let watch = self.watch;
        let mut project = vec![(0, 1.0)];
        for subnetwork in &self.plan.subnetworks {
            let mut total = BTreeMap::<Tick, f64>::new();
            self.each_case(subnetwork, allocation, |case, free| {
                let mut given = vec![(case.rest, case.probability)];
                for &activity in free {
                    watch.check()?;
                    let mut through: Finishes =
                        case.finishes(activity, allocation[activity]).collect();
                    through.sort_by_key(|&(time, _)| time);
                    given = later(&given, &through);
                }
                for (time, probability) in given {
                    *total.entry(time).or_default() += probability;
                }
                watch.admit(project.len() + total.len(), 64)
            })?;
            project = later(&project, &Vec::from_iter(total));
        }
        Ok(project)
    }

    fn each_case(
        &mut self,
        subnetwork: &Subnetwork,
        allocation: &[usize],
        mut visit: impl FnMut(&Case, &[usize]) -> Result<(), Stopped>,
    ) -> Result<(), Stopped> {
        let free = self.case.free(subnetwork);
        let options: Vec<usize> = (drawn(self.problem, subnetwork))
            .map(|decision| allocation[decision])
            .collect();
        (self.case).each(subnetwork, &options, self.watch, |case| visit(case, &free))
    }
}

/// The later of two independent times. Nothing is subtracted, so tiny chances keep their digits.
fn later(a: &[(Tick, f64)], b: &[(Tick, f64)]) -> Finishes {
    let earliest = a[0].0.max(b[0].0);
    let mut sides = [a.iter().peekable(), b.iter().peekable()];
    let mut before = [0.0; 2];
    let mut result = Vec::new();
    while let Some(time) = (sides.iter_mut().filter_map(|side| Some(side.peek()?.0))).min() {
        let at = sides.each_mut().map(|side| {
            std::iter::from_fn(|| side.next_if(|point| point.0 == time))
                .map(|point| point.1)
                .sum::<f64>()
        });
        if time >= earliest {
            result.push((time, at[0] * (before[1] + at[1]) + before[0] * at[1]));
        }
        before = [before[0] + at[0], before[1] + at[1]];
    }
    result
}

fn quantile(finishes: &Finishes, confidence: &Rational) -> Tick {
    let last = finishes[finishes.len() - 1].0;

    let (needed, mut so_far) = (floor_of(confidence), 0.0);
    let reached = finishes.iter().find(|(_, probability)| {
        so_far += probability;
        so_far >= needed
    });
    reached.map_or(last, |&(time, _)| time)
}

fn expect(finishes: &Finishes, value: impl Fn(Tick) -> f64) -> f64 {
    finishes.iter().map(|&(time, p)| p * value(time)).sum()
}

fn cost(problem: &Problem, spend: Amount, finishes: &Finishes, rates: [&Rational; 3]) -> Merit {
    let float = |number: Rational| number.to_f64().value();
    let [overhead, penalty, reward] = rates.map(|rate| float(rate * &problem.tick));
    let due = (problem.due.as_ref()).map_or(0.0, |due| float(due / &problem.tick));
    let paid = float(&problem.resources[0].grain * Rational::from(spend))
        + overhead * expect(finishes, |time| time as f64)
        + penalty * expect(finishes, |time| (time as f64 - due).max(0.0));
    let earned = reward * expect(finishes, |time| (due - time as f64).max(0.0));
    // Where the reward cancels the rest, rounding errors dwarf a margin taken from the difference.
    let mut merit = Merit::rounded(earned - paid);
    merit.margin = merit.margin.max(64.0 * f64::EPSILON * earned);
    merit
}
