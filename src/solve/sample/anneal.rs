//! Simulated annealing on the scenarios. Each pass redraws every decision, favouring the options
//! whose loss and price are low together, and more so as it cools.

use std::time::Instant;

use smallvec::SmallVec;

use super::market::Market;
use super::walk::{Losses, Walk};
use super::{Ramp, Ramps, Random, Scenarios};
use crate::model::Amount;
use crate::solve::Stop;
use crate::solve::network::{Network, fits};
use crate::solve::payoff::Payoff;

/// The share of a run during which the loss still follows the finishes.
const OPENING: f64 = 0.3;
/// The most decisions that several edges read which get a turn in one pass.
const MOST_TURNS: usize = 12;
/// Temperatures, as shares of the price of a typical change: of a fresh start, of a start from a
/// good allocation, and at the end.
const HOT: f64 = 0.5;
const WARM: f64 = 0.15;
const COLD: f64 = 0.02;

/// What to look for, and how hard.
#[derive(Clone, Copy)]
pub struct Errand<'a> {
    pub network: &'a Network,
    pub scenarios: &'a Scenarios,
    pub payoff: &'a Payoff,
    /// If given, the aim is the earliest finish with this chance.
    pub confidence: Option<f64>,
    pub slack: &'a [Amount],
    /// Where to start, and then less hot, if not from scratch.
    pub from: Option<&'a [usize]>,
    /// The run cools over this many passes, or faster if its work or time would run out first.
    pub passes: usize,
    pub work: u64,
    pub stop: &'a Stop,
}

/// One run's state, apart from the options themselves.
struct Annealer<'a> {
    network: &'a Network,
    market: Market,
    random: Random,
    temperature: f64,
    best: Best,
}

/// The best allocation within the budget among all that were priced.
struct Best {
    cost: f64,
    chosen: Option<Vec<usize>>,
    /// The decisions in which the current allocation may differ from it.
    changed: Vec<usize>,
}

impl Errand<'_> {
    /// Good options within the slack, if it finds any. Each `stream` gives another run.
    pub fn anneal(&self, stream: u64) -> Option<Vec<usize>> {
        let Self {
            network, scenarios, ..
        } = *self;
        let (started, time) = (Instant::now(), self.stop.remaining().as_secs_f64());
        let mut chosen = self.from.map_or_else(|| self.even_spread(), <[_]>::to_vec);
        let choices = (0..chosen.len()).filter(|&it| network.decisions[it].options.len() > 1);
        let read_by = |readers: std::ops::Range<usize>| -> Vec<usize> {
            let is_read = |&it: &usize| readers.contains(&scenarios.readers[it].len());
            choices.clone().filter(is_read).collect()
        };
        let (unread, shared) = (read_by(0..1), read_by(2..usize::MAX));

        let mut walk = Walk::new(network, scenarios);
        walk.pricer
            .load(&scenarios.columns(&chosen), &scenarios.loss);
        let mut ramps = self.ramps(walk.pricer.finish(), 0.0);
        let worth = 0.05 * ramps.slope() / scenarios.unit;
        let charge = self.payoff.charge(&[1]);
        let mut run = Annealer {
            network,
            market: Market::new(network, &chosen, self.slack, worth, charge),
            random: Random::new(scenarios.seed, 1 + stream),
            temperature: 0.0,
            best: Best {
                cost: f64::INFINITY,
                chosen: None,
                changed: Vec::new(),
            },
        };
        if choices.clone().next().is_none() {
            return fits(&network.spend(&chosen, self.slack.len()), self.slack).then_some(chosen);
        }
        let hot = if self.from.is_some() { WARM } else { HOT };

        let (mut turns, mut is_settled) = (shared.iter().cycle(), false);
        for pass in 1..=self.passes {
            let progress = (pass as f64 / self.passes as f64)
                .max(walk.pricer.work as f64 / self.work as f64)
                .max(started.elapsed().as_secs_f64() / time);
            run.temperature = run.market.typical() * hot * (COLD / hot).powf(progress.min(1.0));
            if !is_settled {
                is_settled = progress >= OPENING;
                ramps = self.ramps(walk.pricer.finish(), (progress / OPENING).min(1.0));
                run.best.cost = f64::INFINITY;
            }
            for &decision in &unread {
                let loss = walk.pricer.loss(&ramps);
                chosen[decision] = run.pick(&chosen, decision, &mut |_| loss);
            }
            // Each of these takes a pass of its own to price, so only a few get a turn.
            let few = turns
                .by_ref()
                .take((2 * shared.len()).isqrt().min(MOST_TURNS));
            for &decision in few.take_while(|_| self.stop.check().is_ok()) {
                let mut columns = scenarios.columns(&chosen);
                chosen[decision] = run.pick(&chosen, decision, &mut |option| {
                    columns[decision] = scenarios.column(decision, option);
                    walk.pricer.load(&columns, &ramps)
                });
            }
            walk.pass(&mut chosen, &ramps, |chosen, decision, losses| {
                run.pick(chosen, decision, losses)
            });
            run.market.adjust();
            if progress >= 1.0 || self.stop.check().is_err() {
                break;
            }
        }
        run.best.chosen
    }

    /// Each decision takes the same share of what it could spend, as far as the slack goes.
    fn even_spread(&self) -> Vec<usize> {
        let decisions = &self.network.decisions;
        let most: Amount = decisions.iter().map(|it| it.most_spend(0)).sum();
        let share = (self.slack[0] as f64 / most.max(1) as f64).min(1.0);
        let mut purse = 0.0;
        let picks = decisions.iter().map(|decision| {
            let most = decision.most_spend(0) as f64;
            purse += share * most;
            let within = decision
                .options
                .partition_point(|it| it.spend[0] as f64 <= purse);
            let option = within.saturating_sub(1);
            purse -= decision.options[option].spend[0] as f64;
            option
        });
        picks.collect()
    }

    /// The loss to lower. The step of a chance is spread over a ramp, and moved to where there are
    /// `finishes` to tell apart. A slope throughout shows the way, and fades as `focus` nears 1.
    fn ramps(&self, finishes: &[i16], focus: f64) -> Ramps {
        if self.payoff.due().is_none() && self.confidence.is_none() {
            return self.scenarios.loss.clone();
        }
        let mut sorted = finishes[..finishes.len().min(4096)].to_vec();
        sorted.sort_unstable();
        let count = sorted.len() as f64;
        let at = |share: f64| f64::from(sorted[(share * (count - 1.0)) as usize]);
        let tail = (24.0 / count).min(0.3);
        let aim = self
            .confidence
            .map_or(f64::from(self.scenarios.loss.0[0].low), at);
        let middle = aim.clamp(at(0.3 + (tail - 0.3) * focus), at(1.0 - tail));
        let spread = (at(0.95) - at(0.05)) / 3.3;
        // More scenarios need less smoothing.
        let reach = spread * 3.0 / (finishes.len() as f64).powf(0.25);
        let (low, high) = ((middle - reach).round(), (middle + 1.0 + reach).round());
        Ramps(vec![
            Ramp {
                low: low as i16,
                high: high as i16,
                slope: 1.0 / (high - low),
            },
            Ramp {
                low: 0,
                high: i16::MAX,
                slope: (0.3 + (0.015 - 0.3) * focus) / (1.0 + 3.0 * spread),
            },
        ])
    }
}

impl Annealer<'_> {
    /// Draws the next option of a decision.
    fn pick(&mut self, chosen: &[usize], decision: usize, losses: &mut Losses) -> usize {
        let options = &self.network.decisions[decision].options;
        let old = &options[chosen[decision]].spend;
        let mut drawn = (f64::INFINITY, chosen[decision]);
        for option in self.nearby(chosen[decision], options.len()) {
            let (new, loss) = (&options[option].spend, losses(option));
            if let Some(charge) = self.market.charge(old, new) {
                self.best.offer(loss + charge, chosen, (decision, option));
            }
            // The least of energies with Gumbel noise is a draw from Boltzmann's distribution.
            let noise = (-(1.0 - self.random.share()).ln()).ln();
            let energy = loss + self.market.price(old, new) + self.temperature * noise;
            if energy < drawn.0 {
                drawn = (energy, option);
            }
        }
        if drawn.1 != chosen[decision] {
            self.market.trade(old, &options[drawn.1].spend);
            self.best.touch(decision);
        }
        drawn.1
    }

    /// An option, its neighbours, and one more on each side, mostly near.
    fn nearby(&mut self, option: usize, count: usize) -> SmallVec<[usize; 5]> {
        let far = match count {
            ..=3 => 2,
            _ => (2.0 * (count as f64 / 2.0).powf(self.random.share())) as usize,
        };
        let sides = [1, far].map(|by| [option.wrapping_sub(by), option + by]);
        let all = std::iter::once(option).chain(sides.into_iter().flatten());
        all.filter(|&it| it < count).collect()
    }
}

impl Best {
    /// Considers the `current` allocation with one decision changed.
    fn offer(&mut self, cost: f64, current: &[usize], (decision, option): (usize, usize)) {
        if cost >= self.cost {
            return;
        }
        self.cost = cost;
        let best = self.chosen.get_or_insert_with(|| current.to_vec());
        if self.changed.len() >= Self::MOST_CHANGES {
            best.copy_from_slice(current);
        }
        self.changed.drain(..).for_each(|it| best[it] = current[it]);
        best[decision] = option;
        self.touch(decision);
    }

    const MOST_CHANGES: usize = 256;

    fn touch(&mut self, decision: usize) {
        if self.changed.len() < Self::MOST_CHANGES {
            self.changed.push(decision);
        }
    }
}
