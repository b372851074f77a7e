//! Writes a conjunctive query as a `.kab` query.

use indexmap::IndexMap;

use super::conjunction::Conjunction;
use crate::datalog;
use crate::spec::{Atom, Spec, Term, Ucq, Variable};
use crate::syntax::Span;

/// The atoms in brackets, and after them any equalities that the `free` variables must meet.
pub(super) fn text(spec: &Spec, free: &[Variable], query: &Conjunction) -> String {
    let variables = variables(free, query);
    let written = |&term: &datalog::Term| match term {
        datalog::Term::Variable(id) => Term::Variable(variables[&id].clone()),
        datalog::Term::Value(value) | datalog::Term::Tag(value) => Term::Value(value),
    };
    let atoms = query.atoms.iter().map(|atom| {
        let terms = atom.terms[..spec.arity(atom.predicate)].iter().map(written).collect();
        Ucq::Atom(Atom { predicate: atom.predicate, terms, span: Span::default() })
    });
    let body = Ucq::And(atoms.collect());
    let hidden: Vec<_> = variables.values().filter(|variable| !free.contains(variable)).cloned().collect();
    let ucq = if hidden.is_empty() { body } else { Ucq::Exists(hidden, Box::new(body)) };
    let columns = free.iter().cloned().map(Term::Variable).zip(query.answers.iter().map(written));
    let equalities = (columns.filter(|(own, other)| own != other))
        .map(|(own, other)| format!(" and {} = {}", spec.show_term(&own), spec.show_term(&other)));
    format!("[{}]{}", spec.show_ucq(&ucq), equalities.collect::<String>())
}

/// Names each variable after the first column that it fills, or else `y1`, `y2` and so on.
fn variables(free: &[Variable], query: &Conjunction) -> IndexMap<u32, Variable> {
    let unused = (1..).map(|n| format!("y{n}")).filter(|name| free.iter().all(|free| *free.name != **name));
    let mut unused = unused.map(|name| Variable { id: u32::MAX, name: name.into() });
    let mut variables = IndexMap::new();
    let terms = query.answers.iter().chain(query.atoms.iter().flat_map(|atom| &atom.terms));
    for (place, term) in terms.enumerate() {
        if let datalog::Term::Variable(id) = *term
            && !variables.contains_key(&id)
        {
            variables.extend(free.get(place).cloned().or_else(|| unused.next()).map(|variable| (id, variable)));
        }
    }
    variables
}
