//! The figures of a distribution.

use serde_json::{Value, json};

use super::client::{Client, string};

fn hover(client: &mut Client, marked: &str) -> Option<String> {
    let (_, at) = client.open_marked(marked);
    let found = client.result("hover", at);
    (found != Value::Null).then(|| string(&found["contents"]["value"]).to_owned())
}

#[test]
fn a_distribution_shows_its_mean_its_range_and_a_histogram() {
    let markdown = json!({ "textDocument": { "hover": { "contentFormat": ["markdown"] } } });
    let text = "unit days\nactivity dig: ‸{ 1: 50%, 2: 25%, 6: 25% }";
    let expected = "\
```text
{ 1: 50%, 2: 25%, 6: 25% }
mean 2.5, sd 2.062, range 1 to 6

1 ████████████████████ 50%
2 ██████████           25%
6 ██████████           25%

In days, before risks are applied, with a step of 1.
```";
    assert_eq!(hover(&mut Client::with(markdown), text).unwrap(), expected);
}

#[test]
fn the_figures_are_those_of_what_is_pointed_at() {
    let mut client = Client::new();
    for (marked, expected) in [
        ("activity a: uni‸form(1, 3) + 10", "uniform(1, 3)\nmean 2,"),
        ("activity a: uniform(1, 3) + 1‸0", "+ 10\nmean 12,"),
        ("step 0.5\nactivity a: ‸uniform(1, 2)", "1.5 ████"),
        ("activity a: ‸uniform(1, 24)", "\n  1 to 2 ██"),
        ("let r = 2 / 3\nbudget ‸r", "r\n= 2/3"),
        ("let w = uniform(2, 4)\nactivity a: ‸w", "range 2 to 4"),
        ("activity a: uniform(2, 4)\nmilestone m after ‸a", "mean 3,"),
        (
            "let ‸f = triangular(0.9, 1, 1.1)\nrisk r scales a: f",
            "range 0.9 to 1.1",
        ),
        (
            "let n = 50\nactivity a { for n in 1..2 spend n: ‸uniform(n, 3) }",
            "n = 1: mean 2, sd 0.8165, range 1 to 3\nn = 2: mean 2.5, sd 0.5, range 2 to 3",
        ),
        (
            "activity ‸a {\n spend 1 \"slow\": 4\n spend 2: 1 / 0\n}",
            "a\nspend 1 \"slow\": 4\nand more",
        ),
        ("activity a { for n in 1..999 spend n: ‸n }", "12\nand more"),
        (
            "bogus (\nactivity a after b: ‸uniform(1, 3)\nlet x = y",
            "mean 2,",
        ),
    ] {
        let shown = hover(&mut client, marked).unwrap();
        assert!(shown.contains(expected), "{marked}\n{shown}");
    }
}

#[test]
fn the_bars_of_a_long_tail_add_up() {
    let shown = hover(&mut Client::new(), "activity a: ‸lognormal(20, 10)").unwrap();
    let chances = shown.lines().filter_map(|line| line.strip_suffix('%'));
    let chances: Vec<f64> = chances
        .map(|line| line.rsplit(' ').next().unwrap().parse().unwrap())
        .collect();
    assert!(shown.contains("mean 20.00"), "{shown}");
    assert!((8..=12).contains(&chances.len()), "{shown}");
    assert!((chances.iter().sum::<f64>() - 100.0).abs() < 0.1, "{shown}");
}

#[test]
fn nothing_is_shown_where_a_mistake_bears_on_the_figures() {
    let mut client = Client::new();
    for marked in [
        "step 0,5\nactivity a: ‸pert(1, 2, 4)",
        "let n = oops\nactivity a: ‸pert(n, 2, 4)",
        "let n = 1\nlet n = 2\nactivity a: ‸pert(n, 3, 4)",
        "activity a: ‸{ 1: 50% }",
    ] {
        assert_eq!(hover(&mut client, marked), None, "{marked}");
    }
}
