//! Finds and proves the best way to spend a budget on a project whose durations are uncertain.

mod diagnostic;
mod error;
mod model;
mod options;
mod plan;
mod render;
mod solve;
mod syntax;

pub use diagnostic::{Code, Diagnostic, Explanation, Severity, explain};
pub use error::Error;
pub use model::{Compiled, Model, Overrides, compile};
pub use options::SolveOptions;
pub use plan::Method;
pub use render::{AdaptiveSolution, Pick, Plan, Solution};
pub use solve::Status;
pub use syntax::{MAX_SOURCE_BYTES, decode};
