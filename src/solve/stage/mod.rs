//! The default engine for one payoff: merge, find a good start, tabulate side parts, and search.

mod blocks;
mod budgets;
mod pursue;
mod tables;

use std::sync::Arc;

#[cfg(test)]
pub(super) use blocks::collapse;
pub(super) use tables::Demand;

use super::evaluate::{self, Enclosure, Relaxation, Side};
use super::meter::Meter;
use super::network::{Decision, Draw, Merging, Network, fits};
use super::payoff::Payoff;
use super::sample::{Errand, Scenarios};
use super::search::{Aim, Candidate, Record, Search, Space};
use super::{Settings, Stopped};
use crate::model::{Allocation, Amount};

/// How many scenarios guide the search, where memory allows.
const SCENARIOS: usize = 1024;

/// The most work for a bound or an allocation that the proof doesn't depend on.
const SIDE_WORK: u64 = 20_000_000;

/// A network made ready for one payoff.
pub(super) struct Stage<'a> {
    network: Network,
    scenarios: Scenarios,
    pub payoff: Payoff,
    slack: &'a [Amount],
    /// How many of the best allocations the network still holds.
    wanted: usize,
    settings: &'a Settings,
}

/// An allocation that local search found. The candidate has the least score that it may have.
pub(super) struct Start {
    pub candidate: Arc<Candidate>,
    pub score: Enclosure,
}

impl<'a> Stage<'a> {
    /// `None` if no allocation fits in `slack`.
    pub fn new(
        network: Network,
        payoff: Payoff,
        slack: &'a [Amount],
        wanted: usize,
        settings: &'a Settings,
    ) -> Result<Option<Self>, Stopped> {
        let merging = Merging {
            span: payoff.span(),
            slack,
            wanted,
            stop: &settings.stop,
            memory: settings.memory_limit / 2,
        };
        let ready = |network| Self::ready(network, payoff, slack, wanted, settings);
        let Some(mut network) = network.merged(merging)? else {
            return Ok(None);
        };
        if blocks::collapse(&mut network, merging)? {
            return network.merged(merging)?.map(ready).transpose();
        }
        ready(network).map(Some)
    }

    /// The stage for a network that is merged already.
    fn ready(
        network: Network,
        payoff: Payoff,
        slack: &'a [Amount],
        wanted: usize,
        settings: &'a Settings,
    ) -> Result<Self, Stopped> {
        let size = (
            SCENARIOS,
            (settings.memory_limit / 8 / settings.threads).min(1 << 27),
        );
        let scenarios = Scenarios::new(&network, &payoff, settings.seed, size, &settings.stop)?;
        Ok(Self {
            network,
            scenarios,
            payoff,
            slack,
            wanted,
            settings,
        })
    }

    pub fn space(&self) -> Space<'_> {
        let memory = self.settings.memory_limit / 2 / self.settings.threads;
        Space::new(
            &self.network,
            &self.scenarios,
            self.payoff,
            self.slack,
            memory,
        )
    }

    /// A good allocation within `slack`, found on the scenarios alone.
    pub fn guess(&self, slack: &[Amount]) -> Option<Vec<usize>> {
        let choices = self
            .network
            .decisions
            .iter()
            .filter(|it| it.options.len() > 1);
        let errand = Errand {
            network: &self.network,
            scenarios: &self.scenarios,
            payoff: &self.payoff,
            confidence: None,
            slack,
            from: None,
            passes: (4 * choices.count()).clamp(1, 300),
            work: SIDE_WORK,
            stop: &self.settings.stop.share(0.3),
        };
        let (first, second) = rayon::join(|| errand.anneal(0), || errand.anneal(1));
        let cost =
            |it: &[usize]| self.loss(it) + self.payoff.charge(&self.network.spend(it, slack.len()));
        first
            .into_iter()
            .chain(second)
            .min_by(|a, b| cost(a).total_cmp(&cost(b)))
    }

    /// The options nearest to an allocation, if they keep to the budget.
    pub fn nearest(&self, unmerged: &Network, allocation: &[usize]) -> Option<Vec<usize>> {
        let chosen = self.network.nearest(unmerged, allocation)?;
        fits(&self.network.spend(&chosen, self.slack.len()), self.slack).then_some(chosen)
    }

    /// Evaluates an allocation, exactly if `share` of the time left is enough.
    pub fn judge(&self, chosen: Vec<usize>, share: f64) -> Start {
        let draws: Vec<&Draw> = self.network.options(&chosen).map(|it| &*it.draw).collect();

        let stop = self
            .settings
            .stop
            .share(if self.has_choice() { share } else { 0.9 });
        let memory = self.settings.memory_limit / 2;
        let value = evaluate::enclose(&self.network, &draws, &self.payoff, memory, &stop);
        let candidate = self.space().candidate(chosen, value);
        let high = value.high - self.payoff.charge(&candidate.spend);
        let score = Enclosure {
            low: candidate.score,
            high,
            ..value
        };
        Start { candidate, score }
    }

    pub fn has_choice(&self) -> bool {
        self.network.decisions.iter().any(|it| it.options.len() > 1)
    }

    pub fn allocation(&self, chosen: &[usize]) -> Allocation {
        self.network.allocation(chosen)
    }

    /// The sampled loss of an allocation.
    pub fn loss(&self, chosen: &[usize]) -> f64 {
        let mut pricer = super::sample::Pricer::new(&self.network, &self.scenarios);
        pricer.load(&self.scenarios.columns(chosen), &self.scenarios.loss)
    }

    /// A law of the finish whose CDF no allocation's exceeds anywhere.
    pub fn earliest_finish(&self) -> Option<super::law::Law> {
        let envelope = |decision: &Decision| decision.envelope(0..decision.options.len());
        let envelopes: Vec<Draw> = self.network.decisions.iter().map(envelope).collect();
        let draws: Vec<&Draw> = envelopes.iter().collect();
        [(0.9, 0.01), (0.0, 0.1)]
            .into_iter()
            .find_map(|(keep, waste)| {
                let mut meter = Meter::new(
                    &self.settings.stop,
                    SIDE_WORK / 20,
                    self.settings.memory_limit / 2,
                );
                let relaxation = Some(Relaxation {
                    side: Side::Early,
                    due: self.payoff.due(),
                    keep,
                    waste,
                });
                evaluate::finish(
                    &self.network,
                    &draws,
                    self.payoff.span(),
                    relaxation,
                    &mut meter,
                )
                .ok()
            })
    }

    /// A search of every allocation for those that reach `floor`.
    pub fn search(&self, aim: Aim, floor: f64) -> Search {
        let ceiling = self
            .earliest_finish()
            .map_or(self.payoff.ceiling(), |it| self.payoff.value(&it));
        Search::new(&self.space(), Record::new(aim, floor, self.payoff), ceiling)
    }

    /// Whether [`Self::with_tables`] changed the decisions that `chosen` is for.
    pub fn accepts(&self, start: &Start) -> bool {
        let chosen = &start.candidate.chosen;
        chosen.len() == self.network.decisions.len()
            && chosen
                .iter()
                .zip(&self.network.decisions)
                .all(|(&it, decision)| it < decision.options.len())
            && self.network.allocation(chosen) == start.candidate.allocation
    }
}
