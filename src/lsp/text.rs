//! A document's text, and the way between its bytes and the client's lines and columns.

use serde::Deserialize;
use serde_json::{Value, json};

use super::protocol::{Position, Range, Refusal, Reply, parameter};
use crate::diagnostic::Span;

pub(super) struct Text {
    pub source: String,
    utf8: bool,
    /// Where each line starts. One ends with LF, CRLF or CR.
    lines: Vec<usize>,
    /// The end of each character that has more bytes than columns, and that surplus so far.
    wide: Vec<(usize, usize)>,
}

/// New text for a range, or for the whole document.
#[derive(Deserialize)]
struct Change {
    range: Option<Range>,
    text: String,
}

impl Text {
    /// Columns count bytes if `utf8`, or else UTF-16 code units.
    pub fn new(source: String, utf8: bool) -> Self {
        let (mut lines, mut wide, mut surplus) = (vec![0], Vec::new(), 0);
        for (start, character) in source.char_indices() {
            let end = start + character.len_utf8();
            if character == '\n' || character == '\r' && !source[end..].starts_with('\n') {
                lines.push(end);
            } else if !utf8 && !character.is_ascii() {
                surplus += character.len_utf8() - character.len_utf16();
                wide.push((end, surplus));
            }
        }
        Self {
            source,
            utf8,
            lines,
            wide,
        }
    }

    /// The text after the changes that the `params` of a `didChange` list.
    pub fn changed(self, params: &Value) -> Reply<Self> {
        let changes: Vec<Change> = parameter(params, "/contentChanges")?;
        changes.into_iter().try_fold(self, |old, change| {
            let source = match change.range {
                Some(range) => spliced(&old.source, [(old.span(range)?, change.text.as_str())]),
                None => change.text,
            };
            Ok(Self::new(source, old.utf8))
        })
    }

    pub fn position(&self, offset: usize) -> Position {
        let line = self.lines.partition_point(|&start| start <= offset) - 1;
        let columns = |offset| {
            let before = &self.wide[..self.wide.partition_point(|it| it.0 <= offset)];
            offset - before.last().map_or(0, |it| it.1)
        };
        let character = columns(offset) - columns(self.lines[line]);
        Position { line, character }
    }

    pub fn range(&self, span: Span) -> Range {
        Range {
            start: self.position(span.start),
            end: self.position(span.end),
        }
    }

    /// The byte at `position`. As the protocol says, a column past its line's end is that end.
    pub fn offset(&self, position: Position) -> Reply<usize> {
        let Some(&start) = self.lines.get(position.line) else {
            let message = format!("the document has no line {}", position.line);
            return Err(Refusal::invalid(message));
        };
        let mut columns = 0;
        let mut characters = self.source[start..].char_indices();
        let stop = characters.find(|&(_, character)| {
            columns += match self.utf8 {
                true => character.len_utf8(),
                false => character.len_utf16(),
            };
            columns > position.character || matches!(character, '\r' | '\n')
        });
        Ok(stop.map_or(self.source.len(), |(length, _)| start + length))
    }

    /// The bytes in `range`. Clients name the end of the text by a line past the last.
    pub fn span(&self, range: Range) -> Reply<Span> {
        if range.start > range.end {
            return Err(Refusal::invalid("the range ends before it starts"));
        }
        let offset = |position| self.offset(position).unwrap_or(self.source.len());
        Ok(Span::new(offset(range.start), offset(range.end)))
    }

    /// The edit that puts `new` in place of `span`, with the document's own kind of line break.
    pub fn edit(&self, span: Span, new: &str) -> Value {
        let first_line = &self.source[..self.lines.get(1).copied().unwrap_or(0)];
        let mut breaks = ["\r\n", "\r"].into_iter();
        let line_break = breaks.find(|it| first_line.ends_with(it)).unwrap_or("\n");
        json!({ "range": self.range(span), "newText": new.replace('\n', line_break) })
    }
}

/// `source` with the `edits`, which are in order and don't overlap.
pub(super) fn spliced<'a>(
    source: &str,
    edits: impl IntoIterator<Item = (Span, &'a str)>,
) -> String {
    let (mut result, mut done) = (String::with_capacity(source.len()), 0);
    for (span, new) in edits {
        result.extend([&source[done..span.start], new]);
        done = span.end;
    }
    result + &source[done..]
}
