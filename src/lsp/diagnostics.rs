//! Errors and warnings, and their quick fixes.

use serde_json::{Value, json};

use super::document::Document;
use crate::diagnostic::{Diagnostic, Fix, Severity, Span, counted, quote};

pub(super) const PUBLISH: &str = "textDocument/publishDiagnostics";
const QUICK_FIX: &str = "quickfix";

/// The parameters of [`PUBLISH`].
pub(super) fn report(document: &Document) -> Value {
    let diagnostics = document.diagnostics().iter();
    let list: Value = diagnostics.map(|it| described(document, it)).collect();
    json!({ "uri": document.uri, "version": document.version, "diagnostics": list })
}

/// The fixes of the diagnostics on the lines of `span`, if they are of the `kinds` asked for.
pub(super) fn fixes(document: &Document, span: Span, kinds: Option<&[String]>) -> Value {
    if kinds.is_some_and(|kinds| !kinds.iter().any(|it| it == QUICK_FIX || it.is_empty())) {
        return json!([]);
    }
    let asked = document.text.range(span);
    let is_near = |place: Span| {
        let range = document.text.range(place);
        range.start.line <= asked.end.line && asked.start.line <= range.end.line
    };
    let mut actions = Vec::new();
    for diagnostic in document.diagnostics() {
        if !diagnostic.labels().iter().any(|label| is_near(label.span)) {
            continue;
        }
        actions.extend(diagnostic.fixes().iter().map(|fix| {
            json!({
                "title": title(fix, document.source()),
                "kind": QUICK_FIX,
                "diagnostics": [described(document, diagnostic)],
                "isPreferred": diagnostic.fixes().len() == 1,
                "edit": document.change(fix.iter().map(|(span, new)| (*span, new.as_str()))),
            })
        }));
    }
    actions.into()
}

fn described(document: &Document, diagnostic: &Diagnostic) -> Value {
    let mut labels = diagnostic.labels().iter();
    let mut lines = vec![diagnostic.message().to_owned()];
    lines.extend(labels.next().map(|first| first.text.clone()));
    lines.extend(diagnostic.help().map(|help| format!("help: {help}")));
    let related: Value = labels
        .map(|label| json!({ "location": document.location(label.span), "message": label.text }))
        .collect();
    json!({
        "range": document.text.range(diagnostic.span().unwrap_or(Span::new(0, 0))),
        "severity": if diagnostic.severity() == Severity::Error { 1 } else { 2 },
        "code": diagnostic.code().as_str(),
        "source": "pertc",
        "message": lines.join("\n"),
        "relatedInformation": related,
    })
}

/// What the first edit does, and how many more there are.
fn title(fix: &Fix, source: &str) -> String {
    let (span, new) = &fix[0];
    let first = match (span.of(source).trim(), new.trim()) {
        (_, "") if new.contains('\n') => "Start a new line".to_owned(),
        ("", "") => "Join the lines".to_owned(),
        (old, "") => format!("Remove {}", quote(old)),
        ("", new) => format!("Add {}", quote(new)),
        (old, new) if old == new.trim_matches('`') => format!("Put {new} in backticks"),
        (old, new) => format!("Replace {} with {}", quote(old), quote(new)),
    };
    match fix.len() - 1 {
        0 => first,
        more => format!("{first}, and {}", counted(more, "more place")),
    }
}
