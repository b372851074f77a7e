//! Builds the state graph, within bounds.
//!
//! States are numbered breadth first. Threads expand batches of them apart from the graph, and their findings join it
//! in the order of the batches, which does not depend on the number of threads.

mod answers;
mod arranger;
mod edges;
mod expand;
mod explorer;
mod facts;
mod graph;
mod patch;
mod retrace;
mod rows;
mod run;
mod simulation;
mod sketch;
mod state_set;
mod store;
mod successor;
mod survey;
mod view;
mod walk;

pub(crate) use crate::step::{NamedFact, Violation};
pub(crate) use answers::{Answers, answer};
pub(crate) use edges::{Edge, Edges, Successors};
pub(crate) use explorer::{Explorer, count};
pub(crate) use graph::{Graph, Keep, Size, StateId};
pub(crate) use run::{Run, RunStep};
pub(crate) use simulation::{Menu, OFFERED_REPAIRS, Offer, Simulation};
pub(crate) use sketch::Sketch;
pub(crate) use survey::{Cut, Survey};
pub(crate) use view::View;
pub(crate) use walk::{Stride, Walk};
