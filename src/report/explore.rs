//! The sizes of state graphs.

use std::io::{self, Write};

use super::style::{DOUBTFUL, HEADING};
use super::table::{Cell, write_table};
use super::words::{gathered, joined, stopped};
use crate::explore::Size;
use crate::limits::Stop;
use crate::spec::Semantics;
use crate::syntax::printable;

/// The size of one spec's graph under one semantics; also its result in JSON.
#[derive(serde::Serialize)]
pub(crate) struct Explored<'a> {
    pub spec: &'a str,
    pub semantics: Semantics,
    pub complete: bool,
    pub states: u64,
    pub edges: Option<u64>,
    pub deadlocks: u64,
    pub bound: Option<Stop>,
}

impl<'a> Explored<'a> {
    pub fn new(spec: &'a str, semantics: Semantics, size: Size, bound: Option<Stop>) -> Self {
        let Size { complete, states, edges, deadlocks } = size;
        Self { spec, semantics, complete, states, edges, deadlocks, bound }
    }

    fn row(&self) -> Vec<Cell> {
        let edges = self.edges.map_or_else(|| Cell::plain("").flush_right(), Cell::number);
        let mut row =
            vec![Cell::plain(self.semantics.name()), Cell::number(self.states), edges, Cell::number(self.deadlocks)];
        row.extend((!self.complete).then(|| Cell::new("incomplete", DOUBTFUL)));
        row
    }
}

pub(crate) fn write_text(out: &mut dyn Write, spec: &str, graphs: &[Explored]) -> io::Result<()> {
    writeln!(out, "{HEADING}{}{HEADING:#}", printable(spec))?;
    let mut header = vec![Cell::header("semantics")];
    header.extend(["states", "edges", "deadlocks"].map(|title| Cell::header(title).flush_right()));
    write_table(out, &std::iter::once(header).chain(graphs.iter().map(Explored::row)).collect::<Vec<_>>())?;
    write_notes(out, graphs.iter().map(|graph| (graph.semantics, graph.bound.map(stopped))))
}

/// Writes each distinct note once, and says under which semantics it applies unless that is all of them.
pub(crate) fn write_notes(
    out: &mut dyn Write,
    notes: impl IntoIterator<Item = (Semantics, Option<String>)>,
) -> io::Result<()> {
    let groups = gathered(notes);
    for (semantics, note) in &groups {
        if let Some(note) = note {
            let under = if groups.len() == 1 { String::new() } else { format!("under {}: ", joined(semantics)) };
            writeln!(out, "  {HEADING}note:{HEADING:#} {under}{}", printable(note))?;
        }
    }
    Ok(())
}
