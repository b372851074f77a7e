//! Compiles queries, effects and denials into a Datalog program.

mod bracket;
mod claims;
mod ontology;

pub(crate) use bracket::{Bracket, Rewriter};
pub(crate) use claims::{Claim, Side};
pub(crate) use ontology::Ontology;
