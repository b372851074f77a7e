//! The chase: a model of an ABox and the positive inclusions that maps into every other.

use std::collections::{BTreeMap, BTreeSet};

use super::names::{FIRST_UNNAMED, Name, Value};
use super::state::{Abox, Fact};
use super::tree::{Atom, Basic, Denial, Inclusion, Role, Term};

/// How far the chase goes below a named individual, and below the first individual that each axiom makes up (all that
/// one axiom makes up look alike). It must exceed the number of role atoms in a chain of hidden variables.
const DEPTH: usize = 4;

pub struct Model(Vec<Fact>);

impl Role {
    fn pair(self, fact: &Fact) -> Option<(Value, Value)> {
        let pair = if self.inverse { (fact.object, fact.subject) } else { (fact.subject, fact.object) };
        (fact.predicate == self.name).then_some(pair)
    }

    fn fact(self, (from, to): (Value, Value)) -> Fact {
        Fact::new(self.name, &if self.inverse { [to, from] } else { [from, to] })
    }
}

impl Basic {
    fn member(self, fact: &Fact) -> Option<Value> {
        match self {
            Self::Concept(name) => (fact.predicate == name).then_some(fact.subject),
            Self::Exists(role) => role.pair(fact).map(|pair| pair.0),
        }
    }
}

impl Model {
    pub fn chase(abox: &Abox, inclusions: &[Inclusion]) -> Self {
        let mut facts = BTreeSet::new();
        let mut pending: Vec<Fact> = abox.iter().copied().collect();
        let mut depths: BTreeMap<Value, usize> = BTreeMap::new();
        let mut served: Vec<BTreeSet<Value>> = vec![BTreeSet::new(); inclusions.len()];
        while let Some(fact) = pending.pop() {
            if !facts.insert(fact) {
                continue;
            }
            for (inclusion, served) in inclusions.iter().zip(&mut served) {
                match *inclusion {
                    Inclusion::Concept(sub, sup) => pending.extend(sub.member(&fact).map(|x| Fact::new(sup, &[x]))),
                    Inclusion::Role(sub, sup) => pending.extend(sub.pair(&fact).map(|pair| sup.fact(pair))),
                    Inclusion::Exists(sub, role, filler) => {
                        let Some(parent) = sub.member(&fact) else { continue };
                        let depth = if served.is_empty() { 0 } else { depths.get(&parent).unwrap_or(&0) + 1 };
                        if depth <= DEPTH && served.insert(parent) {
                            let child = FIRST_UNNAMED + depths.len() as Value;
                            depths.insert(child, depth);
                            pending.push(role.fact((parent, child)));
                            pending.extend(filler.map(|concept| Fact::new(concept, &[child])));
                        }
                    }
                }
            }
        }
        Self(facts.into_iter().collect())
    }

    pub fn violates(&self, denial: &Denial) -> bool {
        let members = |basic: Basic| self.0.iter().filter_map(move |fact| basic.member(fact));
        let pairs = |role: Role| self.0.iter().filter_map(move |fact| role.pair(fact));
        match *denial {
            Denial::Concepts(left, right) => members(left).any(|x| members(right).any(|y| x == y)),
            Denial::Roles(left, right) => pairs(left).any(|x| pairs(right).any(|y| x == y)),
            Denial::Funct(role) => {
                let named = || pairs(role).filter(|&(from, to)| from.max(to) < FIRST_UNNAMED);
                named().any(|x| named().any(|y| x.0 == y.0 && x.1 != y.1))
            }
        }
    }

    /// Whether the hidden variables have values, beyond those `chosen`, that make facts of all the atoms.
    pub fn matches(&self, atoms: &[Atom], bindings: &[(Name, Value)], chosen: &mut Vec<(usize, Value)>) -> bool {
        let Some((atom, others)) = atoms.split_first() else { return true };
        let before = chosen.len();
        self.0.iter().filter(|fact| fact.predicate == atom.name).any(|fact| {
            chosen.truncate(before);
            let fits = atom.terms.iter().zip([fact.subject, fact.object]).all(|(term, value)| match term {
                Term::Hidden(variable) => {
                    chosen.push((*variable, value));
                    chosen.iter().all(|earlier| earlier.0 != *variable || earlier.1 == value)
                }
                _ => term.value(bindings) == value,
            });
            fits && self.matches(others, bindings, chosen)
        })
    }
}
