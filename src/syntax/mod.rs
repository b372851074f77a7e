//! Turns text into a tree with spans, and diagnostics.

mod diagnostic;
mod source;

pub(crate) use diagnostic::{Diagnostic, Severity};
pub(crate) use source::{Sources, Span};
