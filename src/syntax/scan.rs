//! A lossless scan: every byte of the source belongs to exactly one token.

use logos::Logos;

use crate::diagnostic::Span;

/// The tokens of `text` that lie in `span`.
pub(crate) fn scan(text: &str, span: Span) -> impl Iterator<Item = Token> {
    let tokens = Kind::lexer(span.of(text)).spanned();
    tokens.map(move |(kind, range)| Token {
        kind: kind.unwrap_or(Kind::Stray),
        span: Span::new(span.start + range.start, span.start + range.end),
    })
}

/// Whether `text` can be a name without backticks.
pub(crate) fn is_word(text: &str) -> bool {
    let mut tokens = Kind::lexer(text);
    tokens.next() == Some(Ok(Kind::Word)) && tokens.next().is_none()
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub kind: Kind,
    pub span: Span,
}

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    #[regex(r"[ \t\x0B\x0C\u{A0}\u{2000}-\u{200B}\u{202F}\u{3000}\u{FEFF}]+")]
    Space,
    #[regex(r"\r\n|\r|\n")]
    Newline,
    #[regex(r"#[^\r\n]*", allow_greedy = true)]
    Comment,
    /// A keyword, a name or a number: only the grammar can tell which.
    #[regex(r"\p{XID_Continue}+(\.\p{XID_Continue}+)*")]
    Word,
    #[regex(r"`[^`\r\n]*`")]
    Backticked,
    #[regex(r#""([^"\\\r\n]|\\[^\r\n])*""#)]
    String,
    /// A string or a name in backticks that runs to the end of its line.
    #[regex(r#""([^"\\\r\n]|\\[^\r\n])*\\?"#)]
    #[regex(r"`[^`\r\n]*")]
    Unclosed,
    /// A string between the wrong kind of quotes.
    #[regex(r#"[“”„«»][^“”«»"\r\n]*[“”«»"]?"#)]
    #[regex(r"['‘’‚][^'‘’\r\n]*['‘’]")]
    Misquoted,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token(":")]
    Colon,
    #[token(",")]
    Comma,
    #[token("..")]
    Dots,
    #[token("=")]
    Equals,
    #[token("%")]
    Percent,
    #[regex(r"[-+*/]")]
    Operator,
    /// A character that the language has no use for.
    #[regex(r"[^\r\n]", priority = 0)]
    Stray,
}

impl Token {
    /// Whether the token matters to where a statement ends, or to what it means.
    pub fn is_significant(&self) -> bool {
        !matches!(self.kind, Kind::Space | Kind::Comment)
    }
}
