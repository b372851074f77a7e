//! The moves by which a claim about a node in a state rests on one other claim.

use crate::check::evaluation::Evaluation;
use crate::check::plan::{Kind, NodeId};
use crate::check::valuations::{Return, image, returns};
use crate::spec::{Extremum, Path, Quantifier};
use crate::step::Renaming;

/// The claim that a node has the truth that is being argued for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Position {
    pub node: NodeId,
    pub state: usize,
    pub valuation: usize,
}

/// How a move takes a step.
#[derive(Clone)]
pub(super) struct Crossing {
    /// The edge's renaming, if the valuation depends on it.
    pub renaming: Option<usize>,
    pub returning: Return,
}

pub(super) type Move = (Position, Option<Crossing>);

/// To argue that a node is false is to argue for its dual, so every quantifier is read through `truth`.
pub(super) struct Arguments<'a> {
    pub evaluation: &'a Evaluation<'a>,
    pub truth: bool,
    /// Whether a run can show something of each node.
    shows_run: Vec<bool>,
}

impl<'a> Arguments<'a> {
    pub fn new(evaluation: &'a Evaluation<'a>, truth: bool) -> Self {
        let nodes = &evaluation.plan.nodes;
        let mut arguments = Self { evaluation, truth, shows_run: vec![false; nodes.len()] };
        for (id, node) in nodes.iter().enumerate().rev() {
            arguments.shows_run[id] = match node.kind {
                Kind::Next(path, _) | Kind::Until { path, .. } => arguments.is_one_run(path),
                Kind::Quantify(quantifier, _) if !arguments.chooses(quantifier) => false,
                _ => node.operands().into_iter().any(|operand| operand <= id || arguments.shows_run[operand]),
            };
        }
        arguments
    }

    pub fn chooses(&self, quantifier: Quantifier) -> bool {
        quantifier.signed(self.truth) == Quantifier::Exists
    }

    pub fn is_one_run(&self, path: Path) -> bool {
        self.chooses(path.outcomes) && self.chooses(path.successors)
    }

    /// Whether an argument may come back to this node for ever.
    pub fn may_recur(&self, node: NodeId) -> bool {
        self.evaluation.plan.nodes[node].binds.is_some_and(|extremum| extremum.signed(self.truth) == Extremum::Nu)
    }

    fn holds(&self, Position { node, state, valuation }: Position) -> bool {
        self.evaluation.is_true(node, state, valuation) == self.truth
    }

    /// The moves from a true claim to true ones. There are none where the argument ends.
    pub fn moves(&self, from: Position) -> Vec<Move> {
        let to = |node: NodeId| Position { node, ..from };
        let restrictions = &self.evaluation.restrictions[from.node];
        let stays = |positions: &mut dyn Iterator<Item = Position>| {
            positions.filter(|&to| self.holds(to)).map(|to| (to, None)).collect()
        };
        match self.evaluation.plan.nodes[from.node].kind {
            Kind::Join(quantifier, ref parts) if self.chooses(quantifier) => {
                stays(&mut parts.iter().map(|&part| to(part)))
            }
            // All parts hold. The one to follow is one that a run can show.
            Kind::Join(_, ref parts) => {
                let followed = parts.iter().find(|&&part| part <= from.node || self.shows_run[part]).or(parts.last());
                stays(&mut followed.into_iter().map(|&part| to(part)))
            }
            Kind::Quantify(quantifier, body) if self.chooses(quantifier) => {
                let wider = (0..restrictions.len()).filter(|&wider| restrictions[wider] as usize == from.valuation);
                stays(&mut wider.map(|valuation| Position { valuation, ..to(body) }))
            }
            Kind::Project(operand) => {
                vec![(Position { valuation: restrictions[from.valuation] as usize, ..to(operand) }, None)]
            }
            Kind::Next(path, operand) if self.is_one_run(path) => self.steps(to(operand)),
            Kind::Until { path, goal, hold } => self.until(from, path, goal, hold),
            _ => Vec::new(),
        }
    }

    /// An `Until` is left as soon as an operand releases it. But a release that rests on an enclosing fixpoint may lead
    /// round in a circle, so beside it the other way stays open: a step, or an end to the argument.
    fn until(&self, from: Position, path: Path, goal: NodeId, hold: Option<NodeId>) -> Vec<Move> {
        let Evaluation { graph, plan, .. } = self.evaluation;
        let to = |node: NodeId| Position { node, ..from };
        let greatest = self.may_recur(from.node);
        let (release, meanwhile) = if greatest { (hold, Some(goal)) } else { (Some(goal), hold) };
        let onwards = || if self.is_one_run(path) { self.steps(from) } else { Vec::new() };
        let Some(release) = release.filter(|&release| self.holds(to(release))) else { return onwards() };
        let mut moves = vec![(to(release), None)];
        if release <= from.node || !plan.nodes[release].depends.is_empty() {
            if !self.is_one_run(path) || greatest && graph.is_deadlock(from.state) {
                return Vec::new();
            }
            if from.state < graph.expanded() && meanwhile.is_none_or(|operand| self.holds(to(operand))) {
                moves.extend(onwards());
            }
        }
        moves
    }

    /// The same node and valuation in the successors of the state.
    fn steps(&self, from: Position) -> Vec<Move> {
        let Evaluation { graph, plan, valuations, .. } = self.evaluation;
        let valuations = &valuations[plan.nodes[from.node].scope];
        let valuation = &valuations.list[from.valuation];
        let mut moves = Vec::new();
        for edge in graph.edges().of(from.state).edges() {
            let number = Some(edge.renaming).filter(|_| !valuation.is_empty() && !graph.edges().renamings.is_empty());
            let identity = Renaming::default();
            let renaming = number.map_or(&identity, |number| &graph.edges().renamings[number]);
            for returning in returns(valuation, renaming) {
                let valuation = valuations.number(&image(valuation, renaming, &returning));
                let to = Position { state: edge.target, valuation, ..from };
                moves.extend(self.holds(to).then_some((to, Some(Crossing { renaming: number, returning }))));
            }
        }
        moves
    }
}
