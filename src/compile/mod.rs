//! Compiles queries, effects and denials into a Datalog program.

mod acyclicity;
mod bracket;
mod minimal;
mod ontology;

pub(crate) use acyclicity::{Acyclicity, Dependency, weak_acyclicity};
pub(crate) use bracket::{Bracket, Rewriter};
pub(crate) use minimal::minimal_rewriting;
pub(crate) use ontology::{Claim, Ontology, Side};
