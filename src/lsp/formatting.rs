//! The layout of `pertc fmt`, as an edit.

use serde_json::{Value, json};

use super::document::Document;
use crate::diagnostic::Span;
use crate::syntax::format;

/// One edit, from the first line that changes to the last. There is none for a document with a
/// syntax error, which its diagnostics show already.
pub(super) fn edits(document: &Document) -> Value {
    let old = document.source();
    let new = match format(old) {
        Ok(new) if new == old => return json!([]),
        Ok(new) => new,
        Err(_) => return Value::Null,
    };
    let head = shared(old.split_inclusive('\n'), new.split_inclusive('\n'));
    let [old_rest, new_rest] = [old, &new].map(|text| text[head..].split_inclusive('\n').rev());
    let tail = shared(old_rest, new_rest);
    let range = document.text.range(Span::new(head, old.len() - tail));
    json!([{ "range": range, "newText": new[head..new.len() - tail] }])
}

/// How many bytes there are in the lines that both start with.
fn shared<'a>(old: impl Iterator<Item = &'a str>, new: impl Iterator<Item = &'a str>) -> usize {
    let same = old.zip(new).take_while(|(old, new)| old == new);
    same.map(|(line, _)| line.len()).sum()
}
