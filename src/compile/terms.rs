//! A spec's terms as Datalog's. A variable keeps its id.

use crate::datalog::Term;
use crate::spec::{self, Variable};

pub(super) fn term(term: &spec::Term) -> Term {
    match term {
        spec::Term::Variable(variable) => Term::Variable(variable.id),
        spec::Term::Value(value) => Term::Value(*value),
    }
}

pub(crate) fn terms<'v>(variables: impl IntoIterator<Item = &'v Variable>) -> Vec<Term> {
    variables.into_iter().map(|variable| Term::Variable(variable.id)).collect()
}
