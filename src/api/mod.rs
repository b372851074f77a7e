//! The library's public face: load a spec, check it, read the verdicts.

mod message;
mod options;
mod report;
mod spec;

pub use message::{Error, Message};
pub use options::Options;
pub use report::{Finding, Report};
pub use spec::Spec;
