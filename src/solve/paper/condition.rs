//! Algorithm 3: each subnetwork by the program for its kind, and a knapsack over them.

use super::cases::Case;
use super::front::Tail;
use super::leaders::{Leaders, Merit};
use super::programs::Programs;
use super::purse::{Purse, fallback};
use super::watch::Watch;
use crate::model::{Allocation, Goal, Problem, Rational, Tick};
use crate::plan::{Decomposition, Method, Procedure};
use crate::solve::network::fits;
use crate::solve::terms::floor_of;
use crate::solve::{Outcome, Refusal, Settings, Stopped};

/// Solves `problem` by Algorithms 2 and 3, which take every goal that is about one due date at a time.
pub(crate) fn condition(
    problem: &Problem,
    plan: &Decomposition,
    settings: &Settings,
) -> Result<Outcome, Refusal> {
    let watch = Watch {
        stop: settings.stop.clone(),
        memory_limit: settings.memory_limit,
    };
    let programs = |purse, due| Programs {
        problem,
        purse,
        watch: &watch,
        due,

        depth: settings.optima,
    };
    let purse = Purse::of(problem);
    let due = || problem.due_tick().ok_or(Refusal::NoDueDate);
    Ok(match &problem.goal {
        Goal::Probability => by_due_date(programs(&purse, due()?), plan, &|tail| {
            Some(Merit::rounded(tail.chances[0]))
        }),
        Goal::Spend { confidence } => {
            let needed = floor_of(confidence);
            by_due_date(programs(&purse, due()?), plan, &|tail| {
                (tail.chances[0] >= needed).then(|| Merit::least(tail.picks.spend[0]))
            })
        }
        Goal::Finish { confidence } => earliest_finish(programs(&purse, 0), plan, confidence),
        Goal::Mean => return Err(Refusal::Feature("the goal `minimize mean`")),
        Goal::Cost { .. } => return Err(Refusal::Feature("the goal `minimize cost`")),
    })
}

/// How good a whole allocation is; `None` if it falls short of the goal's confidence.
type Judge<'a> = &'a dyn Fn(&Tail) -> Option<Merit>;

/// What was known when work was cut short.
struct Unfinished {
    /// The best picks so far for the first subnetworks.
    tails: Vec<Tail>,
    /// How many subnetworks they cover.
    covered: usize,
}

fn by_due_date(programs: Programs, plan: &Decomposition, judge: Judge) -> Outcome {
    match join_subnetworks(programs, plan) {
        Ok(tails) => match optima(programs, &tails, judge) {
            optima if optima.is_empty() => Outcome::Infeasible,
            optima => Outcome::Optimal(optima),
        },
        Err(unfinished) => Outcome::Stopped {
            best: (unfinished.best(programs, plan, judge)).or_else(|| fallback(programs.problem)),
            bound: None,
        },
    }
}

/// Tries due dates, doubling and then halving, for the first that some allocation meets.
fn earliest_finish(programs: Programs, plan: &Decomposition, confidence: &Rational) -> Outcome {
    /// No finish lies beyond this, whatever rounding makes of the chance.
    const CERTAIN: Tick = 1 << 54;
    let problem = programs.problem;
    let needed = floor_of(confidence);
    let mut earliest = 0;
    let mut met: Option<(Tick, Vec<Allocation>)> = None;
    loop {
        let due = match met {
            Some((due, optima)) if due == earliest => return Outcome::Optimal(optima),
            Some((due, _)) => Tick::midpoint(earliest, due),
            None => 2 * earliest,
        };
        let Ok(tails) = join_subnetworks(Programs { due, ..programs }, plan) else {
            let best = met.and_then(|(_, optima)| optima.into_iter().next());
            return Outcome::Stopped {
                best: best.or_else(|| fallback(problem)),
                bound: Some((&problem.tick * Rational::from(earliest)).to_f64().value()),
            };
        };
        if tails.is_empty() {
            return Outcome::Infeasible;
        }
        let judge =
            |tail: &Tail| (tail.chances[0] >= needed || due > CERTAIN).then(|| Merit::least(due));
        match optima(programs, &tails, &judge) {
            optima if optima.is_empty() => earliest = due + 1,
            optima => met = Some((due, optima)),
        }
    }
}

/// The undominated allocations within the budget, each with its chance.
fn join_subnetworks(programs: Programs, plan: &Decomposition) -> Result<Vec<Tail>, Unfinished> {
    let mut case = Case::new(programs.problem, plan);
    let mut joined = programs.empty(vec![f64::from(programs.due >= 0)]);
    joined.retain(|tail| programs.purse.affords(&tail.picks.spend));
    for (index, part) in plan.subnetworks.iter().enumerate() {
        let mut found = programs.front();
        let tails = match part.procedure(Method::Condition) {
            Procedure::SeriesProgram => programs.series(&part.activities),
            Procedure::ParallelProgram => programs.parallel(part, &plan.network),
            _ => (programs.conditioning(part, &mut case, &mut found)).and_then(|()| found.finish()),
        };
        let next = match &tails {
            Ok(tails) => programs.join(&joined, tails),
            Err(Stopped) => Err(Stopped),
        };
        joined = next.map_err(|Stopped| {
            let tails = tails.as_deref().unwrap_or(found.so_far());
            Unfinished::of(programs, &joined, index, tails)
        })?;
    }
    Ok(joined)
}

fn optima(programs: Programs, tails: &[Tail], judge: Judge) -> Vec<Allocation> {
    let mut leaders = Leaders::new(programs.depth);
    for tail in tails {
        if let Some(merit) = judge(tail) {
            leaders.offer(merit, || tail.picks.clone());
        }
    }
    leaders.finish(programs.problem.decisions.len())
}

impl Unfinished {
    /// From the tails for the `covered` first subnetworks, and some for the next. Only the likeliest
    /// of the first is extended, since there is no time for more.
    fn of(programs: Programs, joined: &[Tail], covered: usize, next: &[Tail]) -> Self {
        let likeliest = (joined.iter().rev()).max_by(|a, b| a.chances[0].total_cmp(&b.chances[0]));
        let extend = |head: &Tail| -> Vec<Tail> {
            (programs.affordable(&head.picks, next))
                .map(|tail| Tail {
                    picks: head.picks.and(&tail.picks),
                    chances: vec![head.chances[0] * tail.chances[0]],
                })
                .collect()
        };
        match likeliest.map(extend) {
            Some(tails) if !tails.is_empty() => Self {
                tails,
                covered: covered + 1,
            },
            _ => Self {
                tails: likeliest.into_iter().cloned().collect(),
                covered,
            },
        }
    }

    /// The best of the tails, with the cheapest options for the subnetworks that they don't cover.
    fn best(self, programs: Programs, plan: &Decomposition, judge: Judge) -> Option<Allocation> {
        let problem = programs.problem;
        let uncovered = &plan.subnetworks[self.covered..];
        if !uncovered.is_empty() && problem.goal != Goal::Probability {
            return None;
        }
        let mut best = optima(programs, &self.tails, judge).into_iter().next()?;
        let cheapest = problem.cheapest();
        for part in uncovered {
            let risks = part.risks.iter().map(|&risk| problem.risk_decision(risk));
            for decision in part.activities.iter().copied().chain(risks) {
                best[decision] = cheapest[decision];
            }
        }
        fits(&problem.spend(&best), &problem.limits()).then_some(best)
    }
}
