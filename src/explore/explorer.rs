//! Grows the graph a wave of batches at a time.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;

use super::edges::CONTINUES;
use super::expand::{Expansion, UNSEEN, expand};
use super::rows::{Layout, for_width, hash};
use super::state_set::LOOKAHEAD;
use super::{Graph, Keep, Size, StateId};
use crate::limits::{Budget, Progress, Stop};
use crate::spec::{Semantics, Spec};
use crate::step::{System, Usage};
use crate::syntax::Diagnostic;

/// The most batches in a wave, and so the most threads that have work.
const WAVE: usize = 16;

/// The edges and edits that a batch may have before it is cut into smaller ones.
const QUOTA: usize = 1 << 20;

/// The extra work that merging by symmetry may take before it has to pay: a few milliseconds.
const MERGING_ALLOWANCE: f64 = 200_000.0;

/// Builds the whole state graph, without its edges, and counts it.
pub(crate) fn count(spec: &Spec, semantics: Semantics, budget: &Budget) -> Result<(Size, Option<Stop>), Diagnostic> {
    let system = System::new(spec, semantics)?;
    let mut explorer = Explorer::new(&system, Keep::default(), budget);
    let stop = explorer.finish().err();
    Ok((explorer.graph.size(), stop))
}

pub(crate) struct Explorer<'a> {
    system: &'a System<'a>,
    budget: &'a Budget,
    progress: Arc<Progress>,
    pub graph: Graph,
    /// What became of each action in the expanded states.
    pub usage: Vec<Usage>,
    batch_size: usize,
    quota: usize,
    merging_balance: f64,
}

impl<'a> Explorer<'a> {
    pub fn new(system: &'a System<'a>, keep: Keep, budget: &'a Budget) -> Self {
        Self {
            system,
            budget,
            progress: budget.progress(),
            graph: Graph::new(Keep { renamings: keep.renamings && system.names.can_change(), ..keep }),
            usage: vec![Usage::default(); system.spec.actions.len()],
            batch_size: usize::MAX,
            quota: QUOTA,
            merging_balance: MERGING_ALLOWANCE,
        }
    }

    pub fn finish(&mut self) -> Result<(), Stop> {
        while !self.graph.is_complete() {
            self.advance()?;
        }
        Ok(())
    }

    /// Expands some more states, or finds more successors of one that has very many. After a bound has struck, the
    /// graph is sound as far as it goes, but cannot grow any further.
    pub fn advance(&mut self) -> Result<(), Stop> {
        self.budget.reserve(0)?;
        let wave = self.expand_all(&self.plan())?;
        let result = self.absorb(wave);
        self.progress.states.store(self.graph.len() as u64, Relaxed);
        self.progress.expanded.store(self.graph.expanded as u64, Relaxed);
        self.progress.depth.store(self.graph.levels.len() as u64 - 1, Relaxed);
        result
    }

    /// Frees what only exploring needs.
    pub fn close(&mut self) {
        self.graph.states.close();
    }

    /// Whether merging by symmetry has taken less work than it saved.
    pub fn merging_pays(&self) -> bool {
        self.merging_balance >= 0.0
    }

    /// A wave adds at most a fraction to what is expanded, so that whoever waits for some state does not wait long.
    fn plan(&self) -> Vec<Range<usize>> {
        let start = self.graph.expanded;
        let available = (self.graph.len() - start).min(1024.max(start / 4));
        let size = available.div_ceil(4).max(256).min(self.batch_size).min(self.graph.batch_size());
        let batches = if self.quota > QUOTA { 1 } else { WAVE };
        let end = start + available.min(size * batches);
        (start..end).step_by(size).map(|first| first..end.min(first + size)).collect()
    }

    /// A batch that meets facts without a bit is expanded again once they have one.
    fn expand_all(&mut self, batches: &[Range<usize>]) -> Result<Vec<Expansion>, Stop> {
        let mut wave: Vec<Option<Expansion>> = batches.iter().map(|_| None).collect();
        while wave.iter().any(Option::is_none) {
            let fill = |(slot, states): (&mut Option<Expansion>, &Range<usize>)| {
                *slot = Some(expand(self.system, &self.graph, states.clone(), self.quota, self.budget)?);
                Ok(())
            };
            match &mut wave[..] {
                [only] => fill((only, &batches[0]))?,
                wave => {
                    wave.par_iter_mut().zip(batches).with_max_len(1).filter(|job| job.0.is_none()).try_for_each(fill)?
                }
            }
            for void in wave.iter_mut().filter_map(|slot| slot.take_if(|expansion| !expansion.novel.is_empty())) {
                void.novel.into_iter().for_each(|(fact, initial)| self.graph.facts.add(fact, initial));
            }
            let layout = Layout::for_facts(self.graph.facts.len());
            if layout != self.graph.states.rows.layout {
                self.graph.states.lay_out(layout, self.budget)?;
                wave.fill_with(|| None);
            }
        }
        Ok(wave.into_iter().flatten().collect())
    }

    fn absorb(&mut self, mut wave: Vec<Expansion>) -> Result<(), Stop> {
        let whole = wave.iter().take_while(|expansion| !expansion.overflowed).count();
        let (mut numbered, mut result) = (0, Ok(()));
        while numbered < whole && result.is_ok() {
            result = self.number(&mut wave[numbered]);
            numbered += usize::from(result.is_ok());
        }
        let next = wave.drain(numbered..).next();
        self.adapt_batch_size(&wave);
        self.record(wave);
        match (result, next) {
            (Err(stop @ Stop::States(_)), Some(cut)) => self.record_start_of(&cut).and(Err(stop)),
            (Ok(()), Some(overflowed)) if overflowed.states.len() > 1 => {
                self.batch_size = overflowed.states.len().div_ceil(4);
                Ok(())
            }
            // The successors that were found are real. The state is expanded again, further each time.
            (Ok(()), Some(mut overflowed)) => {
                self.quota = self.quota.saturating_mul(4).min(1 << 31);
                self.number(&mut overflowed)
            }
            (result, _) => result,
        }
    }

    fn adapt_batch_size(&mut self, wave: &[Expansion]) {
        if !wave.is_empty() && wave.iter().all(|expansion| expansion.weight < QUOTA / 4) {
            (self.batch_size, self.quota) = (self.batch_size.saturating_mul(2), QUOTA);
        }
    }

    /// Keeps the edges of those states of a batch whose successors all found room.
    fn record_start_of(&mut self, cut: &Expansion) -> Result<(), Stop> {
        let unseen = cut.numbers.iter().position(|&number| number == UNSEEN);
        let states = cut.states.start..unseen.map_or(cut.states.start, |index| cut.first_sources[index] as usize);
        if !states.is_empty() {
            let wave = self.expand_all(&[states])?;
            self.record(wave);
        }
        Ok(())
    }

    /// Adds a batch's unseen successors to the graph.
    fn number(&mut self, expansion: &mut Expansion) -> Result<(), Stop> {
        self.merging_balance += expansion.effort.saving();
        let unseen: Vec<u32> =
            (0..).zip(&expansion.numbers).filter(|entry| *entry.1 == UNSEEN).map(|entry| entry.0).collect();
        self.graph.states.reserve(unseen.len(), self.budget)?;
        for_width!(self.graph.states.rows.layout, self.insert(expansion, &unseen))
    }

    fn insert<const W: usize>(&mut self, expansion: &mut Expansion, unseen: &[u32]) -> Result<(), Stop> {
        let most = self.budget.max_states().unwrap_or(usize::MAX).min(CONTINUES as usize - 1);
        let Graph { states, levels, parents, keep, .. } = &mut self.graph;
        for chunk in unseen.chunks(LOOKAHEAD) {
            let row = |index: u32| expansion.successors.get::<W>(index as usize);
            let mut hashes = [0; LOOKAHEAD];
            chunk.iter().zip(&mut hashes).for_each(|(&index, slot)| *slot = hash::<W>(row(index)));
            states.warm(hashes[..chunk.len()].iter().copied());
            for (&index, &hash) in chunk.iter().zip(&hashes) {
                expansion.numbers[index as usize] = match states.find::<W>(row(index), hash) {
                    Ok(number) => number,
                    Err(_) if states.len() >= most => return Err(Stop::States(most)),
                    Err(slot) => {
                        let parent = expansion.first_sources[index as usize];
                        if levels.last().is_some_and(|&deepest| parent >= deepest) {
                            levels.push(states.len() as StateId);
                        }
                        if keep.parents {
                            parents.push(parent);
                        }
                        states.insert::<W>(slot, row(index), hash)
                    }
                };
            }
        }
        Ok(())
    }

    /// Marks batches as expanded, all of whose successors have numbers.
    fn record(&mut self, mut wave: Vec<Expansion>) {
        let graph = &mut self.graph;
        if graph.keep.edges {
            let mut intern = |renaming| graph.edges.renamings.insert_full(renaming).0 as u32;
            let renamings: Vec<Vec<u32>> =
                wave.iter_mut().map(|it| it.renamings.drain(..).map(&mut intern).collect()).collect();
            let renumber = |(it, renamings): (&mut Expansion, &Vec<u32>)| it.segment.renumber(&it.numbers, renamings);
            match &mut wave[..] {
                [only] => renumber((only, &renamings[0])),
                wave => wave.par_iter_mut().zip(&renamings).for_each(renumber),
            }
        }
        for expansion in wave {
            graph.expanded = expansion.states.end;
            graph.distinct_edges += expansion.distinct_edges;
            graph.deadlocks.extend(expansion.deadlocks);
            self.usage.iter_mut().zip(expansion.usage).for_each(|(all, more)| all.absorb(more));
            if graph.keep.edges {
                graph.edges.push(expansion.segment);
            }
        }
    }
}
