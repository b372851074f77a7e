//! Turns text into a tree with spans, and diagnostics.

pub(crate) mod ast;
pub(crate) mod decode;
mod diagnostic;
mod source;
mod symbol;

pub(crate) use diagnostic::{Diagnostic, Severity};
pub(crate) use source::{Sources, Span};
pub(crate) use symbol::{Symbol, Symbols};
