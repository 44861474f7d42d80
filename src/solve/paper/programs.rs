//! The paper's dynamic programs: series, parallel, and Algorithm 2.

use rustc_hash::{FxHashMap, FxHashSet};

use super::cases::{Case, drawn};
use super::chain::{Chain, Move};
use super::front::{Front, Picks, Tail};

use super::purse::{Purse, plus};
use super::timing::Gate;
use super::watch::Watch;
use crate::model::{Problem, Tick};
use crate::plan::{Network, Subnetwork, is_settled};
use crate::solve::Stopped;

/// What the programs work from. Each gives undominated tails with a single chance.
#[derive(Clone, Copy)]
pub(super) struct Programs<'a> {
    pub problem: &'a Problem,
    pub purse: &'a Purse,
    pub watch: &'a Watch,
    pub due: Tick,

    /// How many optima are wanted.
    pub depth: usize,
}

/// The cases of Algorithm 2 under one choice for the conditioned activities and the risks.
struct Table {
    probabilities: Vec<f64>,
    /// Whether the paths without a free activity are on time in each case.
    rest: Vec<f64>,
    /// For each free activity, its options with their chance in each case.
    heads: Vec<Vec<Tail>>,
}

impl<'a> Programs<'a> {
    /// Equation 1 for options that are fixed in advance: a tail has a chance for each time at
    /// which it may start, and must serve them all.
    pub fn series(&self, path: &[usize]) -> Result<Vec<Tail>, Stopped> {
        let chain = Chain::new(self.problem, path, self.purse, self.watch)?;
        let mut tails = self.empty(vec![1.0]);
        for (index, stage) in chain.stages.iter().enumerate().rev() {
            let mut front = self.front();
            for way in &stage.ways {
                let picks = Picks::new(&stage.decisions, &way.options, &way.spend);
                let affordable: Vec<&Tail> = self.affordable(&picks, &tails).collect();
                (self.watch).admit(affordable.len(), 8 * stage.gates.len())?;
                let mut chances = vec![vec![0.0; stage.gates.len()]; affordable.len()];
                for (at, &gate) in stage.gates.iter().enumerate() {
                    let mut moves: Vec<Move> = chain.moves(index, gate, way).collect();
                    moves.retain(|to| to.finish <= self.due);
                    for (tail, chances) in affordable.iter().zip(&mut chances) {
                        self.watch.check()?;
                        let terms = moves
                            .iter()
                            .map(|to| to.probability * tail.chances[to.gate]);
                        chances[at] = terms.sum();
                    }
                    self.watch.check()?;
                }
                for (tail, chances) in affordable.iter().zip(chances) {
                    let picks = picks.and(&tail.picks);
                    front.push(Tail { picks, chances })?;
                }
            }
            tails = front.finish()?;
        }
        Ok(tails)
    }

    /// Equations 2 and 3 over the paths of a parallel subnetwork.
    pub fn parallel(&self, part: &Subnetwork, network: &Network) -> Result<Vec<Tail>, Stopped> {
        let problem = self.problem;
        // Paths that hold only settled activities may be legion, and one pass covers them all.
        let mut times = FxHashMap::default();
        for &activity in part.activities.iter().filter(|&&a| is_settled(problem, a)) {
            let gate = Gate::of(problem, activity, |other| times.get(&other).copied());
            let duration = problem.decisions[activity][0].distribution.min();
            times.insert(activity, gate.times(duration));
        }
        let on_time = times.values().all(|&(_, finish)| finish <= self.due);

        let mut tails = self.empty(vec![f64::from(on_time)]);
        let mut covered: FxHashSet<usize> = times.into_keys().collect();
        for &activity in &part.activities {
            if !covered.contains(&activity) {
                let path = network.only_path_through(activity);
                tails = self.join(&tails, &self.series(&path)?)?;
                covered.extend(path);
            }
        }
        Ok(tails)
    }

    /// Algorithm 2. The tails go into `found` as they come, so they outlast a stop.
    pub fn conditioning(
        &self,
        part: &Subnetwork,
        case: &mut Case,
        found: &mut Front,
    ) -> Result<(), Stopped> {
        let decisions: Vec<usize> = drawn(self.problem, part).collect();
        let free = case.free(part);
        (self.purse).each_choice(&decisions, self.watch, |options, spend| {
            let table = self.tabulate(part, case, options, &free)?;
            let mut tails = vec![Tail {
                picks: Picks::new(&decisions, options, spend),
                chances: table.rest,
            }];
            for heads in &table.heads {
                tails = self.join(heads, &tails)?;
            }
            for Tail { picks, chances } in tails {
                let cases = table.probabilities.iter().zip(chances);
                let chances = vec![
                    cases
                        .map(|(probability, chance)| probability * chance)
                        .sum(),
                ];
                found.push(Tail { picks, chances })?;
            }
            Ok(())
        })
    }

    /// Step 2 of Algorithm 2, and the factors that step 4 multiplies.
    fn tabulate(
        &self,
        part: &Subnetwork,
        case: &mut Case,
        options: &[usize],
        free: &[usize],
    ) -> Result<Table, Stopped> {
        let head = |activity: usize, option: usize| Tail {
            picks: Picks::new(&[activity], &[option], &self.purse.extra[activity][option]),
            chances: Vec::new(),
        };
        let mut heads: Vec<Vec<Tail>> = (free.iter())
            .map(|&a| (0..self.purse.extra[a].len()).map(|o| head(a, o)).collect())
            .collect();
        let row = 8 * (2 + heads.iter().map(Vec::len).sum::<usize>());
        let (mut probabilities, mut rest) = (Vec::new(), Vec::new());
        case.each(part, options, self.watch, |case| {
            probabilities.push(case.probability);
            rest.push(f64::from(case.rest <= self.due));
            for (&activity, heads) in free.iter().zip(&mut heads) {
                for (option, head) in heads.iter_mut().enumerate() {
                    let chance = case.on_time(activity, option, self.due);
                    head.chances.push(chance);
                }
            }
            self.watch.admit(probabilities.len(), row)
        })?;
        Ok(Table {
            probabilities,
            rest,
            heads,
        })
    }

    /// One stage of a knapsack over parts that are independent in each situation: equations 3 and 12.
    pub fn join(&self, heads: &[Tail], tails: &[Tail]) -> Result<Vec<Tail>, Stopped> {
        let mut front = self.front();
        for head in heads {
            self.watch.check()?;
            for tail in self.affordable(&head.picks, tails) {
                let chances = head.chances.iter().zip(&tail.chances);
                front.push(Tail {
                    picks: head.picks.and(&tail.picks),
                    chances: chances.map(|(a, b)| a * b).collect(),
                })?;
            }
        }
        front.finish()
    }

    /// The one tail that picks nothing.
    pub fn empty(&self, chances: Vec<f64>) -> Vec<Tail> {
        let picks = Picks::new(&[], &[], &self.purse.nothing());
        vec![Tail { picks, chances }]
    }

    pub fn front(&self) -> Front<'a> {
        Front::new(self.depth, self.watch)
    }

    /// The tails that fit the budget together with `picks`.
    pub fn affordable<'t>(
        &self,
        picks: &Picks,
        tails: &'t [Tail],
    ) -> impl Iterator<Item = &'t Tail> {
        (tails.iter()).filter(|tail| self.purse.affords(&plus(&picks.spend, &tail.picks.spend)))
    }
}
