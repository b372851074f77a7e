//! Replays a line of argument as a run with remarks.

use std::collections::BTreeMap;

use super::Subject;
use super::argument::{Arguments, Crossing, Move, Position};
use super::meaning::{meaning, unnegated};
use super::query::Inspector;
use super::search::Line;
use crate::check::plan::{Kind, NodeId};
use crate::check::{Evidence, Remark};
use crate::explore::Walk;
use crate::limits::Stop;
use crate::spec::{Formula, Quantifier, Value, Variable};
use crate::step::{GONE, Transition};

/// Remarks along the way stop at this number. Those at the end are always made.
const REMARKS: usize = 40;

/// A loop that swaps interchangeable constants is gone round until they are back in place, for at most this many steps.
const LONGEST_LOOP: usize = 100_000;

/// How far a line of argument has been followed.
struct Cursor {
    position: Position,
    /// The node of the position before.
    came_from: Option<NodeId>,
}

/// Takes the steps of a line of argument, and makes the remarks on the way.
pub(super) struct Narrator<'a> {
    subject: Subject<'a>,
    truth: bool,
    walk: Walk<'a>,
    /// The graph's number for the walk's last state.
    state: usize,
    /// The name of each quantified variable's value, by the variable's id.
    names: BTreeMap<u32, String>,
    remarks: Vec<Remark>,
    /// Whether the run shows something, even if it has no step.
    has_run: bool,
    /// Whether a claim about every outcome has been made of the last state.
    covers_all_steps: bool,
}

impl<'a> Narrator<'a> {
    pub fn new(subject: Subject<'a>, truth: bool, has_run: bool) -> Self {
        Self {
            subject,
            truth,
            walk: Walk::new(subject.system),
            state: 0,
            names: BTreeMap::new(),
            remarks: Vec::new(),
            has_run,
            covers_all_steps: false,
        }
    }

    pub fn finish(mut self) -> Evidence {
        self.remarks.dedup();
        self.walk.run.deadlocked = self.subject.graph.is_deadlock(self.state);
        let has_run = self.has_run || !self.walk.run.steps.is_empty();
        let rests_on_all_steps = self.covers_all_steps || self.walk.run.deadlocked && self.subject.evaluation.is_some();
        Evidence {
            run: has_run.then(|| self.walk.into_run()),
            remarks: self.remarks,
            rests_on_all_steps,
            blocked: None,
        }
    }

    pub fn follow(&mut self, arguments: &Arguments<'_>, line: &Line) -> Result<(), Stop> {
        let mut at = Cursor { position: line.start, came_from: None };
        self.take(arguments, &mut at, &line.stem, true)?;
        if line.cycle.iter().all(|(_, crossing)| crossing.is_none()) {
            self.has_run |= matches!(self.subject.plan.nodes[at.position.node].kind, Kind::Until { path, .. } if arguments.is_one_run(path));
            return if at.came_from == Some(at.position.node) {
                Ok(())
            } else {
                self.conclude(at.position, self.values(at.position))
            };
        }
        let mut rounds = BTreeMap::new();
        let first = self.walk.run.steps.len();
        while self.walk.run.loops_to.is_none() && self.walk.run.steps.len() - first < LONGEST_LOOP.max(line.cycle.len())
        {
            rounds.insert(self.walk.fingerprint(), self.walk.run.steps.len());
            self.take(arguments, &mut at, &line.cycle, rounds.len() == 1)?;
            self.walk.run.loops_to = rounds.get(&self.walk.fingerprint()).copied();
        }
        Ok(())
    }

    /// Follows moves, and remarks on what they pass if `comments`.
    fn take(&mut self, arguments: &Arguments<'_>, at: &mut Cursor, moves: &[Move], comments: bool) -> Result<(), Stop> {
        let plan = self.subject.plan;
        for (to, crossing) in moves {
            let (from, node) = (at.position, &plan.nodes[at.position.node]);
            match node.kind {
                Kind::Quantify(..) => {
                    let bound = plan.scopes[plan.nodes[to.node].scope].variables.iter().zip(self.values(*to));
                    let bound = bound.skip(plan.scopes[node.scope].variables.len());
                    self.names.extend(bound.map(|(variable, &value)| (variable.id, self.walk.name(value))));
                }
                Kind::Join(quantifier, ref parts) if comments && !arguments.chooses(quantifier) => {
                    for &part in parts.iter().filter(|&&part| part != to.node && part > from.node) {
                        if self.remarks.len() < REMARKS {
                            self.conclude(Position { node: part, ..from }, self.values(from))?;
                        }
                    }
                }
                Kind::Next(path, _) | Kind::Until { path, .. } if at.came_from != Some(from.node) => {
                    self.has_run |= arguments.is_one_run(path);
                    if comments && self.remarks.len() < REMARKS {
                        self.conclude(from, &[])?;
                    }
                }
                _ => {}
            }
            if let Some(crossing) = crossing {
                self.step(to.state, Some((from, crossing)))?;
            }
            *at = Cursor { position: *to, came_from: Some(from.node) };
        }
        Ok(())
    }

    fn values(&self, position: Position) -> &'a [Value] {
        let scope = self.subject.plan.nodes[position.node].scope;
        self.subject.evaluation.map_or(&[], |evaluation| &evaluation.valuations[scope].list[position.valuation])
    }

    /// Takes the step again that the graph has an edge for.
    pub fn step(&mut self, target: usize, by: Option<(Position, &Crossing)>) -> Result<(), Stop> {
        let Subject { system, graph, budget, plan, .. } = self.subject;
        let successor = graph.state(target);
        let renaming = by.and_then(|(_, crossing)| crossing.renaming).map(|number| &graph.edges().renamings[number]);
        let mut returning = Vec::new();
        if let Some((from, crossing)) = by {
            for (variable, value) in plan.scopes[plan.nodes[from.node].scope].variables.iter().zip(self.values(from)) {
                let born = value.checked_sub(GONE).and_then(|gone| crossing.returning[gone as usize]);
                returning.extend(born.map(|born| (born, self.names[&variable.id].clone())));
            }
        }
        let fits = |found: &Transition<'_>| {
            found.successor == successor
                && renaming
                    .is_none_or(|it| it.moves == found.renaming.moves && found.renaming.born.starts_with(&it.born))
        };
        let stride = system.find_transition(&self.walk.state, budget, |found| {
            fits(&found).then(|| self.walk.stride(found, &returning))
        })?;
        self.walk.take(stride.expect("every edge of the graph is a transition"));
        (self.state, self.covers_all_steps) = (target, false);
        Ok(())
    }

    /// Remarks on a claim about the walk's last state. `values` are those of the node's scope.
    pub fn conclude(&mut self, position: Position, values: &[Value]) -> Result<(), Stop> {
        let Subject { system, graph, budget, plan, .. } = self.subject;
        let mut id = position.node;
        while let Kind::Project(operand) = plan.nodes[id].kind {
            id = operand;
        }
        let node = &plan.nodes[id];
        let value = node.positive == self.truth;
        if let Kind::Query(_) = node.kind {
            let (variables, values) = (plan.scopes[node.scope].variables.clone(), values.to_vec());
            let (state, given) = (&self.walk.state, values.len());
            let mut inspector = Inspector { system, state, budget, variables, values, given, reasons: Vec::new() };
            inspector.explain(&node.formula, value)?;
            for reason in inspector.reasons {
                self.remark(&reason.formula, reason.value, &reason.chosen, reason.meaning);
            }
        } else {
            if let Kind::Next(path, _) | Kind::Until { path, .. } = node.kind {
                self.covers_all_steps |= path.signed(self.truth).outcomes == Quantifier::Forall;
            }
            let meaning = meaning(system.spec, &plan.nodes, id, self.truth, graph.is_deadlock(position.state));
            self.remark(&node.formula, value, &[], meaning);
        }
        Ok(())
    }

    fn remark(&mut self, formula: &Formula, value: bool, chosen: &[(Variable, Value)], meaning: Option<String>) {
        let (formula, value) = unnegated(formula, value);
        let binding = |variable: Variable| {
            let name = chosen.iter().find(|entry| entry.0 == variable).map(|entry| self.walk.name(entry.1));
            Some((variable.name.to_string(), name.or_else(|| self.names.get(&variable.id).cloned())?))
        };
        let bindings = formula.free_variables().into_iter().filter_map(binding).collect();
        let (state, formula) = (self.walk.run.steps.len(), self.subject.system.spec.show_formula(formula));
        self.remarks.push(Remark { state, formula, value, bindings, meaning });
    }
}
