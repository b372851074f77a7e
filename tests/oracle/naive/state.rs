//! States, and their renamings.

use std::collections::{BTreeMap, BTreeSet};

use super::names::{Name, Value, anonymous, is_anonymous};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Fact {
    pub predicate: Name,
    pub subject: Value,
    /// A concept's fact repeats its subject here.
    pub object: Value,
}

pub type Abox = BTreeSet<Fact>;

/// A service and its arguments.
pub type Call = (Name, Vec<Value>);

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct State {
    pub abox: Abox,
    pub calls: BTreeMap<Call, Value>,
}

impl Fact {
    pub fn new(predicate: Name, values: &[Value]) -> Self {
        Self { predicate, subject: values[0], object: values[values.len() - 1] }
    }
}

pub fn active_domain(abox: &Abox) -> BTreeSet<Value> {
    abox.iter().flat_map(|fact| [fact.subject, fact.object]).collect()
}

impl State {
    /// The values of the ABox and of the call map that are neither constants nor labels.
    pub fn anonymous_values(&self) -> Vec<Value> {
        let mut values = active_domain(&self.abox);
        values.extend(self.calls.iter().flat_map(|((_, arguments), result)| arguments.iter().chain([result])));
        values.into_iter().filter(|&value| is_anonymous(value)).collect()
    }

    /// Every way to number its anonymous values from 0, with what becomes of the `held` values.
    /// Those of them that have left the state get the next numbers.
    pub fn renamings(&self, held: &[Value]) -> impl Iterator<Item = (State, Vec<Value>)> {
        permutations(&self.anonymous_values()).into_iter().map(move |mut order| {
            order.extend(held.iter().filter(|&&value| is_anonymous(value)));
            let rename = |value: &Value| order.iter().position(|other| other == value).map_or(*value, anonymous);
            let rename_all = |values: &[Value]| values.iter().map(rename).collect();
            let fact = |fact: &Fact| Fact { subject: rename(&fact.subject), object: rename(&fact.object), ..*fact };
            let calls = self.calls.iter().map(|(call, result)| ((call.0, rename_all(&call.1)), rename(result)));
            (State { abox: self.abox.iter().map(fact).collect(), calls: calls.collect() }, rename_all(held))
        })
    }

    /// The least of its renamings.
    pub fn canonical(&self, held: &[Value]) -> (State, Vec<Value>) {
        self.renamings(held).min().expect("the empty permutation at least")
    }
}

fn permutations(values: &[Value]) -> Vec<Vec<Value>> {
    let Some((last, others)) = values.split_last() else { return vec![Vec::new()] };
    let insertions =
        |order: Vec<Value>| (0..values.len()).map(move |at| [&order[..at], &[*last], &order[at..]].concat());
    permutations(others).into_iter().flat_map(insertions).collect()
}
