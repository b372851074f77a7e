//! How the facts of each predicate take part in denials.

use std::collections::BTreeMap;

use crate::rules::inclusions::{self, Reach};
use crate::rules::{Hierarchy, Node, conflicts};
use crate::spec::{DenialKind, PredicateId, Spec};

/// A side of a `not` axiom. A `funct` axiom has only a left one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Side {
    Left,
    Right,
}

/// Says that a fact with the values (x, y), swapped if `flipped`, puts x in a side of a denial between concepts, or
/// (x, y) in a side of any other.
///
/// Two facts, or one with itself, conflict exactly when they claim opposite sides of one denial for the same x or
/// (x, y), or when they claim the same x with different y of a `funct` axiom.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Claim {
    pub denial: usize,
    pub side: Side,
    pub flipped: bool,
}

/// The closure of the denials, by predicate.
#[derive(Debug)]
pub(super) struct Claims {
    pub by_predicate: Vec<Vec<Claim>>,
    pub violated_alone: Vec<Vec<usize>>,
    pub unsatisfiable: BTreeMap<PredicateId, usize>,
}

impl Claims {
    pub fn new(spec: &Spec, hierarchy: &Hierarchy) -> Self {
        let sides: Vec<_> = spec.denials.iter().flat_map(|denial| sides(denial.kind)).collect();
        let closures = inclusions::below(hierarchy, &sides, Reach::Itself);
        let mut claims = Vec::new();
        let mut clashes = Vec::new();
        for (denial, [left, right]) in closures.as_chunks().0.iter().enumerate() {
            for (side, nodes) in [(Side::Left, left), (Side::Right, right)] {
                claims.extend(nodes.iter().map(|&node| (Claim { denial, side, flipped: node.is_inverse() }, node)));
            }
            clashes.extend(left.iter().filter(|node| right.binary_search(node).is_ok()).map(|&node| (denial, node)));
        }
        let violated_alone = by_predicate(spec, conflicts::doomed(hierarchy, &clashes));
        let clashing = by_predicate(spec, clashes);
        let blames = clashing.iter().zip(&violated_alone).map(|(here, further)| here.first().or(further.first()));
        let unsatisfiable = (0..).zip(blames).filter_map(|(predicate, blame)| Some((predicate, *blame?))).collect();
        Self { by_predicate: by_predicate(spec, claims), violated_alone, unsatisfiable }
    }
}

pub(super) fn sides(denial: DenialKind) -> [Vec<Node>; 2] {
    match denial {
        DenialKind::Concepts(left, right) => [vec![left.into()], vec![right.into()]],
        DenialKind::Roles(left, right) => [vec![Node::Role(left)], vec![Node::Role(right)]],
        DenialKind::Functional(role) => [vec![Node::Role(role)], Vec::new()],
    }
}

/// Files each item under the predicate of its node, sorted and without repeats. Internal roles have no facts to file.
fn by_predicate<T: Clone + Ord>(spec: &Spec, items: Vec<(T, Node)>) -> Vec<Vec<T>> {
    let mut lists = vec![Vec::new(); spec.predicates.len()];
    for (item, node) in items {
        if let Some(list) = lists.get_mut(node.predicate() as usize) {
            list.push(item);
        }
    }
    for list in &mut lists {
        list.sort_unstable();
        list.dedup();
    }
    lists
}
