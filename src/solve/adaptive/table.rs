//! Equation 1: the best option for each activity of a chain, given when it starts and what is left.

use super::levels::Levels;
use crate::model::{Amount, Problem, Tick};
use crate::solve::paper::{Chain, Purse, Watch, Way, minus};
use crate::solve::{Stopped, TIE};

/// The best policy of a chain, for every budget.
pub(super) struct Table<'a> {
    pub chain: Chain<'a>,
    /// One for each stage, and one more that stands for the end.
    pub layers: Vec<Layer>,
    /// For each level of the first layer; `None` where the chain can't be paid for.
    chances: Vec<Option<f64>>,
}

/// The choices at one stage.
pub(super) struct Layer {
    pub levels: Levels,
    /// An index into the stage's ways for each gate, then each level.
    choices: Vec<u32>,
}

/// A budget for a chain, beyond the least, and the chance that the best policy makes of it.
pub(super) struct Point {
    pub budget: Vec<Amount>,
    /// Exactly 1 where no outcome is late, whatever rounding does to the sums.
    pub chance: f64,
}

/// Stands in for the chance at a level that can't pay for the remaining activities.
const UNAFFORDABLE: f64 = -1.0;

const NEARLY_SURE: f64 = 1.0f64.next_down();

impl<'a> Table<'a> {
    pub fn new(
        problem: &'a Problem,
        activities: &[usize],
        due: Tick,
        purse: &Purse,
        watch: &Watch,
    ) -> Result<Self, Stopped> {
        let chain = Chain::new(problem, activities, purse, watch)?;
        let mut layers = Vec::new();
        let mut later = Layer {
            levels: Levels::last(purse),
            choices: Vec::new(),
        };
        let mut chances = vec![1.0];
        let mut cells = 0usize;
        for (index, stage) in chain.stages.iter().enumerate().rev() {
            let levels = later.levels.before(&stage.ways, purse, watch)?;
            let size = levels.count().saturating_mul(stage.gates.len().max(1));
            cells = cells.saturating_add(size);
            watch.admit(cells, size_of::<u32>())?;
            watch.admit(size, size_of::<f64>())?;
            let step = Step {
                chain: &chain,
                stage: index,
                due,
                later: &later.levels,
                chances: &chances,
            };
            let (choices, best) = step.choose(&levels, watch)?;
            chances = best;
            layers.push(std::mem::replace(&mut later, Layer { levels, choices }));
        }
        layers.push(later);
        layers.reverse();
        let chances = chances.iter().map(|&c| (c >= 0.0).then_some(c)).collect();
        Ok(Self {
            chain,
            layers,
            chances,
        })
    }

    /// The budgets that buy more than any smaller one, in order of spend.
    pub fn points(&self) -> Vec<Point> {
        let levels = &self.layers[0].levels;
        let point = |(level, &chance): (usize, &Option<f64>)| {
            let gains = (levels.just_below(level)).all(|lower| self.chances[lower] < chance);
            let chance = chance.filter(|_| gains)?;
            let budget = levels.budget(level);
            Some(Point { budget, chance })
        };
        let mut points: Vec<Point> = self.chances.iter().enumerate().filter_map(point).collect();
        points.sort_by(|a, b| a.budget.cmp(&b.budget));
        points
    }

    /// An index into the stage's ways.
    pub fn choice(&self, stage: usize, gate: usize, level: usize) -> usize {
        let layer = &self.layers[stage];
        layer.choices[gate * layer.levels.count() + level] as usize
    }
}

/// One stage of the recursion, with the result of the stage after it.
struct Step<'a> {
    chain: &'a Chain<'a>,
    stage: usize,
    due: Tick,
    later: &'a Levels,
    /// For each later gate, then each later level. There are no gates after a stage with no
    /// affordable way.
    chances: &'a [f64],
}

impl Step<'_> {
    /// The best way, and its chance, for each gate and level. A tie goes to the cheapest way.
    fn choose(&self, levels: &Levels, watch: &Watch) -> Result<(Vec<u32>, Vec<f64>), Stopped> {
        let stage = &self.chain.stages[self.stage];
        let count = levels.count();
        let mut choices = vec![0; stage.gates.len() * count];
        let mut best = vec![UNAFFORDABLE; choices.len()];
        // What is given up for a cheaper way stays within a tie over the whole chain.
        let margin = 1.0 + TIE / (8 * self.chain.stages.len()) as f64;
        let mut ways: Vec<(u32, &Way)> = (0..).zip(&stage.ways).collect();
        ways.sort_by_key(|(_, way)| &way.spend);
        for (index, way) in ways {
            let mut leads_to = Vec::new();
            for level in 0..count {
                watch.check()?;
                let next = self
                    .later
                    .reached_by(&minus(&levels.budget(level), &way.spend));
                let payable = next.filter(|&next| self.chances.get(next) >= Some(&0.0));
                leads_to.extend(payable.map(|next| (level, next)));
            }
            if leads_to.is_empty() {
                continue;
            }
            for gate in 0..stage.gates.len() {
                let chances = self.expect(gate, way, watch)?;
                for &(level, next) in &leads_to {
                    let cell = gate * count + level;
                    if chances[next] > best[cell] * margin {
                        (choices[cell], best[cell]) = (index, chances[next]);
                    }
                }
            }
        }
        Ok((choices, best))
    }

    /// The sum in equation 1, for each later level.
    fn expect(&self, gate: usize, way: &Way, watch: &Watch) -> Result<Vec<f64>, Stopped> {
        let count = self.later.count();
        let mut sums = vec![0.0; count];
        let mut lowest = vec![1.0; count];
        let gate = self.chain.stages[self.stage].gates[gate];
        for (index, step) in self.chain.moves(self.stage, gate, way).enumerate() {
            if index % 16 == 0 {
                watch.check()?;
            }
            let on_time = f64::from(step.finish <= self.due);
            let chances = &self.chances[step.gate * count..][..count];
            for ((sum, lowest), &chance) in sums.iter_mut().zip(&mut lowest).zip(chances) {
                *sum += step.probability * on_time * chance;
                *lowest = f64::min(*lowest, on_time * chance);
            }
        }
        let settle = |(sum, lowest): (f64, f64)| f64::max(sum.min(NEARLY_SURE), lowest.floor());
        Ok(sums.into_iter().zip(lowest).map(settle).collect())
    }
}
