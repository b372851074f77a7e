//! The part of a state graph that has been explored.

use std::ops::Range;

use super::Edges;
use super::facts::Facts;
use super::rows::{FactId, Layout, hash};
use super::state_set::StateSet;
use crate::datalog::Masks;
use crate::step::{Change, State};

pub(crate) type StateId = u32;

/// What to store beside the states.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Keep {
    pub parents: bool,
    pub edges: bool,
    /// Only together with the edges.
    pub renamings: bool,
}

/// How much of a state graph was built.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Size {
    /// Whether every reachable state was expanded.
    pub complete: bool,
    pub states: u64,
    /// Distinct pairs of a state and a successor, if they were counted.
    pub edges: Option<u64>,
    pub deadlocks: u64,
}

/// State 0 is the first state, and no state has a lower number than one that is nearer to it.
pub(crate) struct Graph {
    pub(super) keep: Keep,
    pub(super) facts: Facts,
    pub(super) states: StateSet,
    /// The states below this number have all their edges.
    pub(super) expanded: usize,
    pub(super) distinct_edges: u64,
    /// The first state of each depth.
    pub(super) levels: Vec<StateId>,
    pub(super) parents: Vec<StateId>,
    /// Sorted.
    pub(super) deadlocks: Vec<StateId>,
    pub edges: Edges,
}

impl Graph {
    pub(super) fn new(keep: Keep) -> Self {
        let mut states = StateSet::new(Layout::for_facts(0), 1);
        if let Err(slot) = states.find::<1>(&[0], hash::<1>(&[0])) {
            states.insert::<1>(slot, &[0], hash::<1>(&[0]));
        }
        let (facts, deadlocks, edges) = Default::default();
        Self {
            keep,
            facts,
            states,
            expanded: 0,
            distinct_edges: 0,
            levels: vec![0],
            parents: vec![0],
            deadlocks,
            edges,
        }
    }

    pub fn len(&self) -> usize {
        self.states.len()
    }

    pub fn expanded(&self) -> usize {
        self.expanded
    }

    pub fn is_complete(&self) -> bool {
        self.expanded == self.len()
    }

    pub fn size(&self) -> Size {
        let (states, deadlocks) = (self.len() as u64, self.deadlocks.len() as u64);
        Size { complete: self.is_complete(), states, edges: Some(self.distinct_edges), deadlocks }
    }

    /// Whether a state is expanded and has no outcome.
    pub fn is_deadlock(&self, state: usize) -> bool {
        self.deadlocks.binary_search(&(state as StateId)).is_ok()
    }

    /// The length of a shortest run to a state.
    pub fn depth(&self, state: usize) -> usize {
        self.levels.partition_point(|&first| first as usize <= state) - 1
    }

    /// The states after the first on a shortest run to a state. Parents must have been kept.
    pub fn path_to(&self, state: usize) -> Vec<usize> {
        let ancestors = std::iter::successors(Some(state), |&state| Some(self.parents[state] as usize));
        let mut path: Vec<usize> = ancestors.take_while(|&state| state != 0).collect();
        path.reverse();
        path
    }

    pub fn state(&self, state: usize) -> State {
        let mut facts: Vec<_> = self.states.rows.facts(state).map(|id| self.facts.get(id).0.clone()).collect();
        facts.sort_unstable();
        State(facts)
    }

    /// A state's number, unless the graph lacks it. This must not be asked once a bound on memory or time has struck.
    pub fn number(&self, state: &State) -> Option<usize> {
        let mut ids = state.0.iter().map(|fact| self.facts.id(fact)).collect::<Option<Vec<FactId>>>()?;
        ids.sort_unstable();
        let mut row = Vec::new();
        self.states.rows.layout.encode(&ids, &mut row);
        self.states.find::<0>(&row, hash::<0>(&row)).ok().map(|number| number as usize)
    }

    /// The most states for one batch. A join works on every pair of facts that a batch has, whichever states they are
    /// in, so where there are many facts a smaller batch is faster.
    pub fn batch_size(&self) -> usize {
        if self.states.rows.layout == Layout::Sparse { 256 } else { 4096 }
    }

    /// What [`crate::step::Batch::new`] needs to know of some states.
    pub fn changes(&self, states: Range<usize>) -> (Masks, Vec<Change<'_>>) {
        self.facts.changes(&self.states.rows, states)
    }
}
