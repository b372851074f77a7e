//! Why a verdict is what it is.
//!
//! The solved tables tell which moves keep a claim true. A search among them finds a line of argument that one run can
//! show, and that run is then replayed from the first state, with remarks on the subformulas along the way.

mod argument;
mod meaning;
mod narrator;
mod query;
mod search;

use self::argument::{Arguments, Position};
use self::narrator::Narrator;
use super::evaluation::Evaluation;
use super::plan::{Node, Plan, ROOT};
use super::{Evidence, Remark};
use crate::explore::Graph;
use crate::limits::{Budget, Stop};
use crate::spec::{Formula, Spec};
use crate::step::System;

/// A plan that is settled on a graph, and is to be explained.
#[derive(Clone, Copy)]
pub(super) struct Subject<'a> {
    pub system: &'a System<'a>,
    pub graph: &'a Graph,
    pub budget: &'a Budget,
    pub plan: &'a Plan<'a>,
    /// A plan that is one query needs none.
    pub evaluation: Option<&'a Evaluation<'a>>,
}

impl Subject<'_> {
    /// Why the plan has this truth in the first state, or a shortest run to a witness and why it has it there.
    pub fn explain(self, witness: Option<usize>, truth: bool) -> Result<Evidence, Stop> {
        let state = witness.unwrap_or(0);
        let start = Position { node: ROOT, state, valuation: 0 };
        let mut narrator = Narrator::new(self, truth, witness.is_some());
        self.graph.path_to(state).into_iter().try_for_each(|next| narrator.step(next, None))?;
        match self.evaluation {
            None => narrator.conclude(start, &[])?,
            Some(evaluation) => {
                let arguments = Arguments::new(evaluation, truth);
                narrator.follow(&arguments, &search::find_line(&arguments, start)?)?;
            }
        }
        Ok(narrator.finish())
    }
}

/// For a property that asks whether some reachable state satisfies `sought`, when none does.
pub(super) fn unreachable(spec: &Spec, formula: &Formula, truth: bool, sought: &Node<'_>) -> Evidence {
    let (shown, always) = (spec.show_formula(&sought.formula), !sought.positive);
    let meaning = format!("`{shown}` is {always} in every reachable state");
    Evidence { rests_on_all_steps: true, ..remark_only(spec, formula, truth, meaning) }
}

/// For a property whose evidence, or whose verdict too, a bound has cut short.
pub(super) fn cut_short(spec: &Spec, formula: &Formula, truth: Option<bool>) -> Evidence {
    truth
        .map(|truth| remark_only(spec, formula, truth, "a bound struck before the evidence was ready".into()))
        .unwrap_or_default()
}

fn remark_only(spec: &Spec, formula: &Formula, value: bool, meaning: String) -> Evidence {
    let remark =
        Remark { state: 0, formula: spec.show_formula(formula), value, bindings: Vec::new(), meaning: Some(meaning) };
    Evidence { remarks: vec![remark], ..Evidence::default() }
}
