//! Finds and proves the best way to spend a budget on a project whose durations are uncertain.

mod model;
mod plan;
mod render;
mod solve;

pub use model::Model;
