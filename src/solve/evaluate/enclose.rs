//! The value of one allocation, or where that is out of reach, an interval that holds it by proof.

use crate::solve::Stop;
use crate::solve::meter::{Halt, Meter};
use crate::solve::network::{Draw, Network};
use crate::solve::payoff::Payoff;

/// Bounds on a value.
#[derive(Clone, Copy, Debug)]
pub struct Enclosure {
    pub low: f64,
    pub high: f64,
    /// Whether more memory would have narrowed it.
    pub ran_out_of_memory: bool,
}

impl Enclosure {
    pub fn exact(value: f64) -> Self {
        Self {
            low: value,
            high: value,
            ran_out_of_memory: false,
        }
    }

    pub fn is_exact(&self) -> bool {
        self.low == self.high
    }

    pub fn middle(&self) -> f64 {
        self.low.midpoint(self.high)
    }
}

pub fn enclose(
    network: &Network,
    draws: &[&Draw],
    payoff: &Payoff,
    memory: usize,
    stop: &Stop,
) -> Enclosure {
    let mut meter = Meter::new(stop, u64::MAX, memory);
    let t = std::time::Instant::now();
    match super::finish(network, draws, payoff.span(), None, &mut meter) {
        Ok(law) => {
            if std::env::var("STATS").is_ok() {
                eprintln!(
                    "exact {} work {} {:?}",
                    payoff.value(&law),
                    meter.used(),
                    t.elapsed()
                );
            }
            Enclosure::exact(payoff.value(&law))
        }
        Err(halt) => Enclosure {
            low: if payoff.due().is_some() { 0.0 } else { -1e30 },
            high: payoff.ceiling(),
            ran_out_of_memory: halt == Halt::OutOfMemory,
        },
    }
}
