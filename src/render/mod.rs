//! Turns plans, solutions and diagnostics into text and JSON.

mod diagnostic;
mod diagnostic_excerpt;
mod export;
pub(crate) mod number;
mod plan;
mod plan_dot;
mod plan_text;
mod solution;
pub(crate) mod table;

pub(crate) use diagnostic::{DiagnosticJson, diagnostics_json, diagnostics_text};
pub use plan::Plan;
pub use solution::{AdaptiveSolution, Pick, Solution};

/// The version of every JSON document. It rises only if a field changes its meaning or goes.
pub(crate) const SCHEMA: u32 = 1;
