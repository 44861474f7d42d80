//! The default engine for one payoff: merge, find a good start, tabulate side parts, and search.

use std::sync::Arc;
use std::time::Duration;

use super::evaluate::{self, Enclosure, Relaxation, Side};
use super::meter::{Halt, Meter};
use super::network::{Decision, Draw, Merging, Network, Part};
use super::payoff::Payoff;
use super::sample::{Errand, Scenarios, improve};
use super::search::{Aim, Candidate, Record, Search, Space};
use super::{Settings, Stopped};
use crate::model::Amount;

/// The work of the local search for each edge of the graph, squared.
const IMPROVE_WORK: u64 = 200;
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
        let Some(network) = network.merged(merging)? else {
            return Ok(None);
        };
        let memory = settings.memory_limit / 8 / settings.threads;
        let scenarios = Scenarios::new(
            &network,
            &payoff,
            settings.seed,
            (super::knob("K", 1024.0) as usize, memory),
            &settings.stop,
        )?;
        Ok(Some(Self {
            network,
            scenarios,
            payoff,
            slack,
            wanted,
            settings,
        }))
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
        let edges = self.network.graph.edges.len() as u64;
        let work =
            (super::knob("IMPROVE", IMPROVE_WORK as f64) as u64 * edges * edges).min(1_000_000_000);
        let stop = self.settings.stop.share(0.3);
        let (network, scenarios, payoff, seed) = (
            &self.network,
            &self.scenarios,
            &self.payoff,
            self.settings.seed,
        );
        improve(&Errand {
            network,
            scenarios,
            payoff,
            slack,
            from: None,
            work,
            seed,
            stop: &stop,
        })
        .into_iter()
        .next()
    }

    /// Evaluates an allocation, exactly if `share` of the time left is enough.
    pub fn judge(&self, chosen: Vec<usize>, share: f64) -> Start {
        let draws: Vec<&Draw> = self.network.options(&chosen).map(|it| &*it.draw).collect();
        let has_choice = self.network.decisions.iter().any(|it| it.options.len() > 1);
        let stop = self
            .settings
            .stop
            .share(if has_choice { share } else { 0.9 });
        let memory = self.settings.memory_limit / 2;
        let value = evaluate::enclose(&self.network, &draws, &self.payoff, memory, &stop);
        let candidate = self.space().candidate(chosen, value.low);
        let high = value.high - self.payoff.charge(&candidate.spend);
        let score = Enclosure {
            low: candidate.score,
            high,
            ..value
        };
        Start { candidate, score }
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

    /// Solves all independent parts but the largest for every budget, and joins their tables by a
    /// knapsack. Only allocations with a chance of `floor` or more survive; `None` if none has.
    ///
    /// Searched together, the parts' efforts would multiply.
    pub fn with_tables(self, floor: f64) -> Result<Option<Self>, Halt> {
        let Payoff::OnTime(due) = self.payoff else {
            return Ok(Some(self));
        };
        let choices = |part: &Part| {
            let counts = part
                .decisions
                .iter()
                .map(|&it| self.network.decisions[it].options.len());
            let counts = counts.filter(|&count| count > 1);
            (
                counts.clone().count(),
                counts.map(|count| (count as f64).ln()).sum::<f64>(),
            )
        };
        let mut parts = self.network.parts();
        parts.sort_by(|a, b| choices(b).1.total_cmp(&choices(a).1));
        let mut compound = (0..parts.len()).filter(|&place| choices(&parts[place]).0 > 1);
        let (Some(largest), Some(_)) = (compound.next(), compound.next()) else {
            return Ok(Some(self));
        };

        let mut tables = Vec::new();
        for (place, part) in parts.into_iter().enumerate() {
            if place == largest || choices(&part).0 <= 1 {
                tables.push((part, None));
                continue;
            }
            let network = self.network.extract(&part);
            let memory = self.settings.memory_limit / 8 / self.settings.threads;
            let scenarios = Scenarios::new(
                &network,
                &self.payoff,
                self.settings.seed,
                (1024, memory),
                &self.settings.stop,
            )?;
            let alone = Stage {
                network,
                scenarios,
                ..self
            };
            let (space, stop) = (alone.space(), &self.settings.stop);
            let mut search = alone.search(Aim::Frontier(self.wanted), floor);
            search.run(&space, stop, stop)?;
            if !search.is_proven(&space) {
                return Err(Halt::OutOfMemory);
            }
            if search.record.found.is_empty() {
                return Ok(None);
            }
            let rows = search
                .record
                .found
                .iter()
                .map(|it| (it.chosen.clone(), it.score));
            tables.push((part, Some(rows.collect())));
        }
        let mut network = self.network;
        network.tabulate(tables, due, self.slack.len());
        Ok(Self::new(
            network,
            self.payoff,
            self.slack,
            self.wanted,
            self.settings,
        )?)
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

    /// Runs a search for the best score. When that takes long, it also spends some time on proving
    /// that nothing is better by a margin, which is quicker; it gives the lowest such bound, and
    /// the best allocation met on the way.
    ///
    /// Those side searches never feed the main one, so a proof doesn't depend on the clock.
    pub fn pursue(&self, search: &mut Search, can_prove: bool) -> (f64, Option<Arc<Candidate>>) {
        let (space, stop) = (self.space(), &self.settings.stop);
        let slice = (stop.remaining() / 20).min(Duration::from_secs(1));
        let mut bound = f64::INFINITY;
        let mut best = Record::new(Aim::Best, f64::NEG_INFINITY, self.payoff);
        let mut side: Option<Search> = None;
        let mut main_time = 5 * slice;
        let mut side_share = 0.25;
        let mut margin: Option<f64> = None;
        while stop.check().is_ok() && !search.is_over() {
            if can_prove
                && (search.run(&space, &stop.after(main_time), stop).is_err() || search.is_over())
            {
                break;
            }
            main_time = slice;
            let Some(known) = search.record.found.first().cloned() else {
                if can_prove { continue } else { break }
            };
            best.offer(&known);
            bound = bound.min(search.open_bound(&space));
            let score = best.found[0].score;
            let pass = side.get_or_insert_with(|| {
                let next = margin.map_or(bound - score, |it| it.min(bound - score)) * 0.6;
                margin = Some(next);
                search.among_open(Record::new(Aim::Best, score + next, self.payoff), SIDE_WORK)
            });
            // The nearer the time limit, the less likely a proof and the more a bound is worth.
            side_share = if stop.remaining() < 6 * slice {
                2.0
            } else {
                side_share
            };
            let _ = pass.run(&space, &stop.after(slice.mul_f64(side_share)), stop);
            pass.record
                .found
                .iter()
                .for_each(|found| drop(best.offer(found)));
            let cleared = pass.record.floor + self.payoff.tolerance(pass.record.floor) * 2.0;
            bound = bound.min(pass.open_bound(&space).max(cleared));
            if pass.is_over() {
                side = None;
                if !can_prove && margin.is_some_and(|it| it <= 1e6 * self.payoff.tolerance(score)) {
                    break;
                }
            }
        }
        search
            .record
            .found
            .iter()
            .for_each(|found| drop(best.offer(found)));
        let score = best
            .found
            .first()
            .map_or(search.record.floor, |it| it.score);
        (
            bound.min(search.open_bound(&space)).max(score),
            best.found.pop(),
        )
    }
}
