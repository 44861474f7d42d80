//! Finds the best allocation of a [`Problem`], and proves it where it can.

pub(crate) mod adaptive;
mod answer;
mod appraise;
mod ceiling;
mod certain;
mod evaluate;
pub(crate) mod examine;
pub(crate) mod frontier;
mod goal;
mod law;
mod meter;
mod network;
pub(crate) mod paper;
mod parts;
mod payoff;
mod sample;
mod scout;
mod search;
pub(crate) mod simulate;
mod stage;
mod stop;
mod terms;
#[cfg(test)]
pub(crate) mod tests;
pub(crate) mod vector;
mod watch;

pub use answer::Status;
pub(crate) use answer::{Answer, Appraisal, Closest, Figure, Note, Part, Refusal};
pub(crate) use stop::{Stop, Stopped};
pub(crate) use watch::{Standing, Watch};

use crate::model::{Allocation, Goal, Problem};
use crate::plan::{Decomposition, Method};
use appraise::{Appraiser, Care};
use goal::Engine;
use network::Network;
use terms::Terms;

/// Two values tie when they differ by no more than this share of the larger.
pub(crate) const TIE: f64 = 1e-12;

/// How to solve.
#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub method: Method,
    /// How many of the allocations that tie for best to list; at least 1.
    pub optima: usize,
    /// At least 1.
    pub threads: usize,
    /// In bytes.
    pub memory_limit: usize,
    pub seed: u64,
    pub stop: Stop,
    pub watch: Watch,
}

impl Settings {
    /// Does `work` on as many threads as were asked for, if the system has them to give.
    pub fn on_threads<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        match rayon::ThreadPoolBuilder::new()
            .num_threads(self.threads)
            .build()
        {
            Ok(pool) => pool.install(work),
            Err(_) => work(),
        }
    }

    /// The same, but for when to stop.
    pub fn until(&self, stop: Stop) -> Self {
        Self {
            stop,
            ..self.clone()
        }
    }
}

/// What a method found, before its allocations are appraised.
#[derive(Clone, Debug)]
pub(crate) enum Outcome {
    /// The allocations that tie for best, preferred first, up to the count asked for.
    Optimal(Vec<Allocation>),
    Infeasible,
    /// Cut short. `bound` is in the goal's own units, and is `None` if the method has none.
    Stopped {
        best: Option<Allocation>,
        bound: Option<f64>,
    },
}

/// The most work for an exact figure that is only there for comparison.
const COMPARISON: Care = Care::Within(20_000_000);

/// Solves `problem` for its goal.
pub(crate) fn solve(problem: &Problem, settings: &Settings) -> Result<Answer, Refusal> {
    if problem.goal.needs_due() && problem.due.is_none() {
        return Err(Refusal::NoDueDate);
    }
    settings.on_threads(|| answer(problem, settings))
}

fn answer(problem: &Problem, settings: &Settings) -> Result<Answer, Refusal> {
    let plan = Decomposition::of(problem);
    let network = Network::of(problem, &plan);
    let appraiser = Appraiser::new(problem, &network, settings);
    let mut answer = match certain::worst_case(problem) {
        None => optimize(problem, &plan, &network, &appraiser, settings)?,
        Some(worst) => {
            let network = Network::of(&worst, &plan);
            let mut answer = optimize(
                &worst,
                &plan,
                &network,
                &Appraiser::new(&worst, &network, settings),
                settings,
            )?;
            for appraisal in answer.best.iter_mut().chain(&mut answer.cheapest) {
                appraisal.probability = appraiser
                    .appraise(&appraisal.allocation, &Goal::Probability, COMPARISON)
                    .probability;
            }
            answer
        }
    };
    if answer.best.is_none() && matches!(problem.goal, Goal::Spend { .. }) {
        // Its values are chances, which a watcher would take for spends.
        let unwatched = Settings {
            watch: Watch::default(),
            ..settings.clone()
        };
        let engine = Engine::new(problem, &network, &unwatched, &appraiser);
        let closest = match engine.solve(&Goal::Probability, 1).0 {
            Outcome::Optimal(mut optima) => optima.pop().map(|it| (it, true)),
            Outcome::Stopped { best, .. } => best.map(|it| (it, false)),
            Outcome::Infeasible => None,
        };
        answer.closest = closest.map(|(allocation, proven)| Closest {
            appraisal: appraiser.appraise(
                &allocation,
                &problem.goal,
                if proven { Care::Afresh } else { COMPARISON },
            ),
            proven,
        });
    }
    Ok(answer)
}

/// Runs the method, and works out the figures of what it finds.
fn optimize(
    problem: &Problem,
    plan: &Decomposition,
    network: &Network,
    appraiser: &Appraiser,
    settings: &Settings,
) -> Result<Answer, Refusal> {
    let engine = Engine::new(problem, network, settings, appraiser);
    // One more than asked for tells whether the list is whole.
    let wanted = settings.optima + usize::from(settings.optima > 1);
    let baseline = Settings {
        optima: wanted,
        ..settings.clone()
    };
    let (outcome, mut notes) = match settings.method {
        Method::Auto => engine.solve(&problem.goal, wanted),
        Method::Enumerate => (paper::enumerate(problem, plan, &baseline)?, Vec::new()),
        Method::Condition => (paper::condition(problem, plan, &baseline)?, Vec::new()),
    };
    let (status, best, mut optima, bound) = match outcome {
        Outcome::Optimal(optima) => (Status::Optimal, optima.first().cloned(), optima, None),
        Outcome::Infeasible => (Status::Infeasible, None, Vec::new(), None),
        Outcome::Stopped { best, bound } => {
            if settings.stop.interrupted() {
                notes.push(Note::Interrupted);
            } else if settings.method != Method::Auto && settings.stop.check().is_ok() {
                notes.push(Note::OutOfMemory);
            } else if !notes.contains(&Note::MemoryLimit) || settings.stop.check().is_err() {
                notes.push(Note::TimeLimit);
            }
            let status = if best.is_some() {
                Status::Feasible
            } else {
                Status::Unknown
            };
            (
                status,
                best,
                Vec::new(),
                Some(bound.unwrap_or_else(|| Terms::of(problem).plain_bound(&problem.goal))),
            )
        }
    };
    let more_optima = optima.len() > settings.optima;
    optima.truncate(settings.optima);

    let has_choice = problem.decisions.iter().any(|options| options.len() > 1);
    let care = match status {
        Status::Optimal if has_choice => Care::Afresh,
        Status::Optimal => Care::Within(u64::MAX),
        _ => Care::Within(200_000_000),
    };
    let cheapest = problem.cheapest();
    let (mut best, other) = rayon::join(
        || {
            best.as_ref()
                .map(|it| appraiser.appraise(it, &problem.goal, care))
        },
        || {
            (best.as_ref() != Some(&cheapest))
                .then(|| appraiser.appraise(&cheapest, &problem.goal, COMPARISON))
        },
    );
    let parts = best
        .as_mut()
        .map(|best| parts::account(problem, plan, best, status, &notes, settings));
    let bound = match (&best, status) {
        (Some(best), Status::Optimal) => Some(best.objective.value()),
        _ => bound,
    };
    Ok(Answer {
        status,
        cheapest: other.or_else(|| best.clone()),
        best,
        bound,
        optima,
        more_optima,
        closest: None,
        parts: parts.unwrap_or_default(),
        notes,
    })
}
