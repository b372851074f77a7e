//! The answers to a query.

use std::io::{self, Write};

use serde::ser::{Serialize, SerializeMap, Serializer};

use super::json::Streamed;
use super::style::{DOUBTFUL, HEADING, QUIET};
use super::table::{Cell, write_table};
use super::words::{counted, gathered, grouped, joined, stopped};
use crate::explore::Answers;
use crate::spec::{Semantics, Variable};
use crate::syntax::quote_variable;

/// The answers under one semantics; also its result in JSON.
pub(crate) struct Answered<'a> {
    pub spec: &'a str,
    pub semantics: Semantics,
    pub variables: &'a [Variable],
    /// Whether more than the first state was to be asked.
    pub reachable: bool,
    pub answers: Answers,
}

impl Serialize for Answered<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Answers { rows, states, stop } = &self.answers;
        let texts = || rows.iter().map(|row| row.0.iter().map(|name| &name.text).collect::<Vec<_>>());
        let mut object = serializer.serialize_map(None)?;
        object.serialize_entry("spec", self.spec)?;
        object.serialize_entry("semantics", &self.semantics)?;
        object.serialize_entry("variables", &Streamed(|| self.variables.iter().map(|variable| &*variable.name)))?;
        object.serialize_entry("answers", &Streamed(texts))?;
        object.serialize_entry("counts", &Streamed(|| rows.iter().map(|row| row.1)))?;
        object.serialize_entry("states", states)?;
        object.serialize_entry("complete", &stop.is_none())?;
        object.serialize_entry("bound", stop)?;
        object.end()
    }
}

/// Semantics with the same answers share them.
pub(crate) fn write_text(out: &mut dyn Write, all: &[Answered]) -> io::Result<()> {
    for (semantics, answers) in gathered(all.iter().map(|one| (one.semantics, &one.answers))) {
        let Answered { variables, reachable, .. } = all[0];
        writeln!(
            out,
            "{HEADING}{}{HEADING:#} {QUIET}under {}{QUIET:#}",
            summary(answers, variables, reachable),
            joined(semantics)
        )?;
        if !variables.is_empty() && !answers.rows.is_empty() {
            write_rows(out, answers, variables, reachable)?;
        }
        if let Some(stop) = answers.stop {
            writeln!(out, "  {DOUBTFUL}incomplete:{DOUBTFUL:#} {}", stopped(stop))?;
        }
    }
    Ok(())
}

fn summary(answers: &Answers, variables: &[Variable], reachable: bool) -> String {
    let states = counted(answers.states, if answers.stop.is_some() { "explored state" } else { "reachable state" });
    let found = counted(answers.rows.len() as u64, "answer");
    match (variables.is_empty(), reachable) {
        _ if answers.states == 0 => "unknown".into(),
        (true, false) => format!("{} in the first state", !answers.rows.is_empty()),
        (true, true) => format!("true in {} of {states}", grouped(answers.rows.first().map_or(0, |row| row.1))),
        (false, false) => format!("{found} in the first state"),
        (false, true) => format!("{found} in {states}"),
    }
}

fn write_rows(out: &mut dyn Write, answers: &Answers, variables: &[Variable], reachable: bool) -> io::Result<()> {
    let mut header: Vec<_> = variables.iter().map(|variable| Cell::header(quote_variable(&variable.name))).collect();
    header.extend(reachable.then(|| Cell::header("states").flush_right()));
    let rows = answers.rows.iter().map(|(names, states)| {
        names.iter().map(|name| Cell::plain(name.written())).chain(reachable.then(|| Cell::number(*states))).collect()
    });
    write_table(out, &std::iter::once(header).chain(rows).collect::<Vec<_>>())
}

/// The answers in one state, without a heading.
pub(crate) fn write_answers(out: &mut dyn Write, answers: &Answers, variables: &[Variable]) -> io::Result<()> {
    match (variables.is_empty(), answers.rows.is_empty()) {
        (true, is_false) => writeln!(out, "  {}", !is_false),
        (false, true) => writeln!(out, "  no answers"),
        (false, false) => write_rows(out, answers, variables, false),
    }
}
