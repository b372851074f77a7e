//! A conjunctive query, indexed by its terms.

use std::collections::BTreeSet;

use indexmap::IndexSet;
use smallvec::SmallVec;

use crate::compile::ontology::node_of;
use crate::datalog::Term;
use crate::rules::Node;
use crate::spec::{self, Spec};

/// An index into [`Query::terms`].
pub(super) type TermId = usize;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Atom {
    /// A concept, or a role read forwards.
    pub node: Node,
    pub terms: SmallVec<[TermId; 2]>,
}

impl Atom {
    /// For a role atom, its other term and the role that leads from there to `term`.
    pub fn towards(&self, term: TermId) -> Option<(TermId, spec::Role)> {
        let Node::Role(role) = self.node else { return None };
        Some(if self.terms[1] == term { (self.terms[0], role) } else { (self.terms[1], role.inverted()) })
    }
}

pub(super) struct Query {
    pub terms: IndexSet<Term>,
    pub atoms: IndexSet<Atom>,
    pub existential: BTreeSet<TermId>,
    /// The indexes of the atoms in which each term stands.
    occurrences: Vec<Vec<usize>>,
}

impl Query {
    /// Each variable that is not `free` is existential.
    pub fn new(spec: &Spec, written: &[&spec::Atom], free: &BTreeSet<u32>) -> Self {
        let mut terms = IndexSet::new();
        let atoms: IndexSet<_> = (written.iter())
            .map(|atom| Atom {
                node: node_of(spec, atom.predicate),
                terms: atom.terms.iter().map(|written| terms.insert_full(term(written)).0).collect(),
            })
            .collect();
        let mut occurrences = vec![Vec::new(); terms.len()];
        for (index, atom) in atoms.iter().enumerate() {
            atom.terms.iter().for_each(|&term| occurrences[term].push(index));
        }
        let is_existential = |&term: &TermId| matches!(terms[term], Term::Variable(id) if !free.contains(&id));
        let existential = (0..terms.len()).filter(is_existential).collect();
        Self { terms, atoms, existential, occurrences }
    }

    pub fn atoms_at(&self, term: TermId) -> impl ExactSizeIterator<Item = &Atom> {
        self.occurrences[term].iter().map(|&index| &self.atoms[index])
    }

    /// The other term of each role atom in which this one stands.
    pub fn neighbours(&self, term: TermId) -> impl Iterator<Item = TermId> {
        self.atoms_at(term).filter_map(move |atom| Some(atom.towards(term)?.0))
    }

    pub fn is_value(&self, term: TermId) -> bool {
        !matches!(self.terms[term], Term::Variable(_))
    }

    /// A term as it stands in rules. Variables are numbered by position, so queries of one shape get the same rules.
    pub fn in_rule(&self, term: TermId) -> Term {
        if self.is_value(term) { self.terms[term] } else { Term::Variable(term as u32) }
    }
}

pub(super) fn term(term: &spec::Term) -> Term {
    match term {
        spec::Term::Variable(variable) => Term::Variable(variable.id),
        spec::Term::Value(value) => Term::Value(*value),
    }
}
