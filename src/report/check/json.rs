//! Verdicts as results in JSON.

use indexmap::IndexMap;
use serde::Serialize;

use super::Verdicts;
use crate::check::{Blocked, Remark, Verdict};
use crate::explore::Run;
use crate::limits::Stop;
use crate::spec::Semantics;

#[derive(Serialize)]
struct Entry<'a> {
    spec: &'a str,
    semantics: Semantics,
    property: &'a str,
    formula: &'a str,
    verdict: Verdict,
    expected: Verdict,
    states: u64,
    complete: bool,
    bound: Option<Stop>,
    merged: &'a [Vec<String>],
    trace: Option<&'a Run>,
    remarks: &'a [Remark],
    blocked: Option<&'a Blocked>,
}

/// One result for each semantics and property.
pub(crate) fn results(verdicts: Verdicts<'_>) -> impl Iterator<Item = impl Serialize> {
    verdicts.findings().map(move |(checked, finding)| Entry {
        spec: verdicts.spec,
        semantics: checked.semantics,
        property: &finding.property,
        formula: &finding.formula,
        verdict: finding.verdict,
        expected: finding.expected,
        states: checked.size.states,
        complete: checked.size.complete,
        bound: checked.stop,
        merged: &checked.merged,
        trace: finding.evidence.run.as_ref(),
        remarks: &finding.evidence.remarks,
        blocked: finding.evidence.blocked.as_ref(),
    })
}

impl Serialize for Remark {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeMap;
        let bindings: IndexMap<_, _> = self.bindings.iter().map(|(variable, value)| (variable, value)).collect();
        let mut object = serializer.serialize_map(None)?;
        object.serialize_entry("state", &self.state)?;
        object.serialize_entry("formula", &self.formula)?;
        object.serialize_entry("value", &self.value)?;
        object.serialize_entry("bindings", &bindings)?;
        object.serialize_entry("meaning", &self.meaning)?;
        object.end()
    }
}
