//! Runs the grammar over each statement and option, and carries on past those that it rejects.

use pest::Parser;
use pest::error::{ErrorVariant, InputLocation};
use pest::iterators::Pairs;

use super::ast::{Amount, Body, Broken, Expr, OptionLine, Statement, StatementKind};
use super::build::Builder;
use super::expected::Failure;
use super::memo::Memo;
use super::nodes::{Matches, Nodes};
use super::scan::{Kind, Token, scan};
use super::slip::diagnose;
use super::split::{Block, Line, Piece, STATEMENTS, Splitter};
use crate::diagnostic::{Code, Diagnostic, Sink, Span, closest, counted};

/// How deeply brackets may nest.
const MAX_DEPTH: usize = 32;

/// How many words and symbols one statement or option may have.
const MAX_TOKENS: usize = 1_000_000;

/// How many words, symbols and line breaks a whole model may have.
const MAX_MODEL_TOKENS: usize = 6_000_000;

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "../grammar/pert.pest"]
    pub(super) struct Grammar;
}

pub(super) use grammar::Rule;

/// The statements in `span` of `text`. Each one that is broken has an error in `sink`.
/// `None` if there was too much to read to the end.
pub(crate) fn parse<'a>(text: &'a str, span: Span, sink: &mut Sink) -> Option<Vec<Statement<'a>>> {
    reparse(text, span, sink, &mut ParsedLines::default())
}

/// What the grammar made of each sound statement, and of each sound option, by its text.
pub(crate) type ParsedLines = [Memo<Box<str>, Matches>; 2];

/// Like [`parse`], but it runs the grammar only over the lines that are not `known`.
pub(crate) fn reparse<'a>(
    text: &'a str,
    span: Span,
    sink: &mut Sink,
    known: &mut ParsedLines,
) -> Option<Vec<Statement<'a>>> {
    let mut significant = scan(text, span).filter(Token::is_significant);
    let tokens: Vec<Token> = significant.by_ref().take(MAX_MODEL_TOKENS).collect();
    if let Some(excess) = significant.next() {
        let message = format!(
            "a model may have {}, symbols and lines",
            counted(MAX_MODEL_TOKENS, "word")
        );
        let error = Diagnostic::new(Code::Limit, message).label(excess.span, "one too many");
        return sink.fail(error.hint("name what repeats with `let`"));
    }
    let mut statements = Vec::new();
    for piece in Splitter::new(text, &tokens) {
        statements.push(statement(text, &piece, sink, known));
        if sink.is_full() {
            return None;
        }
    }
    Some(statements)
}

/// The amounts of a `--budget`, which stand in `span` of `text`.
pub(crate) fn parse_budget_flag<'a>(
    text: &'a str,
    span: Span,
    sink: &mut Sink,
) -> Option<Vec<Amount<'a>>> {
    let (builder, pairs) = flag(text, span, Rule::budget_flag, sink)?;
    Some(builder.amounts(pairs))
}

/// The value of a `--due` or a `--set`, which stands in `span` of `text`.
pub(crate) fn parse_value_flag<'a>(text: &'a str, span: Span, sink: &mut Sink) -> Option<Expr<'a>> {
    let (builder, mut pairs) = flag(text, span, Rule::value_flag, sink)?;
    Some(builder.next_expr(&mut pairs))
}

fn flag<'a>(
    text: &'a str,
    span: Span,
    rule: Rule,
    sink: &mut Sink,
) -> Option<(Builder, Nodes<'a>)> {
    let tokens: Vec<Token> = scan(text, span).filter(Token::is_significant).collect();
    let Some(line) = Splitter::new(text, &tokens).whole() else {
        let empty = Diagnostic::new(Code::Syntax, "the value is missing").label(span, "here");
        return sink.fail(empty.hint("give a number, such as `10`"));
    };
    read(text, &line, rule, sink, &mut Memo::default())
}

fn statement<'a>(
    text: &'a str,
    piece: &Piece,
    sink: &mut Sink,
    [heads, lines]: &mut ParsedLines,
) -> Statement<'a> {
    let parsed = read(text, &piece.head, Rule::statement, sink, heads);
    let kind = parsed.map(|(builder, pairs)| builder.statement(pairs));
    let (options, complete) = match &piece.block {
        Some(block) => options(text, block, sink, lines),
        None => (Vec::new(), true),
    };
    let kind = match kind {
        Some(StatementKind::Item(mut item)) if piece.block.is_some() => {
            item.body = Body::Block { options, complete };
            StatementKind::Item(item)
        }
        Some(kind) => kind,
        None => StatementKind::Broken(salvage(text, piece.head.tokens, options)),
    };
    let span = piece.head.span();
    Statement { kind, span }
}

/// The options of a block that can be read, and whether that is all of them.
fn options<'a>(
    text: &'a str,
    block: &Block,
    sink: &mut Sink,
    known: &mut Memo<Box<str>, Matches>,
) -> (Vec<OptionLine<'a>>, bool) {
    let mut options = Vec::with_capacity(block.options.len());
    // A broken option may have swallowed the `}`.
    let mut ends_well = true;
    for line in &block.options {
        let parsed = read(text, line, Rule::option_line, sink, known);
        ends_well = parsed.is_some();
        options.extend(parsed.map(|(builder, pairs)| builder.option(pairs, line.span())));
    }
    if let Some(open) = block.unclosed.filter(|_| ends_well) {
        let mut error = Diagnostic::new(Code::Unclosed, "this block of options is never closed")
            .label(open, "opened here")
            .hint("add `}` after the last option");
        if let Some(last) = block.options.last() {
            let end = last.span().after();
            let rest = text[end.end..]
                .split(['\r', '\n'])
                .next()
                .unwrap_or_default();
            let line_end = Span::new(end.end, end.end + rest.len()).after();
            error = error
                .label(end, "expected `}` after this")
                .fix(line_end, "\n}");
        }
        sink.push(error);
    }
    let complete = options.len() == block.options.len() && block.unclosed.is_none();
    (options, complete)
}

/// The nodes of a line, from the `known` ones or else from the grammar.
fn read<'a>(
    text: &'a str,
    line: &Line,
    rule: Rule,
    sink: &mut Sink,
    known: &mut Memo<Box<str>, Matches>,
) -> Option<(Builder, Nodes<'a>)> {
    let span = line.span();
    let written = span.of(text);
    let is_regular = !sink.is_full() && line.bad_break.is_none() && oversized(line).is_none();
    let matches = known.get(written).filter(|_| is_regular).or_else(|| {
        let matches = Matches::new(run(text, line, rule, sink)?.1);
        known.put(written, &matches);
        Some(matches)
    })?;
    Some((Builder { base: span.start }, matches.nodes(written)))
}

type Parsed<'a> = (Builder, Pairs<'a, Rule>);

pub(super) fn run<'a>(
    text: &'a str,
    line: &Line,
    rule: Rule,
    sink: &mut Sink,
) -> Option<Parsed<'a>> {
    if sink.is_full() {
        return None;
    }
    if let Some(error) = oversized(line) {
        return sink.fail(error);
    }
    let span = line.span();
    let error = match (apply(rule, span.of(text)), line.bad_break) {
        (Ok(pairs), None) => return Some((Builder { base: span.start }, pairs)),
        (Ok(_), Some(last)) => Diagnostic::new(Code::Syntax, "a statement ends with its line")
            .label(last.after(), "this one goes on after the line break")
            .hint("join the lines, or break them after a comma or inside brackets")
            .fix_all(joined(text, line, last)),
        (Err(Rejection { at, expected }), _) => {
            let at = span.start + at;
            diagnose(&Failure::new(text, line.tokens, rule, at, expected))
        }
    };
    sink.fail(error)
}

/// The edit that joins the line that ends with `last` to the next, unless a comment is in the way.
fn joined(text: &str, line: &Line, last: Span) -> Option<(Span, String)> {
    let mut rest = line.tokens.iter().filter(|token| token.span > last);
    let gap = last.until(rest.find(|token| token.kind != Kind::Newline)?.span);
    (!gap.of(text).contains('#')).then(|| (gap, " ".to_owned()))
}

/// Where the grammar stopped, and what it would have taken there.
pub(super) struct Rejection {
    pub at: usize,
    pub expected: Vec<Rule>,
}

/// Parses one line that is not [`oversized`].
pub(super) fn apply(rule: Rule, line: &str) -> Result<Pairs<'_, Rule>, Rejection> {
    grammar::Grammar::parse(rule, line).map_err(|error| {
        let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
        let expected = match error.variant {
            ErrorVariant::ParsingError { positives, .. } => positives,
            ErrorVariant::CustomError { .. } => Vec::new(),
        };
        Rejection { at, expected }
    })
}

pub(super) fn oversized(line: &Line) -> Option<Diagnostic> {
    let (message, hint) = if line.depth > MAX_DEPTH {
        (
            format!("brackets may nest {MAX_DEPTH} deep, and these nest deeper"),
            "name the inner parts with `let`",
        )
    } else if line.tokens.len() > MAX_TOKENS {
        let most = counted(MAX_TOKENS, "word");
        (
            format!("a statement may have {most} and symbols, and this one has more"),
            "split it up, with `let` or with milestones",
        )
    } else {
        return None;
    };
    let error = Diagnostic::new(Code::Limit, message);
    Some(error.label(line.tokens[0].span, "starts here").hint(hint))
}

/// Makes out what a broken statement meant to declare, so that its uses are no errors.
fn salvage<'a>(text: &'a str, tokens: &[Token], options: Vec<OptionLine<'a>>) -> Broken<'a> {
    let first = tokens[0].span.of(text);
    let mut keyword = closest(first, STATEMENTS);
    let is_name = |token: &&Token| {
        matches!(
            token.kind,
            Kind::Word | Kind::Backticked | Kind::String | Kind::Misquoted | Kind::Unclosed
        )
    };
    let mut names = Vec::new();
    if matches!(keyword, Some("activity" | "milestone" | "risk" | "let")) || keyword != Some(first)
    {
        let skipped = usize::from(keyword == Some(first));
        for token in tokens.iter().filter(is_name).take(2).skip(skipped) {
            let name = token.span.of(text);
            if token.kind == Kind::Unclosed {
                names.extend(name[1..].split([' ', ':']).next());
            }
            names.push(name.trim_matches(|c| "`\"'“”„‘’".contains(c)));
        }
    }
    // A second statement on the same line is lost with the first.
    for pair in tokens[1..].windows(2) {
        let word = pair[0].span.of(text);
        if STATEMENTS.contains(&word) && is_name(&&pair[1]) {
            keyword = None;
            names.push(pair[1].span.of(text).trim_matches('`'));
        }
    }
    Broken {
        keyword,
        names,
        options,
    }
}
