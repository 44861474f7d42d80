//! Solves independent parts apart, each for every budget, and joins their tables by a knapsack.
//! Searched together, the parts' efforts would multiply.

use super::Stage;
use crate::model::{Amount, Tick};
use crate::solve::law::Law;
use crate::solve::meter::{Halt, Meter};
use crate::solve::network::{Chain, Decision, Merging, Network, Part};
use crate::solve::payoff::Payoff;
use crate::solve::search::Aim;

/// The most work for the series program on one chain. Past it, the search takes over.
const CHAIN_WORK: u64 = 1_500_000_000;

/// Which allocations the tables have to keep.
#[derive(Clone, Copy)]
pub struct Demand {
    /// The least chance of interest.
    pub floor: f64,
    /// The most that is of interest to spend of the first resource, above the least.
    pub spend: Amount,
    /// Whether only the highest chance matters.
    pub best_only: bool,
}

impl Stage<'_> {
    /// The stage with a table for each chain, and for each other part but the largest. `None` if no
    /// allocation meets the demand.
    pub fn with_tables(self, demand: Demand) -> Result<Option<Self>, Halt> {
        let Payoff::OnTime(due) = self.payoff else {
            return Ok(Some(self));
        };
        let choices = |part: &Part| {
            let counts = part
                .decisions
                .iter()
                .map(|&it| self.network.decisions[it].options.len());
            counts
                .filter(|&count| count > 1)
                .map(|count| (count as f64).ln())
                .collect::<Vec<_>>()
        };
        let mut parts = self.network.parts();
        parts.sort_by(|a, b| {
            choices(b)
                .iter()
                .sum::<f64>()
                .total_cmp(&choices(a).iter().sum())
        });
        let demand = Demand {
            best_only: demand.best_only && parts.len() == 1,
            ..demand
        };
        let mut has_largest = false;
        let mut tables = Vec::new();
        for part in parts {
            let mut table = None;
            if choices(&part).len() > 1 {
                let network = self.network.extract(&part);
                table = self.chain_table(&network, demand)?;
                if table.is_none() && std::mem::replace(&mut has_largest, true) {
                    table = Some(self.search_table(network, due, demand.floor)?);
                }
            }
            if table.as_ref().is_some_and(|it| it.options.is_empty()) {
                return Ok(None);
            }
            tables.push((part, table));
        }
        if tables.iter().all(|it| it.1.is_none()) {
            return Ok(Some(self));
        }
        let mut network = self.network;
        network.tabulate(tables);
        Ok(Self::new(
            network,
            self.payoff,
            self.slack,
            self.wanted,
            self.settings,
        )?)
    }

    /// `None` if the network is no chain, or too large a one.
    fn chain_table(&self, network: &Network, demand: Demand) -> Result<Option<Decision>, Halt> {
        let mut slack = self.slack.to_vec();
        slack[0] = slack[0].min(demand.spend);
        let (stop, memory) = (&self.settings.stop, self.settings.memory_limit / 4);
        let merging = Merging {
            span: self.payoff.span(),
            slack: &slack,
            wanted: self.wanted,
            stop,
            memory,
        };
        let meter = &mut Meter::new(stop, CHAIN_WORK, memory);
        let mut table = || {
            let Some(chain) = Chain::of(network, merging, meter)? else {
                return Ok(None);
            };
            let good = if demand.best_only {
                chain.good_chance(meter)?
            } else {
                0.0
            };
            chain
                .table(demand.floor.max(self.payoff.safely_below(good)), meter)
                .map(Some)
        };
        match table() {
            Err(Halt::OutOfWork | Halt::OutOfMemory) => Ok(None),
            other => other,
        }
    }

    fn search_table(&self, network: Network, due: Tick, floor: f64) -> Result<Decision, Halt> {
        let alone = Stage::ready(network, self.payoff, self.slack, self.wanted, self.settings)?;
        let (space, stop) = (alone.space(), &self.settings.stop);
        let mut search = alone.search(Aim::Frontier(self.wanted), floor);
        search.run(&space, stop, stop)?;
        if !search.is_proven(&space) {
            return Err(Halt::OutOfMemory);
        }
        let law = |chance: f64| Law::gather([(due, chance), (due + 1, (1.0 - chance).max(0.0))]);
        let rows = search
            .record
            .found
            .iter()
            .map(|it| (&it.chosen[..], law(it.score)));
        Ok(alone.network.as_table(rows, self.slack.len()))
    }
}
