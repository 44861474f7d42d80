//! `pertc solve --choose`.

use serde_json::{Value, json};

use crate::command::{Run, digits, pertc, piped};

const SERIES: &str = "examples/paper-series.pert";
const ODD_NAMES: &str = r#"
due 4
activity `dig, a=b` {
  spend 0: 3
  spend 1 "fast, loud": 2
  spend 2 "twin": 1
  spend 3 "twin": 0
}
activity pour after `dig, a=b` {
  for crew in 1..3 spend crew: 6 / crew
}
risk flood delays pour {
  spend 0: { 0: 50%, 5: 50% }
  spend 2 "pumps": { 0: 75%, 5: 25% }
}
"#;

fn series(flags: &[&str]) -> Run {
    pertc(&[&["solve", SERIES, "--format=json"], flags].concat())
}

fn odd(choices: &str) -> Run {
    let args = ["solve", "-", "--format=json", "--choose", choices];
    piped(&args, ODD_NAMES)
}

#[test]
fn the_other_decisions_are_optimised_by_every_method() {
    for method in ["auto", "enumerate", "condition"] {
        let solution = series(&["--choose=1=1", "--method", method])
            .exits(0)
            .json();
        assert_eq!(solution["status"], "optimal");
        assert_eq!(digits(&solution["allocation"]), "13");
        assert_eq!(solution["probability"]["fraction"], "29/30");
        assert_eq!(solution["chosen"], json!(["1"]));
    }
    assert_eq!(series(&[]).json()["chosen"], Value::Null);
}

#[test]
fn results_keep_the_numbers_and_spends_of_the_file() {
    let solution = series(&["--choose=1=3", "--choose=2=1", "--all"]).json();
    assert_eq!(digits(&solution["allocation"]), "31");
    assert_eq!(digits(&solution["optima"][0]), "31");
    assert_eq!(solution["probability"]["fraction"], "23/24");
    assert_eq!(solution["spend"]["units"], 7);
    assert_eq!(solution["cheapest"]["spend"]["units"], 7);
}

#[test]
fn the_closest_allocation_keeps_the_chosen_options() {
    let model = format!("goal minimize spend at 90%{ODD_NAMES}");
    let run = piped(&["solve", "-", "--format=json", "--choose=pour=3"], model);
    let solution = run.exits(1).json();
    assert_eq!(digits(&solution["closest"]["allocation"]), "232");
}

#[test]
fn labels_and_names_may_hold_commas_and_equals_signs() {
    let solution = odd("`dig, a=b`=fast, loud, pour=crew=3,flood=pumps").json();
    assert_eq!(digits(&solution["allocation"]), "232");
    assert_eq!(solution["probability"]["fraction"], "3/4");
}

#[test]
fn the_proof_claims_nothing_about_other_options() {
    let run = pertc(&["solve", SERIES, "--choose=1=3,2=1"]).exits(0);
    assert!(!run.stdout.contains("cheapest"), "{run:#?}");
    run.prints("no allocation with the chosen options");
}

#[test]
fn a_choice_over_the_budget_is_infeasible() {
    for method in ["auto", "enumerate", "condition"] {
        for choices in ["1=3,2=3", "2=3"] {
            let run = series(&["--budget=6", "--choose", choices, "--method", method]);
            assert_eq!(run.exits(1).json()["status"], "infeasible");
        }
    }
}

#[test]
fn mistakes_are_wrong_calls_that_say_what_was_likely_meant() {
    for (choices, message) in [
        ("puor=1", "did you mean `pour`?"),
        ("flood=pums", "did you mean `pumps`?"),
        ("flood=3", "it has 2 options"),
        ("flood=0", "counted from 1"),
        ("flood", "expected NAME=OPTION"),
        ("flood=1,flood=pumps", "two different options"),
        ("`dig, a=b`=twin", "give a number"),
    ] {
        odd(choices).exits(2).remarks(message);
    }
}
