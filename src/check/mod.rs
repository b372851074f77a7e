//! Turns the state graph and a property into a verdict and its evidence, by fixpoints.
//!
//! A subformula is a relation between states and valuations of its free variables. On a graph that is not complete it
//! has a lower and an upper bound, between which an unexpanded state may do anything.

mod checker;
mod evaluation;
mod evidence;
mod finding;
mod fixpoint;
mod inquiry;
mod label;
mod plan;
mod translate;
mod truths;
mod vacuity;
mod valuations;

pub(crate) use checker::{Request, check};
pub use finding::Verdict;
pub(crate) use finding::{Blocked, Checked, Evidence, Finding, Remark};
pub(crate) use plan::Plan;
