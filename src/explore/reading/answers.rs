//! Answers a query in the first state, or in every state.

use std::convert::Infallible;

use rustc_hash::FxHashMap;

use super::{Cut, Survey, View};
use crate::compile::terms;
use crate::explore::{Explorer, Graph, Keep};
use crate::limits::{Budget, Stop};
use crate::spec::{Formula, Semantics, Spec};
use crate::step::{Name, System};
use crate::syntax::Diagnostic;

/// The answers to one query in the states that were asked.
#[derive(PartialEq, Eq)]
pub(crate) struct Answers {
    /// Values for the free variables in order of first appearance, each with the number of states in which they are
    /// an answer, sorted.
    pub rows: Vec<(Vec<Name>, u64)>,
    /// The number of states that were asked.
    pub states: u64,
    /// What kept other states from being asked.
    pub stop: Option<Stop>,
}

/// The answers in the first state or, if `reachable`, in all.
pub(crate) fn answer(
    spec: &Spec,
    semantics: Semantics,
    query: &Formula,
    reachable: bool,
    budget: &Budget,
) -> Result<Answers, Diagnostic> {
    let system = System::new(spec, semantics)?;
    let variables = query.free_variables();
    let arity = variables.len();
    let (queries, relation) = system.compile(|it| it.query("answer", arity, None, [(terms(&variables), query)]))?;
    let mut survey = Survey::new(&system, &queries, budget);
    let mut counts = FxHashMap::<Vec<Name>, u64>::default();
    let mut read = |graph: &Graph| {
        let look = |mut view: View<'_>| Ok(view.answers(relation, arity)?);
        let add = |rows: Vec<_>| {
            rows.into_iter().for_each(|(row, states): (_, u64)| *counts.entry(row).or_default() += states);
            Ok::<_, Infallible>(())
        };
        survey.read((graph, graph.len()), |_| 1, look, add)
    };
    let mut explorer = Explorer::new(&system, Keep::default(), budget);
    let ending = if reachable { explorer.follow(&mut read) } else { read(&explorer.graph) };
    let stop = ending.err().map(|Cut::Bound(stop)| stop);
    if stop.is_some() && reachable {
        explorer.close();
        budget.sum_up();
        // The states that a second bound leaves unasked are not counted.
        read(&explorer.graph).ok();
    }
    let mut rows: Vec<_> = counts.into_iter().collect();
    rows.sort_unstable();
    Ok(Answers { rows, states: survey.done as u64, stop })
}
