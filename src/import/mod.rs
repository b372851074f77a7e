//! Turns OWL ontologies and CSV tables into the tree that a spec parses to.

use crate::syntax::ast::{Mapping, Tree};
use crate::syntax::{Diagnostic, Sources, Span, Symbols};

/// Whether a file's content is an OWL ontology rather than a spec.
pub(crate) fn is_ontology(text: &str) -> bool {
    text.trim_start().starts_with(['<', '@'])
}

/// Reads the ontology in `file`: its entities, axioms, assertions, unsupported axioms, and an `Item::Import` for each
/// `owl:imports` that leads to a file beside it.
pub(crate) fn ontology(_sources: &mut Sources, file: u32, _symbols: &mut Symbols) -> Tree {
    refusal(file, "ontologies")
}

/// Reads the table in `file` as assertions. Each mapping has one or two columns, and the caller checks its predicate.
pub(crate) fn table(_sources: &Sources, file: u32, _mappings: &[Mapping], _symbols: &mut Symbols) -> Tree {
    refusal(file, "tables")
}

fn refusal(file: u32, what: &str) -> Tree {
    let error = Diagnostic::error(format!("{what} cannot be imported")).at(Span::new(file, 0..0));
    Tree { items: Vec::new(), diagnostics: vec![error] }
}
