//! Finds the step at which semantics part that disagree on a property.
//!
//! All semantics take the same steps up to the first inconsistent outcome. `bold` and `certain` go on together for as
//! long as each outcome has one repair, and so do `ebold` and `ecertain`.

mod parting;
mod search;

pub(crate) use parting::{Parting, Treatment};

use self::search::{Guides, Search};
use crate::check::{Checked, Finding, Verdict};
use crate::limits::Budget;
use crate::spec::{Semantics, Spec};

/// A property that holds under one semantics and fails under another.
pub(crate) struct Difference {
    /// An index into each semantics' findings.
    pub row: usize,
    /// `None` if the search for it met a bound.
    pub parting: Option<Parting>,
}

/// Whether one verdict is `holds` and another `fails`.
fn disagree(findings: &[(Semantics, &Finding)]) -> bool {
    let has = |verdict| findings.iter().any(|(_, finding)| finding.verdict == verdict);
    has(Verdict::Holds) && has(Verdict::Fails)
}

/// Each of `checked` has the same properties in the same order.
pub(crate) fn differences(spec: &Spec, checked: &[Checked], budget: &Budget) -> Vec<Difference> {
    let findings = |row: usize| checked.iter().map(|one| (one.semantics, &one.findings[row])).collect::<Vec<_>>();
    let rows = 0..checked.first().map_or(0, |one| one.findings.len());
    let rows: Vec<usize> = rows.filter(|&row| disagree(&findings(row))).collect();
    // They compile, since the spec has been checked.
    let guides = (!rows.is_empty()).then(|| Guides::new(spec).ok()).flatten();
    let mut search = guides.as_ref().map(|guides| Search::new(guides, budget));
    let mut parting = |row| search.as_mut()?.parting(&findings(row)).ok()?;
    rows.into_iter().map(|row| Difference { row, parting: parting(row) }).collect()
}
