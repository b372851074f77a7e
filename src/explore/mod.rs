//! Builds the state graph, within bounds.

mod run;

pub(crate) use run::{NamedFact, Run, RunStep, Violation};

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
