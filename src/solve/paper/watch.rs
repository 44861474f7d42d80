//! The limits on time and memory.

use crate::solve::{Stop, Stopped};

/// Says when work must end, for lack of either time or memory.
#[derive(Clone, Debug)]
pub(crate) struct Watch {
    pub stop: Stop,
    /// In bytes.
    pub memory_limit: usize,
}

/// At most this many large tables are alive at once, counting the copy that a growing one makes.
const TABLES: usize = 8;

impl Watch {
    pub fn check(&self) -> Result<(), Stopped> {
        self.stop.check()
    }

    /// Refuses a table of `count` entries of `size` bytes that would take more than its share.
    pub fn admit(&self, count: usize, size: usize) -> Result<(), Stopped> {
        if count.saturating_mul(size) > self.memory_limit / TABLES {
            return Err(Stopped);
        }
        Ok(())
    }
}
