//! A comparison as a JUnit report: a case for each graph, each property and each error.

use std::io::{self, Write};

use quick_junit::{TestCase, TestCaseStatus};

use super::text::write_difference;
use super::{Comparison, Row, SIZES, size};
use crate::check::{Checked, Verdict};
use crate::report::check::junit::{Junit, case, unknown};
use crate::report::style::unstyled;
use crate::report::words::{Length, joined};

pub(crate) fn write(out: &mut dyn Write, comparison: Comparison, length: Length) -> io::Result<()> {
    let graphs = comparison.verdicts.checked.iter().map(graph_case);
    let mut junit = Junit::new("kab compare");
    junit.add_suite(comparison.verdicts, graphs.chain(comparison.rows().map(|row| property_case(row, length))));
    junit.write(out)
}

fn graph_case(checked: &Checked) -> TestCase {
    let status = if checked.size.complete { TestCaseStatus::success() } else { unknown(checked) };
    let mut case = case(&format!("the graph under {}", checked.semantics), status);
    case.set_system_out(joined(SIZES.map(|(title, of)| format!("{title}: {}", size(checked, of(checked))))));
    case
}

/// Semantics may differ, so that is no failure.
fn property_case(row: Row, length: Length) -> TestCase {
    let open = row.findings.iter().find(|(_, finding)| finding.verdict == Verdict::Unknown);
    let status = open.map_or_else(TestCaseStatus::success, |(checked, _)| unknown(checked));
    let mut case = case(&row.any().property, status);
    case.add_property(("agreement", row.agreement().word()));
    case.set_system_out(match row.difference {
        Some(difference) => unstyled(|out| write_difference(out, &[row], difference.parting.as_ref(), length)),
        None => row.claim(),
    });
    case
}
