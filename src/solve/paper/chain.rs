//! Activities in series, as the stages and states of a dynamic program.

use rustc_hash::FxHashSet;

use super::purse::Purse;
use super::timing::{Gate, fold_risks};
use super::watch::Watch;
use crate::model::{Amount, Distribution, Problem, Tick};
use crate::solve::Stopped;

/// Activities that follow one another and share no risk.
pub(crate) struct Chain<'a> {
    problem: &'a Problem,
    pub stages: Vec<Stage>,
}

/// One activity of a chain, with its risks.
pub(crate) struct Stage {
    /// The activity, then its risks.
    pub decisions: Vec<usize>,
    /// The affordable ways to choose them, earliest options first.
    pub ways: Vec<Way>,
    /// Every gate that the activity can meet, in increasing order: the paper's Ω_τ.
    pub gates: Vec<Gate>,
}

/// An option for an activity and for each of its risks.
pub(crate) struct Way {
    pub options: Vec<usize>,
    /// Beyond the least.
    pub spend: Vec<Amount>,
    pub durations: Vec<(Tick, f64)>,
}

/// Where one duration leads.
#[derive(Clone, Copy)]
pub(crate) struct Move {
    pub probability: f64,
    pub finish: Tick,
    /// An index into the next stage's gates; 0 after the last stage.
    pub gate: usize,
}

impl<'a> Chain<'a> {
    pub fn new(
        problem: &'a Problem,
        activities: &[usize],
        purse: &Purse,
        watch: &Watch,
    ) -> Result<Self, Stopped> {
        let mut stages: Vec<Stage> = Vec::new();
        let mut points = 0;
        for &activity in activities {
            let risks = problem.activities[activity].risks.iter();
            let mut decisions = vec![activity];
            decisions.extend(risks.map(|&risk| problem.risk_decision(risk)));
            let mut ways = Vec::new();
            purse.each_choice(&decisions, watch, |options, spend| {
                let draws = draws(problem, &decisions, options);
                let weight = |draw: &Distribution, index: usize| draw.probabilities[index];
                let durations = fold_risks(problem, activity, &draws, weight, watch)?;
                points += durations.len() + options.len() + 8;
                ways.push(Way {
                    options: options.to_vec(),
                    spend: spend.to_vec(),
                    durations,
                });
                watch.admit(points, size_of::<Gate>())
            })?;
            let gates = match stages.last() {
                None => vec![Gate::of(problem, activity, |_| None)],
                Some(previous) => previous.gates_of(problem, activity, watch)?,
            };
            points += gates.len();
            watch.admit(points, size_of::<Gate>())?;
            stages.push(Stage {
                decisions,
                ways,
                gates,
            });
        }
        Ok(Self { problem, stages })
    }

    /// Where each duration of `way` leads from a gate of a stage.
    pub fn moves(&self, stage: usize, gate: Gate, way: &Way) -> impl Iterator<Item = Move> {
        let (here, next) = (&self.stages[stage], self.stages.get(stage + 1));
        way.durations.iter().map(move |&(duration, probability)| {
            let times = gate.times(duration);
            let gate = next.map_or(0, |next| {
                let gate = here.gate_of(self.problem, next.activity(), times);
                next.gates.partition_point(|&other| other < gate)
            });
            Move {
                probability,
                finish: times.1,
                gate,
            }
        })
    }
}

impl Stage {
    pub fn activity(&self) -> usize {
        self.decisions[0]
    }

    /// The gate of the `next` activity when this one starts and finishes at `times`.
    fn gate_of(&self, problem: &Problem, next: usize, times: (Tick, Tick)) -> Gate {
        Gate::of(problem, next, |other| {
            (other == self.activity()).then_some(times)
        })
    }

    fn gates_of(
        &self,
        problem: &Problem,
        next: usize,
        watch: &Watch,
    ) -> Result<Vec<Gate>, Stopped> {
        let mut gates = FxHashSet::default();
        for way in &self.ways {
            for gate in &self.gates {
                let times = way.durations.iter().map(|point| gate.times(point.0));
                gates.extend(times.map(|times| self.gate_of(problem, next, times)));
                watch.check()?;
                watch.admit(gates.len(), 4 * size_of::<Gate>())?;
            }
        }
        let mut gates = Vec::from_iter(gates);
        gates.sort_unstable();
        Ok(gates)
    }
}

/// The distribution of each of `decisions` under its option.
pub(crate) fn draws<'a>(
    problem: &'a Problem,
    decisions: &[usize],
    options: &[usize],
) -> Vec<&'a Distribution> {
    (decisions.iter().zip(options))
        .map(|(&decision, &option)| &*problem.decisions[decision][option].distribution)
        .collect()
}
