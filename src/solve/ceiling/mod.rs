//! A bound that knows the budget, for every goal and every budget at once.
//!
//! The network is relaxed to a tree, whose parts are independent. A dynamic program then finds, for
//! each spend, the largest CDF that any allocation gives each event.

mod curve;
mod flow;
mod table;
mod tree;

use std::time::Instant;

use super::Stop;
use super::law::Law;
use super::meter::{Halt, Meter};
use super::network::Network;
use super::payoff::Payoff;
use super::terms::{Terms, floor_of, tighter};
use crate::model::{Amount, Goal, Tick};
pub(super) use flow::least_cost;
use table::{Shape, Table};
use tree::Tree;

/// The rows of a table on the first pass, and on the finest.
const ROWS: (usize, usize) = (32, 4096);
/// About how much longer a pass takes with twice the rows.
const GROWTH: u32 = 3;

/// Proven limits on the finish, from one or more relaxations.
#[derive(Default)]
pub(super) struct Ceiling {
    /// For each relaxation, by rising spend above the least: a law whose CDF no allocation exceeds
    /// that spends less than the next row. Nothing spends less than the first.
    relaxations: Vec<Vec<(Amount, Law)>>,
}

impl Ceiling {
    /// For spends of the first resource up to `slack` above the least. It is tightest near `guide`,
    /// and gets finer until `stop`. The network's decisions must be the problem's own.
    pub fn of(
        network: &Network,
        slack: Amount,
        guide: &[usize],
        memory: usize,
        stop: &Stop,
    ) -> Self {
        let guide = network.places(guide);
        let graphs = [network.graph.clone(), network.graph.reversed()];
        let mut trees = Vec::from(graphs.map(|graph| Tree::of(network, &graph, &guide)));
        let mut ceiling = Self::default();
        let mut shape = Shape {
            rows: ROWS.0,
            slack,
        };
        loop {
            let started = Instant::now();
            let meter = &mut Meter::new(stop, u64::MAX, memory / 8);
            let mut means = Vec::new();
            for tree in &trees {
                let Ok(rows) = relax(tree, shape, meter) else {
                    return ceiling;
                };
                means.push(rows.last().map_or(0.0, |it| it.1.moments().0));
                ceiling.relaxations.push(rows);
            }
            // Finer passes are dear, so only the direction that looks better goes on.
            let time = started.elapsed() / trees.len() as u32;
            if shape.rows >= 4 * ROWS.0 && trees.len() > 1 {
                trees.remove(usize::from(means[0] >= means[1]));
            }
            let is_finest = shape.rows as Amount > slack && unit(&trees[0], shape) == 1;
            if is_finest || shape.rows >= ROWS.1 || stop.remaining() < GROWTH * time {
                return ceiling;
            }
            shape.rows *= 2;
        }
    }

    /// A value of `goal` that nothing beats which spends at most `extra` above the least.
    pub fn bound(&self, goal: &Goal, terms: &Terms, extra: Amount) -> Option<f64> {
        let payoff = terms.payoff(goal);
        let bound = |rows: &Vec<(Amount, Law)>| {
            let rows = &rows[..rows.partition_point(|it| it.0 <= extra)];
            match (goal, payoff) {
                (Goal::Spend { confidence }, Payoff::OnTime(due)) => {
                    let reaches = rows.iter().find(|it| it.1.by(due) >= floor_of(confidence));
                    Some(terms.spend_in_units(reaches.map_or(extra + 1, |it| it.0)))
                }
                (Goal::Finish { confidence }, _) => {
                    Some(terms.time_in_units(rows.last()?.1.quantile(floor_of(confidence))?))
                }
                (_, Payoff::OnTime(due)) => Some(rows.last()?.1.by(due).min(1.0)),
                (_, Payoff::Cost(_)) => {
                    let scores = rows
                        .iter()
                        .map(|it| payoff.value(&it.1) - payoff.charge(&[it.0]));
                    let score = scores.reduce(f64::max)?;
                    Some(payoff.in_units(score + payoff.tolerance(score)))
                }
            }
        };
        self.relaxations
            .iter()
            .filter_map(bound)
            .reduce(|a, b| tighter(goal, a, b))
    }
}

/// The ticks that one point of a curve stands for.
fn unit(tree: &Tree, shape: Shape) -> Tick {
    (tree.spread() / shape.rows as f64) as Tick + 1
}

/// The table of a tree's finish, with every length rounded down to the unit.
fn relax(tree: &Tree, shape: Shape, meter: &mut Meter) -> Result<Vec<(Amount, Law)>, Halt> {
    let unit = unit(tree, shape);
    let mut tables: Vec<Option<Table>> = vec![None; tree.events];
    for branch in &tree.branches {
        // An event that nothing leads to bounds nothing.
        let start = || (branch.from == 0).then(Table::start);
        let Some(before) = tables[branch.from].take().or_else(start) else {
            continue;
        };
        let rounded = |(spend, law): &(Amount, Law)| (*spend, law.mapped(|it| it.div_euclid(unit)));
        let options: Vec<_> = branch.options.iter().map(rounded).collect();
        let arrival = before.then(&options, shape, meter)?;
        tables[branch.to] = Some(match &tables[branch.to] {
            Some(others) => others.beside(&arrival, shape, meter)?,
            None => arrival,
        });
    }
    let finish = tables.pop().flatten().unwrap_or_else(Table::start);
    Ok(finish
        .rows
        .iter()
        .map(|it| (it.0, it.1.law(unit)))
        .collect())
}
