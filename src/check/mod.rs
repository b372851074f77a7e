//! Turns the state graph and a property into a verdict and its evidence, by fixpoints.

mod finding;

pub use finding::Verdict;
pub(crate) use finding::{Checked, Evidence, Finding, Remark};
