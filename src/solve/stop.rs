//! When to stop working.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// A deadline and a flag that another thread can raise. Work that can take long asks it often.
#[derive(Clone, Debug, Default)]
pub(crate) struct Stop {
    deadline: Option<Instant>,
    interrupt: Arc<AtomicBool>,
}

/// Work was cut short by a [`Stop`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Stopped;

impl Stop {
    /// Stops `limit` from now, or as soon as `interrupt` is set.
    pub fn new(limit: Duration, interrupt: Arc<AtomicBool>) -> Self {
        Self {
            deadline: Instant::now().checked_add(limit),
            interrupt,
        }
    }

    /// Stops at `time` from now, if not before.
    pub fn after(&self, time: Duration) -> Self {
        Self::new(time.min(self.remaining()), self.interrupt.clone())
    }

    /// Stops once `share` of the time left has passed.
    pub fn share(&self, share: f64) -> Self {
        match self.deadline {
            Some(_) => self.after(self.remaining().mul_f64(share)),
            None => self.clone(),
        }
    }

    /// Stops like this one, but leaves at least `grace` from now.
    pub fn at_least(&self, grace: Duration) -> Self {
        match self.interrupted() {
            true => Self::new(grace, Arc::default()),
            false => Self::new(self.remaining().max(grace), self.interrupt.clone()),
        }
    }

    pub fn check(&self) -> Result<(), Stopped> {
        if self.interrupted() || self.remaining().is_zero() {
            return Err(Stopped);
        }
        Ok(())
    }

    pub fn interrupted(&self) -> bool {
        self.interrupt.load(Ordering::Relaxed)
    }

    pub fn remaining(&self) -> Duration {
        self.deadline.map_or(Duration::MAX, |deadline| {
            deadline.saturating_duration_since(Instant::now())
        })
    }
}
