//! Recognises the common causes of a syntax error, and works out the fix.

use super::expected::Failure;
use super::parse::Rule;
use super::scan::Kind;
use super::split::{OPTIONS, STATEMENTS};
use crate::diagnostic::{Code, Diagnostic, Span, quote};

/// The one error for a statement, option or flag that the grammar rejected.
pub(super) fn diagnose(failure: &Failure) -> Diagnostic {
    let causes = [
        bad_quotes,
        foreign_comment,
        bad_number,
        stray_character,
        unbalanced,
        misplaced,
        misspelt,
        bad_name,
        bad_clause,
        bad_punctuation,
    ];
    let known = causes.iter().find_map(|cause| cause(failure));
    known.unwrap_or_else(|| failure.general())
}

/// The error for a comma at byte `comma` of `text`, if it stands between two digits.
pub(crate) fn comma_in_number(text: &str, comma: usize) -> Option<Diagnostic> {
    let is_part = |c: char| c.is_ascii_digit() || "._".contains(c);
    let (before, after) = (text.get(..comma)?, text.get(comma..)?.strip_prefix(',')?);
    let start = before.trim_end_matches(is_part);
    let start = start.len() + before[start.len()..].rfind("..").map_or(0, |dots| dots + 2);
    if start == comma
        || before[..start].ends_with(char::is_alphabetic)
        || !after.starts_with(|c: char| c.is_ascii_digit())
    {
        return None;
    }
    let digits = |from: usize| text[from..].bytes().take_while(u8::is_ascii_digit).count();
    let mut end = comma + 1 + digits(comma + 1);
    let is_grouped = end - comma == 4 && comma - start <= 3 && !text[start..].starts_with('0');
    while is_grouped && text[end..].starts_with([',', '.']) && digits(end + 1) > 0 {
        end += 1 + digits(end + 1);
    }
    let written = &text[start..end];
    let decimal = quote(&written.replace('.', "_").replace(',', "."));
    let grouped = quote(&written.replace(',', "_"));
    let (cause, hint) = match is_grouped {
        true if end - comma == 4 => (
            "a comma in it",
            format!("write {grouped} for thousands, or {decimal} for a decimal"),
        ),
        true => ("commas between its thousands", format!("write {grouped}")),
        false => ("a decimal comma", format!("write {decimal}")),
    };
    let error = Diagnostic::new(
        Code::NumberFormat,
        format!("{} has {cause}", quote(written)),
    );
    let error = error.label(Span::new(start, end), "a comma separates two values");
    Some(error.hint(hint))
}

fn bad_quotes(failure: &Failure) -> Option<Diagnostic> {
    let found = failure.word(0);
    let is_curly = |c| "“”„«»‘’‚".contains(c);
    let (code, message, label, hint) = match failure.kind(0)? {
        Kind::Misquoted | Kind::Unclosed if found.contains(is_curly) && !found.starts_with('`') => {
            let inner = found.trim_start_matches(|c| is_curly(c) || c == '"');
            let inner = inner.split(|c| "“”«»\"".contains(c)).next()?;
            let straight = quote(&format!("\"{}\"", inner.trim_end_matches(is_curly)));
            (
                Code::StrayCharacter,
                "these are curly quotes, as a word processor types them",
                "not a plain `\"`",
                format!("use straight quotes: {straight}"),
            )
        }
        Kind::Misquoted => (
            Code::StrayCharacter,
            "text goes between double quotes",
            "single quotes",
            format!(
                "write {}",
                quote(&format!("\"{}\"", found.trim_matches('\'')))
            ),
        ),
        Kind::Unclosed if found.starts_with('`') => (
            Code::Unclosed,
            "this name has no closing backtick",
            "runs to the end of the line",
            "add a backtick where the name ends".to_owned(),
        ),
        Kind::Unclosed => (
            Code::Unclosed,
            "this text has no closing quote",
            "runs to the end of the line",
            "add `\"` where the text ends".to_owned(),
        ),
        Kind::String if failure.expects(Rule::string) => (
            Code::Syntax,
            "a backslash in text can only stand before `\"` or `\\`",
            "in this text",
            "write `\\\\` for a backslash".to_owned(),
        ),
        _ => return None,
    };
    let error = Diagnostic::new(code, message);
    Some(error.label(failure.span(0), label).hint(hint))
}

fn foreign_comment(failure: &Failure) -> Option<Diagnostic> {
    let opener = [0, -1].into_iter().find_map(|offset| {
        let start = failure.span(offset).start;
        let is_opener = matches!(failure.text.get(start..start + 2)?, "//" | "/*");
        is_opener.then(|| Span::new(start, start + 2))
    })?;
    let error = Diagnostic::new(Code::Syntax, "a comment starts with `#`");
    let hint = format!("replace {} with `#`", quote(opener.of(failure.text)));
    Some(error.label(opener, "not a comment").hint(hint))
}

fn bad_number(failure: &Failure) -> Option<Diagnostic> {
    // In `{ 1: 0,5, 2: 0,5 }` parsing gets as far as the token after the first `5`.
    let in_list = failure.expects(Rule::colon) && failure.open_bracket().is_some();
    let commas: &[isize] = if in_list { &[0, -2, -3] } else { &[0] };
    let comma = |&offset: &isize| comma_in_number(failure.text, failure.span(offset).start);
    if let Some(error) = commas.iter().find_map(comma) {
        return Some(error);
    }
    let is_digits = |offset| {
        let word = failure.word(offset);
        word.starts_with(|c: char| c.is_ascii_digit()) && !word.contains(char::is_alphabetic)
    };
    let is_group = |offset| {
        is_digits(offset)
            && failure
                .word(offset)
                .find('.')
                .unwrap_or(failure.word(offset).len())
                == 3
    };
    let (span, message, fixed) = if is_digits(-1) && is_group(0) && failure.expects(Rule::operator)
    {
        let groups = (0..8).take_while(|&offset| is_group(offset));
        let last = groups.last()?;
        let words: Vec<&str> = (-1..=last).map(|offset| failure.word(offset)).collect();
        let span = failure.span(-1).to(failure.span(last));
        (span, "a number can't have spaces in it", words.join("_"))
    } else if failure.word(0) == "." && is_digits(1) && failure.expects_value() {
        let span = failure.span(0).to(failure.span(1));
        let fixed = format!("0.{}", failure.word(1));
        (span, "a number needs a digit before its point", fixed)
    } else if failure.word(0).starts_with(['\'', '’'])
        && is_digits(-1)
        && failure.span(-1).end == failure.span(0).start
    {
        let start = failure.span(-1).start;
        let rest = &failure.text[start..];
        let is_part = |c: char| c.is_ascii_digit() || "'’.".contains(c);
        let span = Span::new(
            start,
            start + rest.len() - rest.trim_start_matches(is_part).len(),
        );
        let fixed = span.of(failure.text).replace(['\'', '’'], "_");
        (span, "a number can't have apostrophes in it", fixed)
    } else {
        return None;
    };
    let error = Diagnostic::new(Code::NumberFormat, message).label(span, "not a number");
    Some(error.hint(format!("write {}", quote(&fixed))))
}

fn stray_character(failure: &Failure) -> Option<Diagnostic> {
    let found = failure.word(0);
    let character = (found.chars().next()).filter(|_| failure.kind(0) == Some(Kind::Stray))?;
    let replace = |plain: &str| format!("replace it with `{plain}`");
    let hint = match character {
        '−' | '–' | '—' | '‐' | '‑' => replace("-"),
        '×' | '⋅' => replace("*"),
        '÷' => replace("/"),
        '…' => replace(".."),
        '：' => replace(":"),
        '，' | '、' => replace(","),
        '（' => replace("("),
        '）' => replace(")"),
        '％' => replace("%"),
        ';' | '&' | '|' if failure.expects(Rule::comma) && failure.kind(1).is_some() => {
            replace(",")
        }
        ';' => "remove it; each statement and option has a line of its own".to_owned(),
        '[' | ']' => "tables and options go between `{` and `}`, and links need no brackets".into(),
        '$' | '€' | '£' | '¥' => {
            "name the currency after the amount, like `400 EUR`".to_owned()
        }
        '½' => replace("1/2"),
        '¼' => replace("1/4"),
        '¾' => replace("3/4"),
        _ if failure.expects(Rule::name) || failure.at == 2 && failure.expects(Rule::string) => {
            "put a name with other characters than letters, digits and `_` in backticks".to_owned()
        }
        _ => format!("remove it, and {}", failure.form()).replace(", and a ", "; a "),
    };
    let shown = match character {
        _ if character.is_ascii_graphic() => quote(found),
        _ if character.escape_debug().len() > 1 => format!("U+{:04X}", u32::from(character)),
        _ => format!("{} (U+{:04X})", quote(found), u32::from(character)),
    };
    let message = format!("the character {shown} has no meaning here");
    let error = Diagnostic::new(Code::StrayCharacter, message);
    Some(error.label(failure.span(0), "unexpected").hint(hint))
}

fn unbalanced(failure: &Failure) -> Option<Diagnostic> {
    let found = failure.word(0);
    let Some(open) = failure.open_bracket() else {
        return (matches!(found, ")" | "}") && !failure.expects_value()).then(|| {
            let message = format!("this `{found}` closes nothing");
            failure.error(message, "nothing is open here", "remove it")
        });
    };
    let (opener, closer) = match open.kind {
        Kind::Open => ("(", ")"),
        _ => ("{", "}"),
    };
    (matches!(found, "" | ")" | "}") && found != closer).then(|| {
        let end = failure.span(-1).after();
        Diagnostic::new(Code::Unclosed, format!("this `{opener}` is never closed"))
            .label(open.span, "opened here")
            .label(end, format!("expected `{closer}`"))
            .hint(format!("add `{closer}` after {}", quote(failure.word(-1))))
    })
}

/// A statement or an option that stands where it can't.
fn misplaced(failure: &Failure) -> Option<Diagnostic> {
    let found = failure.word(0);
    let is_option = OPTIONS.contains(&found);
    let (message, hint) = if failure.at == 0 && failure.entry == Rule::statement && is_option {
        (
            "this option belongs to no activity",
            "put options between the braces of `activity NAME { … }`",
        )
    } else if failure.word(-2) == ":" && failure.word(-1) == "{" && found.is_empty() {
        let error = Diagnostic::new(Code::Syntax, "a block of options takes no `:`");
        return Some(
            error
                .label(failure.span(-2), "remove this")
                .hint("write `{` alone"),
        );
    } else if failure.at > 0
        && failure.expects(Rule::EOI)
        && (is_option || STATEMENTS.contains(&found))
        && failure.kind(1) == Some(Kind::Word)
    {
        (
            "each statement and option needs a line of its own",
            "start a new line here",
        )
    } else if failure.keyword() == "milestone" && matches!(found, ":" | "{") {
        (
            "a milestone takes no time, and has no options",
            "write `activity` in place of `milestone`, or end the line before this",
        )
    } else {
        return None;
    };
    Some(failure.error(message, "not allowed here", hint))
}

fn misspelt(failure: &Failure) -> Option<Diagnostic> {
    let found = failure.word(0);
    let known = failure.keywords();
    let synonym = match found.to_lowercase().as_str() {
        "task" | "job" => "activity",
        "deadline" => "due",
        "title" | "name" => "project",
        "var" | "const" | "set" | "param" => "let",
        "objective" => "goal",
        "cost" | "option" | "pay" => "spend",
        "depends" | "requires" | "needs" | "follows" | "predecessors" => "after",
        "affects" | "hits" => "delays",
        "max" => "maximize",
        "min" => "minimize",
        "step" => "by",
        "time" | "duration" | "makespan" => "finish",
        _ => "",
    };
    let synonym = known.into_iter().find(|keyword| keyword == synonym);
    if let Some(meant) = synonym.or_else(|| failure.likely_keyword()) {
        let message = format!("expected `{meant}`, found {}", quote(found));
        let hint = format!("write `{meant}`");
        return Some(failure.error(message, "not a keyword here", hint));
    }
    if failure.at > 0 || !matches!(failure.entry, Rule::statement | Rule::option_line) {
        return None;
    }
    let prefixed = |keyword| format!("write {}", quote(&format!("{keyword} {found} …")));
    let (what, hint) = match (failure.entry, failure.word(1)) {
        (Rule::option_line, ":") => ("an option", prefixed("spend")),
        (Rule::option_line, _) => ("an option", failure.form().to_owned()),
        (_, "=") => ("a statement", prefixed("let")),
        (_, ":" | "{" | "after") => ("a statement", prefixed("activity")),
        _ => ("a statement", failure.form().to_owned()),
    };
    let message = format!("{what} can't start with {}", quote(found));
    Some(failure.error(message, "expected a keyword", hint))
}

/// A declared name that is missing, in the wrong quotes, or more than one word.
fn bad_name(failure: &Failure) -> Option<Diagnostic> {
    let keyword = failure.keyword();
    if failure.kind(0) == Some(Kind::String) && failure.expects(Rule::name) {
        let title = failure.word(0);
        let hint = match failure.at {
            1 => format!(
                "put a name first, like {}",
                quote(&format!("{keyword} a1 {title}"))
            ),
            _ => format!("write {}", quote(title.trim_matches('"'))),
        };
        return Some(failure.error("expected a name, found a title", "in quotes", hint));
    }
    if failure.at != 2 || !["activity", "milestone", "risk", "let"].contains(&keyword) {
        return None;
    }
    if failure.word(-1) == "after" {
        let error = Diagnostic::new(Code::Syntax, format!("this {keyword} has no name"));
        let error = error.label(failure.span(-1), "expected a name before this");
        return Some(error.hint(failure.form()));
    }
    let is_part = |&offset: &isize| {
        let word = failure.word(offset);
        let is_clause = ["after", "from", "finish", "not", "delays", "scales"].contains(&word);
        word == "-" || failure.kind(offset) == Some(Kind::Word) && !is_clause
    };
    let last = (0..12).take_while(is_part).last()?;
    let is_spaced = failure.word(0) != "-";
    let is_value = failure.word(0).starts_with(|c: char| c.is_ascii_digit());
    if is_spaced && (failure.word(last + 1) == "(" || is_value && failure.word(1) != ":") {
        return None;
    }
    let span = failure.span(-1).to(failure.span(last));
    let name = span.of(failure.text);
    let joined = quote(&name.replace([' ', '-'], "_"));
    let what = if is_spaced { "a space" } else { "a `-`" };
    let error = Diagnostic::new(
        Code::Syntax,
        format!("a plain name can't have {what} in it"),
    );
    let hint = format!("write {joined}, or put the name in backticks wherever it is used");
    Some(error.label(span, "not one name").hint(hint))
}

fn bad_clause(failure: &Failure) -> Option<Diagnostic> {
    let is_clause = ["from", "after", "finish", "not"].contains(&failure.word(0));
    let has_links = ["activity", "milestone"].contains(&failure.keyword());
    if !has_links || failure.at < 2 || !is_clause && failure.kind(0) != Some(Kind::String) {
        return None;
    }
    Some(failure.error(
        format!("{} is out of place", quote(failure.word(0))),
        "too late in the line",
        "the order is: name, title, `from … to`, `after`, `finish after`, `not before`, duration; each stands once",
    ))
}

fn bad_punctuation(failure: &Failure) -> Option<Diagnostic> {
    let (previous, found) = (failure.word(-1), failure.word(0));
    let is_word = matches!(failure.kind(0), Some(Kind::Word | Kind::Backticked));
    let is_unit = ["day", "week", "hour", "month", "year", "d", "h", "w"]
        .contains(&found.trim_end_matches('s'));
    if previous == "," && found.is_empty() {
        let error = Diagnostic::new(Code::Syntax, "nothing follows this comma");
        let error = error.label(failure.span(-1), "the list stops here");
        Some(error.hint("remove the comma, or finish the list"))
    } else if failure.at == 1 && matches!(found, ":" | "=") && failure.entry == Rule::statement {
        let message = format!("{} takes no `{found}`", quote(previous));
        Some(failure.error(message, "remove this", failure.form()))
    } else if is_unit && failure.expects(Rule::operator) {
        Some(failure.error(
            "a time is a plain number, with no unit after it",
            "remove this",
            "give every time in the same unit, and name it once, like `unit days`",
        ))
    } else if matches!(found, "and" | "or") && failure.expects(Rule::comma) {
        let hint = format!("replace `{found}` with `,`");
        Some(failure.error("a list is joined by commas", "expected `,`", hint))
    } else if is_word && failure.expects(Rule::comma) && is_list_item(failure) {
        let message = format!(
            "expected `,` between {} and {}",
            quote(previous),
            quote(found)
        );
        let hint = format!("write {}", quote(&format!("{previous}, {found}")));
        Some(failure.error(message, "a comma is missing before this", hint))
    } else {
        None
    }
}

/// Whether the word at hand looks like the next item of a list, and not like a duration.
fn is_list_item(failure: &Failure) -> bool {
    failure.open_bracket().is_some()
        || failure.entry == Rule::statement
            && (matches!(failure.word(1), "," | ":" | "{") || failure.keyword() == "milestone")
}
