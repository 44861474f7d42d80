//! The figures of one allocation, exactly where that is in reach and by simulation where not.

use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use dashu_base::BitTest;

use super::evaluate::{self, Enclosure};
use super::law::Law;
use super::meter::{Halt, Meter};
use super::network::{Draw, Network, Span};
use super::payoff::Payoff;
use super::simulate::Simulation;
use super::terms::floor_of;
use super::{Appraisal, Figure, Settings, Stop};
use crate::model::{Allocation, Goal, Problem, Rational, Tick};

/// Fractions are worked out up to this much work, and this many bits in all denominators together.
const FRACTION_WORK: u64 = 40_000;
const FRACTION_BITS: usize = 4096;
/// How long the figures may take after the search has been stopped.
const GRACE: Duration = Duration::from_millis(300);

/// Works out figures, and remembers those that the search came by.
pub(super) struct Appraiser<'a> {
    problem: &'a Problem,
    network: &'a Network,
    settings: &'a Settings,
    known: Mutex<Vec<(Allocation, Option<Tick>, Enclosure)>>,
}

/// How to come by an exact figure.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Care {
    /// By one fixed route, whatever that takes. The search's own figure can differ in its last
    /// digits with the way that the search went, and so with the seed.
    Afresh,
    /// From the search, or else with at most this much work.
    Within(u64),
}

/// One allocation under appraisal.
struct Subject<'a> {
    appraiser: &'a Appraiser<'a>,
    allocation: &'a Allocation,
    stop: &'a Stop,
    care: Care,
    simulation: std::cell::OnceCell<Simulation>,
}

impl<'a> Appraiser<'a> {
    /// The network's decisions must be the problem's own.
    pub fn new(problem: &'a Problem, network: &'a Network, settings: &'a Settings) -> Self {
        Self {
            problem,
            network,
            settings,
            known: Mutex::default(),
        }
    }

    /// Notes the score of an allocation. The narrowest note of it counts.
    pub fn learn(&self, allocation: &Allocation, payoff: &Payoff, score: Enclosure) {
        let mut known = self.known.lock().unwrap_or_else(PoisonError::into_inner);
        known.push((allocation.clone(), payoff.due(), score));
    }

    /// What an allocation achieves under `goal`.
    pub fn appraise(&self, allocation: &Allocation, goal: &Goal, care: Care) -> Appraisal {
        let stop = self.settings.stop.at_least(GRACE);
        let subject = Subject {
            appraiser: self,
            allocation,
            stop: &stop,
            care,
            simulation: Default::default(),
        };
        let problem = self.problem;
        let spend = || Rational::from(problem.spend(allocation)[0]) * &problem.resources[0].grain;
        let probability = problem.due_tick().map(|due| subject.chance(due));
        let objective = match goal {
            Goal::Probability => probability
                .clone()
                .unwrap_or_else(|| exactly(Rational::ONE)),
            Goal::Spend { .. } => exactly(spend()),
            Goal::Finish { confidence } => subject.quantile(floor_of(confidence)),
            Goal::Mean => subject.expectation(|finish| finish),
            Goal::Cost {
                overhead,
                penalty,
                reward,
            } => {
                let spend = spend();
                subject.expectation(|finish| {
                    let late = &finish - problem.due.as_ref().unwrap_or(&finish);
                    let rate = if late > Rational::ZERO {
                        penalty
                    } else {
                        reward
                    };
                    &spend + overhead * finish + rate * late
                })
            }
        };
        Appraisal {
            allocation: allocation.clone(),
            objective,
            probability,
        }
    }

    /// The first tick by which an allocation is done with a chance of `floor`.
    pub fn quantile(
        &self,
        allocation: &Allocation,
        floor: f64,
        stop: &Stop,
        work: u64,
    ) -> Result<Tick, Halt> {
        // A narrow span around a guess is far cheaper than the whole distribution.
        let guess = Simulation::run(self.problem, allocation, 512, self.settings.seed, stop);
        let (_, low, high) = guess.quantile(floor);
        let mut span = Span {
            first: low - 1,
            last: high,
        };
        let mut meter = self.meter(stop, work);
        loop {
            let law = self.law(allocation, span, &mut meter)?;
            let width = span.last - span.first;
            match law.quantile(floor) {
                Some(time) if time > span.first => return Ok(time),
                Some(_) => {
                    span = Span {
                        first: (span.first - 4 * width).max(-1),
                        last: span.first,
                    }
                }
                None if span.last >= Span::EVERYTHING.last / 16 => return Ok(law.max()),
                None => {
                    span = Span {
                        first: span.last,
                        last: span.last + 4 * width,
                    }
                }
            }
        }
    }

    fn law(&self, allocation: &Allocation, span: Span, meter: &mut Meter) -> Result<Law, Halt> {
        evaluate::finish(
            self.network,
            &self.network.draws(allocation),
            span,
            None,
            meter,
        )
    }

    /// The law in fractions, if the inputs are rational and it comes cheap.
    fn exact_law(&self, allocation: &Allocation, span: Span) -> Option<Law<Rational>> {
        let pairs = self.problem.decisions.iter().zip(allocation);
        let distributions = pairs.map(|(options, &pick)| &*options[pick].distribution);
        let bits = distributions
            .clone()
            .map(|it| Some(it.exact.as_ref()?.total.bit_len() - 1));
        if bits.sum::<Option<usize>>()? > FRACTION_BITS {
            return None;
        }
        let unhurried = Stop::default();
        self.law(allocation, span, &mut self.meter(&unhurried, FRACTION_WORK))
            .ok()?;
        if distributions
            .clone()
            .map(|it| it.values.len() as u64)
            .sum::<u64>()
            > FRACTION_WORK
        {
            return None;
        }
        let draws = distributions.map(|it| Law::exactly(it).map(Draw::from));
        let draws: Vec<_> = draws.collect::<Option<_>>()?;
        let draws: Vec<_> = draws.iter().collect();
        let mut meter = self.meter(&unhurried, 2 * FRACTION_WORK);
        evaluate::finish(self.network, &draws, span, None, &mut meter).ok()
    }

    fn meter<'s>(&self, stop: &'s Stop, work: u64) -> Meter<'s> {
        let mut meter = Meter::new(stop, work, self.settings.memory_limit / 2);
        meter.is_alone = true;
        meter
    }
}

impl Subject<'_> {
    fn chance(&self, due: Tick) -> Figure {
        let draws = self.appraiser.network.draws(self.allocation);
        if let Some(on_time) = evaluate::certainty(self.appraiser.network, &draws, due) {
            return exactly(u8::from(on_time).into());
        }
        if let Some(law) = self.appraiser.exact_law(self.allocation, Span::at(due)) {
            return exactly(law.by(due));
        }
        let value = self.value(Some(due), |meter| {
            let law = self.appraiser.law(self.allocation, Span::at(due), meter)?;
            Ok(Payoff::OnTime(due).value(&law))
        });
        value.unwrap_or_else(|proven| self.simulation().chance(due, proven))
    }

    fn quantile(&self, floor: f64) -> Figure {
        let in_units = |time: Tick| Rational::from(time) * &self.appraiser.problem.tick;
        match self
            .appraiser
            .quantile(self.allocation, floor, self.stop, self.work())
        {
            Ok(time) => exactly(in_units(time)),
            Err(_) => {
                let (value, low, high) = self.simulation().quantile(floor);
                let [value, low, high] = [value, low, high].map(|it| in_units(it).to_f64().value());
                let samples = self.simulation().samples();
                Figure::Simulated {
                    value,
                    interval: (low, high),
                    samples,
                    proven: None,
                }
            }
        }
    }

    /// The mean of a cost that depends on the finish.
    fn expectation(&self, cost: impl Fn(Rational) -> Rational) -> Figure {
        let cost = |time: Tick| cost(Rational::from(time) * &self.appraiser.problem.tick);
        if let Some(law) = self.appraiser.exact_law(self.allocation, Span::EVERYTHING) {
            let terms = law.points().map(|(time, mass)| cost(time) * mass);
            return exactly(terms.fold(Rational::ZERO, |sum, term| sum + term));
        }
        let cost = |time: Tick| cost(time).to_f64().value();
        let value = self.value(None, |meter| {
            let law = self
                .appraiser
                .law(self.allocation, Span::EVERYTHING, meter)?;
            Ok(law.points().map(|(time, mass)| cost(time) * mass).sum())
        });
        value.unwrap_or_else(|_| self.simulation().mean(cost))
    }

    /// The exact figure that the search or `compute` gives, or else what the search proved of it.
    fn value(
        &self,
        due: Option<Tick>,
        compute: impl FnOnce(&mut Meter) -> Result<f64, Halt>,
    ) -> Result<Figure, Option<(f64, f64)>> {
        let notes = self
            .appraiser
            .known
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        let known = notes
            .iter()
            .filter(|it| (&it.0, it.1) == (self.allocation, due))
            .map(|it| it.2)
            .min_by(|a, b| (a.high - a.low).total_cmp(&(b.high - b.low)));
        drop(notes);
        let computed = (known.is_none() || self.care == Care::Afresh)
            .then(|| compute(&mut self.appraiser.meter(self.stop, self.work())).ok());
        let value = match (computed.flatten(), known) {
            (Some(value), _) => value,
            (_, Some(known)) if known.is_exact() && due.is_some() => known.low,
            (_, Some(known)) if known.is_exact() => 0.0 - known.low,
            _ => return Err(known.map(|it| (it.low, it.high))),
        };
        Ok(Figure::Exact {
            value,
            fraction: None,
        })
    }

    fn work(&self) -> u64 {
        match self.care {
            Care::Afresh => u64::MAX,
            Care::Within(work) => work,
        }
    }

    fn simulation(&self) -> &Simulation {
        let Appraiser {
            problem, settings, ..
        } = self.appraiser;
        let run = || {
            Simulation::run(
                problem,
                self.allocation,
                Simulation::affordable(problem),
                settings.seed,
                &settings.stop.at_least(Simulation::GRACE),
            )
        };
        self.simulation.get_or_init(run)
    }
}

fn exactly(fraction: Rational) -> Figure {
    Figure::Exact {
        value: fraction.to_f64().value(),
        fraction: Some(fraction),
    }
}
