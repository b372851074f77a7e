//! The six ways to resolve an outcome that contradicts the TBox.

use std::fmt;

/// What becomes of an outcome that contradicts the TBox.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Semantics {
    /// It is no outcome at all.
    Standard,
    /// Each of its repairs is a successor.
    Bold,
    /// The intersection of its repairs is the successor.
    Certain,
    /// As `Bold`, with a `Viol` fact for each violated axiom.
    Ebold,
    /// As `Certain`, with a `Viol` fact for each violated axiom.
    Ecertain,
    /// It stands as it is, and a query is true when it is true in every repair.
    Cqa,
}

impl Semantics {
    /// All six, in the order in which results are listed.
    pub const ALL: &[Self] = &[Self::Standard, Self::Bold, Self::Certain, Self::Ebold, Self::Ecertain, Self::Cqa];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Standard => "standard",
            Self::Bold => "bold",
            Self::Certain => "certain",
            Self::Ebold => "ebold",
            Self::Ecertain => "ecertain",
            Self::Cqa => "cqa",
        }
    }

    /// Whether an outcome can have more than one successor.
    pub(crate) fn branches(self) -> bool {
        matches!(self, Self::Bold | Self::Ebold)
    }

    /// Whether successors get `Viol` facts.
    pub(crate) fn records_violations(self) -> bool {
        matches!(self, Self::Ebold | Self::Ecertain)
    }
}

impl fmt::Display for Semantics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
