//! Asks the grammar how a half-typed line could go on.

use super::build::WEEKDAYS;
use super::expected::keywords;
use super::parse::{Rule, apply, oversized};
use super::scan::{Kind, Token, scan};
use super::split::{STATEMENTS, Splitter};
use super::survey::{Class, Reader, Scope, Word};
use crate::diagnostic::Span;

/// How many bytes one [`Finisher`] parses, so that many broken lines stay cheap.
const EFFORT: usize = 2_000_000;

/// Stands for the word that is being typed.
const PLACEHOLDER: &str = "x";

/// What could be typed at one place.
pub(crate) struct Opening {
    /// The part of a word that is there already.
    pub typed: Span,
    pub keywords: Vec<String>,
    /// The names that could stand here.
    pub scope: Option<Scope>,
    pub may_be_random: bool,
    /// The counter of a `for` that can be used here.
    pub counter: Option<Word>,
}

/// What could be typed at `cursor`; `None` in a comment, in a string or past a syntax error.
pub(crate) fn opening(text: &str, cursor: usize) -> Option<Opening> {
    let typed = typed(text, cursor)?;
    let draft = [&text[..typed.start], PLACEHOLDER].concat();
    let tokens = scan(&draft, Span::new(0, draft.len())).filter(Token::is_significant);
    let tokens: Vec<_> = tokens.collect();
    let piece = Splitter::new(&draft, &tokens).last()?;
    let (line, rule) = match piece.block.and_then(|mut block| block.options.pop()) {
        Some(option) => (option, Rule::option_line),
        None => (piece.head, Rule::statement),
    };
    let before = draft.get(line.span().start..typed.start)?;
    if oversized(&line).is_some() {
        return None;
    }
    // No rule takes a `?`, so the grammar lists all that it would take there.
    let rejection = apply(rule, &format!("{before}?")).err()?;
    if rejection.at != before.len() {
        return None;
    }
    let mut keywords = keywords(&rejection.expected);
    let others: &[&str] = match rejection.expected {
        _ if before.is_empty() && rule == Rule::statement => &STATEMENTS,
        rules if rules.contains(&Rule::link) => &["start", "finish"],
        rules if rules.contains(&Rule::weekday) => &WEEKDAYS,
        _ => &[],
    };
    keywords.extend(others.iter().map(|&word| word.to_owned()));
    keywords.sort();
    keywords.dedup();

    let mut reader = Reader::new(&draft);
    reader.line(&line, rule);
    let (word, earlier) = reader.words.split_last()?;
    let has_range_ended = earlier
        .iter()
        .any(|it| it.class == Class::Keyword && it.name(&draft) == "spend");
    Some(Opening {
        typed,
        keywords,
        scope: match word.class {
            Class::Use(Scope::Counter(_)) => Some(Scope::Lets),
            Class::Use(scope) | Class::Declaration(scope @ Scope::Resources) => Some(scope),
            _ => None,
        },
        may_be_random: word.may_be_random,
        counter: reader.counter.filter(|_| has_range_ended),
    })
}

/// The part of a name or a keyword that comes before `cursor`, with any closing backtick.
fn typed(text: &str, cursor: usize) -> Option<Span> {
    let nothing = Span::new(cursor, cursor);
    let tokens = scan(text, Span::new(0, text.len()));
    let Some(Token { kind, span }) = tokens.take_while(|it| it.span.start < cursor).last() else {
        return Some(nothing);
    };
    match kind {
        Kind::Word => Some(span.to(nothing)),
        Kind::Unclosed if span.of(text).starts_with('`') => Some(span.to(nothing)),
        Kind::Backticked => Some(span),
        Kind::String if cursor < span.end => None,
        Kind::Comment | Kind::Unclosed | Kind::Misquoted => None,
        _ => Some(nothing),
    }
}

/// Makes whole statements and options out of their beginnings.
#[derive(Default)]
pub(super) struct Finisher {
    effort: usize,
}

impl Finisher {
    /// `beginning`, and after it whatever `rule` still needs.
    pub fn finish(&mut self, rule: Rule, beginning: &str) -> Option<String> {
        let mut text = beginning.to_owned();
        while !text.is_empty() && self.effort < EFFORT {
            self.effort += text.len();
            let Err(rejection) = apply(rule, &text) else {
                return Some(text);
            };
            let next = filler(&rejection.expected).filter(|_| rejection.at == text.len())?;
            text.extend([" ", &next]);
        }
        None
    }
}

/// One of the `expected` things that brings the end of the line nearer.
fn filler(expected: &[Rule]) -> Option<String> {
    let fillers = [
        (Rule::close, ")"),
        (Rule::close_brace, "}"),
        (Rule::colon, ":"),
        (Rule::equals, "="),
        (Rule::dots, ".."),
        (Rule::expr, "1"),
        (Rule::number, "1"),
        (Rule::amount, "1"),
        (Rule::name, PLACEHOLDER),
        (Rule::link, PLACEHOLDER),
        (Rule::weekday, WEEKDAYS[0]),
        (Rule::date, "2000-01-01"),
        (Rule::string, "\"\""),
    ];
    let found = fillers.iter().find(|(rule, _)| expected.contains(rule));
    found.map_or_else(|| keywords(expected).pop(), |it| Some(it.1.to_owned()))
}
