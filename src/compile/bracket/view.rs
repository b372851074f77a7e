//! Views: the facts about named individuals that one asserted fact entails.

use super::Rewriter;
use crate::compile::ontology::node_of;
use crate::datalog::{Atom, Literal, Program, RelationId, Rule, Term};
use crate::rules::Node;
use crate::rules::inclusions::Reach;
use crate::spec::PredicateId;

impl Rewriter<'_> {
    /// The entailed facts of a concept or role about named individuals.
    pub fn view(&mut self, program: &mut Program, predicate: PredicateId) -> RelationId {
        self.union_view(program, vec![node_of(self.spec, predicate)], Reach::Itself)
    }

    /// The named members of a union of nodes or, with `Reach::Anywhere`, whether it has any member.
    pub(super) fn union_view(&mut self, program: &mut Program, union: Vec<Node>, reach: Reach) -> RelationId {
        let key = (union, reach);
        if let Some(&view) = self.views.get(&key) {
            return view;
        }
        let below = self.ontology.below(&key.0, reach);
        let mut nodes: Vec<_> =
            below.iter().filter(|node| self.ontology.internal(node.predicate()).is_none()).collect();
        if reach == Reach::Anywhere {
            nodes.dedup_by_key(|node| node.predicate());
        }
        let view = match (&nodes[..], reach) {
            ([node @ (Node::Concept(_) | Node::Role(_))], Reach::Itself) => self.facts[node.predicate() as usize],
            _ => {
                let rules = nodes.into_iter().map(|&node| self.view_rule(node, reach)).collect();
                self.define(program, self.view_name(&key.0, reach), rules)
            }
        };
        self.views.insert(key, view);
        view
    }

    fn view_rule(&self, node: Node, reach: Reach) -> Rule {
        let (x, y) = (Term::Variable(0), Term::Variable(1));
        let head = match (reach, node) {
            (Reach::Anywhere, _) => Vec::new(),
            (Reach::Itself, Node::Role(_)) => vec![x, y],
            (Reach::Itself, _) => vec![x],
        };
        let terms = match node {
            Node::Concept(_) => vec![x],
            _ if node.is_inverse() => vec![y, x],
            _ => vec![x, y],
        };
        Rule { head, body: vec![Literal::Holds(Atom { relation: self.facts[node.predicate() as usize], terms })] }
    }

    fn view_name(&self, union: &[Node], reach: Reach) -> String {
        let prefix = match (reach, union[0]) {
            (Reach::Anywhere, _) => "some",
            (Reach::Itself, Node::Exists(_)) => "has",
            (Reach::Itself, _) => "known",
        };
        self.name(prefix, union, "_or_")
    }

    /// A name for a relation, made from the first few nodes that it is about.
    pub(super) fn name(&self, prefix: &str, nodes: &[Node], separator: &str) -> String {
        let names: Vec<_> = nodes.iter().take(3).map(|&node| self.node_name(node)).collect();
        format!("{prefix}_{}{}", names.join(separator), if names.len() < nodes.len() { "_etc" } else { "" })
    }

    fn node_name(&self, node: Node) -> String {
        let name = |predicate: PredicateId| &self.spec.predicates[predicate as usize].name;
        match self.ontology.internal(node.predicate()) {
            Some((role, filler)) => format!("{}_{}", self.node_name(Node::Role(role)), name(filler)),
            None if node.is_inverse() => format!("inv_{}", name(node.predicate())),
            None => name(node.predicate()).clone(),
        }
    }
}
