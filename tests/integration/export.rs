//! `pertc export`.

use serde_json::json;

use crate::command::piped;

const MODEL: &str = r#"
goal minimize spend at 90%
budget 125 EUR
due 7.75
step 0.5
activity pour after start(dig) + 1.5 finish after dig - 1 not before 2 {
  spend 0 EUR: { 1: 25%, 2.5: 75% }
  spend 50 EUR, 2 steel "night shift": 1
}
activity dig: 3
risk flood delays dig, pour: { 0: 50%, 2: 50% }
risk weather scales dig: { 1: 50%, 1.25: 50% }
"#;

#[test]
fn everything_is_in_the_models_own_units() {
    let model = piped(&["export", "-"], MODEL).exits(0).json();
    let pour = json!({
        "name": "pour",
        "title": null,
        "milestone": false,
        "links": [
            { "predecessor": "dig", "from": "start", "to": "start", "lag": 1.5 },
            { "predecessor": "dig", "from": "finish", "to": "finish", "lag": -1 }
        ],
        "not_before": 2,
        "options": [
            { "label": null, "spend": [0, 0], "distribution": [[1, 0.25], [2.5, 0.75]] },
            { "label": "night shift", "spend": [50, 2], "distribution": [[1, 1]] }
        ]
    });
    let resources = json!([
        { "name": "EUR", "budget": 125, "budget_grains": 2, "grain": 50 },
        { "name": "steel", "budget": null, "budget_grains": null, "grain": 2 }
    ]);
    for (pointer, expected) in [
        ("/schema", json!(1)),
        ("/goal", json!({ "kind": "spend", "confidence": 0.9 })),
        ("/due", json!(7.75)),
        ("/due_ticks", json!(15)),
        ("/tick", json!(0.5)),
        ("/step", json!(0.5)),
        ("/resources", resources),
        ("/order", json!(["dig", "pour"])),
        ("/activities/0", pour),
        ("/risks/0/effect", json!("delays")),
        ("/risks/0/options/0/distribution/1", json!([2, 0.5])),
        ("/risks/1/effect", json!("scales")),
        ("/risks/1/activities", json!(["dig"])),
        ("/risks/1/denominator", json!(4)),
        ("/risks/1/options/0/distribution/1", json!([1.25, 0.5])),
    ] {
        assert_eq!(model.pointer(pointer), Some(&expected), "{pointer}");
    }
}

#[test]
fn flags_change_the_model_and_no_due_date_is_needed() {
    let run = piped(
        &["export", "-", "--budget=4"],
        "activity dig { spend 2: 1 }",
    );
    let model = run.exits(0).json();
    assert_eq!(model["resources"][0]["budget"], 4);
    assert!(model["due"].is_null() && model["step"].is_null());
}

#[test]
fn a_faulty_model_gives_its_diagnostics() {
    let run = piped(&["export", "-"], "activity pour after dig: 1").exits(1);
    assert_eq!(run.json()["diagnostics"][0]["severity"], "error");
}
