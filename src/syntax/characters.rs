//! Recognises quotes, comments and symbols that come from word processors and other languages.

use super::expected::Failure;
use super::parse::Rule;
use super::scan::Kind;
use crate::diagnostic::{Code, Diagnostic, Span, quote};

pub(super) fn bad_quotes(failure: &Failure) -> Option<Diagnostic> {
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

pub(super) fn foreign_comment(failure: &Failure) -> Option<Diagnostic> {
    let opener = [0, -1].into_iter().find_map(|offset| {
        let start = failure.span(offset).start;
        let is_opener = matches!(failure.text.get(start..start + 2)?, "//" | "/*");
        is_opener.then(|| Span::new(start, start + 2))
    })?;
    let error = Diagnostic::new(Code::Syntax, "a comment starts with `#`");
    let hint = format!("replace {} with `#`", quote(opener.of(failure.text)));
    Some(error.label(opener, "not a comment").hint(hint))
}

pub(super) fn stray_character(failure: &Failure) -> Option<Diagnostic> {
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
        _ => format!("remove it; {}", failure.form()),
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
