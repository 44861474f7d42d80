//! Policies: on a chain, each option is chosen as its activity starts.
//!
//! Equation 1 of the paper gives each chain's chance at every budget. The ordinary solver then
//! splits the budget among the chains and the other subnetworks, whose options stay fixed.

mod levels;
mod outline;
mod policy;
mod rules;
mod table;

use std::time::Duration;

pub(crate) use policy::{Adaptation, ChainPolicy, FixedPart, Policy, Rule, Step, WhyFixed};

use super::paper::{Purse, Watch};
use super::{Answer, Appraisal, Figure, Note, Refusal, Settings, Status, Stopped, solve};
use crate::model::{End, Goal, Problem, Rational, Tick};
use crate::plan::{Decomposition, Subnetwork};
use outline::{Outline, stand_in_chance};
use rules::Follower;
use table::{Point, Table};

/// How long writing out the rules may go on after the search has been stopped.
const GRACE: Duration = Duration::from_secs(1);

/// Finds the best policy for a goal that is about the due date.
pub(crate) fn adapt(problem: &Problem, settings: &Settings) -> Result<Adaptation, Refusal> {
    match problem.goal {
        Goal::Probability | Goal::Spend { .. } => {}
        Goal::Finish { .. } => return Err(Refusal::Feature("the goal `minimize finish`")),
        Goal::Mean => return Err(Refusal::Feature("the goal `minimize mean`")),
        Goal::Cost { .. } => return Err(Refusal::Feature("the goal `minimize cost`")),
    }
    let plan = Decomposition::of(problem);
    let adapter = Adapter {
        problem,
        settings,
        due: problem.due_tick().ok_or(Refusal::NoDueDate)?,
        purse: Purse::of(problem),
        obstacles: (plan
            .subnetworks
            .iter()
            .map(|part| obstacle(problem, &plan, part)))
        .collect(),
        plan,
    };
    adapter.run()
}

/// What keeps a subnetwork from having rules, if anything.
fn obstacle(problem: &Problem, plan: &Decomposition, part: &Subnetwork) -> Option<WhyFixed> {
    let mut links = part
        .activities
        .iter()
        .flat_map(|&a| &problem.activities[a].links);
    if (decisions(problem, part).iter()).all(|&d| problem.decisions[d].len() == 1) {
        Some(WhyFixed::NothingToChoose)
    } else if part.activities.len() == 1 {
        Some(WhyFixed::SingleActivity)
    } else if part.shared_risks(problem).next().is_some() {
        Some(WhyFixed::SharedRisk)
    } else if !plan.network.is_chain(&part.activities) {
        Some(WhyFixed::NotAChain)
    } else if links.any(|link| link.to == End::Finish) {
        Some(WhyFixed::LinkOntoFinish)
    } else {
        None
    }
}

fn decisions(problem: &Problem, part: &Subnetwork) -> Vec<usize> {
    let mut decisions = part.activities.clone();
    decisions.sort_unstable();
    decisions.extend(part.risks.iter().map(|&risk| problem.risk_decision(risk)));
    decisions
}

struct Adapter<'a> {
    problem: &'a Problem,
    settings: &'a Settings,
    plan: Decomposition,
    purse: Purse,
    due: Tick,
    /// For each subnetwork.
    obstacles: Vec<Option<WhyFixed>>,
}

/// A chain for which equation 1 has been worked out.
struct Tabulated<'a> {
    subnetwork: usize,
    table: Table<'a>,
    points: Vec<Point>,
}

impl<'a> Adapter<'a> {
    fn run(self) -> Result<Adaptation, Refusal> {
        let chains = self.obstacles.iter().filter(|why| why.is_none()).count();
        let mut settings = Settings {
            optima: 1,
            ..self.settings.clone()
        };
        if chains > 0 {
            settings.stop = self.settings.stop.share(1.0 / 3.0);
        }
        let fixed = solve(self.problem, &settings)?;
        let over_budget = fixed.status == Status::Infeasible && fixed.closest.is_none();
        let result = self.without_rules(fixed);
        if chains == 0 || (over_budget && self.problem.goal == Goal::Probability) {
            return Ok(result);
        }

        // Certainty leaves nothing to adapt to: the worst case has to be on time whatever the rules.
        match super::certain::worst_case(self.problem) {
            Some(worst) if result.best.is_some() => {
                let adapter = Adapter {
                    problem: &worst,
                    ..self
                };
                let mut result = adapter.with_rules(result, chains)?;
                // The one rule of each step, made for its latest start, serves for every earlier one.
                let chains = result.best.iter_mut().flat_map(|policy| &mut policy.chains);
                for rule in chains
                    .flat_map(|it| &mut it.steps)
                    .flat_map(|it| &mut it.rules)
                {
                    rule.starts.0 = 0;
                }
                Ok(result)
            }
            // Rules can then come closer, but a chance that rounds to 1 is still no certainty.
            Some(_) => {
                let closer = self.with_rules(result.clone(), chains)?;
                Ok(if closer.best.is_none() {
                    closer
                } else {
                    result
                })
            }
            None => self.with_rules(result, chains),
        }
    }

    /// Improves on the fixed allocations in `result` with rules for that many `chains`.
    fn with_rules(&self, mut result: Adaptation, chains: usize) -> Result<Adaptation, Refusal> {
        let (tabulated, mut limits) = self.tabulate(chains);
        if tabulated.iter().any(|chain| chain.points.is_empty()) {
            (result.status, result.bound, result.notes) = (Status::Infeasible, None, Vec::new());
            return Ok(result);
        }
        let parts: Vec<(&Subnetwork, &[Point])> = (tabulated.iter())
            .map(|chain| (&self.plan.subnetworks[chain.subnetwork], &chain.points[..]))
            .collect();
        let outline = Outline::new(self.problem, &parts, &self.purse, self.due);
        let settings = Settings {
            optima: 1,
            memory_limit: self.settings.memory_limit / 2,
            ..self.settings.clone()
        };
        let split = solve(&outline.problem, &settings)?;

        let watch = Watch {
            stop: settings.stop.at_least(GRACE),
            memory_limit: settings.memory_limit,
        };
        if let Err(Stopped) = self.improve(&mut result, split, &outline, &tabulated, &watch) {
            limits.push(self.cause(&watch));
        }
        if !limits.is_empty() {
            result.withdraw_proof(&self.problem.goal, limits);
        }
        Ok(result)
    }

    /// The fixed allocations of `fixed`, as policies.
    fn without_rules(&self, fixed: Answer) -> Adaptation {
        let policy = |appraisal: &Appraisal| Policy {
            chains: Vec::new(),
            fixed: self.fixed_parts(&[]),
            allocation: appraisal.allocation.clone(),
            spend: self.problem.spend(&appraisal.allocation),
            objective: appraisal.objective.clone(),
            probability: appraisal.probability.clone(),
        };
        Adaptation {
            status: fixed.status,
            best: fixed.best.as_ref().map(policy),
            bound: fixed.bound,
            closest: (fixed.closest.as_ref()).map(|one| (policy(&one.appraisal), one.proven)),
            notes: fixed.notes.clone(),
            fixed,
        }
    }

    /// The chains that fit in half the time and memory, and what stopped any that didn't.
    fn tabulate(&self, chains: usize) -> (Vec<Tabulated<'a>>, Vec<Note>) {
        let watch = Watch {
            stop: self.settings.stop.share(0.5),
            memory_limit: self.settings.memory_limit / chains,
        };
        let (mut tabulated, mut limits) = (Vec::new(), Vec::new());
        for (subnetwork, part) in self.plan.subnetworks.iter().enumerate() {
            if self.obstacles[subnetwork].is_some() {
                continue;
            }
            match Table::new(
                self.problem,
                &part.activities,
                self.due,
                &self.purse,
                &watch,
            ) {
                Ok(table) => tabulated.push(Tabulated {
                    subnetwork,
                    points: table.points(),
                    table,
                }),
                Err(Stopped) => limits.push(self.cause(&watch)),
            }
        }
        (tabulated, limits)
    }

    fn cause(&self, watch: &Watch) -> Note {
        match watch.check() {
            _ if self.settings.stop.interrupted() => Note::Interrupted,
            Err(Stopped) => Note::TimeLimit,
            Ok(()) => Note::OutOfMemory,
        }
    }

    /// Replaces the fixed allocations in `result` with the policies that `split` stands for,
    /// unless a search that was cut short has left those worse.
    fn improve(
        &self,
        result: &mut Adaptation,
        split: Answer,
        outline: &Outline,
        chains: &[Tabulated],
        watch: &Watch,
    ) -> Result<(), Stopped> {
        let policy = |appraisal| self.policy(appraisal, outline, chains, watch);
        let best = split.best.as_ref().map(policy).transpose()?;
        let closest = (split.closest.as_ref())
            .map(|one| Ok((policy(&one.appraisal)?, one.proven)))
            .transpose()?;
        let sign = if self.problem.goal == Goal::Probability {
            1.0
        } else {
            -1.0
        };
        let merit = |policy: &Option<Policy>| Some(sign * policy.as_ref()?.objective.value());
        let is_proven = matches!(split.status, Status::Optimal | Status::Infeasible);
        if is_proven || merit(&best) >= merit(&result.best) {
            (result.status, result.best, result.closest) = (split.status, best, closest);
        } else {
            result.status = Status::Feasible;
        }
        (result.bound, result.notes) = (split.bound, split.notes);
        Ok(())
    }

    fn policy(
        &self,
        appraisal: &Appraisal,
        outline: &Outline,
        tabulated: &[Tabulated],
        watch: &Watch,
    ) -> Result<Policy, Stopped> {
        let allocation = outline.restore(&appraisal.allocation, self.problem);
        let follower = Follower {
            problem: self.problem,
            purse: &self.purse,
            watch,
            due: self.due,
        };
        let chains = tabulated.iter().map(|chain| {
            let point = allocation[self.plan.subnetworks[chain.subnetwork].activities[0]];
            follower.policy(&chain.table, chain.subnetwork, &chain.points[point])
        });
        let chains = chains.collect::<Result<Vec<_>, _>>()?;
        let probability = (appraisal.probability.clone()).map(|chance| exactly(chance, &chains));
        Ok(Policy {
            fixed: self.fixed_parts(&chains),
            spend: outline.problem.spend(&appraisal.allocation),
            objective: match (&self.problem.goal, &probability) {
                (Goal::Probability, Some(probability)) => probability.clone(),
                _ => appraisal.objective.clone(),
            },
            probability,
            allocation,
            chains,
        })
    }

    fn fixed_parts(&self, chains: &[ChainPolicy]) -> Vec<FixedPart> {
        (self.plan.subnetworks.iter().enumerate())
            .filter(|(index, _)| {
                chains
                    .binary_search_by_key(index, |c| c.subnetwork)
                    .is_err()
            })
            .map(|(subnetwork, part)| FixedPart {
                decisions: decisions(self.problem, part),
                reason: self.obstacles[subnetwork].unwrap_or(WhyFixed::OutOfReach),
            })
            .collect()
    }
}

/// The outline's `chance`, with each stand-in's rounded factor traded for its chain's exact one.
fn exactly(mut chance: Figure, chains: &[ChainPolicy]) -> Figure {
    let trade = |product: Rational, chain: &ChainPolicy| {
        let Figure::Exact { value, fraction } = &chain.chance else {
            return None;
        };
        let (rounded, exact) = (stand_in_chance(*value), fraction.as_ref()?);
        if rounded.is_zero() {
            return exact.is_zero().then_some(product);
        }
        Some(product / rounded * exact)
    };
    if let Figure::Exact { fraction, .. } = &mut chance {
        *fraction = (fraction.take()).and_then(|product| chains.iter().try_fold(product, trade));
    }
    chance
}

impl Adaptation {
    /// Where a chain went without rules, nothing is proven about the policies that it could have had.
    fn withdraw_proof(&mut self, goal: &Goal, limits: Vec<Note>) {
        self.status = match self.best {
            Some(_) => Status::Feasible,
            None => Status::Unknown,
        };
        self.bound = Some(f64::from(*goal == Goal::Probability));
        if let Some((_, proven)) = &mut self.closest {
            *proven = false;
        }
        for note in limits {
            if !self.notes.contains(&note) {
                self.notes.push(note);
            }
        }
    }
}
