//! Compiles queries, effects and denials into a Datalog program.

mod acyclicity;
mod bracket;
mod compiler;
mod condition;
mod listing;
mod minimal;
mod ontology;
mod process;
mod stance;

pub(crate) use acyclicity::{Acyclicity, Dependency, weak_acyclicity};
pub(crate) use bracket::{Bracket, Rewriter};
pub(crate) use compiler::{Compiled, Compiler, Test, terms};
pub(crate) use listing::program_text;
pub(crate) use minimal::minimal_rewriting;
pub(crate) use ontology::{Claim, Ontology, Reasons, Side};
pub(crate) use process::{CompiledAction, CompiledEffect, effect_terms};
pub(crate) use stance::Stance;
