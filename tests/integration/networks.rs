//! Models that several features' tests build on.

use std::fmt::Write;

use pertc::{Model, Overrides};

#[track_caller]
pub fn model(source: &str) -> Model {
    let compiled = pertc::compile(source, &Overrides::default());
    (compiled.model).unwrap_or_else(|| panic!("{:#?}", compiled.diagnostics))
}

/// Two options, of which the dearer is a little faster.
pub const OPTIONS: &str = "{\n  spend 0: { 1: 1/2, 2: 1/2 }\n  spend 1: { 1: 3/4, 2: 1/4 }\n}";

/// Activities `a0`, `a1`, … in series, each with the same `body`.
pub fn chain(length: usize, body: &str) -> String {
    let mut source = format!("activity a0 {body}\n");
    for index in 1..length {
        writeln!(source, "activity a{index} after a{} {body}", index - 1).unwrap();
    }
    source
}

/// Layers of two activities, each after both of the layer before: 2^`layers` paths.
pub fn ladder(layers: usize, body: &str) -> String {
    let mut source = format!("activity a0 {body}\nactivity b0 {body}\n");
    for layer in 1..layers {
        let links = format!("after a{0}, b{0}", layer - 1);
        for side in ["a", "b"] {
            writeln!(source, "activity {side}{layer} {links} {body}").unwrap();
        }
    }
    source
}
