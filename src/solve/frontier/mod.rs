//! The best result at every budget of the first resource, from the least spend up.
//!
//! Searches add to one `ledger`. `select` reads the points off it and names the budgets that are
//! still in doubt, and `explore` decides which search comes next. `list` makes answers of them.

mod bounds;
mod explore;
mod figures;
mod ledger;
mod list;
mod prove;
mod select;
mod survey;
mod target;
mod task;

use super::meter::Halt;
use super::network::Network;
use super::{Answer, Note, Refusal, Settings, Status, certain};
use crate::model::{Goal, Problem};
use crate::plan::{Decomposition, Method};
use explore::Explorer;
use figures::Assessor;
use ledger::Ledger;
use target::Target;
use task::Task;

/// The spends at which the best result improves.
#[derive(Clone, Debug)]
pub(crate) struct Curve {
    /// Optimal if every point is, and the list is the one that was asked for.
    pub status: Status,
    /// By rising spend. Each is the answer to [`goal_of_points`] with its own spend as the budget.
    pub points: Vec<Answer>,
    /// Whether points are known that the list leaves out.
    pub is_thinned: bool,
    /// Where the goal is the least spend: the first point that reaches its confidence.
    pub mark: Option<Mark>,
    pub notes: Vec<Note>,
}

/// The first point that reaches a confidence.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mark {
    pub point: usize,
    /// Whether no allocation reaches it for less, by proof.
    pub proven: bool,
}

/// What each point is best for. The least spend for a chance is read off the best chances.
pub(crate) fn goal_of_points(goal: &Goal) -> &Goal {
    match goal {
        Goal::Spend { .. } => &Goal::Probability,
        _ => goal,
    }
}

/// The frontier of `problem`, thinned to `most` points, which is at least 2.
pub(crate) fn trace(problem: &Problem, most: usize, settings: &Settings) -> Result<Curve, Refusal> {
    if problem.goal.needs_due() && problem.due.is_none() {
        return Err(Refusal::NoDueDate);
    }
    if settings.method != Method::Auto {
        return Err(Refusal::Feature("a frontier"));
    }
    let settings = &Settings {
        optima: 1,
        ..settings.clone()
    };
    settings.on_threads(|| curve(problem, most, settings))
}

fn curve(problem: &Problem, most: usize, settings: &Settings) -> Result<Curve, Refusal> {
    let goal = goal_of_points(&problem.goal);
    let plan = Decomposition::of(problem);
    let network = Network::of(problem, &plan);
    let worst = certain::worst_case(problem).filter(|_| *goal == problem.goal);
    let worst = worst.as_ref().map(|it| (it, Network::of(it, &plan)));
    let worst = worst.as_ref().map(|(problem, network)| (*problem, network));
    let searched = worst.unwrap_or((problem, &network));
    let task = Task::new(searched.0, searched.1, settings);
    let (first, is_first) = match task.first() {
        Ok(first) => first,
        Err(halt) => return Ok(Curve::empty(halt, settings)),
    };
    let target = Target::of(&task)?;
    if problem.decisions.iter().all(|options| options.len() == 1) {
        let alone = Problem {
            goal: goal.clone(),
            ..problem.clone()
        };
        return Ok(Curve::single(super::answer(&alone, settings)?, &target));
    }
    let ledger = Ledger::new(task.confidence.is_none().then_some(task.payoff), first);
    let mut explorer = Explorer::new(&task, ledger, &target, most);
    explorer.run(is_first);
    let assessor = Assessor {
        real: (problem, &network),
        task: &task,
    };
    Ok(explorer.list(&assessor))
}

fn why_unproven(is_memory: bool, settings: &Settings) -> Note {
    match (settings.stop.interrupted(), is_memory) {
        (true, _) => Note::Interrupted,
        (false, true) => Note::OutOfMemory,
        (false, false) => Note::TimeLimit,
    }
}

impl Curve {
    /// The frontier of a model that has nothing to choose.
    fn single(answer: Answer, target: &Target) -> Self {
        let best = answer
            .best
            .as_ref()
            .filter(|it| target.is_met(&it.allocation, it.objective.value()));
        Self {
            status: answer.status,
            is_thinned: false,
            mark: best.map(|best| Mark {
                point: 0,
                proven: matches!(best.objective, super::Figure::Exact { .. }),
            }),
            notes: answer.notes.clone(),
            points: vec![answer],
        }
    }

    /// No allocation was found: because of `halt`, or else because there is none.
    fn empty(halt: Option<Halt>, settings: &Settings) -> Self {
        let note = halt.map(|it| why_unproven(it == Halt::OutOfMemory, settings));
        Self {
            status: halt.map_or(Status::Infeasible, |_| Status::Unknown),
            points: Vec::new(),
            is_thinned: false,
            mark: None,
            notes: Vec::from_iter(note),
        }
    }
}
