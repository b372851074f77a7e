//! Turns trees into one valid spec with interned names.

mod formula;
mod model;
mod semantics;
mod tbox;

pub(crate) use formula::{Atom, Extremum, Formula, FormulaKind, Path, Quantifier, Term, Ucq, Variable};
pub(crate) use model::{
    Action, Argument, Effect, Fact, Head, Predicate, PredicateId, PredicateKind, Property, Range, Rule, Service, Spec,
    VIOL, Value,
};
pub use semantics::Semantics;
pub(crate) use tbox::{Basic, Denial, DenialKind, Inclusion, InclusionKind, Role};
