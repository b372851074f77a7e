//! Bounds on states, memory and time, and the means to stop any work when one strikes.

use std::time::Duration;

/// Why work stopped before it was done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    /// The number of states reached this bound.
    States(usize),
    /// The process was about to use more than this many bytes.
    Memory(u64),
    /// This much time passed.
    Time(Duration),
    /// This much time passed, which is the default bound for a spec that is not known to be finite.
    DefaultTime(Duration),
    Interrupt,
}
