//! The paper's methods: where the paper needs correcting, and where they run out of time or memory.

use std::time::Duration;

use pertc::{Method, SolveOptions, Status};
use serde_json::{Value, json};

use crate::command::piped;
use crate::networks::{OPTIONS, chain, ladder, model};

const METHODS: [Method; 2] = [Method::Enumerate, Method::Condition];

#[test]
fn a_path_with_only_conditioned_activities_counts() {
    let source = "due 4
        activity u: { 1: 1/2, 3: 1/2 }
        activity q: 1
        activity p after u: 1
        activity v after u, q: { 1: 1/2, 3: 1/2 }";
    for method in METHODS {
        assert_eq!(solve(source, method)["probability"]["fraction"], "3/4");
    }
}

#[test]
fn one_best_tail_for_each_budget_is_not_enough() {
    let source = "budget 4
        due 3
        activity x: { 1: 1/2, 2: 1/2 }
        activity a after x {
          spend 1: { 2: 3/4, 3: 1/4 }
          spend 2: { 1: 1/4, 2: 1/2, 3: 1/4 }
        }
        activity b after x {
          spend 1: { 1: 1/4, 2: 3/4 }
          spend 2: 1
        }
        activity c after x {
          spend 1: { 1: 1/2, 2: 1/4, 3: 1/4 }
          spend 2: { 1: 1/2, 2: 1/2 }
        }";
    for method in METHODS {
        assert_eq!(solve(source, method)["probability"]["fraction"], "3/8");
    }
}

#[test]
fn a_tiny_chance_beats_none() {
    let source = "due 1\nactivity a {\nspend 0: 2\nspend 2_500_000: { 1: 1/1_000_000_000_000_000, 2: 1 - 1/1_000_000_000_000_000 }\n}";
    for method in METHODS {
        assert_eq!(solve(source, method)["allocation"][0]["option"], 2);
    }
}

#[test]
fn the_series_program_takes_a_chain_that_enumeration_cannot() {
    let model = model(&format!("budget 12\ndue 55\n{}", chain(40, OPTIONS)));
    assert!(model.plan(Method::Enumerate).would_take_ages());
    assert!(!model.plan(Method::Condition).would_take_ages());
    let solve = |method| json!(model.solve(&SolveOptions::new().method(method)).unwrap());
    let (programmed, default) = (solve(Method::Condition), solve(Method::Auto));
    assert_eq!(programmed["status"], "optimal");
    assert_eq!(programmed["allocation"], default["allocation"]);
}

#[test]
fn a_hopeless_search_stops_at_the_time_limit() {
    let ladder = format!("budget 5\ndue 300\n{}", ladder(170, OPTIONS));
    let chain = format!("due 15_000\n{}", chain(10_000, ": uniform(1, 2)"));
    for model in [model(&ladder), model(&chain)] {
        for method in METHODS {
            let options = SolveOptions::new().time_limit(Duration::from_millis(100));
            let solution = model.solve(&options.method(method)).unwrap();
            assert_eq!(solution.status(), Status::Feasible, "{method:?}");
        }
    }
}

#[test]
fn too_many_cases_stop_at_the_memory_limit() {
    let model = model(&format!("budget 5\ndue 70\n{}", ladder(40, OPTIONS)));
    let options = SolveOptions::new().method(Method::Condition);
    let solution = json!(model.solve(&options.memory_limit(1_000_000)).unwrap());
    assert_eq!(solution["status"], "feasible");
    assert_eq!(solution["notes"], json!(["memory_limit"]));
}

#[test]
fn the_command_warns_before_a_method_takes_ages() {
    let source = format!("budget 5\ndue 70\n{}", ladder(40, OPTIONS));
    let call = ["solve", "-", "--method=enumerate", "--time-limit=0.1"];
    piped(&call, source).exits(0).remarks("would take ages");
}

fn solve(source: &str, method: Method) -> Value {
    let options = SolveOptions::new().method(method);
    json!(model(source).solve(&options).unwrap())
}
