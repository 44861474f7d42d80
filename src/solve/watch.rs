//! Where a search leaves word of how far it has come, for another thread to show.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// How often a long search leaves word.
pub(super) const BETWEEN_POSTS: Duration = Duration::from_millis(250);

/// The latest [`Standing`] of a search. Clones share it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Watch(Arc<Mutex<Standing>>);

/// Values of the goal, in the model's units.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Standing {
    /// Of the best allocation so far. It may be an estimate.
    pub best: Option<f64>,
    /// What no allocation can beat, by proof.
    pub bound: Option<f64>,
}

impl Watch {
    pub fn standing(&self) -> Standing {
        *self.lock()
    }

    pub(super) fn found(&self, best: f64) {
        self.lock().best = Some(best);
    }

    /// Keeps the tighter of this bound and the last.
    pub(super) fn proved(&self, bound: f64, is_upper: bool) {
        let known = &mut self.lock().bound;
        *known = Some(known.map_or(bound, |it| {
            if is_upper {
                it.min(bound)
            } else {
                it.max(bound)
            }
        }));
    }

    fn lock(&self) -> MutexGuard<'_, Standing> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
