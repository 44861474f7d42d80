//! Lines and columns, in each encoding and with each kind of line break.

use serde_json::json;

use super::client::{Client, range};

const LINES: [&str; 2] = [
    "activity Prüfung \"𝄞\": 1",
    "activity `基礎𝄞` after Prüfung, größe: 2",
];

#[test]
fn columns_count_what_was_agreed_on() {
    let offer = json!({ "general": { "positionEncodings": ["utf-32", "utf-8", "utf-16"] } });
    for (capabilities, encoding, used, unknown, declared) in [
        (json!({}), "utf-16", 22, [1, 31, 1, 36], [0, 9, 0, 16]),
        (offer, "utf-8", 28, [1, 38, 1, 45], [0, 9, 0, 17]),
    ] {
        let mut client = Client::with(capabilities);
        assert_eq!(client.capabilities["positionEncoding"], encoding);
        for line_break in ["\n", "\r\n", "\r"] {
            let found = client.open(&LINES.join(line_break));
            assert_eq!(found[0]["range"], range(unknown));
            let at = json!({ "position": { "line": 1, "character": used } });
            assert_eq!(client.result("definition", at)["range"], range(declared));
            client.change(json!([{ "range": range(unknown), "text": "Prüfung + 1" }]));
            assert!(client.diagnostics().is_empty());
        }
    }
}

#[test]
fn each_edit_of_a_change_counts_from_the_one_before() {
    let mut client = Client::new();
    client.open("junk");
    client.change(json!([
        { "text": "activity a: 1\r\n" },
        { "range": range([0, 99, 0, 99]), "text": " + 𝄞" },
        { "range": range([0, 16, 0, 18]), "text": "2\ractivity b" },
        { "range": range([1, 10, 7, 0]), "text": " after c: 1" },
    ]));
    let found = client.diagnostics();
    assert_eq!(found.len(), 1);
    assert_eq!(found[0]["range"], range([1, 17, 1, 18]));
}
