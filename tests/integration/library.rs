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

#[test]
fn full_confidence_means_the_worst_case_however_unlikely() {
    let chain = "let d = pert(5, 10, 30)
        activity a: d
        activity b after a: d
        activity c after b: d
        activity e after c {
          spend 0: d
          spend 1: d - 1
        }
    ";
    let model = |goal: &str| {
        pertc::compile(&format!("{chain}{goal}"), &Overrides::default())
            .model
            .unwrap()
    };
    for method in [Method::Auto, Method::Enumerate] {
        let solve = |goal| {
            model(goal)
                .solve(&SolveOptions::new().method(method))
                .unwrap()
        };
        assert_eq!(
            solve("goal minimize finish at 100%").objective(),
            Some(119.0)
        );
        assert_eq!(
            solve("due 119\ngoal minimize spend at 100%").objective(),
            Some(1.0)
        );
        assert_eq!(
            solve("due 118\ngoal minimize spend at 100%").status(),
            Status::Infeasible
        );
    }
    let adapt = |goal| model(goal).solve_adaptive(&SolveOptions::new()).unwrap();
    assert_eq!(
        adapt("due 119\ngoal minimize spend at 100%").objective(),
        Some(1.0)
    );
    assert_eq!(
        adapt("due 118\ngoal minimize spend at 100%").status(),
        Status::Infeasible
    );
}
