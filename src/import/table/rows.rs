//! Splits delimited text into rows of cells.
//!
//! Beyond RFC 4180, a quoted cell may have spaces around it. A quote that is never closed is a fault of its row.

use std::borrow::Cow;
use std::ops::Range;

pub(super) struct Row<'a> {
    /// Without the spaces around them, and with plain spaces for non-breaking ones.
    pub cells: Vec<Cow<'a, str>>,
    pub bytes: Range<usize>,
    /// Where a quoted cell starts that does not end as one must.
    pub open_quote: Option<usize>,
}

impl Row<'_> {
    pub fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(|cell| &**cell).filter(|cell| !cell.is_empty())
    }
}

/// The rows of a text that have anything in them.
#[derive(Clone)]
pub(super) struct Rows<'a> {
    text: &'a str,
    at: usize,
    separator: char,
}

impl<'a> Rows<'a> {
    pub fn new(text: &'a str, at: usize, separator: char) -> Self {
        Self { text, at, separator }
    }

    fn row(&mut self) -> Row<'a> {
        let mut row = Row { cells: Vec::new(), bytes: self.at..self.at, open_quote: None };
        loop {
            self.at = self.after_spaces(self.at);
            let cell = self.quoted().unwrap_or_else(|| {
                if self.text[self.at..].starts_with('"') {
                    row.open_quote.get_or_insert(self.at);
                }
                self.plain()
            });
            row.cells.push(cell);
            row.bytes.end = self.at;
            let end = self.text[self.at..].chars().next();
            self.at += end.map_or(0, char::len_utf8);
            if end != Some(self.separator) {
                return row;
            }
        }
    }

    fn plain(&mut self) -> Cow<'a, str> {
        let rest = &self.text[self.at..];
        let length = rest.find([self.separator, '\n']).unwrap_or(rest.len());
        self.at += length;
        tidy(&rest[..length])
    }

    fn quoted(&mut self) -> Option<Cow<'a, str>> {
        let body = self.text[self.at..].strip_prefix('"')?;
        let mut length = body.find('"')?;
        while let Some(rest) = body[length..].strip_prefix("\"\"") {
            length += 2 + rest.find('"')?;
        }
        let end = self.after_spaces(self.at + length + 2);
        if end < self.text.len() && !self.text[end..].starts_with([self.separator, '\n']) {
            return None;
        }
        self.at = end;
        let cell = tidy(&body[..length]);
        Some(if cell.contains('"') { cell.replace("\"\"", "\"").into() } else { cell })
    }

    fn after_spaces(&self, at: usize) -> usize {
        let rest = self.text[at..].trim_start_matches(|c| is_space(c) && c != '\n' && c != self.separator);
        self.text.len() - rest.len()
    }
}

impl<'a> Iterator for Rows<'a> {
    type Item = Row<'a>;

    fn next(&mut self) -> Option<Row<'a>> {
        while self.at < self.text.len() {
            let row = self.row();
            if row.filled().next().is_some() {
                return Some(row);
            }
        }
        None
    }
}

fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200B}' | '\u{FEFF}')
}

pub(super) fn tidy(cell: &str) -> Cow<'_, str> {
    const NON_BREAKING: [char; 3] = ['\u{A0}', '\u{2007}', '\u{202F}'];
    let cell = cell.trim_matches(is_space);
    if cell.is_ascii() || !cell.contains(NON_BREAKING) { cell.into() } else { cell.replace(NON_BREAKING, " ").into() }
}
