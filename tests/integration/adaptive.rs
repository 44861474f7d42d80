//! Policies: what they say, and what they say when they can't be had.

use std::time::Duration;

use pertc::{AdaptiveSolution, Error, SolveOptions, Status};
use serde_json::json;

use crate::command::piped;
use crate::networks::{OPTIONS, chain, model};

const BEATS_FIXED: &str = "budget 3
due 7
activity a: { 1: 1/2, 3: 1/2 }
activity b after a {
  spend 1: { 1: 1/2, 4: 1/2 }
  spend 2: 1
}
activity c after b {
  spend 1: 4
  spend 2: { 1: 1/2, 4: 1/2 }
}
";

/// A chain with a risk and two resources, and a subnetwork for each reason to stay fixed.
const SITE: &str = r#"project "Site works"
start 2027-01-04
due 2027-01-19
budget 5_000 EUR, 2 crews

activity survey: uniform(1, 6)
activity dig after survey + 1 not before 3 {
  spend 1_000 EUR: uniform(4, 7)
  spend 2_500 EUR, 1 crews "second crew": uniform(2, 4)
}
activity pour after dig {
  spend 500 EUR: uniform(3, 5)
  spend 2_000 EUR, 1 crews "night shift": uniform(2, 3)
}
risk flood delays pour {
  spend 0 EUR: { 0: 70%, 3: 30% }
  spend 1_000 EUR "pumps": { 0: 95%, 3: 5% }
}

activity permit: uniform(5, 12)
activity order {
  spend 0 EUR: uniform(10, 18)
  spend 500 EUR "express": uniform(8, 12)
}

activity clear {
  spend 0 EUR: uniform(3, 5)
  spend 500 EUR: 2
}
activity fence after clear: 3
activity signs after clear: 2

activity draft {
  spend 0 EUR: uniform(3, 5)
  spend 500 EUR: 2
}
activity check finish after draft + 1: 3

activity paint {
  spend 0 EUR: uniform(3, 5)
  spend 500 EUR: 2
}
activity dry after paint: 3
risk rain scales paint, dry: { 1: 1/2, 1.5: 1/2 }
"#;

#[test]
fn a_policy_can_beat_every_fixed_allocation() {
    let solution = solve(BEATS_FIXED);
    assert_eq!(solution.probability(), Some(0.625));
    assert_eq!(solution.best_fixed().probability(), Some(0.5));
    insta::assert_snapshot!("beats-fixed", solution);
    insta::assert_json_snapshot!("beats-fixed-json", solution);
}

#[test]
fn rules_have_dates_and_say_what_stayed_fixed() {
    insta::assert_snapshot!("site", solve(SITE));
}

#[test]
fn a_policy_can_reach_a_confidence_that_no_allocation_does() {
    let solution = solve(&format!(
        "{BEATS_FIXED}unit days\ngoal minimize spend at 60%"
    ));
    assert_eq!(solution.objective(), Some(3.0));
    assert_eq!(solution.best_fixed().status(), Status::Infeasible);
    insta::assert_snapshot!("spend", solution);
}

#[test]
fn a_confidence_out_of_reach_shows_the_closest_policy() {
    let solution = solve(&format!("{BEATS_FIXED}goal minimize spend at 90%"));
    assert_eq!(solution.status(), Status::Infeasible);
    insta::assert_snapshot!("closest", solution);
}

#[test]
fn budgets_that_no_option_meets_at_once_are_infeasible() {
    let source = "budget 1 money, 1 steel
        due 9
        goal minimize spend at 50%
        activity a {
          spend 2 money: 1
          spend 2 steel: 1
        }
        activity b after a: 1
        activity c after b: 1";
    assert_eq!(solve(source).status(), Status::Infeasible);
}

#[test]
fn goals_that_are_not_about_the_due_date_are_refused() {
    for goal in ["finish at 90%", "mean", "cost with penalty 1"] {
        let model = model(&format!("{BEATS_FIXED}goal minimize {goal}"));
        let result = model.solve_adaptive(&SolveOptions::new());
        assert!(matches!(result, Err(Error::Unsupported { .. })), "{goal}");
    }
}

#[test]
fn a_chain_that_is_cut_short_stays_fixed_and_unproven() {
    let model = model(&format!("budget 20\ndue 85\n{}", chain(60, OPTIONS)));
    let best = model.solve_adaptive(&SolveOptions::new()).unwrap();
    assert_eq!(best.status(), Status::Optimal);
    for (options, note) in [
        (SolveOptions::new().memory_limit(200_000), "memory_limit"),
        (SolveOptions::new().time_limit(Duration::ZERO), "time_limit"),
    ] {
        let solution = model.solve_adaptive(&options).unwrap();
        assert_eq!(solution.status(), Status::Feasible);
        assert!(solution.bound() >= best.objective());
        let solution = json!(solution);
        assert_eq!(solution["policy"]["fixed"][0]["reason"], "out_of_reach");
        assert!(solution["notes"].as_array().unwrap().contains(&note.into()));
    }
}

#[test]
fn the_command_prints_the_policy_and_names_what_it_cannot_take() {
    let call = ["solve", "-", "--adaptive"];
    let text = solve(BEATS_FIXED).to_string();
    assert_eq!(piped(&call, BEATS_FIXED).exits(0).stdout, text);
    let mean = format!("{BEATS_FIXED}goal minimize mean");
    piped(&call, mean)
        .exits(2)
        .remarks("`--adaptive` can't take the goal `minimize mean`");
    for flag in ["--all", "--choose=b=1"] {
        piped(&[&call[..], &[flag]].concat(), BEATS_FIXED).exits(2);
    }
    let manual = include_str!("../../docs/paper.md").replace('\r', "");
    assert!(manual.contains(BEATS_FIXED) && manual.contains(&text));
}

fn solve(source: &str) -> AdaptiveSolution {
    model(source).solve_adaptive(&SolveOptions::new()).unwrap()
}
