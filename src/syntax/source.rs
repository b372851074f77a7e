//! The files that a spec was read from, and places in them.

/// A stretch of one source file, in bytes of its decoded text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Span {
    pub file: u32,
    pub start: u32,
    pub end: u32,
}

/// The path and decoded text of each file, by its number in a [`Span`].
#[derive(Clone, Debug, Default)]
pub(crate) struct Sources {}
