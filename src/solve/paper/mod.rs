//! The methods of Hashemin, Fatemi Ghomi and Modarres (2012), corrected as `docs/paper.md` says.
//!
//! They share nothing with the default engine, so each is a check on the other.

mod cases;
mod chain;
mod condition;
mod enumerate;
mod front;
mod leaders;

mod programs;
mod purse;
mod timing;
mod watch;
mod workload;

pub(super) use chain::{Chain, Stage, Way, draws};
pub(crate) use condition::condition;
pub(crate) use enumerate::enumerate;
pub(super) use purse::{Purse, minus, plus};
pub(super) use timing::fold_risks;
pub(super) use watch::Watch;
pub(crate) use workload::workload;
