//! Asks a plan's queries of the graph's states, in batches.

use std::ops::Range;

use indexmap::IndexSet;
use rayon::prelude::*;
use rustc_hash::FxBuildHasher;

use super::plan::{Kind, Plan, ScopeId};
use super::truths::Truths;
use super::valuations::{Valuation, Valuations, restrict};
use crate::datalog::{RelationId, Tuple};
use crate::explore::Graph;
use crate::limits::{Budget, Stop};
use crate::step::{Batch, System};

/// Finds out in which states, and for which valuations, a plan's queries are true.
#[derive(Clone, Copy)]
pub(super) struct Labeller<'a> {
    pub system: &'a System<'a>,
    pub plan: &'a Plan<'a>,
    pub graph: &'a Graph,
    pub budget: &'a Budget,
}

impl<'a> Labeller<'a> {
    /// The first of these states in which a closed query is true.
    pub fn first(self, query: RelationId, states: Range<usize>) -> Result<Option<usize>, Stop> {
        let first = |states: Range<usize>| {
            let mut batch = self.batch(states.clone(), std::iter::empty())?;
            let table = batch.table(query)?;
            Ok(table.rows().next().map(|row| states.start + batch.masks().first(row.1)))
        };
        self.batches(states).map(first).find_map_first(Result::transpose).transpose()
    }

    /// The valuations of each scope.
    pub fn valuations(self) -> Result<Vec<Valuations>, Stop> {
        let mut all = vec![Valuations { list: [Valuation::new()].into_iter().collect(), ..Valuations::default() }];
        for scope in &self.plan.scopes[1..] {
            let (parent, variables) = (&all[scope.parent], &self.plan.scopes[scope.parent].variables);
            let list = match scope.candidates {
                None => parent.list.iter().map(|valuation| restrict(valuation, variables, &scope.variables)).collect(),
                Some(candidates) => {
                    let new = 1..1 + scope.variables.len() - variables.len();
                    let extend = |row: &Tuple| {
                        parent.list[row.get(0) as usize].iter().copied().chain(row.values(new.clone())).collect()
                    };
                    self.answers(candidates, (scope.parent, parent))?.iter().map(extend).collect()
                }
            };
            all.push(Valuations::closed(list, self.graph.edges(), self.budget)?);
        }
        Ok(all)
    }

    /// Fills the tables of the nodes that are queries.
    pub fn fill(self, valuations: &[Valuations], tables: &[Truths]) -> Result<(), Stop> {
        self.batches(0..self.graph.len()).try_for_each(|states| {
            let mut batch = self.batch(states.clone(), valuations.iter().enumerate())?;
            for (node, truths) in self.plan.nodes.iter().zip(tables) {
                let Kind::Query(relation) = node.kind else { continue };
                for (row, mask) in batch.table(relation)?.rows() {
                    self.budget.check()?;
                    let valuation = row.get(0) as usize;
                    batch.masks().for_each_member(*mask, |member| truths.make_true(states.start + member, valuation));
                }
            }
            Ok(())
        })
    }

    /// The tuples that a relation has in any state, sorted.
    fn answers(self, relation: RelationId, scope: (ScopeId, &Valuations)) -> Result<Vec<Tuple>, Stop> {
        type Tuples = IndexSet<Tuple, FxBuildHasher>;
        let gather = |mut found: Tuples, states: Range<usize>| {
            found.extend(self.batch(states, std::iter::once(scope))?.table(relation)?.rows().map(|row| row.0.clone()));
            Ok(found)
        };
        let parts: Vec<Tuples> =
            self.batches(0..self.graph.len()).try_fold(Tuples::default, gather).collect::<Result<_, Stop>>()?;
        Ok(datafrog::Relation::from_iter(parts.into_iter().flatten()).elements)
    }

    fn batches(self, states: Range<usize>) -> impl IndexedParallelIterator<Item = Range<usize>> {
        let size = self.graph.batch_size();
        states.clone().into_par_iter().step_by(size).map(move |start| start..states.end.min(start + size))
    }

    fn batch<'v>(
        self,
        states: Range<usize>,
        scopes: impl Iterator<Item = (ScopeId, &'v Valuations)>,
    ) -> Result<Batch<'a>, Stop> {
        self.budget.check()?;
        let mut batch = Batch::new(self.system, &self.plan.queries, self.graph.changes(states), self.budget)?;
        for (scope, valuations) in scopes {
            if let Some(input) = self.plan.scopes[scope].input {
                let row = |(number, valuation): (u32, &Valuation)| {
                    [number].into_iter().chain(valuation.iter().copied()).collect()
                };
                batch.supply(input, (0..).zip(&valuations.list).map(row));
            }
        }
        Ok(batch)
    }
}
