//! The solver's answer as inlay hints.

use serde_json::{Value, json};

use super::client::{Client, URI, everything, list, range, string};

const MODEL: &str = "\
budget 1
due 2 # days
risk flood delays dig {
  spend 0: 0
  spend 2: 0
}
activity dig {
  spend 0: uniform(1, 8)
  spend 1 \"crew\": uniform(1, 4)
}
activity tidy: 1
";

fn labels(hints: &Value) -> Vec<String> {
    let shown = |hint: &Value| {
        let (place, label) = (&hint["position"], string(&hint["label"]));
        format!("{}:{} {label}", place["line"], place["character"])
    };
    list(hints).iter().map(shown).collect()
}

/// Two layers of wide laws, linked so that no exact method is quick enough.
fn tangle() -> String {
    let mut text = "due 15_000\nbudget 3\n".to_owned();
    for index in 0..5 {
        let options = "{\n spend 0: uniform(1, 9000)\n spend 1: uniform(1, 8000)\n}";
        let [next, other] = [1, 2].map(|by| (index + by) % 5);
        text += &format!("activity a{index} {options}\n");
        text += &format!("activity b{index} after a{index}, a{next}, a{other} {options}\n");
    }
    text
}

fn post(client: &mut Client) -> i64 {
    let mut params = everything();
    params["textDocument"] = json!({ "uri": URI });
    client.post("textDocument/inlayHint", params)
}

#[test]
fn a_client_that_cannot_refresh_waits_for_the_answer() {
    let mut client = Client::new();
    client.open(MODEL);
    let hints = client.result("inlayHint", everything());
    let expected = ["1:5 chance 50%", "2:23 option 1", "6:14 option 2: crew"];
    assert_eq!(labels(&hints), expected);
    let some = client.result("inlayHint", json!({ "range": range([2, 0, 3, 0]) }));
    assert_eq!(labels(&some), expected[1..2]);
    assert!(client.backlog.is_empty());
}

#[test]
fn a_client_that_can_refresh_is_told_to_and_never_sees_old_hints() {
    let mut client =
        Client::with(json!({ "workspace": { "inlayHint": { "refreshSupport": true } } }));
    client.open("");
    for (budget, expected) in [
        ("budget 1", "1:5 chance 50%"),
        ("budget 0", "1:5 chance 25%"),
    ] {
        client.change(json!([{ "text": MODEL.replace("budget 1", budget) }]));
        assert_eq!(client.result("inlayHint", everything()), json!([]));
        let refresh = client.wait_for(|it| it["method"] == "workspace/inlayHint/refresh");
        client.send(&json!({ "jsonrpc": "2.0", "id": refresh["id"], "result": null }).to_string());
        let hints = client.result("inlayHint", everything());
        assert_eq!(labels(&hints)[0], expected);
    }
}

#[test]
fn a_model_with_no_answer_shows_no_figure() {
    let mut client = Client::new();
    for (text, expected) in [
        (MODEL.replace("tidy", "dig"), None),
        (MODEL.replace("due 2", ""), None),
        (
            format!("{MODEL}goal minimize spend at 90%"),
            Some("1:5 infeasible"),
        ),
    ] {
        client.open(&text);
        let hints = client.result("inlayHint", everything());
        assert_eq!(labels(&hints), expected.as_slice());
    }
}

#[test]
fn what_is_not_proven_or_not_exact_says_so() {
    let mut client = Client::new();
    client.open(&tangle());
    let hints = labels(&client.result("inlayHint", everything()));
    assert_eq!(hints.len(), 11);
    assert!(hints[0].starts_with("0:10 chance est. "), "{hints:?}");
    assert!(hints.iter().all(|it| it.ends_with(", not proven optimal")));
}

#[test]
fn an_edit_a_cancellation_or_a_shutdown_ends_the_wait() {
    let mut client = Client::new();
    client.open(&tangle());
    let ids = [post(&mut client), post(&mut client)];
    client.notify("$/cancelRequest", json!({ "id": ids[0] }));
    client.change(json!([{ "text": MODEL }]));
    assert_eq!(client.response(ids[0])["error"]["code"], -32800);
    assert_eq!(client.response(ids[1])["error"]["code"], -32801);

    client.open(&tangle());
    let id = post(&mut client);
    client.post("shutdown", Value::Null);
    client.notify("exit", Value::Null);
    assert_eq!(client.response(id)["error"]["code"], -32801);
    assert_eq!(client.status(false), Some(0));
}
