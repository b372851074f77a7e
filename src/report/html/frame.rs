//! A run as frames: one for each state, with the step that leads to it.

use std::collections::BTreeSet;

use askama::Template;

use crate::check::Remark;
use crate::explore::{NamedFact, Run, RunStep};
use crate::report::run::{ending, remark_bindings};
use crate::report::words::{Length, Names, more};

/// How many of each are shown when long lists are cut.
pub(super) const FACTS: usize = 60;
const CONFLICTS: usize = 10;
const REMARKS: usize = 20;
const STEPS_AT_EACH_END: usize = 50;

#[derive(Template, Default)]
#[template(path = "frame.html")]
pub(super) struct Frame {
    pub number: usize,
    /// What stands for the steps that are cut before it.
    pub gap: Option<String>,
    /// `None` for the first state.
    pub action: Option<String>,
    calls: Facts,
    /// Each verb with its facts.
    changes: Vec<(&'static str, Facts)>,
    /// Each axiom with its conflicts.
    violations: Vec<(String, Vec<String>)>,
    more_violations: Option<String>,
    pub notes: Notes,
    /// The state's facts.
    pub facts: Facts,
}

/// A list, and what stands for the part of it that is cut.
#[derive(Template, Default)]
#[template(path = "facts.html")]
pub(super) struct Facts {
    items: Vec<String>,
    more: Option<String>,
}

impl Facts {
    /// The first of `count` items.
    pub fn new(items: impl Iterator<Item = String>, count: usize, length: Length) -> Self {
        let shown = length.shown(count, FACTS);
        let mut items: Vec<String> = items.take(shown).collect();
        items.sort_unstable();
        Self { items, more: (shown < count).then(|| more(count - shown, "")) }
    }

    pub fn of<'a>(facts: impl IntoIterator<Item = &'a NamedFact>, names: Names, length: Length) -> Self {
        let facts: Vec<&NamedFact> = facts.into_iter().collect();
        Self::new(facts.iter().map(|fact| names.fact(fact)), facts.len(), length)
    }

    pub fn is_empty(&self) -> bool {
        self.items.is_empty()
    }
}

/// What is said of one state.
#[derive(Template, Default)]
#[template(path = "notes.html")]
pub(super) struct Notes {
    /// Each with its bindings in words.
    remarks: Vec<(Remark, String)>,
    more: Option<String>,
    ending: Option<String>,
}

impl Notes {
    pub fn new(remarks: &[Remark], names: Names, length: Length) -> Self {
        let (shown, left_out) = remarks.split_at(length.shown(remarks.len(), REMARKS));
        Self {
            remarks: shown.iter().map(|remark| (remark.clone(), remark_bindings(remark, names))).collect(),
            more: (!left_out.is_empty()).then(|| more(left_out.len(), " remarks")),
            ending: None,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.remarks.is_empty() && self.ending.is_none()
    }
}

/// A sentence's stretches of prose and of code, in turns. Where a constant could hold a backtick, all is prose.
fn stretches(sentence: &str) -> Vec<&str> {
    if sentence.contains('"') || sentence.contains("``") { vec![sentence] } else { sentence.split('`').collect() }
}

/// A long run keeps its two ends, the start of its loop and the steps that lead to a remark.
pub(super) fn frames(run: &Run, remarks: &[Remark], length: Length) -> Vec<Frame> {
    let (names, last) = (Names { unnamed: &run.unnamed }, run.steps.len());
    let whole = length.shown(last, 2 * STEPS_AT_EACH_END) == last;
    let mut abox = Abox { first: &run.first, gained: BTreeSet::new(), lost: BTreeSet::new() };
    let (mut frames, mut next) = (Vec::new(), 0);
    for (number, step) in std::iter::once(None).chain(run.steps.iter().map(Some)).enumerate() {
        let before = |state| remarks.partition_point(|remark| remark.state < state);
        let remarks = &remarks[before(number)..before(number + 1)];
        let is_marked = !remarks.is_empty() || run.loops_to.is_some_and(|state| [state, state + 1].contains(&number));
        let is_shown = whole || number <= STEPS_AT_EACH_END || number + STEPS_AT_EACH_END > last || is_marked;
        let frame = is_shown.then(|| step.map(|step| Frame::of_step(step, &abox, names, length)).unwrap_or_default());
        step.into_iter().for_each(|step| abox.apply(step));
        if let Some(frame) = frame {
            let notes = Notes { ending: ending(run).filter(|_| number == last), ..Notes::new(remarks, names, length) };
            let gap = (next < number).then(|| more(number - next, " steps"));
            frames.push(Frame { number, gap, notes, facts: abox.facts(names, length), ..frame });
            next = number + 1;
        }
    }
    frames
}

impl Frame {
    fn of_step(step: &RunStep, before: &Abox, names: Names, length: Length) -> Self {
        let (recorded, added): (Vec<_>, Vec<_>) = step.added.iter().partition(|fact| fact.predicate == "Viol");
        let added = added.into_iter().chain(step.dropped.iter().filter(|fact| !before.has(fact)));
        let mut changes = vec![
            ("deletes", Facts::of(&step.deleted, names, length)),
            ("adds", Facts::of(added, names, length)),
            ("drops", Facts::of(&step.dropped, names, length)),
            ("records", Facts::of(recorded, names, length)),
        ];
        changes.retain(|(_, facts)| !facts.is_empty());
        let (shown, left_out) = step.violations.split_at(length.shown(step.violations.len(), CONFLICTS));
        let violations = names.conflicts(shown, length).into_iter().map(|(facts, axiom)| (axiom.into(), facts));
        Self {
            action: Some(names.applied(&step.action, &step.arguments)),
            calls: Facts::new(step.calls.iter().filter_map(|call| called(call, names)), step.calls.len(), length),
            changes,
            violations: violations.collect(),
            more_violations: (!left_out.is_empty()).then(|| more(left_out.len(), " conflicts")),
            ..Self::default()
        }
    }
}

/// A call with its result, unless that is named after the call.
fn called(call: &NamedFact, names: Names) -> Option<String> {
    let (result, arguments) = call.values.split_last()?;
    let (called, result) = (names.applied(&call.predicate, arguments), names.value(result));
    Some(if called == result { called } else { format!("{called} = {result}") })
}

/// A state's facts, as their difference from the first ABox.
struct Abox<'a> {
    first: &'a [NamedFact],
    gained: BTreeSet<&'a NamedFact>,
    lost: BTreeSet<&'a NamedFact>,
}

impl<'a> Abox<'a> {
    fn has(&self, fact: &NamedFact) -> bool {
        self.gained.contains(fact) || (!self.lost.contains(fact) && self.first.binary_search(fact).is_ok())
    }

    fn apply(&mut self, step: &'a RunStep) {
        for fact in step.deleted.iter().chain(&step.dropped) {
            self.gained.remove(fact);
            self.lost.extend(self.first.binary_search(fact).is_ok().then_some(fact));
        }
        self.gained.extend(step.added.iter().filter(|fact| !self.lost.remove(fact)));
    }

    /// If the list is cut, the facts that the run has added are those that stay.
    fn facts(&self, names: Names, length: Length) -> Facts {
        let facts = self.gained.iter().copied().chain(self.first.iter().filter(|fact| !self.lost.contains(fact)));
        Facts::new(facts.map(|fact| names.fact(fact)), self.first.len() - self.lost.len() + self.gained.len(), length)
    }
}
