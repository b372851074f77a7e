//! Finds the roles that DL-Lite_A does not allow to be functional.

use petgraph::graph::DiGraph;

use crate::grouping::strong_components;
use crate::spec::{Inclusion, InclusionKind, Role, Spec};

/// For each role, an axiom that gives it or a synonym a proper sub-role, or puts one of them in `exists R.C`.
pub(super) struct Specialisations<'a> {
    /// The class of synonyms of each role, by [`node`].
    classes: Vec<usize>,
    /// By class.
    culprits: Vec<Option<&'a Inclusion>>,
}

impl<'a> Specialisations<'a> {
    pub fn new(spec: &'a Spec) -> Self {
        let classes = synonym_classes(spec);
        let mut culprits = vec![None; classes.len()];
        for inclusion in &spec.inclusions {
            let role = match inclusion.kind {
                InclusionKind::Role(sub, role) if classes[node(sub)] != classes[node(role)] => role,
                InclusionKind::Qualified(_, role, _) => role,
                _ => continue,
            };
            for role in [role, role.inverted()] {
                culprits[classes[node(role)]].get_or_insert(inclusion);
            }
        }
        Self { classes, culprits }
    }

    pub fn of(&self, role: Role) -> Option<&'a Inclusion> {
        self.culprits[self.classes[node(role)]]
    }
}

fn node(role: Role) -> usize {
    2 * role.predicate as usize + usize::from(role.inverse)
}

fn synonym_classes(spec: &Spec) -> Vec<usize> {
    let mut graph = DiGraph::<(), ()>::new();
    let nodes: Vec<_> = (0..2 * spec.predicates.len()).map(|_| graph.add_node(())).collect();
    for inclusion in &spec.inclusions {
        if let InclusionKind::Role(sub, sup) = inclusion.kind {
            graph.add_edge(nodes[node(sub)], nodes[node(sup)], ());
            graph.add_edge(nodes[node(sub.inverted())], nodes[node(sup.inverted())], ());
        }
    }
    strong_components(&graph)
}
