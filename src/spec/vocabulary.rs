//! What the names of a spec mean.

use rustc_hash::{FxHashMap, FxHashSet};

use super::PredicateId;
use crate::syntax::ast::{Entity, Name};
use crate::syntax::{Diagnostic, Symbol, Symbols, code};

/// The predicate, constant or label behind each name of a spec.
#[derive(Clone, Debug, Default)]
pub(crate) struct Vocabulary {
    pub(super) symbols: Symbols,
    pub(super) predicates: Namespace,
    pub(super) constants: Namespace,
    pub(super) actions: FxHashSet<Symbol>,
    /// For an IRI that is both a class and a property: the predicate that was declared second, by the first.
    pub(super) puns: FxHashMap<PredicateId, PredicateId>,
    /// The index of the denial that a name labels; `None` if it stands before an inclusion.
    pub(super) labels: FxHashMap<Symbol, Option<usize>>,
}

/// Numbers for names, where an IRI and its local name are one name.
#[derive(Clone, Debug, Default)]
pub(super) struct Namespace {
    /// By the index of a symbol.
    numbers: Vec<Option<u32>>,
    /// The local name of each IRI that has it to itself.
    locals: FxHashMap<Symbol, Symbol>,
    /// The first two IRIs of each local name that several share.
    shared: FxHashMap<Symbol, [Name; 2]>,
}

impl Namespace {
    pub fn new<'a>(entities: impl Iterator<Item = &'a Entity>, symbols: &Symbols) -> Self {
        let (mut owners, mut shared) = (FxHashMap::default(), FxHashMap::default());
        for entity in entities {
            let owner: Name = *owners.entry(entity.local).or_insert(entity.iri);
            if owner.symbol != entity.iri.symbol {
                shared.entry(entity.local).or_insert([owner, entity.iri]);
            }
        }
        let unshared = owners.into_iter().filter(|(local, _)| !shared.contains_key(local));
        let locals = unshared.map(|(local, iri)| (iri.symbol, local)).collect();
        Self { numbers: vec![None; symbols.len()], locals, shared }
    }

    /// The name that a thing is shown by.
    pub fn shown(&self, symbol: Symbol) -> Symbol {
        self.locals.get(&symbol).copied().unwrap_or(symbol)
    }

    pub fn get(&self, symbol: Symbol) -> Option<u32> {
        self.numbers[self.shown(symbol).index()]
    }

    pub fn insert(&mut self, symbol: Symbol, number: u32) {
        let index = self.shown(symbol).index();
        self.numbers[index] = Some(number);
    }

    /// The error for a use of a local name that two IRIs share.
    pub fn ambiguity(&self, name: Name, symbols: &Symbols) -> Option<Diagnostic> {
        let iris = self.shared.get(&name.symbol)?;
        let [local, first, second] = [name, iris[0], iris[1]].map(|name| code(&symbols[name.symbol]));
        let error = Diagnostic::error(format!("{local} is ambiguous: it is the local name of {first} and of {second}"));
        Some(error.at(name.span).hint("write the whole IRI in backticks"))
    }
}
