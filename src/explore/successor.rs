//! Applies a patch fact by fact: for sparse rows, for facts without a bit, and wherever values are renamed.

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::patch::Patches;
use super::rows::FactId;
use crate::limits::{Budget, Stop};
use crate::spec::Fact;
use crate::step::{Arrangement, Renaming, System, renamed};

/// The arrangements that a batch remembers hold about this many facts at most.
const REMEMBERED_FACTS: usize = 1 << 19;

/// What merging by symmetry costs and saves. A unit of work is about what one plain edge takes.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Effort {
    /// The work that exploring without it would take for the same edges.
    pub plain: f64,
    pub extra: f64,
    pub arranged: f64,
    /// The number of states that the arranged successors stand for.
    pub copies: f64,
}

impl Effort {
    /// Without merging there would be as many times the plain work as there are copies of each state.
    pub fn saving(self) -> f64 {
        self.plain * (self.copies / self.arranged.max(1.0) - 1.0).max(0.0) - self.extra
    }
}

/// An arrangement, and the facts with movable values under it.
type Arranged = Rc<(Arrangement, Vec<FactId>)>;

pub(super) struct Builder<'a> {
    system: &'a System<'a>,
    budget: &'a Budget,
    /// The successor's facts, sorted.
    pub facts: Vec<FactId>,
    scratch: Vec<FactId>,
    merged: FxHashMap<(usize, FactId), FactId>,
    /// For the facts with movable values of a successor, their arrangement and what they become.
    arrangements: FxHashMap<Vec<FactId>, Arranged>,
    remembered: usize,
    pub renamings: IndexSet<Renaming, FxBuildHasher>,
    pub effort: Effort,
}

impl<'a> Builder<'a> {
    pub fn new(system: &'a System<'a>, budget: &'a Budget) -> Self {
        let (facts, scratch, merged, arrangements, renamings, effort) = Default::default();
        Self { system, budget, facts, scratch, merged, arrangements, remembered: 0, renamings, effort }
    }

    /// Works out [`Builder::facts`], and gives the arrangement if the patch calls for one.
    pub fn build(
        &mut self,
        source: &[FactId],
        patches: &mut Patches<'_>,
        patch: usize,
    ) -> Result<Option<Arranged>, Stop> {
        self.budget.check()?;
        self.carry_over(source, patches, patch);
        let patch = &patches.list[patch];
        self.facts.clear();
        let mut rest = &self.scratch[..];
        for &(id, differs) in &patches.edits[patch.edits.clone()] {
            let before = rest.iter().take_while(|&&other| other < id).count();
            self.facts.extend(&rest[..before]);
            self.facts.extend(differs.then_some(id));
            rest = &rest[before + usize::from(rest.get(before) == Some(&id))..];
        }
        self.facts.extend(rest);
        patch.moves_values.then(|| self.arrange(patches)).transpose()
    }

    /// Leaves in `scratch` the facts of the state that the action keeps, with the outcome's merges applied.
    fn carry_over(&mut self, source: &[FactId], patches: &mut Patches<'_>, patch: usize) {
        let Patches { list, numbering, namings, .. } = patches;
        let (action, naming) = (list[patch].action, list[patch].naming);
        self.scratch.clear();
        self.scratch.extend(source);
        if !self.system.unkept(action).is_empty() {
            self.scratch.retain(|&id| self.system.keeps(action, numbering.get(id).0.predicate));
        }
        let merges = &namings[naming].0;
        if !merges.is_empty() {
            for id in &mut self.scratch {
                let merged = || numbering.id(&renamed(numbering.get(*id).0, merges));
                *id = *self.merged.entry((naming, *id)).or_insert_with(merged);
            }
            self.scratch.sort_unstable();
        }
    }

    fn arrange(&mut self, patches: &mut Patches<'_>) -> Result<Arranged, Stop> {
        let (names, numbering) = (&self.system.names, &mut patches.numbering);
        let mut work = 3.0 + self.facts.len() as f64 / 3.0;
        self.scratch.clear();
        self.scratch.extend(self.facts.extract_if(.., |id| names.has_movable(numbering.get(*id).0)));
        let arranged = if let Some(known) = self.arrangements.get(&self.scratch) {
            Rc::clone(known)
        } else {
            let movable: Vec<&Fact> = self.scratch.iter().map(|&id| numbering.get(id).0).collect();
            let arrangement = names.arrange(&movable, self.budget)?;
            let facts: Vec<Fact> = movable.into_iter().map(|fact| arrangement.apply(fact)).collect();
            let arranged = Rc::new((arrangement, facts.iter().map(|fact| numbering.id(fact)).collect()));
            self.remembered += facts.len() + 8;
            if self.remembered > REMEMBERED_FACTS {
                (self.arrangements, self.remembered) = Default::default();
            }
            self.arrangements.insert(self.scratch.clone(), Rc::clone(&arranged));
            work += 20.0 + 5.0 * facts.len() as f64;
            arranged
        };
        self.facts.extend(&arranged.1);
        self.facts.sort_unstable();
        // The values of `nondet` services would have to be arranged in any case.
        let is_unnamed = |&&id: &&FactId| numbering.get(id).0.values.iter().any(|&value| names.is_unnamed(value));
        let unavoidable = if names.values_return { self.scratch.iter().filter(is_unnamed).count() } else { 0 };
        let share = unavoidable as f64 / self.scratch.len().max(1) as f64;
        self.effort.plain += work * share;
        self.effort.extra += work * (1.0 - share);
        self.effort.arranged += 1.0;
        self.effort.copies += f64::from(arranged.0.copies.min(30.0).exp2());
        Ok(arranged)
    }

    /// The number, among [`Builder::renamings`], of the renaming along an edge.
    pub fn renaming(
        &mut self,
        source: &[FactId],
        patches: &Patches<'_>,
        naming: usize,
        arrangement: Option<&Arrangement>,
    ) -> u32 {
        let (merges, born) = &patches.namings[naming];
        let before = source.iter().flat_map(|&id| patches.numbering.get(id).0.values.iter().copied());
        self.renamings.insert_full(self.system.names.renaming(merges, arrangement, before, born)).0 as u32
    }
}
