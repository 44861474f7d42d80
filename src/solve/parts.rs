//! Where a whole problem is past the reach of proof, some of its subnetworks may not be.

use rustc_hash::FxHashMap;

use super::appraise::Appraiser;
use super::goal::Engine;
use super::meter::Meter;
use super::network::{Network, Span};
use super::simulate::Simulation;
use super::{Appraisal, Figure, Note, Outcome, Part, Settings, Status, Stop, Watch, evaluate};
use crate::model::{Allocation, Goal, Problem, Rational, Tick};
use crate::plan::{Decomposition, Kind, Subnetwork};

/// The most choices of a subnetwork that is solved apart, unless it is made of paths.
const FEW_CHOICES: usize = 35;
/// The most work for the exact chances of all subnetworks.
const EXACT_WORK: u64 = 30_000_000;

/// Some subnetworks as a problem of their own.
struct Extract {
    problem: Problem,
    /// Where each of its decisions stands in the whole.
    decisions: Vec<usize>,
}

/// Whether [`solve_small`] takes this subnetwork.
fn is_small(problem: &Problem, subnetwork: &Subnetwork) -> bool {
    let choices = decisions(problem, subnetwork).filter(|&it| problem.decisions[it].len() > 1);
    subnetwork.kind != Kind::Irreducible || choices.count() <= FEW_CHOICES
}

/// `allocation` with the best chance, by proof, that the small subnetworks can make of what it lets
/// them spend. `None` unless there are both small and large ones, and time is enough.
pub(super) fn solve_small(
    problem: &Problem,
    allocation: &[usize],
    settings: &Settings,
) -> Option<Allocation> {
    let plan = Decomposition::of(problem);
    let small: Vec<_> = plan
        .subnetworks
        .iter()
        .filter(|it| is_small(problem, it))
        .collect();
    if small.is_empty() || small.len() == plan.subnetworks.len() {
        return None;
    }
    let mut extract = Extract::of(problem, &small);
    let (all, own) = (
        problem.spend(allocation),
        extract.problem.spend(&extract.picks(allocation)),
    );
    for (index, resource) in extract.problem.resources.iter_mut().enumerate() {
        resource.budget = match problem.goal {
            Goal::Spend { .. } => Some(Rational::from(own[index]) * &resource.grain),
            _ => (resource.budget.take())
                .map(|it| it - Rational::from(all[index] - own[index]) * &resource.grain),
        };
    }
    extract.problem.goal = Goal::Probability;
    let settings = &Settings {
        watch: Watch::default(),
        ..settings.clone()
    };
    let network = &extract.network();
    let appraiser = &Appraiser::new(&extract.problem, network, settings);
    let engine = Engine::new(&extract.problem, network, settings, appraiser);
    let Outcome::Optimal(optima) = engine.solve(&Goal::Probability, 1).0 else {
        return None;
    };
    let mut allocation = allocation.to_vec();
    for (&decision, &pick) in extract.decisions.iter().zip(optima.first()?) {
        allocation[decision] = pick;
    }
    Some(allocation)
}

/// How each subnetwork was treated; nothing if all is proven and exact. A simulated chance in
/// `best` is made sharper on the way, where it can be.
pub(super) fn account(
    problem: &Problem,
    plan: &Decomposition,
    best: &mut Appraisal,
    status: Status,
    notes: &[Note],
    settings: &Settings,
) -> Vec<Part> {
    let is_simulated = |figure: &Figure| matches!(figure, Figure::Simulated { .. });
    let mut is_exact = vec![!is_simulated(&best.objective); plan.subnetworks.len()];
    if let (Some(chance), Some(due)) = (
        best.probability.as_mut().filter(|it| is_simulated(it)),
        problem.due_tick(),
    ) {
        let is_sharp = sharpen(problem, plan, (&best.allocation, due), chance, settings);
        if problem.goal == Goal::Probability {
            (best.objective, is_exact) = (chance.clone(), is_sharp);
        } else {
            is_exact
                .iter_mut()
                .zip(is_sharp)
                .for_each(|(it, is_sharp)| *it &= is_sharp);
        }
    }
    if status == Status::Optimal && is_exact.iter().all(|&it| it) {
        return Vec::new();
    }
    let part = |(subnetwork, is_exact): (&Subnetwork, bool)| Part {
        first: subnetwork.activities.iter().copied().min().unwrap_or(0),
        activities: subnetwork.activities.len(),
        is_proven: status == Status::Optimal
            || decisions(problem, subnetwork).all(|it| problem.decisions[it].len() == 1)
            || notes.contains(&Note::SmallPartsProven) && is_small(problem, subnetwork),
        is_exact,
    };
    plan.subnetworks.iter().zip(is_exact).map(part).collect()
}

/// Works out a `simulated` chance again with each subnetwork exact where that is cheap, and tells
/// which were.
fn sharpen(
    problem: &Problem,
    plan: &Decomposition,
    (allocation, due): (&[usize], Tick),
    simulated: &mut Figure,
    settings: &Settings,
) -> Vec<bool> {
    let mut is_exact = vec![false; plan.subnetworks.len()];
    let (&mut Figure::Simulated { proven, .. }, 2..) = (&mut *simulated, is_exact.len()) else {
        return is_exact;
    };
    let mut order: Vec<_> = plan.subnetworks.iter().enumerate().collect();
    order.sort_by_key(|it| it.1.activities.len());
    let (unhurried, mut work, mut known) = (Stop::default(), EXACT_WORK, 1.0);
    let mut rest = Vec::new();
    for (index, subnetwork) in order {
        let extract = Extract::of(problem, &[subnetwork]);
        let (network, meter) = (
            extract.network(),
            &mut Meter::new(&unhurried, work / 2, settings.memory_limit / 2),
        );
        let draws = network.draws(&extract.picks(allocation));
        match evaluate::finish(&network, &draws, Span::at(due), None, meter) {
            Ok(law) => (known, is_exact[index]) = (known * law.by(due).min(1.0), true),
            Err(_) => rest.push(subnetwork),
        }
        work = work.saturating_sub(meter.used());
    }
    if rest.is_empty() {
        *simulated = Figure::Exact {
            value: known,
            fraction: None,
        };
    } else if rest.len() < is_exact.len() {
        let extract = Extract::of(problem, &rest);
        let samples = Simulation::affordable(&extract.problem);
        let simulation = Simulation::run(
            &extract.problem,
            &extract.picks(allocation),
            samples,
            settings.seed,
            &settings.stop.at_least(Simulation::GRACE),
        );
        *simulated = simulation.chance(due, None);
        if let Figure::Simulated {
            value,
            interval,
            proven: limits,
            ..
        } = simulated
        {
            let (least, most) = proven.unwrap_or((0.0, 1.0));
            for chance in [value, &mut interval.0, &mut interval.1] {
                *chance = (*chance * known).max(least).min(most);
            }
            *limits = proven;
        }
    }
    is_exact
}

fn decisions(problem: &Problem, subnetwork: &Subnetwork) -> impl Iterator<Item = usize> {
    let risks = subnetwork.risks.iter().map(|&it| problem.risk_decision(it));
    subnetwork.activities.iter().copied().chain(risks)
}

impl Extract {
    fn of(whole: &Problem, subnetworks: &[&Subnetwork]) -> Self {
        let mut decisions: Vec<_> = subnetworks
            .iter()
            .flat_map(|it| decisions(whole, it))
            .collect();
        decisions.sort_unstable();
        let (activities, risks) =
            decisions.split_at(decisions.partition_point(|&it| it < whole.activities.len()));
        let places: FxHashMap<usize, usize> = activities
            .iter()
            .copied()
            .zip(0..)
            .chain(risks.iter().copied().zip(0..))
            .collect();
        let activity = |&index: &usize| {
            let mut activity = whole.activities[index].clone();
            activity
                .links
                .iter_mut()
                .for_each(|it| it.predecessor = places[&it.predecessor]);
            activity
                .risks
                .iter_mut()
                .for_each(|it| *it = places[&whole.risk_decision(*it)]);
            activity
        };
        let risk = |&index: &usize| {
            let mut risk = whole.risks[index - whole.activities.len()].clone();
            risk.activities.iter_mut().for_each(|it| *it = places[it]);
            risk
        };
        let problem = Problem {
            activities: activities.iter().map(activity).collect(),
            risks: risks.iter().map(risk).collect(),
            decisions: decisions
                .iter()
                .map(|&it| whole.decisions[it].clone())
                .collect(),
            order: subnetworks
                .iter()
                .flat_map(|it| &it.activities)
                .map(|it| places[it])
                .collect(),
            resources: whole.resources.clone(),
            tick: whole.tick.clone(),
            step: whole.step,
            due: whole.due.clone(),
            goal: whole.goal.clone(),
        };
        Self { problem, decisions }
    }

    fn picks(&self, allocation: &[usize]) -> Allocation {
        self.decisions.iter().map(|&it| allocation[it]).collect()
    }

    fn network(&self) -> Network {
        Network::of(&self.problem, &Decomposition::of(&self.problem))
    }
}
