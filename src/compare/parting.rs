//! An inconsistent outcome, and what each semantics makes of it.

use crate::explore::{NamedFact, Run, RunStep, Walk};
use crate::limits::{Budget, Stop};
use crate::spec::{Fact, Semantics, Spec, VIOL};
use crate::step::Transition;

/// The most repairs that are listed.
const REPAIRS: usize = 100;

/// The step at which the semantics part.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Parting {
    /// Its last step leads to the outcome as it is before any repair.
    pub run: Run,
    /// For each of the compared semantics that takes the steps before that one.
    pub treatments: Vec<(Semantics, Treatment)>,
}

/// What one semantics makes of an inconsistent outcome.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub(crate) enum Treatment {
    Blocks,
    Repairs {
        /// For each successor, the facts that it drops.
        drops: Vec<Vec<NamedFact>>,
        /// Whether there are more successors than those.
        more: bool,
        /// The `Viol` facts of each successor.
        records: Vec<NamedFact>,
    },
    Keeps,
}

impl Parting {
    /// The transition leads on from the walk's last state, to the intersection of its outcome's repairs.
    pub(super) fn at(
        (spec, walk): (&Spec, &Walk<'_>),
        transition: Transition<'_>,
        semantics: &[Semantics],
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let (outcome, conflicts) = (transition.outcome, transition.outcome.conflicts);
        let short_lived: Vec<&Fact> =
            transition.dropped.iter().copied().filter(|fact| !walk.state.has(fact, spec)).collect();
        let stride = walk.stride(transition, &[]);
        let name = |fact: &Fact| walk.name_in_outcome(fact, outcome, &stride);
        let dropping = |facts: Vec<usize>| sorted(facts.into_iter().map(|fact| name(&conflicts.facts[fact])));
        let repairs = conflicts.repairs(budget)?.take(REPAIRS + 1).map(|repair| repair.map(dropping));
        let mut repairs = repairs.collect::<Result<Vec<_>, _>>()?;
        let more = repairs.len() > REPAIRS;
        repairs.truncate(REPAIRS);
        let viol = sorted(conflicts.violated().into_iter().map(|denial| name(&Fact::new(VIOL, [spec.label(denial)]))));
        let treatment = |semantics: Semantics| match semantics {
            Semantics::Standard => Treatment::Blocks,
            Semantics::Cqa => Treatment::Keeps,
            _ => Treatment::Repairs {
                drops: if semantics.branches() { repairs.clone() } else { vec![stride.step.dropped.clone()] },
                more: more && semantics.branches(),
                records: if semantics.records_violations() { viol.clone() } else { Vec::new() },
            },
        };
        let treatments = semantics.iter().map(|&semantics| (semantics, treatment(semantics))).collect();
        let lasting = stride.step.added.iter().filter(|fact| !viol.contains(fact)).cloned();
        let added = sorted(lasting.chain(short_lived.into_iter().map(name)));
        let step = RunStep { added, dropped: Vec::new(), ..stride.step.clone() };
        let mut walk = walk.clone();
        walk.take(stride);
        let mut run = walk.into_run();
        run.steps.pop();
        run.steps.push(step);
        Ok(Self { run, treatments })
    }

    /// Whether a run takes the same steps to the same outcome.
    pub fn is_on(&self, run: &Run) -> bool {
        let number = self.shared_steps(run);
        let (own, is_last) = (&self.run.steps[number], number + 1 == self.run.steps.len());
        let same = |it: &RunStep| (&it.action, &it.arguments, &it.calls) == (&own.action, &own.arguments, &own.calls);
        is_last && run.steps.get(number).is_some_and(same)
    }

    /// How many of the steps before the last one are also the first steps of a run.
    pub fn shared_steps(&self, run: &Run) -> usize {
        let before = &self.run.steps[..self.run.steps.len() - 1];
        before.iter().zip(&run.steps).take_while(|(own, other)| own == other).count()
    }
}

fn sorted(facts: impl Iterator<Item = NamedFact>) -> Vec<NamedFact> {
    let mut facts: Vec<NamedFact> = facts.collect();
    facts.sort_unstable();
    facts
}
