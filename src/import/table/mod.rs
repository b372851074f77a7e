//! Reads a CSV table as facts.

mod header;
mod rows;

use self::header::Header;
use self::rows::Row;
use super::excerpt;
use crate::syntax::ast::{Assertion, Item, Mapping, Name, Tree};
use crate::syntax::{Diagnostic, Severity, Sources, Span, Symbol, Symbols};

/// Reads the table in `file` as assertions. Each mapping has one or two columns, and the caller checks its predicate.
pub(crate) fn table(sources: &Sources, file: u32, mappings: &[Mapping], symbols: &mut Symbols) -> Tree {
    let mut reader = Reader { file, facts: Vec::new(), remarks: Vec::new() };
    let diagnostics = match reader.read(without_closing_fence(sources.text(file)), mappings, symbols) {
        Ok(()) => reader.remarks.iter().map(Remark::diagnostic).collect(),
        Err(errors) => errors,
    };
    Tree { items: vec![Item::ABox(reader.facts)], diagnostics }
}

/// A table that was copied from Markdown stands between two fences, of which the first passes for a title.
fn without_closing_fence(text: &str) -> &str {
    text.trim_end().strip_suffix("\n```").filter(|_| text.starts_with("```")).unwrap_or(text)
}

/// What can be the matter with a row.
#[derive(Clone, Copy, PartialEq)]
enum Fault {
    OpenQuote,
    Long,
    Short,
    RepeatedHeader,
    AboveHeader,
    Totals,
}

/// All the rows with one fault.
struct Remark {
    fault: Fault,
    first: Span,
    rows: usize,
}

impl Remark {
    fn diagnostic(&self) -> Diagnostic {
        let (severity, message, hint) = match self.fault {
            Fault::OpenQuote => (
                Severity::Error,
                "this quoted cell has no closing quote before a separator or the end of a line",
                "a quote inside a quoted cell is written twice",
            ),
            Fault::Long => (
                Severity::Error,
                "this row has more cells than the header",
                "put a cell that has the separator in it in quotes",
            ),
            Fault::Short => (
                Severity::Warning,
                "this row has fewer cells than the header",
                "its last cells count as empty; check that the file is not cut off",
            ),
            Fault::RepeatedHeader => (Severity::Warning, "this row repeats the header", "it gives no facts"),
            Fault::AboveHeader => {
                (Severity::Warning, "this row stands above the header", "it counts as a title, and gives no facts")
            }
            Fault::Totals => (
                Severity::Warning,
                "the last row looks like a row of totals",
                "it gives facts like any other; delete it if it is no data",
            ),
        };
        let count = if self.rows > 1 { format!(" (the first of {} such places)", self.rows) } else { String::new() };
        Diagnostic { severity, ..Diagnostic::error(format!("{message}{count}")).at(self.first).hint(hint) }
    }
}

/// A mapping with its columns found.
struct Columns {
    predicate: Symbol,
    subject: usize,
    object: Option<usize>,
}

struct Reader {
    file: u32,
    facts: Vec<Assertion>,
    remarks: Vec<Remark>,
}

impl Reader {
    fn read(&mut self, text: &str, mappings: &[Mapping], symbols: &mut Symbols) -> Result<(), Vec<Diagnostic>> {
        let wanted: Vec<_> =
            mappings.iter().flat_map(|mapping| &mapping.columns).map(|name| &symbols[name.symbol]).collect();
        let Some(header) = Header::find(text, &wanted) else {
            return Err(vec![Diagnostic::error("the table is empty: it has no header").at(Span::new(self.file, 0..0))]);
        };
        let mapped = self.find_columns(&header, mappings, symbols)?;
        if let Some(row) = &header.full_row_above {
            self.remark(Fault::AboveHeader, row.bytes.clone());
        }
        if let Some(quote) = header.row.open_quote {
            self.remark(Fault::OpenQuote, quote..quote + 1);
        }
        let mut rows = header.body.peekable();
        while let Some(row) = rows.next() {
            if self.accepts(&row, &header.row) {
                self.add_facts(&row, &mapped, symbols);
            }
            if rows.peek().is_none() && row.filled().next().is_some_and(announces_totals) {
                self.remark(Fault::Totals, row.bytes);
            }
        }
        Ok(())
    }

    fn find_columns(
        &self,
        header: &Header,
        mappings: &[Mapping],
        symbols: &Symbols,
    ) -> Result<Vec<Columns>, Vec<Diagnostic>> {
        let mut errors: Vec<Diagnostic> = Vec::new();
        let mut position = |name: &Name| {
            let found = header.columns(&symbols[name.symbol]);
            if found.len() != 1 {
                let how_many = if found.is_empty() { "no column" } else { "more than one column" };
                let (name_text, columns) = (excerpt(&symbols[name.symbol]), header.listing());
                let message = format!("the table has {how_many} `{name_text}`; its columns are {columns}");
                if errors.iter().all(|error| error.message != message) {
                    let header = Span::new(self.file, header.row.bytes.clone());
                    errors.push(Diagnostic::error(message).at(name.span).related(header, "the header"));
                }
            }
            found.first().copied().unwrap_or_default()
        };
        let mapped = mappings.iter().filter_map(|mapping| {
            let mut positions = mapping.columns.iter().map(&mut position);
            Some(Columns { predicate: mapping.predicate.symbol, subject: positions.next()?, object: positions.next() })
        });
        let mapped = mapped.collect();
        if errors.is_empty() { Ok(mapped) } else { Err(errors) }
    }

    /// Whether a row gives facts. Any fault in it is noted.
    fn accepts(&mut self, row: &Row, header: &Row) -> bool {
        let (fault, bytes) = if let Some(quote) = row.open_quote {
            (Fault::OpenQuote, quote..quote + 1)
        } else if row.cells.iter().skip(header.cells.len()).any(|cell| !cell.is_empty()) {
            (Fault::Long, row.bytes.clone())
        } else if header.cells.iter().skip(row.cells.len()).any(|name| !name.is_empty()) {
            (Fault::Short, row.bytes.clone())
        } else if row.cells.len() > 1 && row.cells == header.cells {
            (Fault::RepeatedHeader, row.bytes.clone())
        } else {
            return true;
        };
        self.remark(fault, bytes);
        fault == Fault::Short
    }

    fn add_facts(&mut self, row: &Row, mapped: &[Columns], symbols: &mut Symbols) {
        let span = Span::new(self.file, row.bytes.clone());
        let is_filled = |column: usize| row.cells.get(column).is_some_and(|cell| !cell.is_empty());
        for &Columns { predicate, subject, object } in mapped {
            if is_filled(subject) && object.is_none_or(is_filled) {
                let mut value = |column: usize| symbols.intern(&row.cells[column]);
                self.facts.push(Assertion { predicate, subject: value(subject), object: object.map(value), span });
            }
        }
    }

    fn remark(&mut self, fault: Fault, bytes: std::ops::Range<usize>) {
        match self.remarks.iter_mut().find(|remark| remark.fault == fault) {
            Some(remark) => remark.rows += 1,
            None => self.remarks.push(Remark { fault, first: Span::new(self.file, bytes), rows: 1 }),
        }
    }
}

fn announces_totals(cell: &str) -> bool {
    ["total", "totals", "grand total", "sum"].iter().any(|word| cell.trim_end_matches(':').eq_ignore_ascii_case(word))
}
