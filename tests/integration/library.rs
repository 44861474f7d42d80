//! The public API, as a user's crate calls it.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use pertc::{Error, Method, Overrides, SolveOptions, Status};

use crate::command::pertc;

const PUMP: &str = include_str!("../../examples/pump-overhaul.pert");

#[test]
fn a_solution_prints_as_the_command_does() {
    let solution = pertc::solve(PUMP).unwrap();
    let call = |format| pertc(&["solve", "examples/pump-overhaul.pert", format]).stdout;
    assert_eq!(solution.to_string(), call("--format=text"));
    let json = serde_json::to_string_pretty(&solution).unwrap();
    assert_eq!(json + "\n", call("--format=json"));
}

#[test]
fn accessors_give_the_answer() {
    let source = include_str!("../../examples/paper-series.pert");
    let compiled = pertc::compile(source, &Overrides::default().budget("8"));
    let options = SolveOptions::new().method(Method::Condition).threads(0);
    let solution = compiled.model.unwrap().solve(&options).unwrap();
    assert_eq!(solution.status(), Status::Optimal);
    for value in [
        solution.objective(),
        solution.bound(),
        solution.probability(),
    ] {
        assert_eq!(value, Some(63.0 / 64.0));
    }
    assert!(!solution.is_estimate());
    assert_eq!(solution.spend("units"), Some(8.0));
    assert_eq!(solution.spend("steel"), None);
    let picks = solution.allocation().unwrap();
    let picks: Vec<_> = picks.iter().map(|pick| (pick.name, pick.option)).collect();
    assert_eq!(picks, [("1", 3), ("2", 2)]);
}

#[test]
fn an_error_shows_every_mistake_in_plain_text() {
    let error = pertc::solve("due 3\nactivity dig: 1 / 0\nactivity pour after dog: 1").unwrap_err();
    insta::assert_snapshot!(error);
    assert!(matches!(error, Error::Invalid { .. }));
    let error = pertc::solve("activity dig: 1").unwrap_err();
    assert!(matches!(error, Error::NoDueDate));
}

#[test]
fn a_raised_flag_ends_the_search() {
    let model = pertc::compile(PUMP, &Overrides::default()).model.unwrap();
    let options = SolveOptions::new().method(Method::Enumerate);
    let options = options.interrupt(Arc::new(AtomicBool::new(true)));
    let solution = model.solve(&options).unwrap();
    assert!(solution.to_string().contains("interrupted"), "{solution}");
}
