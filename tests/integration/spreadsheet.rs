//! `--format csv` of `solve` and `analyze`.

use crate::command::{pertc, piped};

const MODEL: &str = r#"start 2027-01-04
due 2
budget 1 EUR
activity `-a` "=HYPERLINK(\"x\"), 2" {
  spend 0: 3
  spend 1 "@home": uniform(1, 2)
}
risk rain "+1" delays `-a`: { 0: 75%, 2: 25% }
"#;

#[test]
fn a_solution_has_a_row_for_each_decision_and_no_formula() {
    assert_eq!(
        piped(&["solve", "-", "--format=csv"], MODEL)
            .exits(0)
            .stdout,
        "name,title,kind,option,label,spend_EUR,status,objective,objective_method,objective_low,objective_high,\
         bound,probability,probability_method,probability_low,probability_high\n\
         '-a,\"'=HYPERLINK(\"\"x\"\"), 2\",activity,2,'@home,1,optimal,0.75,exact,,,0.75,0.75,exact,,\n\
         rain,'+1,risk,1,,0,optimal,0.75,exact,,,0.75,0.75,exact,,\n"
    );
}

#[test]
fn an_analysis_adds_the_drivers_and_the_dates() {
    let table = piped(&["analyze", "-", "--format=csv"], MODEL)
        .exits(0)
        .stdout;
    let mut reader = csv::Reader::from_reader(table.as_bytes());
    let rows: Vec<std::collections::HashMap<String, String>> =
        reader.deserialize().map(Result::unwrap).collect();
    for (row, heading, value) in [
        (0, "title", "'=HYPERLINK(\"x\"), 2"),
        (0, "criticality", "1"),
        (0, "finish_p50", "2"),
        (0, "finish_date_p90", "2027-01-07"),
        (1, "impact", "0.5"),
        (1, "start_p50", ""),
    ] {
        assert_eq!(rows[row][heading], value, "{heading}");
    }
}

#[test]
fn ties_are_numbered() {
    let model = "due 5\nactivity a {\nspend 0: 1\nspend 1: 2\n}";
    let run = piped(&["solve", "-", "--format=csv", "--all"], model).exits(0);
    run.prints("optimum,name,")
        .prints("\n1,a,,activity,1,")
        .prints("\n2,a,,activity,2,");
}

#[test]
fn where_there_is_no_table_it_says_why() {
    for command in ["solve", "analyze"] {
        let run = pertc(&[
            command,
            "examples/product-launch.pert",
            "--due=22",
            "--format=csv",
        ]);
        assert_eq!(run.exits(1).remarks("Infeasible").stdout.lines().count(), 1);
    }
    piped(&["solve", "-", "--format=csv", "--adaptive"], MODEL)
        .exits(2)
        .remarks("--format json");
}
