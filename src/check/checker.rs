//! Explores until every property is settled or a bound strikes.

use super::inquiry::Inquiry;
use super::{Checked, Finding, Plan, Verdict, evidence, vacuity};
use crate::explore::{Explorer, Graph, Size};
use crate::limits::{Budget, Stop};
use crate::spec::{Formula, Semantics, Spec};
use crate::step::{Symmetry, System};
use crate::syntax::Diagnostic;

/// To how many sixteenths of its size the graph grows before new states are scanned, and before fixpoints are solved.
const SCAN_GROWTH: usize = 17;
const SOLVE_GROWTH: usize = 64;
/// Below this many states, fixpoints are solved twice as often.
const SMALL_GRAPH: usize = 1 << 12;

/// What to check of a spec, and how.
#[derive(Clone, Debug, Default)]
pub(crate) struct Request {
    /// Indexes into the spec's properties.
    pub properties: Vec<usize>,
    /// Whether states that differ only in interchangeable constants may be merged.
    pub symmetry: bool,
    /// Whether to go on after all verdicts are known, and count the edges.
    pub whole_graph: bool,
}

/// Gives the verdicts under one semantics. If merging by symmetry turns out not to pay, it starts again without.
pub(crate) fn check(
    spec: &Spec,
    semantics: Semantics,
    request: &Request,
    budget: &Budget,
) -> Result<Checked, Diagnostic> {
    let mut system = System::new(spec, semantics)?;
    let formulas: Vec<&Formula> = request.properties.iter().map(|&index| &spec.properties[index].formula).collect();
    let mut inquiries = formulas.iter().map(|formula| Inquiry::new(&system, formula)).collect::<Result<Vec<_>, _>>()?;
    let keep = Plan::needs(inquiries.iter().map(|inquiry| &inquiry.plan));
    if request.symmetry && !request.whole_graph {
        system.merge_by(Symmetry::find(spec, &formulas, !keep.renamings));
    }
    loop {
        let explorer = Explorer::new(&system, keep, budget);
        let mut search = Search { system: &system, budget, explorer, inquiries: &mut inquiries };
        let stop = match search.run(request.whole_graph) {
            Ok(Ending::Done) => None,
            Err(stop) => Some(search.sum_up(stop)),
            Ok(Ending::MergingDoesNotPay) => {
                drop(search);
                system.merge_by(Symmetry::default());
                inquiries.iter_mut().for_each(Inquiry::start_over);
                continue;
            }
        };
        return Ok(search.into_checked(request, stop));
    }
}

enum Ending {
    Done,
    MergingDoesNotPay,
}

struct Search<'s, 'f> {
    system: &'s System<'s>,
    budget: &'s Budget,
    explorer: Explorer<'s>,
    inquiries: &'s mut [Inquiry<'f>],
}

/// How large the graph was when properties were last asked.
#[derive(Default)]
struct Mark {
    states: usize,
    expanded: usize,
}

impl Mark {
    /// Moves on if the graph has grown to this many sixteenths of its size. Growth by a factor keeps the cost of all
    /// the asking within a factor of the last.
    fn is_passed(&mut self, graph: &Graph, sixteenths: usize) -> bool {
        let has_grown = |now: usize, then: usize| now > then && now * 16 >= then * sixteenths;
        let passed =
            graph.is_complete() || has_grown(graph.len(), self.states) || has_grown(graph.expanded(), self.expanded);
        if passed {
            *self = Self { states: graph.len(), expanded: graph.expanded() };
        }
        passed
    }
}

impl Search<'_, '_> {
    fn run(&mut self, whole_graph: bool) -> Result<Ending, Stop> {
        let (mut scanned, mut solved) = (Mark::default(), Mark::default());
        loop {
            if self.explorer.graph.is_complete() {
                self.explorer.close();
            }
            let graph = &self.explorer.graph;
            let scan = scanned.is_passed(graph, SCAN_GROWTH);
            let solve =
                solved.is_passed(graph, if graph.len() < SMALL_GRAPH { SOLVE_GROWTH / 2 } else { SOLVE_GROWTH });
            let is_due = !whole_graph || graph.is_complete();
            for inquiry in self.inquiries.iter_mut().filter(|inquiry| inquiry.evidence.is_none()) {
                let has_grown = if inquiry.is_incremental() { scan } else { solve };
                if is_due && has_grown {
                    inquiry.ask(self.system, graph, self.budget, true)?;
                }
            }
            if graph.is_complete() || (!whole_graph && self.inquiries.iter().all(|inquiry| inquiry.evidence.is_some()))
            {
                return Ok(Ending::Done);
            }
            if !self.explorer.merging_pays() {
                return Ok(Ending::MergingDoesNotPay);
            }
            self.explorer.advance()?;
        }
    }

    /// Finds out what the explored part proves, beginning with what is quick.
    fn sum_up(&mut self, stop: Stop) -> Stop {
        self.explorer.close();
        self.budget.sum_up();
        let mut open: Vec<&mut Inquiry<'_>> =
            self.inquiries.iter_mut().filter(|inquiry| inquiry.evidence.is_none()).collect();
        open.sort_by_key(|inquiry| !inquiry.is_incremental());
        for inquiry in open {
            // What a second bound cuts short stays unknown.
            inquiry.ask(self.system, &self.explorer.graph, self.budget, true).ok();
        }
        stop
    }

    fn into_checked(self, request: &Request, stop: Option<Stop>) -> Checked {
        let (spec, semantics) = (self.system.spec, self.system.semantics);
        let properties = || request.properties.iter().map(|&index| &spec.properties[index]);
        let findings = properties().zip(self.inquiries).map(|(property, inquiry)| Finding {
            property: property.name.clone(),
            formula: spec.show_formula(&property.formula),
            verdict: inquiry.verdict(),
            expected: if property.fails_under.contains(&semantics) { Verdict::Fails } else { Verdict::Holds },
            evidence: inquiry
                .evidence
                .take()
                .unwrap_or_else(|| evidence::cut_short(spec, &property.formula, inquiry.truth)),
        });
        let findings: Vec<Finding> = findings.collect();
        let size = self.explorer.graph.size();
        let mut warnings = vacuity::idle_actions(spec, &self.explorer);
        warnings.extend(
            properties().flat_map(|it| vacuity::idle_implications(self.system, &self.explorer.graph, self.budget, it)),
        );
        let name = |&constant: &u32| spec.constants[constant as usize].clone();
        let is_whole = findings.iter().all(|finding| finding.verdict != Verdict::Unknown)
            && (size.complete || !request.whole_graph);
        Checked {
            semantics,
            findings,
            size: Size { edges: size.edges.filter(|_| request.whole_graph), ..size },
            stop: stop.filter(|_| !is_whole),
            merged: self.system.names.symmetry.classes().iter().map(|class| class.iter().map(name).collect()).collect(),
            warnings,
        }
    }
}
