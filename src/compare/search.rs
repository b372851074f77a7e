//! Looks for an outcome that the semantics treat differently: on the runs of the evidence, then after their ends, and
//! last after the first state.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::Parting;
use crate::check::{Finding, Verdict};
use crate::explore::{Explorer, Keep, Run, Walk};
use crate::limits::{Budget, Stop};
use crate::spec::{Fact, Semantics, Spec, Value};
use crate::step::{Outcome, State, System, Transition};
use crate::syntax::Diagnostic;

/// One breadth-first search gives up after this many transitions.
const TRANSITIONS: usize = 1 << 20;

/// The systems that stand in for the compared ones. Each outcome has one successor in them, however many repairs.
pub(super) struct Guides<'a> {
    standard: System<'a>,
    certain: System<'a>,
    ecertain: System<'a>,
}

impl<'a> Guides<'a> {
    pub fn new(spec: &'a Spec) -> Result<Self, Diagnostic> {
        let system = |semantics| System::new(spec, semantics);
        Ok(Self {
            standard: system(Semantics::Standard)?,
            certain: system(Semantics::Certain)?,
            ecertain: system(Semantics::Ecertain)?,
        })
    }
}

pub(super) struct Search<'a> {
    guides: &'a Guides<'a>,
    budget: &'a Budget,
    /// The states that all semantics reach without a conflict. `None` once a bound has struck.
    common: Option<Explorer<'a>>,
}

impl<'a> Search<'a> {
    pub fn new(guides: &'a Guides<'a>, budget: &'a Budget) -> Self {
        let common = Explorer::new(&guides.standard, Keep { parents: true, ..Keep::default() }, budget);
        Self { guides, budget, common: Some(common) }
    }

    pub fn parting(&mut self, findings: &[(Semantics, &Finding)]) -> Result<Option<Parting>, Stop> {
        let settled = findings.iter().filter(|(_, finding)| finding.verdict != Verdict::Unknown);
        let mut semantics: Vec<Semantics> = settled.map(|entry| entry.0).collect();
        let (system, needs_choice) = match semantics[..] {
            [Semantics::Bold, Semantics::Certain] => (&self.guides.certain, true),
            [Semantics::Ebold, Semantics::Ecertain] => (&self.guides.ecertain, true),
            _ => (&self.guides.certain, false),
        };
        let guide = Guide { system, needs_choice, budget: self.budget };
        let runs = findings.iter().filter_map(|(_, finding)| finding.evidence.run.as_ref());
        let Some((mut walk, choice)) = guide.fork(runs)? else { return Ok(None) };
        if walk.run.steps.iter().all(|step| step.violations.is_empty()) {
            semantics = findings.iter().map(|entry| entry.0).collect();
            if let Some(path) = self.shortest_path(&walk.state).filter(|path| path.len() < walk.run.steps.len()) {
                walk = guide.follow(Walk::new(system), &path, |outcome| outcome.conflicts.is_empty())?;
            }
        }
        let describe = |found: Transition<'_>| {
            (Choice::of(found.outcome) == choice)
                .then(|| Parting::at((system.spec, &walk), found, &semantics, self.budget))
        };
        system.find_transition(&walk.state, self.budget, describe)?.transpose()
    }

    /// The states after the first on a shortest run without conflicts.
    fn shortest_path(&mut self, state: &State) -> Option<Vec<State>> {
        loop {
            let explorer = self.common.as_mut()?;
            let graph = &explorer.graph;
            if let Some(number) = graph.number(state) {
                return Some(graph.path_to(number).into_iter().map(|number| graph.state(number)).collect());
            }
            if graph.is_complete() || explorer.advance().is_err() {
                self.common = None;
            }
        }
    }
}

/// What tells an outcome from the others of its state.
#[derive(PartialEq)]
struct Choice {
    action: usize,
    arguments: Vec<Value>,
    calls: Vec<Fact>,
}

impl Choice {
    fn of(outcome: &Outcome<'_>) -> Self {
        Self { action: outcome.action, arguments: outcome.arguments.to_vec(), calls: outcome.calls().to_vec() }
    }
}

/// A walk that the semantics share, and an outcome of its last state that they treat differently.
type Fork<'a> = (Walk<'a>, Choice);

struct Guide<'a> {
    system: &'a System<'a>,
    /// Whether the semantics part only where there is more than one repair.
    needs_choice: bool,
    budget: &'a Budget,
}

impl<'a> Guide<'a> {
    fn parts(&self, outcome: &Outcome<'_>) -> bool {
        if self.needs_choice { !outcome.conflicts.rivalries.is_empty() } else { !outcome.conflicts.is_empty() }
    }

    fn fork<'r>(&self, runs: impl Iterator<Item = &'r Run>) -> Result<Option<Fork<'a>>, Stop> {
        let (mut forks, mut starts) = (Vec::new(), IndexMap::<State, Walk<'a>, FxBuildHasher>::default());
        for run in runs {
            match self.along(run)? {
                (walk, Some(choice)) => forks.push((walk, choice)),
                (walk, None) => _ = starts.entry(walk.state.clone()).or_insert(walk),
            }
        }
        if let Some(fork) = forks.into_iter().min_by_key(|(walk, _)| walk.run.steps.len()) {
            return Ok(Some(fork));
        }
        starts.shift_remove(&State::default());
        let starts = starts.into_values().chain([Walk::new(self.system)]);
        starts.map(|start| self.nearest(start)).find_map(Result::transpose).transpose()
    }

    /// Follows a run up to the first outcome at which the semantics part, or else as far as it goes.
    fn along(&self, run: &Run) -> Result<(Walk<'a>, Option<Choice>), Stop> {
        let mut walk = Walk::new(self.system);
        for step in &run.steps {
            let next = walk.retrace((step, &run.unnamed), self.budget, |found, names| {
                Some(if self.parts(found.outcome) {
                    Err(Choice::of(found.outcome))
                } else {
                    Ok(walk.stride(found, names))
                })
            })?;
            match next {
                Some(Ok(stride)) => walk.take(stride),
                Some(Err(choice)) => return Ok((walk, Some(choice))),
                None => break,
            }
        }
        Ok((walk, None))
    }

    /// Searches breadth first from a walk's last state.
    fn nearest(&self, start: Walk<'a>) -> Result<Option<Fork<'a>>, Stop> {
        let mut parents = IndexMap::<State, usize, FxBuildHasher>::from_iter([(start.state.clone(), 0)]);
        let (mut at, mut seen) = (0, 0);
        while at < parents.len().min(self.budget.max_states().unwrap_or(usize::MAX)) && seen < TRANSITIONS {
            let state = parents.keys()[at].clone();
            let choice = self.system.find_transition(&state, self.budget, |found| {
                seen += 1;
                let choice = self.parts(found.outcome).then(|| Choice::of(found.outcome));
                parents.entry(found.successor).or_insert(at);
                (choice.is_some() || seen == TRANSITIONS).then_some(choice)
            })?;
            if let Some(choice) = choice.flatten() {
                let ancestors = std::iter::successors(Some(at), |&at| Some(parents[at])).take_while(|&at| at != 0);
                let mut path: Vec<State> = ancestors.map(|at| parents.keys()[at].clone()).collect();
                path.reverse();
                return Ok(Some((self.follow(start, &path, |outcome| !self.parts(outcome))?, choice)));
            }
            at += 1;
        }
        Ok(None)
    }

    /// Walks through states, each of which succeeds the one before by an outcome that is `allowed`.
    fn follow(
        &self,
        mut walk: Walk<'a>,
        path: &[State],
        allowed: impl Fn(&Outcome<'_>) -> bool,
    ) -> Result<Walk<'a>, Stop> {
        for state in path {
            let stride = self.system.find_transition(&walk.state, self.budget, |found| {
                (found.successor == *state && allowed(found.outcome)).then(|| walk.stride(found, &[]))
            })?;
            walk.take(stride.expect("the path was found by such transitions"));
        }
        Ok(walk)
    }
}
