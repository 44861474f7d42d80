//! The outline, the semantic tokens and formatting.

use serde_json::json;

use super::client::{Client, covered, edited, list, range, string};
use crate::command::piped;

#[test]
fn the_outline_has_each_statement_and_its_options() {
    let text = "due 9\nlet n = 2\nactivity `A-1` \"Dig\" {\n  spend 1: 2\n  spend 2:\n}\n\
                nonsense\nmilestone done after";
    let nested = json!({ "documentSymbol": { "hierarchicalDocumentSymbolSupport": true } });
    let mut client = Client::with(json!({ "textDocument": nested }));
    client.open(text);
    let symbols = client.result("documentSymbol", json!({}));
    let found = list(&symbols).iter();
    let found: Vec<_> = found.map(|it| [&it["name"], &it["detail"]]).collect();
    let expected = [
        ["due", "9"],
        ["n", "2"],
        ["A-1", "\"Dig\""],
        ["done", "after"],
    ];
    assert_eq!(json!(found), json!(expected));
    assert_eq!(symbols[2]["range"], range([2, 0, 5, 1]));
    assert_eq!(covered(text, &symbols[2]["selectionRange"]), "`A-1`");
    assert_eq!(symbols[2]["children"][1]["name"], "spend 2:");

    let mut client = Client::new();
    client.open(text);
    let flat = client.result("documentSymbol", json!({}));
    assert_eq!(flat[2]["location"]["range"], range([2, 0, 5, 1]));
}

#[test]
fn a_token_has_the_type_that_its_place_gives_it() {
    let text = "start 2027-01-04 # 𝄞\nactivity start \"𝄞\" from 1 to 2 {\n\
                for n in 1..m spend n EUR: pert(n,\n}\nmilestone 7 after start(start) oops 3";
    let mut client = Client::new();
    client.open(text);
    let types = client.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"].clone();
    let data = client.result("semanticTokens/full", json!({}))["data"].take();
    let data: Vec<usize> = serde_json::from_value(data).unwrap();
    let (mut line, mut column, mut found) = (0, 0, Vec::new());
    for token in data.chunks(5) {
        line += token[0];
        column = token[1] + if token[0] == 0 { column } else { 0 };
        let word = covered(text, &range([line, column, line, column + token[2]]));
        let mark = ["", "!"][token[4]];
        found.push(format!("{word}={}{mark}", string(&types[token[3]])));
    }
    let expected = "start=keyword 2027-01-04=number # 𝄞=comment \
        activity=keyword start=class! \"𝄞\"=string from=keyword 1=event to=keyword 2=event \
        for=keyword n=parameter! in=keyword 1=number m=variable spend=keyword n=parameter \
        EUR=type pert=function n=parameter \
        milestone=keyword 7=class! after=keyword start=keyword start=class";
    assert_eq!(found.join(" "), expected);
}

#[test]
fn formatting_gives_the_layout_of_the_command() {
    let mut client = Client::new();
    let messy = "# 𝄞\ndue 9\nactivity  größe{spend 1:2}\nactivity b: 1\n";
    for text in [messy, &messy.replace('\n', "\r\n"), messy.trim_end()] {
        client.open(text);
        let formatted = edited(text, list(&client.result("formatting", json!({}))));
        assert_eq!(formatted, piped(&["fmt", "-"], text).exits(0).stdout);
        assert_ne!(formatted, text);
        client.open(&formatted);
        assert_eq!(client.result("formatting", json!({})), json!([]));
    }
    client.open("activity  dig:");
    assert!(client.result("formatting", json!({})).is_null());
}
