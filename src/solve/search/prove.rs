//! Turns an estimate into a proof, as cheaply as the margin allows.
//!
//! A value that looks far too low is proven so on a few critical paths. The closer the call, the
//! more of the network goes in, and the exact evaluation comes last. The numbers here only steer
//! effort: every value that comes out is a true bound.

use super::Space;
use crate::solve::evaluate::{self, Relaxation, Side};
use crate::solve::meter::{Halt, Meter};
use crate::solve::network::Draw;
use crate::solve::payoff::Payoff;
use crate::solve::{Stop, Stopped};

/// The margin, in standard errors, from which a proof costs less than branching, and its most work.
const PROBE: (f64, u64) = (2.2, 300_000);
const NODE: (f64, u64) = (3.0, 500_000);
/// From this many doubts on, a node's proof goes as far as its work allows, and that doubles with each.
const STUBBORN: u32 = 3;
/// Each relaxation leaves out this share of what the one before did.
const REFINE: f64 = 0.35;

/// Evaluates for one thread, and counts the work.
pub struct Prover<'a> {
    space: &'a Space<'a>,
    stop: &'a Stop,
    /// The standard deviation of the sampled finish at the current node.
    pub spread: f64,
    pub work: u64,
}

/// How much a proof is worth.
#[derive(Clone, Copy, Debug)]
pub enum Effort {
    /// It would close an option.
    Probe,
    /// It would end a node, that many of whose ancestors were too close to call.
    Node(u32),
    /// It is the only way to settle an allocation, and may take that much work.
    Leaf(u64),
}

/// What came of an attempt.
pub struct Proof {
    /// The true value is no higher.
    pub value: f64,
    pub is_exact: bool,
    /// Whether the estimate was near the need, or below it.
    pub is_close: bool,
}

impl<'a> Prover<'a> {
    pub fn new(space: &'a Space<'a>, stop: &'a Stop) -> Self {
        Self {
            space,
            stop,
            spread: 1.0,
            work: 0,
        }
    }

    /// Whether a probe that is estimated so is likely to be proven below `need` at a fair price.
    pub fn looks_provable(&self, estimate: f64, need: f64) -> bool {
        let margin = self.margin(estimate, need);
        match self.is_blind(need) {
            true => need > 0.0 && margin > -self.noise(need),
            false => margin > PROBE.0 * self.noise(need),
        }
    }

    /// Tries to show that the payoff of `draws` is below `need`.
    pub fn bound(
        &mut self,
        draws: &[&Draw],
        estimate: f64,
        need: f64,
        effort: Effort,
    ) -> Result<Proof, Stopped> {
        let errors = self.margin(estimate, need) / self.noise(need);
        let is_blind = self.is_blind(need);
        let mut proof = Proof {
            value: f64::INFINITY,
            is_exact: false,
            is_close: errors > -1.0,
        };
        let (work, persists) = match effort {
            Effort::Probe => (PROBE.1, false),
            // Children are clearer cases than their parent, unless that has failed too often.
            Effort::Node(doubts)
                if !proof.is_close || !is_blind && errors < NODE.0 - f64::from(doubts) =>
            {
                return Ok(proof);
            }
            Effort::Node(doubts) => (
                NODE.1 << (doubts + 1).saturating_sub(STUBBORN).min(40),
                doubts >= STUBBORN,
            ),
            Effort::Leaf(work) => (work, true),
        };
        let Space {
            network,
            payoff,
            memory,
            ..
        } = self.space;
        let mut meter = Meter::new(self.stop, work, *memory);
        let relaxations = self.relaxations(estimate, need).filter(|_| errors > -2.0);
        let mut last_excess = f64::INFINITY;
        for relaxation in relaxations.map(Some).chain([None]) {
            let value =
                match evaluate::finish(network, draws, payoff.span(), relaxation, &mut meter) {
                    Ok(finish) => payoff.value(&finish),
                    Err(Halt::Stopped) => return Err(Stopped),
                    Err(Halt::OutOfWork | Halt::OutOfMemory) => break,
                };
            proof.is_exact = relaxation.is_none();
            proof.value = if proof.is_exact {
                value
            } else {
                proof.value.min(value)
            };
            // What is left to gain shrinks with each step, so a slow approach won't get there.
            let excess = proof.value - need;
            if excess < 0.0 || excess > 0.85 * last_excess && !persists && !is_blind {
                break;
            }
            last_excess = excess;
        }
        self.work += meter.used();
        Ok(proof)
    }

    /// Ever finer relaxations, from the roughest that would do if the estimate were right.
    fn relaxations(&self, estimate: f64, need: f64) -> impl Iterator<Item = Relaxation> + use<> {
        let (margin, noise) = (self.margin(estimate, need), self.noise(need));
        let spare = match self.space.payoff {
            Payoff::OnTime(_) => {
                1.0 - need.max(0.0).ln() / estimate.clamp(noise / 4.0, 1.0 - noise / 4.0).ln()
            }
            Payoff::Cost(_) => 2.0 * margin,
        };
        let first = (spare.clamp(0.1, 1.0), margin.max(0.3 * noise));
        let finer = |&(spare, waste): &(f64, f64)| Some((spare * REFINE, waste * REFINE));
        let steps = std::iter::successors(Some(first), finer).take_while(|it| it.0 > 0.02);
        let due = self.space.payoff.due();
        steps.map(move |(spare, waste)| Relaxation {
            side: Side::Early,
            due,
            keep: 1.0 - spare,
            waste,
        })
    }

    /// How far an estimate is below a need, on the scale of a probability.
    fn margin(&self, estimate: f64, need: f64) -> f64 {
        match self.space.payoff {
            Payoff::OnTime(_) => need - estimate,
            Payoff::Cost(_) => {
                let range = self.space.scenarios.loss.slope() * 3.0 * self.spread.max(0.1);
                (need - estimate) / range.max(f64::MIN_POSITIVE)
            }
        }
    }

    /// The standard error of a margin.
    fn noise(&self, need: f64) -> f64 {
        let count = self.space.scenarios.count as f64;
        let variance = match self.space.payoff {
            Payoff::OnTime(_) => (need * (1.0 - need)).max(0.0),
            Payoff::Cost(_) => 0.2,
        };
        (variance / count).sqrt() + 1.0 / count
    }

    /// Whether the need is so near 0 or 1 that the scenarios can't tell if it is met.
    fn is_blind(&self, need: f64) -> bool {
        let unseen = need.min(1.0 - need) * self.space.scenarios.count as f64;
        matches!(self.space.payoff, Payoff::OnTime(_)) && unseen < 3.0
    }
}
