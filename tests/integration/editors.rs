//! Each editor knows the keywords of the grammar and the functions of the model, and no others.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::command::{ROOT, piped};

type Words = BTreeSet<String>;

#[test]
fn vs_code_knows_the_language() {
    let grammar = read("editors/vscode/pert.tmLanguage.json");
    let grammar: Value = serde_json::from_str(&grammar).unwrap();
    let (mut patterns, mut pending) = (Vec::new(), vec![&grammar]);
    while let Some(value) = pending.pop() {
        patterns.extend(["match", "begin", "end"].map(|key| value[key].as_str()));
        pending.extend(value.as_array().into_iter().flatten());
        pending.extend(value.as_object().into_iter().flat_map(|map| map.values()));
    }
    let found = words(patterns.into_iter().flatten());
    assert_same(&found, &[keywords(), weekdays(), functions()]);
}

#[test]
fn vim_knows_the_language() {
    let syntax = read("editors/vim/syntax/pert.vim").replace("\\ze", " ");
    let items = syntax.lines().filter(|line| line.starts_with("syntax "));
    let found = words(items.flat_map(|item| between(item, '/')));
    assert_same(&found, &[keywords(), weekdays(), functions()]);
}

#[test]
fn the_tree_sitter_grammar_knows_the_language() {
    let grammar = read("editors/tree-sitter/grammar.js");
    let (rules, tokens) = grammar.split_once("weekday: ").unwrap();
    // The names of the grammar and of its fields are in quotes too.
    let rules = rules.replace("field(\"", "\"_").replace("name: \"", "\"_");
    let literals = between(&rules, '"').filter(|text| !text.starts_with('_'));
    assert_same(&words(literals), &[keywords()]);
    assert_same(&words(between(tokens, '/').take(1)), &[weekdays()]);
}

/// Helix has a link to the same file.
#[test]
fn the_tree_sitter_queries_know_the_language() {
    let queries = read("editors/tree-sitter/queries/highlights.scm");
    assert_same(&words(between(&queries, '"')), &[keywords(), functions()]);
}

#[track_caller]
fn assert_same(found: &Words, expected: &[Words]) {
    let expected: Words = expected.iter().flatten().cloned().collect();
    let missing: Vec<_> = expected.difference(found).collect();
    let unknown: Vec<_> = found.difference(&expected).collect();
    assert!(
        missing.is_empty() && unknown.is_empty(),
        "the editor lacks {missing:?}, and the language lacks {unknown:?}"
    );
}

fn keywords() -> Words {
    let grammar = read("grammar/pert.pest");
    let rules = grammar.lines().filter(|line| line.starts_with("kw_"));
    words(rules.flat_map(|rule| between(rule, '"')))
}

/// The short and the full name of each day, which the grammar writes as `^"mon" ~ ^"day"?`.
fn weekdays() -> Words {
    let grammar = read("grammar/pert.pest");
    let (_, rule) = grammar.split_once("\nweekday ").unwrap();
    let parts: Vec<_> = between(rule.split_once('}').unwrap().0, '"').collect();
    let names = parts.chunks(2).map(|day| [day[0].to_owned(), day.concat()]);
    names.flatten().collect()
}

/// The distributions that pertc offers in place of one that it lacks, and `round`.
fn functions() -> Words {
    let run = piped(&["check", "-"], "activity a: xxxxxxxx(round(1))").exits(1);
    let run = run.remarks(": 1 error");
    let (_, offered) = run.stderr.split_once("use a table").unwrap();
    words(between(offered, '`').chain(["round"]))
}

/// The stretches of `text` that stand between a pair of marks.
fn between(text: &str, mark: char) -> impl Iterator<Item = &str> {
    text.split(mark).skip(1).step_by(2)
}

/// The words that these patterns spell out. An escape or a single letter is none.
fn words<'a>(patterns: impl IntoIterator<Item = &'a str>) -> Words {
    let pieces = patterns.into_iter().flat_map(|pattern| {
        let pieces = pattern.split('\\').enumerate();
        pieces.map(|(index, piece)| piece.get(index.min(1)..).unwrap_or_default())
    });
    let runs = pieces.flat_map(|piece| piece.split(|c: char| !c.is_ascii_lowercase()));
    let words = runs.filter(|run| run.len() > 1);
    words.map(str::to_owned).collect()
}

fn read(file: &str) -> String {
    fs::read_to_string(Path::new(ROOT).join(file)).unwrap()
}
