//! A search that is cut short still tells the truth.

use std::fmt::Write;

use serde_json::Value;

use crate::command::piped;

#[test]
fn the_time_limit_gives_the_best_so_far() {
    let run = piped(&["solve", "-", "--format=json", "--time-limit=1"], tangle());
    assert_unproven(&run.exits(0).json(), "time_limit");
}

#[test]
fn the_bound_of_a_slow_method_holds_the_optimum() {
    let model = chain();
    let optimum = piped(&["solve", "-", "--format=json"], &model).json();
    assert_eq!(optimum["status"], "optimal");
    let call = [
        "solve",
        "-",
        "--format=json",
        "--method=enumerate",
        "--time-limit=1",
    ];
    let stopped = piped(&call, &model).exits(0).json();
    assert_unproven(&stopped, "time_limit");
    assert!(number(&stopped["bound"]) >= number(&optimum["objective"]));
    assert!(number(&stopped["objective"]) <= number(&optimum["objective"]));
}

#[test]
fn a_small_subnetwork_beside_a_large_one_is_evaluated_exactly() {
    let model = tangle() + "activity permit: { 5: 3/4, 200: 1/4 }\n";
    let run = piped(&["solve", "-", "--format=json", "--time-limit=1"], model);
    let solution = run.exits(0).json();
    let expected = serde_json::json!([
        { "first": "a0", "activities": 300, "search": "local", "method": "simulation" },
        { "first": "permit", "activities": 1, "search": "proof", "method": "exact" },
    ]);
    assert_eq!(solution["subnetworks"], expected);
    assert!(number(&solution["probability"]["high"]) <= 0.75);
}

#[test]
fn no_answer_in_time_is_unknown() {
    let model = tangle() + "goal minimize spend at 99.99%\n";
    let call = ["solve", "-", "--format=json", "--time-limit=0"];
    let solution = piped(&call, model).exits(1).json();
    assert_eq!(solution["status"], "unknown");
    assert_eq!(solution["allocation"], Value::Null);
}

#[test]
fn a_frontier_that_is_cut_short_claims_no_proof() {
    let run = piped(
        &["frontier", "-", "--format=json", "--time-limit=2"],
        tangle(),
    );
    assert_unproven_frontier(&run.exits(0).json(), "time_limit");
}

#[cfg(unix)]
mod ctrl_c {
    use std::io::Read;
    use std::process::{Child, Command};
    use std::thread;
    use std::time::Duration;

    use super::{assert_unproven, assert_unproven_frontier, tangle};
    use crate::command::{finish, start};

    #[test]
    fn gives_the_best_so_far() {
        let child = listening("solve", &tangle());
        press(&child);
        assert_unproven(&finish(child).exits(0).json(), "interrupted");
    }

    #[test]
    fn gives_the_points_so_far() {
        let child = listening("frontier", &tangle());
        press(&child);
        assert_unproven_frontier(&finish(child).exits(0).json(), "interrupted");
    }

    #[test]
    fn again_ends_the_program() {
        // The result is too long for a pipe that nobody reads, so the program can't end by itself.
        let name = "m".repeat(100);
        let milestones: String = (0..6000)
            .map(|n| format!("milestone {name}{n}\n"))
            .collect();
        let mut child = listening("solve", &format!("due 2\n{milestones}"));
        for _ in 0..100 {
            if child.try_wait().unwrap().is_some() {
                break;
            }
            press(&child);
            thread::sleep(Duration::from_millis(100));
        }
        finish(child).exits(130);
    }

    /// Warnings are printed only once Ctrl-C is being listened for, so this waits for one.
    fn listening(command: &str, model: &str) -> Child {
        let model = format!("{model}activity doubtful: {{ 1: 33%, 2: 33%, 3: 33% }}\n");
        let mut child = start(&[command, "-", "--format=json"], model);
        child.stderr.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        child
    }

    fn press(child: &Child) {
        let kill = format!("kill -INT {}", child.id());
        let sent = Command::new("sh").args(["-c", &kill]).status().unwrap();
        assert!(sent.success());
    }
}

#[track_caller]
fn assert_unproven(solution: &Value, note: &str) {
    assert_eq!(solution["status"], "feasible");
    assert!(solution["notes"].as_array().unwrap().contains(&note.into()));
    assert!(number(&solution["left_over"]["units"]) >= 0.0);
    let probability = &solution["probability"];
    let reached = probability.get("low").unwrap_or(&probability["value"]);
    assert!((number(reached)..=1.0).contains(&number(&solution["bound"])));
}

#[track_caller]
fn assert_unproven_frontier(frontier: &Value, note: &str) {
    assert_eq!(frontier["status"], "feasible");
    assert_eq!(frontier["complete"], false);
    assert_eq!(frontier["notes"], Value::from([note]));
    let points = frontier["points"].as_array().unwrap();
    assert_eq!(points[0]["spend"]["units"], 0);
    for pair in points.windows(2) {
        assert_unproven(&pair[1], note);
        assert!(number(&pair[0]["objective"]) < number(&pair[1]["objective"]));
        assert!(number(&pair[0]["spend"]["units"]) < number(&pair[1]["spend"]["units"]));
    }
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

/// Ten layers of 30 activities, cross-linked far beyond the reach of a proof.
pub fn tangle() -> String {
    let mut model = String::from("budget 300\ndue 108\n");
    for index in 0..300 {
        let links = match index / 30 {
            0 => String::new(),
            layer => {
                let before = |step| (layer - 1) * 30 + (index + step) % 30;
                format!("after a{}, a{}, a{}", before(0), before(7), before(19))
            }
        };
        activity(&mut model, index, &links);
    }
    model
}

/// Easy for the default method, and 3^30 allocations for one that tries them all.
fn chain() -> String {
    let mut model = String::from("budget 6\ndue 270\n");
    activity(&mut model, 0, "");
    for index in 1..30 {
        activity(&mut model, index, &format!("after a{}", index - 1));
    }
    model
}

fn activity(model: &mut String, index: usize, links: &str) {
    writeln!(model, "activity a{index} {links} {{").unwrap();
    for level in 0..3 {
        let (spend, high) = (level * (1 + index % 3), 12 + index % 4 - level);
        writeln!(model, "spend {spend}: uniform({}, {high})", 5 - level).unwrap();
    }
    model.push_str("}\n");
}
