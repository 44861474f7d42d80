//! Turns an estimate into a proof, as cheaply as the margin allows.
//!
//! A value that looks far too low is proven so on a few critical paths. The closer the call, the
//! more of the network goes in, and the exact evaluation comes last.

use super::Space;
use crate::solve::evaluate::{self, Relaxation};
use crate::solve::meter::{Halt, Meter};
use crate::solve::network::Draw;
use crate::solve::payoff::Payoff;
use crate::solve::{Stop, Stopped, knob, stat};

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
    pub was_tried: bool,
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
            true if need <= 0.0 => false,
            true => margin > -self.noise(need),
            false => margin > knob("PROBE", 1.0) * self.noise(need),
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
        let mut proof = Proof {
            value: f64::INFINITY,
            is_exact: false,
            was_tried: false,
        };
        let (margin, noise) = (self.margin(estimate, need), self.noise(need));
        let work = match effort {
            Effort::Probe => knob("PWORK", 40_000.0) as u64,
            Effort::Node(doubts)
                if margin < -noise * (knob("NODE", 0.0) + 0.5 * f64::from(doubts))
                    && !(self.is_blind(need) && margin > -noise)
                    && margin < -1e-9 =>
            {
                return Ok(proof);
            }
            Effort::Node(doubts) => (knob("NWORK", 100_000.0) as u64) << (2 * doubts).min(40),
            Effort::Leaf(work) => work,
        };
        proof.was_tried = true;
        let Space {
            network,
            payoff,
            memory,
            ..
        } = self.space;
        let mut meter = Meter::new(self.stop, work, *memory);
        let radius_for = |margin: f64| {
            (-2.0 * (knob("RAD", 2.0) * margin.max(0.3 * noise)).min(1.0).ln()).sqrt()
                + knob("RADD", -0.5)
        };
        let mut radii = vec![];
        let shortfall = if matches!(payoff, Payoff::OnTime(_)) {
            (1.0 - need) / (1.0 - estimate).max(noise)
        } else {
            1.0 - margin
        };
        if shortfall < knob("PATH", 0.6) {
            radii.push(Some(f64::NEG_INFINITY));
        }
        if margin > -2.0 * noise {
            let first = radius_for(margin);
            radii.extend([Some(first), Some(first + knob("STEP", 0.8))]);
        }
        radii.push(None);
        let kind = match effort {
            Effort::Probe => 4,
            Effort::Node(_) => 12,
            Effort::Leaf(_) => 20,
        };
        stat(kind, 1);
        let mut last_excess = f64::INFINITY;
        for radius in radii {
            let relaxation = radius.map(|radius| Relaxation {
                due: payoff.due(),
                radius,
            });
            stat(kind + 1, 1);
            match evaluate::finish(network, draws, payoff.span(), relaxation, &mut meter) {
                Ok(finish) if radius.is_none() => {
                    (proof.value, proof.is_exact) = (payoff.value(&finish), true)
                }
                Ok(finish) => proof.value = proof.value.min(payoff.value(&finish)),
                Err(Halt::Stopped) => return Err(Stopped),
                Err(Halt::OutOfWork | Halt::OutOfMemory) => {
                    stat(kind + 4, 1);
                    break;
                }
            }
            if proof.value < need {
                stat(kind + 2, 1);
                break;
            }
            // What is left to gain shrinks with each step, so a slow approach won't get there.
            let excess = proof.value - need;
            if !matches!(effort, Effort::Leaf(_) | Effort::Node(2..))
                && excess > knob("GIVE", 0.4) * last_excess
                && !self.is_blind(need)
            {
                break;
            }
            if radius.is_some_and(f64::is_finite) {
                last_excess = excess;
            }
        }
        stat(kind + 3, meter.used());
        self.work += meter.used();
        Ok(proof)
    }

    /// How far an estimate is below a need, on the scale of a probability.
    fn margin(&self, estimate: f64, need: f64) -> f64 {
        match self.space.payoff {
            Payoff::OnTime(_) => need - estimate,
            Payoff::Cost(_) => {
                let unit =
                    self.space.scenarios.loss.slope() * self.spread.max(0.1) * knob("COSTM", 3.0);
                (need - estimate) / unit.max(f64::MIN_POSITIVE)
            }
        }
    }

    /// The standard error of a margin.
    fn noise(&self, need: f64) -> f64 {
        let count = self.space.scenarios.count as f64;
        let variance = match self.space.payoff {
            Payoff::OnTime(_) => (need * (1.0 - need)).max(0.0),
            Payoff::Cost(_) => knob("COSTV", 0.05),
        };
        (variance / count).sqrt() + 1.0 / count
    }

    /// Whether the need is so near 0 or 1 that the scenarios can't tell if it is met.
    fn is_blind(&self, need: f64) -> bool {
        let unseen = need.min(1.0 - need) * self.space.scenarios.count as f64;
        matches!(self.space.payoff, Payoff::OnTime(_)) && unseen < 3.0
    }
}
