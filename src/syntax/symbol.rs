//! Interned names, so that a tree holds no text.

use std::num::NonZeroU32;
use std::ops::Index;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use unicode_normalization::{UnicodeNormalization, is_nfc};

/// A name or constant. Two symbols are equal when their texts are, in NFC.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Symbol(NonZeroU32);

impl Symbol {
    fn new(index: usize) -> Self {
        Self(NonZeroU32::MIN.saturating_add(index as u32))
    }

    /// Its position among the [`Symbols`], from 0.
    pub fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

/// The texts of the symbols of all the files of one spec. `symbols[symbol]` is the text.
#[derive(Clone, Debug, Default)]
pub(crate) struct Symbols(IndexSet<Box<str>, FxBuildHasher>);

impl Symbols {
    pub fn intern(&mut self, text: &str) -> Symbol {
        if !text.is_ascii() && !is_nfc(text) {
            return Symbol::new(self.0.insert_full(text.nfc().collect::<String>().into()).0);
        }
        Symbol::new(self.0.get_index_of(text).unwrap_or_else(|| self.0.insert_full(text.into()).0))
    }

    /// The symbol of a text that is in NFC, if it has one.
    pub fn get(&self, text: &str) -> Option<Symbol> {
        self.0.get_index_of(text).map(Symbol::new)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }
}

impl Index<Symbol> for Symbols {
    type Output = str;

    fn index(&self, symbol: Symbol) -> &str {
        &self.0[symbol.index()]
    }
}
