//! Columns of text that line up in a terminal.

use std::fmt;

use unicode_width::UnicodeWidthStr;

/// A cell wider than this pushes its own row out of line rather than widening every row.
const WIDEST_COLUMN: usize = 60;

/// An indented table. A column with nothing under its heading is left out.
pub(crate) struct Table {
    aligns: Vec<Align>,
    /// The headings come first.
    rows: Vec<Vec<String>>,
}

/// The side of its column that a cell keeps to.
#[derive(Clone, Copy)]
pub(crate) enum Align {
    Left,
    Right,
}

impl Table {
    pub fn new<'a>(columns: impl IntoIterator<Item = (&'a str, Align)>) -> Self {
        let (headings, aligns) = columns
            .into_iter()
            .map(|(heading, align)| (printable(heading), align))
            .unzip();
        Self {
            aligns,
            rows: vec![headings],
        }
    }

    /// Adds a row, with one cell for each column.
    pub fn push(&mut self, cells: impl IntoIterator<Item = String>) {
        let cells = cells.into_iter().map(|cell| printable(&cell));
        self.rows.push(cells.collect());
    }

    fn width(&self, column: usize) -> Option<usize> {
        let widths = self.rows.iter().map(|row| row[column].width());
        let used = self.rows[1..].iter().any(|row| !row[column].is_empty());
        let widest = widths.filter(|&width| width <= WIDEST_COLUMN).max();
        used.then(|| widest.unwrap_or(0))
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let columns: Vec<_> = (0..self.aligns.len())
            .filter_map(|column| Some((column, self.width(column)?)))
            .collect();
        for row in &self.rows {
            let mut line = String::new();
            for &(column, width) in &columns {
                let cell = &row[column];
                let padding = " ".repeat(width.saturating_sub(cell.width()));
                line.extend(match self.aligns[column] {
                    Align::Left => ["  ", cell, &padding],
                    Align::Right => ["  ", &padding, cell],
                });
            }
            writeln!(f, "{}", line.trim_end())?;
        }
        Ok(())
    }
}

/// `text` without the characters that would move a terminal's cursor or reorder its line.
pub(crate) fn printable(text: &str) -> String {
    let shown = |character: char| match character {
        '\t' | '\n' | '\r' | '\u{2028}' | '\u{2029}' => ' ',
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => char::REPLACEMENT_CHARACTER,
        _ if character.is_control() => char::REPLACEMENT_CHARACTER,
        _ => character,
    };
    text.chars().map(shown).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wide_characters_line_up_and_empty_columns_go() {
        let mut table = Table::new([
            ("name", Align::Left),
            ("title", Align::Left),
            ("spend", Align::Right),
        ]);
        table.push(["基礎工事", "", "4"].map(String::from));
        table.push(["a\u{1b}[2J", "", "12"].map(String::from));
        assert_eq!(
            table.to_string(),
            "  name      spend\n  基礎工事      4\n  a\u{fffd}[2J        12\n"
        );
    }
}
