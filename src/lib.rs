//! Finds and proves the best way to spend a budget on a project whose durations are uncertain.

mod error;
mod model;
mod options;
mod plan;
mod render;
mod solve;

pub use error::Error;
pub use model::Model;
pub use options::SolveOptions;
pub use plan::Method;
pub use render::{AdaptiveSolution, Pick, Plan, Solution};
pub use solve::Status;
