//! Evaluates non-recursive Datalog on datafrog, for a whole batch of databases at once.

mod program;

pub(crate) use program::{Atom, Literal, Program, RelationId, Rule, Term};
