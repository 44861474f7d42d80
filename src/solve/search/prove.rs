//! Turns an estimate into a proof, as cheaply as the margin allows.
//!
//! A value that looks far too low is proven so on a few critical paths. The closer the call, the
//! more of the network goes in, and the exact evaluation comes last.

use super::Space;
use crate::solve::evaluate::{self, Relaxation, Side};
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
    /// Its mean, in ticks.
    pub centre: crate::model::Tick,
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
            centre: 0,
            work: 0,
        }
    }

    /// Whether a probe that is estimated so is likely to be proven below `need` at a fair price.
    pub fn looks_provable(&self, estimate: f64, need: f64) -> bool {
        let margin = self.margin(estimate, need);
        match self.is_blind(need) {
            true if need <= 0.0 => false,
            true => margin > -self.noise(need),
            false => margin > knob("PROBE", 1.5) * self.noise(need),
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
        // The share of the risk that may be left out, if the estimate is right.
        let spare = match payoff {
            Payoff::OnTime(_) => {
                1.0 - need.ln() / estimate.clamp(noise / 4.0, 1.0 - noise / 4.0).ln()
            }
            Payoff::Cost(_) => margin / knob("COSTS", 0.2),
        };
        let mut spare =
            spare.clamp(knob("MINS", 0.1), 1.0).powf(knob("SPOW", 1.0)) * knob("SPARE", 0.8);
        let mut waste = margin.max(0.3 * noise);
        let mut radii = vec![];
        while margin > -2.0 * noise && radii.len() < 4 && spare > knob("LAST", 0.02) {
            radii.push(Some((1.0 - spare, waste)));
            spare *= knob("STEP", 0.35);
            waste *= knob("STEP", 0.35);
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
            let relaxation = radius.map(|(keep, waste)| Relaxation {
                side: Side::Early,
                due: payoff.due().or(Some(self.centre)),
                keep: keep.max(0.0),
                waste,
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
                && excess > knob("GIVE", 0.6) * last_excess
                && !self.is_blind(need)
            {
                break;
            }
            last_excess = excess;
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
