//! A query in the shape that turns into rules most directly.

use std::collections::BTreeSet;

use super::Bracket;
use crate::datalog::Literal;

/// Negation stands only before a literal, a conjunction or an `exists`, and never directly inside a disjunction. So
/// `a implies b` is "not (a and not b)", in which `a` binds the variables that `b` is asked about.
#[derive(Clone, Debug)]
pub(super) enum Condition {
    Literal(Literal),
    All(Vec<Condition>),
    Any(Vec<Condition>),
    Not(Box<Condition>),
    /// The variables range over the active domain.
    Exists(Vec<u32>, Box<Condition>),
}

impl Condition {
    pub fn negated(self) -> Self {
        match self {
            Self::Not(inner) => *inner,
            Self::Any(cases) => Self::All(cases.into_iter().map(Self::negated).collect()),
            other => Self::Not(Box::new(other)),
        }
    }

    pub fn any(cases: Vec<Self>) -> Self {
        if cases.iter().any(|case| matches!(case, Self::Not(_))) {
            Self::Any(cases).negated().negated()
        } else {
            Self::Any(cases)
        }
    }

    pub fn free_variables(&self) -> BTreeSet<u32> {
        match self {
            Self::Literal(literal) => literal.variables().collect(),
            Self::All(parts) | Self::Any(parts) => parts.iter().flat_map(Self::free_variables).collect(),
            Self::Not(inner) => inner.free_variables(),
            Self::Exists(bound, body) => body.free_variables().into_iter().filter(|v| !bound.contains(v)).collect(),
        }
    }
}

impl From<&Bracket> for Condition {
    fn from(bracket: &Bracket) -> Self {
        match bracket {
            Bracket::All(parts) => Self::All(parts.iter().map(Self::from).collect()),
            Bracket::Any(cases) => Self::Any(cases.iter().map(Self::from).collect()),
            Bracket::Holds(atom) => Self::Literal(Literal::Holds(atom.clone())),
        }
    }
}
