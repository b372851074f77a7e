//! Finds a table's separator and header, and in it the columns that an import names.

use std::cmp::Reverse;

use unicode_normalization::UnicodeNormalization;

use super::rows::{Row, Rows, tidy};
use crate::import::excerpt;

/// How many rows are searched for the header.
const SEARCHED_ROWS: usize = 100;
const LISTED_COLUMNS: usize = 50;

pub(super) struct Header<'a> {
    pub row: Row<'a>,
    /// The first row above the header that is too full to pass for a title.
    pub full_row_above: Option<Row<'a>>,
    pub body: Rows<'a>,
}

impl<'a> Header<'a> {
    /// The row that has most of the `wanted` columns, under any separator; `None` if the table is empty.
    pub fn find(text: &'a str, wanted: &[&str]) -> Option<Self> {
        let wanted: Vec<_> = wanted.iter().map(|name| folded(name)).collect();
        let readings = match announced_separator(text) {
            Some((separator, start)) => vec![Rows::new(text, start, separator)],
            None => [',', ';', '\t'].map(|separator| Rows::new(text, 0, separator)).into(),
        };
        let candidates = readings.iter().flat_map(|reading| {
            let mut rest = reading.clone();
            std::iter::from_fn(move || Some((rest.next()?, rest.clone(), reading))).take(SEARCHED_ROWS)
        });
        let (row, body, reading) = candidates.min_by_key(|(row, ..)| Reverse(merit(row, &wanted)))?;
        let width = row.filled().count();
        let mut above = reading.clone().take_while(|title| title.bytes.start < row.bytes.start);
        Some(Self { full_row_above: above.find(|title| title.filled().count() >= width), row, body })
    }

    /// The positions of the columns of this name: those spelt just so, or else those in another letter case.
    pub fn columns(&self, name: &str) -> Vec<usize> {
        let matching = |spelling: fn(&str) -> String| {
            let name = spelling(name);
            (0..self.row.cells.len()).filter(|&at| spelling(&self.row.cells[at]) == name).collect::<Vec<_>>()
        };
        let exact = matching(|name| tidy(name).nfc().collect());
        if exact.is_empty() { matching(folded) } else { exact }
    }

    pub fn listing(&self) -> String {
        let listed: Vec<_> =
            self.row.filled().take(LISTED_COLUMNS).map(|name| format!("`{}`", excerpt(name))).collect();
        match self.row.filled().count() - listed.len() {
            0 => listed.join(", "),
            more => format!("{} and {more} more", listed.join(", ")),
        }
    }
}

/// Orders the rows that may be the header. A row with a single cell may be a title that happens to be a column's name.
fn merit(row: &Row, wanted: &[String]) -> (usize, bool, Reverse<usize>, usize) {
    let cells: Vec<_> = row.filled().map(folded).collect();
    let found = wanted.iter().filter(|name| cells.contains(name)).count();
    (found, cells.len() > 1, Reverse(row.bytes.start), cells.len())
}

/// The separator that a first line `sep=;` announces to Excel, and where the next line starts.
fn announced_separator(text: &str) -> Option<(char, usize)> {
    let (line, _) = text.split_once('\n')?;
    let (key, value) = line.trim_matches(['"', ' ']).split_once('=')?;
    let separator = value.chars().next().filter(|&first| value.chars().all(|c| c == first))?;
    key.eq_ignore_ascii_case("sep").then_some((separator, line.len() + 1))
}

fn folded(name: &str) -> String {
    tidy(name).split_whitespace().collect::<Vec<_>>().join(" ").nfkc().flat_map(char::to_lowercase).collect()
}
