//! Models with known answers, which live in `../shared` and are no part of the package.
//!
//! Run with `cargo test --release --test integration reference:: -- --ignored`.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::command::{ROOT, Run, digits, pertc};

#[test]
#[ignore = "needs ../shared"]
fn cases_by_the_default_method() {
    assert_eq!(cases("auto"), Vec::<String>::new(), "none may be refused");
}

#[test]
#[ignore = "needs ../shared"]
fn cases_by_the_papers_methods() {
    for method in ["enumerate", "condition"] {
        for name in cases(method) {
            let beyond_the_paper = ["links-", "risks-", "resources-"];
            let may_refuse = beyond_the_paper.iter().any(|kind| name.starts_with(kind));
            assert!(may_refuse, "{method} refused {name}");
        }
    }
}

#[test]
#[ignore = "needs ../shared"]
fn finish_of_every_case() {
    let answers = answers("cases/answers.json");
    for name in models("cases") {
        let path = shared(&format!("cases/{name}"));
        let analysis = pertc(&["analyze", path.to_str().unwrap(), "--format=json"]);
        let (analysis, answer) = (analysis.exits(0).json(), &answers[&name]["finish"]);
        assert_eq!(analysis["finish"]["method"], "exact", "{name}");
        assert_eq!(analysis["drivers_method"], "exact", "{name}");
        let points = analysis["finish"]["distribution"].as_array().unwrap();
        assert_eq!(points.len(), answer.as_object().unwrap().len(), "{name}");
        for point in points {
            let fraction = answer[point[0].to_string()].as_str().unwrap();
            let parts = fraction.split('/').map(|it| it.parse::<f64>().unwrap());
            let chance = parts.reduce(|above, below| above / below).unwrap();
            assert!(
                (point[1].as_f64().unwrap() - chance).abs() < 1e-14,
                "{name}"
            );
        }
    }
}

#[test]
#[ignore = "needs ../shared"]
fn cases_by_a_policy() {
    let answers = answers("cases/answers.json");
    let mut chains = models("cases");
    chains.retain(|name| !answers[name]["adaptive"].is_null());
    assert!(!chains.is_empty());
    for name in chains {
        let solution = solve(&format!("cases/{name}"), &["--adaptive"]);
        let (solution, answer) = (solution.exits(0).json(), &answers[&name]);
        assert_eq!(solution["status"], "optimal", "{name}");
        let fixed = &solution["best_fixed"]["probability"]["fraction"];
        assert_eq!(*fixed, answer["fraction"], "{name}");
        let adaptive = &solution["probability"]["fraction"];
        assert_eq!(*adaptive, answer["adaptive"], "{name}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn corpus_of_10_activities() {
    corpus("n10");
}

#[test]
#[ignore = "needs ../shared"]
fn corpus_of_20_activities() {
    corpus("n20");
}

#[test]
#[ignore = "needs ../shared"]
fn corpus_of_30_activities() {
    corpus("n30");
}

#[test]
#[ignore = "needs ../shared"]
fn highway_at_each_budget() {
    let answers = answers("corpus/highway.json");
    let budgets = answers.as_object().unwrap();
    assert!(!budgets.is_empty());
    for (budget, answer) in budgets {
        let solution = solve("corpus/highway.pert", &["--budget", budget]);
        let solution = solution.exits(0).json();
        check_highway(&solution, answer, budget);
    }
}

/// The least costs are those of `corpus/README.md`, which a MILP solver proved.
#[test]
#[ignore = "needs ../shared"]
fn time_cost_trade_offs() {
    let notes = fs::read_to_string(shared("corpus/README.md")).unwrap();
    for name in models("corpus/time-cost") {
        let stem = name.trim_end_matches(".pert");
        let (_, rest) = notes.rsplit_once(&format!("{stem} ")).unwrap();
        let cost = rest.split(' ').next().unwrap().replace(',', "");
        let solution = solve(&format!("corpus/time-cost/{name}"), &[])
            .exits(0)
            .json();
        assert_eq!(solution["status"], "optimal", "{name}");
        assert_eq!(solution["objective"].to_string(), cost, "{name}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn highway_frontier() {
    let frontier = run("frontier", "corpus/highway.pert", &["--budget=1200000"])
        .exits(0)
        .json();
    assert_eq!(frontier["complete"], true);
    let points = frontier["points"].as_array().unwrap();
    for (budget, answer) in answers("corpus/highway.json").as_object().unwrap() {
        let fits = |point: &&Value| point["spend"]["EUR"].as_u64() <= budget.parse().ok();
        check_highway(points.iter().rfind(fits).unwrap(), answer, budget);
    }
}

#[test]
#[ignore = "needs ../shared"]
fn each_point_of_a_frontier_is_what_solve_gives() {
    for folder in ["cases", "corpus/n10", "corpus/n20"] {
        // With several resources, `--budget` would need their names.
        for name in models(folder)
            .iter()
            .filter(|it| !it.starts_with("resources-"))
        {
            let path = format!("{folder}/{name}");
            let mut frontier = run("frontier", &path, &[]).exits(0).json();
            assert_eq!(frontier["complete"], true, "{path}");
            let points = frontier["points"].as_array_mut().unwrap();
            let best = solve(&path, &[]).json();
            assert_eq!(
                points.last().unwrap()["allocation"],
                best["allocation"],
                "{path}"
            );
            for point in points {
                point.as_object_mut().unwrap().remove("changes");
                let budget = point["spend"]["units"].to_string();
                assert_eq!(
                    *point,
                    solve(&path, &["--budget", &budget]).json(),
                    "{path}"
                );
            }
        }
    }
}

fn check_highway(solution: &Value, answer: &Value, budget: &str) {
    assert_eq!(solution["status"], "optimal", "at {budget}");
    assert!(gain(solution, answer).abs() <= 1e-9, "at {budget}");
    assert_eq!(solution["spend"]["EUR"], answer["spend"], "at {budget}");
    let entries = solution["allocation"].as_array().unwrap().iter();
    let mitigated = entries.filter(|entry| entry["option"] != 1);
    let mitigated: Value = mitigated.map(|entry| entry["name"].clone()).collect();
    assert_eq!(mitigated, answer["mitigated"], "at {budget}");
}

/// Holds `method` to the answer of every case that it takes, and returns those that it refuses.
fn cases(method: &str) -> Vec<String> {
    let answers = answers("cases/answers.json");
    let mut refused = Vec::new();
    for name in models("cases") {
        let (path, answer) = (format!("cases/{name}"), &answers[&name]);
        let one = solve(&path, &["--method", method]);
        if one.code == Some(2) {
            one.remarks("--method auto");
            refused.push(name);
            continue;
        }
        let one = one.exits(0).json();
        let all = solve(&path, &["--method", method, "--all"]).exits(0).json();
        let context = format!("{name} by {method}");
        for solution in [&one, &all] {
            assert_eq!(solution["status"], "optimal", "{context}");
            let fraction = &solution["probability"]["fraction"];
            assert_eq!(*fraction, answer["fraction"], "{context}");
            let preferred = digits(&solution["allocation"]);
            assert_eq!(preferred, answer["optima"][0], "{context}");
        }
        let optima: Value = all["optima"]
            .as_array()
            .unwrap()
            .iter()
            .map(digits)
            .collect();
        assert_eq!(optima, answer["optima"], "{context}");
        assert_eq!(all["more_optima"], false, "{context}");
    }
    refused
}

fn corpus(folder: &str) {
    let answers = answers("corpus/answers.json");
    for name in models(&format!("corpus/{folder}")) {
        let answer = &answers[format!("{folder}/{name}")];
        let solution = solve(&format!("corpus/{folder}/{name}"), &[]);
        let solution = solution.exits(0).json();
        assert_eq!(solution["status"], "optimal", "{name}");
        let gain = gain(&solution, answer);
        assert!(gain >= -1e-9, "{name} falls short by {}", -gain);
        let may_gain = answer["proven"] == false;
        assert!(may_gain || gain <= 1e-9, "{name} beats a proof by {gain}");
    }
}

/// How far a solution's chance lies above the known one.
fn gain(solution: &Value, answer: &Value) -> f64 {
    assert_eq!(solution["probability"]["method"], "exact");
    solution["objective"].as_f64().unwrap() - answer["probability"].as_f64().unwrap()
}

fn solve(model: &str, flags: &[&str]) -> Run {
    run("solve", model, flags)
}

/// The time limit is far above what any model needs, so that a busy machine fails nothing.
fn run(command: &str, model: &str, flags: &[&str]) -> Run {
    let path = shared(model);
    let call = [
        command,
        path.to_str().unwrap(),
        "--format=json",
        "--time-limit=300",
    ];
    pertc(&[&call, flags].concat())
}

fn models(folder: &str) -> Vec<String> {
    let entries = fs::read_dir(shared(folder)).unwrap();
    let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut names: Vec<_> = names.filter(|name| name.ends_with(".pert")).collect();
    assert!(!names.is_empty(), "no models in {folder}");
    names.sort();
    names
}

fn answers(file: &str) -> Value {
    serde_json::from_slice(&fs::read(shared(file)).unwrap()).unwrap()
}

pub fn shared(name: &str) -> PathBuf {
    let path = Path::new(ROOT).join("../shared").join(name);
    assert!(path.exists(), "{} is missing", path.display());
    path
}
