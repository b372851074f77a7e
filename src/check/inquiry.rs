//! One property, asked again as the graph grows until it is settled.

use super::evaluation::Evaluation;
use super::evidence::{self, Subject};
use super::label::Labeller;
use super::plan::{Kind, Plan, ROOT};
use super::{Evidence, Verdict};
use crate::explore::Graph;
use crate::limits::{Budget, Stop};
use crate::spec::{Formula, FormulaKind, Path, Quantifier};
use crate::step::System;
use crate::syntax::Diagnostic;

/// A property, and what is known of it so far.
pub(super) struct Inquiry<'f> {
    formula: &'f Formula,
    pub plan: Plan<'f>,
    /// For a property that only asks whether some reachable state satisfies the plan: its truth if one does. That
    /// needs no fixpoint around the plan, and the first such state ends a shortest run.
    if_reachable: Option<bool>,
    /// The states below this number do not satisfy the plan, which is a query.
    scanned: usize,
    pub truth: Option<bool>,
    pub evidence: Option<Evidence>,
}

impl<'f> Inquiry<'f> {
    pub fn new(system: &System<'_>, formula: &'f Formula) -> Result<Self, Diagnostic> {
        let (sought, positive, if_reachable) = match reachability(formula, system.semantics.branches()) {
            Some((sought, positive, truth)) => (sought, positive, Some(truth)),
            None => (formula, true, None),
        };
        Ok(Self {
            formula,
            plan: Plan::new(system, sought, positive)?,
            if_reachable,
            scanned: 0,
            truth: None,
            evidence: None,
        })
    }

    pub fn verdict(&self) -> Verdict {
        self.truth.map_or(Verdict::Unknown, |truth| if truth { Verdict::Holds } else { Verdict::Fails })
    }

    /// Forgets how far it has looked, for a graph whose states have other numbers.
    pub fn start_over(&mut self) {
        self.scanned = 0;
    }

    /// Whether asking again costs only as much as the states that are new.
    pub fn is_incremental(&self) -> bool {
        self.if_reachable.is_some() && matches!(self.plan.nodes[ROOT].kind, Kind::Query(_))
    }

    /// Sets the truth and, if `explain`, the evidence, provided that the graph settles the property.
    pub fn ask(&mut self, system: &System<'_>, graph: &Graph, budget: &Budget, explain: bool) -> Result<(), Stop> {
        let plan = &self.plan;
        let mut evaluation = None;
        let mut witness = None;
        if let (Some(_), &Kind::Query(query)) = (self.if_reachable, &plan.nodes[ROOT].kind) {
            witness = Labeller { system, plan, graph, budget }.first(query, self.scanned..graph.len())?;
            self.scanned = witness.unwrap_or(graph.len());
        } else {
            let evaluation = evaluation.insert(Evaluation::new(system, plan, graph, budget)?);
            evaluation.solve(false)?;
            if self.if_reachable.is_some() {
                witness = (0..graph.len()).find(|&state| evaluation.is_true(ROOT, state, 0));
            } else if evaluation.is_true(ROOT, 0, 0) {
                self.truth = Some(true);
            } else {
                if !graph.is_complete() {
                    evaluation.solve(true)?;
                }
                self.truth = (!evaluation.is_true(ROOT, 0, 0)).then_some(false);
            }
        }
        if let Some(truth) = self.if_reachable {
            self.truth = witness.map(|_| truth).or(graph.is_complete().then_some(!truth));
        }
        let Some(truth) = self.truth.filter(|_| explain) else { return Ok(()) };
        let subject = Subject { system, graph, budget, plan, evaluation: evaluation.as_ref() };
        self.evidence = Some(match (self.if_reachable, witness) {
            (None, _) => subject.explain(None, truth)?,
            (Some(_), Some(_)) => subject.explain(witness, true)?,
            (Some(_), None) => evidence::unreachable(system.spec, self.formula, truth, &plan.nodes[ROOT]),
        });
        Ok(())
    }
}

/// For `EF f`, `AG f` and their negations: what is sought in some state, with its sign, and the truth if it is found.
fn reachability(formula: &Formula, branches: bool) -> Option<(&Formula, bool, bool)> {
    let is = |path: &Path, quantifier| path.outcomes == quantifier && (path.successors == quantifier || !branches);
    match &formula.kind {
        FormulaKind::Finally(path, body) if is(path, Quantifier::Exists) => Some((body, true, true)),
        FormulaKind::Globally(path, body) if is(path, Quantifier::Forall) => Some((body, false, false)),
        FormulaKind::Not(inner) => {
            reachability(inner, branches).map(|(sought, positive, truth)| (sought, positive, !truth))
        }
        _ => None,
    }
}
