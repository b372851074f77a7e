//! Expands one batch of states, reading the graph but not changing it.

use std::collections::BTreeSet;
use std::ops::Range;

use super::edges::{CONTINUES, Segment};
use super::facts::Numbering;
use super::graph::{Graph, StateId};
use super::patch::Patches;
use super::rows::{FactId, Layout, Rows, for_width, hash};
use super::state_set::{LOOKAHEAD, StateSet, chunks};
use super::successor::{Builder, Effort};
use crate::datalog::Masks;
use crate::limits::{Budget, Stop};
use crate::spec::Fact;
use crate::step::{Batch, Halt, Renaming, System, Usage};

/// A successor that the graph lacked when the batch was expanded.
pub(super) const UNSEEN: StateId = StateId::MAX;

pub(super) struct Expansion {
    pub states: Range<usize>,
    /// Whether the quota ran out, so that some successors are missing.
    pub overflowed: bool,
    /// How much of the quota it took.
    pub weight: usize,
    /// The facts that need a bit, each with whether the first ABox has it. If there are any, the rest is void.
    pub novel: Vec<(Fact, bool)>,
    /// The distinct successors of the whole batch, in the order in which its states reach them.
    pub successors: Rows,
    pub first_sources: Vec<StateId>,
    /// Each successor's number in the graph, or [`UNSEEN`].
    pub numbers: Vec<StateId>,
    /// Its targets are indexes into `successors`, and its renamings into `renamings`.
    pub segment: Segment,
    pub renamings: Vec<Renaming>,
    pub distinct_edges: u64,
    pub deadlocks: Vec<StateId>,
    pub usage: Vec<Usage>,
    pub effort: Effort,
}

/// `quota` bounds the number of edges together with the size of their patches.
pub(super) fn expand(
    system: &System<'_>,
    graph: &Graph,
    states: Range<usize>,
    quota: usize,
    budget: &Budget,
) -> Result<Expansion, Stop> {
    let layout = graph.states.rows.layout;
    let (masks, changes) = graph.changes(states.clone());
    let changed = changes.iter().filter_map(|change| graph.facts.id(change.fact)).collect();
    let mut patches = Patches::new(system, layout, Numbering::new(system, &graph.facts), changed);
    let mut batch = Batch::new(system, system.process(), (masks, changes), budget)?;
    let mut usage = vec![Usage::default(); system.spec.actions.len()];
    let mut left = quota;
    let overflowed = match batch.outcomes(&mut usage, &mut |outcome| patches.add(outcome, &mut left, budget)) {
        Err(Halt::Bound(stop)) => return Err(stop),
        listed => listed.is_err(),
    };
    let mut expansion = Expansion {
        states: states.clone(),
        overflowed,
        weight: quota - left,
        novel: Vec::new(),
        successors: Rows::new(layout),
        first_sources: Vec::new(),
        numbers: Vec::new(),
        segment: Segment::new(states.start),
        renamings: Vec::new(),
        distinct_edges: 0,
        deadlocks: Vec::new(),
        usage,
        effort: Effort::default(),
    };
    if !overflowed || states.len() == 1 {
        let order = expansion.order_by_state(&patches, &batch.into_masks());
        let builder = Builder::new(system, budget);
        let mut applier = Applier {
            graph,
            patches,
            builder,
            novel: BTreeSet::new(),
            source: Vec::new(),
            decoded: None,
            row: Vec::new(),
        };
        for_width!(layout, expansion.apply(&mut applier, &order, 4 * quota))?;
        for_width!(layout, expansion.look_up(&graph.states));
    }
    Ok(expansion)
}

/// Makes the successors that are not plain.
struct Applier<'a> {
    graph: &'a Graph,
    patches: Patches<'a>,
    builder: Builder<'a>,
    novel: BTreeSet<FactId>,
    /// The facts of the state `decoded`.
    source: Vec<FactId>,
    decoded: Option<usize>,
    row: Vec<u64>,
}

impl Applier<'_> {
    /// Leaves the successor in `row`, and gives its renaming if those are kept.
    #[inline(never)]
    fn apply(&mut self, state: usize, patch: usize, plain_renamings: &[u32]) -> Result<u32, Stop> {
        let rows = &self.graph.states.rows;
        if self.decoded.replace(state) != Some(state) {
            self.source.clear();
            self.source.extend(rows.facts(state));
        }
        let arranged = self.builder.build(&self.source, &mut self.patches, patch)?;
        let with_bits = self.builder.facts.partition_point(|&id| self.patches.numbering.has_bit(id));
        self.novel.extend(&self.builder.facts[with_bits..]);
        rows.layout.encode(&self.builder.facts[..with_bits], &mut self.row);
        if rows.layout == Layout::Sparse {
            self.builder.effort.plain += 2.0 + self.builder.facts.len() as f64 / 8.0;
        }
        let naming = self.patches.list[patch].naming;
        Ok(match arranged.filter(|_| self.graph.keep.renamings) {
            Some(arranged) => self.builder.renaming(&self.source, &self.patches, naming, Some(&arranged.0)),
            None => plain_renamings[naming],
        })
    }
}

impl Expansion {
    /// Gives the patch of each edge, with those of one state together, and notes where each state's edges start.
    fn order_by_state(&mut self, patches: &Patches<'_>, masks: &Masks) -> Vec<u32> {
        let mut starts = vec![0_u32; self.states.len() + 1];
        for patch in &patches.list {
            masks.for_each_member(patch.states, |member| starts[member] += 1);
        }
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut order = vec![0; total as usize];
        for (index, patch) in patches.list.iter().enumerate().rev() {
            masks.for_each_member(patch.states, |member| {
                starts[member] -= 1;
                order[starts[member] as usize] = index as u32;
            });
        }
        self.segment.starts = starts;
        order
    }

    fn apply<const W: usize>(
        &mut self,
        applier: &mut Applier<'_>,
        order: &[u32],
        max_words: usize,
    ) -> Result<(), Stop> {
        let (keep, rows) = (applier.graph.keep, &applier.graph.states.rows);
        let namings = 0..applier.patches.namings.len();
        let plain_renamings: Vec<u32> =
            namings.map(|naming| applier.builder.renaming(&[], &applier.patches, naming, None)).collect();
        let mut distinct = StateSet::new(rows.layout, order.len());
        let mut last_sources: Vec<StateId> = Vec::new();
        self.segment.targets.reserve_exact(if keep.edges { order.len() } else { 0 });
        self.segment.renamings.reserve_exact(if keep.renamings { order.len() } else { 0 });
        let mut buffer = [0; 8];
        'states: for (state, ends) in self.states.clone().zip(self.segment.starts.windows(2)) {
            let source = rows.get::<W>(state);
            self.deadlocks.extend((ends[0] == ends[1]).then_some(state as StateId));
            for &index in &order[ends[0] as usize..ends[1] as usize] {
                let patch = &applier.patches.list[index as usize];
                let flag = if patch.continues { CONTINUES } else { 0 };
                let (row, renaming) = if patch.is_plain {
                    let width = source.len();
                    let bits = &applier.patches.bits[index as usize * 2 * width..][..2 * width];
                    (0..width).for_each(|word| buffer[word] = source[word] & bits[word] | bits[width + word]);
                    (&buffer[..width], plain_renamings[patch.naming])
                } else if distinct.rows.words() > max_words {
                    self.overflowed = true;
                    break 'states;
                } else {
                    let renaming = applier.apply(state, index as usize, &plain_renamings)?;
                    (&applier.row[..], renaming)
                };
                let hash = hash::<W>(row);
                let successor = distinct.find::<W>(row, hash).unwrap_or_else(|slot| {
                    self.first_sources.push(state as StateId);
                    last_sources.push(UNSEEN);
                    distinct.insert::<W>(slot, row, hash)
                });
                let last_source = std::mem::replace(&mut last_sources[successor as usize], state as StateId);
                self.distinct_edges += u64::from(last_source != state as StateId);
                if keep.edges {
                    self.segment.targets.push(successor | flag);
                }
                if keep.renamings {
                    self.segment.renamings.push(renaming);
                }
            }
        }
        self.weight = self.weight.max(distinct.rows.words() / 4);
        self.successors = distinct.rows;
        self.effort = Effort { plain: applier.builder.effort.plain + self.weight as f64, ..applier.builder.effort };
        self.renamings = std::mem::take(&mut applier.builder.renamings).into_iter().collect();
        let novel = applier.novel.iter().map(|&id| applier.patches.numbering.get(id));
        self.novel = novel.map(|(fact, initial)| (fact.clone(), initial)).collect();
        Ok(())
    }

    fn look_up<const W: usize>(&mut self, states: &StateSet) {
        self.numbers.reserve_exact(self.successors.len());
        for chunk in chunks(0..self.successors.len()) {
            let mut hashes = [0; LOOKAHEAD];
            chunk.clone().zip(&mut hashes).for_each(|(index, slot)| *slot = hash::<W>(self.successors.get::<W>(index)));
            states.warm(hashes[..chunk.len()].iter().copied());
            let find = |(index, &hash)| states.find::<W>(self.successors.get::<W>(index), hash).unwrap_or(UNSEEN);
            self.numbers.extend(chunk.zip(&hashes).map(find));
        }
    }
}
