//! A set of rows, numbered in the order in which they came.

use std::hint::black_box;
use std::ops::Range;

use super::rows::{Layout, Rows, for_width, hash};
use crate::limits::{Budget, Stop};

/// How many lookups are prepared at once, so that their cache misses overlap.
pub(super) const LOOKAHEAD: usize = 64;

/// Open addressing with four bytes to a slot. Its low bits hold a row's number plus one, and the bits that the numbers
/// do not need hold more of the hash, which spares most looks at rows that differ.
pub(super) struct StateSet {
    pub rows: Rows,
    slots: Vec<u32>,
    /// The binary logarithm of the number of slots.
    bits: u32,
}

impl StateSet {
    pub fn new(layout: Layout, capacity: usize) -> Self {
        let bits = bits_for(capacity);
        Self { rows: Rows::new(layout), slots: vec![0; 1 << bits], bits }
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// Makes room for more rows. If a bound strikes, the set can only be read by number from then on.
    pub fn reserve(&mut self, more: usize, budget: &Budget) -> Result<(), Stop> {
        if self.len() + more <= self.slots.len() / 8 * 5 || self.bits == 32 {
            return Ok(());
        }
        self.bits = bits_for(self.len() + more);
        self.slots = Vec::new();
        budget.reserve(4 << self.bits)?;
        self.slots = vec![0; 1 << self.bits];
        for_width!(self.rows.layout, self.index(budget))
    }

    /// Writes every row anew in another layout. If a bound strikes, the set can only be read by number from then on.
    pub fn lay_out(&mut self, layout: Layout, budget: &Budget) -> Result<(), Stop> {
        let (mut rows, mut facts, mut row) = (Rows::new(layout), Vec::new(), Vec::new());
        for index in 0..self.len() {
            budget.check()?;
            facts.clear();
            facts.extend(self.rows.facts(index));
            layout.encode(&facts, &mut row);
            rows.push::<0>(&row);
        }
        self.rows = rows;
        self.slots.fill(0);
        for_width!(layout, self.index(budget))
    }

    /// Frees the slots. The set can only be read by number from then on.
    pub fn close(&mut self) {
        self.slots = Vec::new();
    }

    fn index<const W: usize>(&mut self, budget: &Budget) -> Result<(), Stop> {
        for chunk in chunks(0..self.len()) {
            budget.check()?;
            let mut hashes = [0; LOOKAHEAD];
            chunk.clone().zip(&mut hashes).for_each(|(index, slot)| *slot = hash::<W>(self.rows.get::<W>(index)));
            self.warm(hashes[..chunk.len()].iter().copied());
            for (index, &hash) in chunk.zip(&hashes) {
                let mut slot = self.home(hash);
                while self.slots[slot] != 0 {
                    slot = (slot + 1) & (self.slots.len() - 1);
                }
                self.slots[slot] = self.tag(hash) | (index as u32 + 1);
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn home(&self, hash: u64) -> usize {
        (hash >> (64 - self.bits)) as usize
    }

    #[inline(always)]
    fn tag(&self, hash: u64) -> u32 {
        (hash >> 8 >> self.bits << self.bits) as u32
    }

    /// Loads the slots of these hashes into the cache, in a loop without a branch to mispredict.
    #[inline(always)]
    pub fn warm(&self, hashes: impl Iterator<Item = u64>) {
        black_box(hashes.fold(0, |all, hash| all ^ self.slots[self.home(hash)]));
    }

    /// A row's number, or else the slot in which it belongs.
    #[inline(always)]
    pub fn find<const W: usize>(&self, row: &[u64], hash: u64) -> Result<u32, usize> {
        let (mut slot, tag, last) = (self.home(hash), self.tag(hash), self.slots.len() - 1);
        let row = if W > 0 { &row[..W] } else { row };
        loop {
            let entry = self.slots[slot];
            if entry == 0 {
                return Err(slot);
            }
            let number = entry ^ tag;
            if number as usize <= last && self.rows.get::<W>(number as usize - 1) == row {
                return Ok(number - 1);
            }
            slot = (slot + 1) & last;
        }
    }

    /// Adds a row at the slot that [`StateSet::find`] gave, and gives its number. Room must have been reserved.
    #[inline(always)]
    pub fn insert<const W: usize>(&mut self, slot: usize, row: &[u64], hash: u64) -> u32 {
        self.rows.push::<W>(row);
        self.slots[slot] = self.tag(hash) | self.len() as u32;
        self.len() as u32 - 1
    }
}

fn bits_for(capacity: usize) -> u32 {
    (capacity * 8 / 5 + 16).next_power_of_two().ilog2().min(32)
}

pub(super) fn chunks(range: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    range.clone().step_by(LOOKAHEAD).map(move |start| start..range.end.min(start + LOOKAHEAD))
}
