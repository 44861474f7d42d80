//! Drops the options that others make needless.

use std::sync::Arc;

use super::{Alternative, Draw};
use crate::model::Amount;
use crate::solve::law::Law;
use crate::solve::meter::{Halt, Meter};

/// Keeps each option that fewer than `rivals` of those before it beat, which makes sure that the
/// `rivals` allocations that ties prefer most survive. Options must come in the order of ties.
///
/// An option beats a later one if it spends no more of anything and its CDF is nowhere lower.
#[derive(Debug)]
pub struct Undominated {
    pub options: Vec<Alternative>,
    /// Of all the options kept. A law that passes it anywhere needs no other comparison.
    envelope: Option<Law>,
    rivals: usize,
    /// Whether a longer draw can be better, so that only an equal law beats another.
    two_sided: bool,
}

impl Undominated {
    pub fn new(rivals: usize, two_sided: bool) -> Self {
        Self {
            options: Vec::new(),
            envelope: None,
            rivals,
            two_sided,
        }
    }

    /// Keeps an option unless it is needless.
    pub fn offer(
        &mut self,
        spend: &[Amount],
        draw: Arc<Draw>,
        picks: impl FnOnce() -> Vec<u32>,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let law = &draw.law;
        let effort = 2 + law.len() / 8;
        meter.charge(effort)?;
        match &self.envelope {
            None => self.envelope = Some(law.clone()),
            Some(envelope) if !envelope.never_slower(law) => {
                self.envelope = Some(envelope.envelope(law))
            }
            Some(_) => {
                let as_good = |rival: &Law| match self.two_sided {
                    true => rival == law,
                    false => rival.never_slower(law),
                };
                let mut beaten = 0;
                for kept in self.options.iter().rev() {
                    meter.charge(effort)?;
                    beaten += usize::from(fits(&kept.spend, spend) && as_good(&kept.draw.law));
                    if beaten == self.rivals {
                        return Ok(());
                    }
                }
            }
        }
        let (spend, picks) = (spend.to_vec(), picks());
        let work = 20 + picks.len() / 4;
        self.options.push(Alternative { spend, picks, draw });
        meter.charge(work)
    }
}

/// Whether `spend` is within `limits` in every resource.
pub fn fits(spend: &[Amount], limits: &[Amount]) -> bool {
    spend
        .iter()
        .zip(limits)
        .all(|(spend, limit)| spend <= limit)
}
