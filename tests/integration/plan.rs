//! The path-activity matrix, the subnetworks and the drawing.

use pertc::Method;
use serde_json::{Value, json};

use crate::networks::{OPTIONS, chain, ladder, model};

/// One subnetwork of each kind, and every sort of link.
const MIXED: &str = r#"project "Say \"A\\B\" & go"
activity permit "Get the permit" not before 2: uniform(1, 3)

activity design: uniform(1, 3)
activity review after design + 1/2: uniform(1, 3)

milestone go
activity left after go: uniform(1, 3)
activity right after go: uniform(1, 3)
milestone done after left, right

activity dig: uniform(4, 6)
activity lay after start(dig) + 1 finish after dig: uniform(1, 3)
activity `fill "up"` after lay - 2 finish after start(dig) + 5: uniform(1, 3)
activity fence: 2
risk flood delays dig, fence: { 0: 80%, 5: 20% }
risk frost scales lay: { 1: 1/2, 2: 1/2 }
"#;

#[test]
fn each_method_has_its_plan() {
    let model = model(MIXED);
    insta::assert_snapshot!("auto", model.plan(Method::Auto));
    insta::assert_snapshot!("enumerate", model.plan(Method::Enumerate));
    insta::assert_snapshot!("condition", model.plan(Method::Condition));
}

#[test]
fn the_drawing_shows_links_and_risks_and_escapes_names() {
    insta::assert_snapshot!("dot", model(MIXED).plan(Method::Auto).to_dot());
}

#[test]
fn the_papers_bridge_is_conditioned_on_1_and_5() {
    let source = "activity 1: 1\nactivity 2 after 1: 1\nactivity 3 after 1: 1\nactivity 4: 1
        activity 5 after 3, 4: uniform(1, 2)";
    let plan = plan(source);
    assert_eq!(plan["kind"], "irreducible");
    assert_eq!(plan["subnetworks"][0]["conditioned"], json!(["1", "5"]));
    let rows = json!([[1, 1, 0, 0, 0], [1, 0, 1, 0, 1], [0, 0, 0, 1, 1]]);
    assert_eq!(plan["matrix"]["rows"], rows);
    assert_eq!(plan["matrix"]["complete"], true);
}

#[test]
fn repeated_and_implied_links_add_no_paths() {
    let source = "activity a: 1\nactivity b after a, start(a): 1\nactivity c after a, b: 1";
    assert_eq!(paths(source), ["a b c"]);
    assert_eq!(plan(source)["kind"], "series");
    let lagged = source.replace("after a, b", "after a + 5, b");
    assert_eq!(paths(&lagged), ["a b c", "a c"]);
}

#[test]
fn a_path_ends_where_a_successor_can_finish_first() {
    let with = |link| paths(&format!("activity a: 5\nactivity b {link}: uniform(2, 9)"));
    assert_eq!(with("after start(a)"), ["a", "a b"]);
    assert_eq!(with("after a - 3"), ["a", "a b"]);
    assert_eq!(with("after a - 2"), ["a b"]);
    assert_eq!(with("after start(a) + 3"), ["a b"]);
    assert_eq!(with("finish after a"), ["a b"]);
    assert_eq!(with("finish after start(a) + 4"), ["a", "a b"]);
}

#[test]
fn paths_beyond_listing_are_counted() {
    let model = model(&ladder(170, OPTIONS));
    let plan = model.plan(Method::Condition);
    assert_eq!(
        json!(plan)["paths"],
        (dashu_int::UBig::ONE << 170).to_string()
    );
    assert_eq!(json!(plan)["matrix"]["complete"], false);
    assert!(plan.would_take_ages());
    assert!(!model.plan(Method::Auto).would_take_ages());
    insta::assert_snapshot!("ladder", plan);
}

#[test]
fn a_long_chain_is_one_path() {
    let source = chain(50_000, ": 1") + "activity end after a0, a49999: 1";
    let plan = model(&source).plan(Method::Auto);
    assert_eq!(
        Vec::from_iter(plan.paths().map(|path| path.len())),
        [50_001]
    );
    insta::assert_snapshot!("chain", plan);
}

fn plan(source: &str) -> Value {
    json!(model(source).plan(Method::Auto))
}

fn paths(source: &str) -> Vec<String> {
    let plan = model(source).plan(Method::Auto);
    plan.paths().map(|path| path.join(" ")).collect()
}
