//! A set of rows, numbered in the order in which they came.

use std::hint::{black_box, select_unpredictable};
use std::ops::Range;

use wide::u32x8;

use super::rows::{Layout, Rows, for_width, hash};
use crate::limits::{Budget, Stop, prefer_huge_pages};

/// How many lookups are prepared at once, so that their cache misses overlap.
pub(super) const LOOKAHEAD: usize = 128;

const SLOTS: usize = 8;

/// Open addressing in buckets that are compared all at once, with four bytes to a slot. Its low bits hold a row's
/// number plus one, and the bits that the numbers do not need hold more of the hash. A bucket fills from the front.
pub(super) struct StateSet {
    pub rows: Rows,
    buckets: Vec<u32x8>,
    /// The binary logarithm of the number of slots.
    bits: u32,
}

impl StateSet {
    pub fn new(layout: Layout, capacity: usize) -> Self {
        let bits = bits_for(capacity);
        Self { rows: Rows::new(layout), buckets: empty_buckets(bits), bits }
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// Makes room for more rows. If a bound strikes, the set can only be read by number from then on.
    #[inline]
    pub fn reserve(&mut self, more: usize, budget: &Budget) -> Result<(), Stop> {
        if self.len() + more <= self.buckets.len() * 5 || self.bits == 32 {
            return Ok(());
        }
        self.bits = bits_for(self.len() + more);
        self.reindex(budget)
    }

    /// Writes every row anew in another layout. If a bound strikes, the set can only be read by number from then on.
    pub fn lay_out(&mut self, layout: Layout, budget: &Budget) -> Result<(), Stop> {
        let (mut rows, mut facts, mut row) = (Rows::new(layout), Vec::new(), Vec::new());
        for index in 0..self.len() {
            budget.check()?;
            facts.clear();
            facts.extend(self.rows.facts(index));
            layout.encode(&facts, &mut row);
            rows.push::<0>(&row, true);
        }
        self.rows = rows;
        self.reindex(budget)
    }

    /// Frees the slots. The set can only be read by number from then on.
    pub fn close(&mut self) {
        self.buckets = Vec::new();
    }

    pub fn reindex(&mut self, budget: &Budget) -> Result<(), Stop> {
        self.close();
        budget.reserve(4 << self.bits)?;
        self.buckets = empty_buckets(self.bits);
        for_width!(self.rows.layout, self.index(budget))
    }

    fn index<const W: usize>(&mut self, budget: &Budget) -> Result<(), Stop> {
        for chunk in chunks(0..self.len()) {
            budget.check()?;
            let hashes = self.prepare::<W>(&self.rows, chunk.clone());
            for (index, hash) in chunk.zip(hashes) {
                let mut bucket = self.home(hash);
                while self.filled(bucket) == SLOTS {
                    bucket = (bucket + 1) % self.buckets.len();
                }
                let (slot, entry) = (self.filled(bucket), self.tag(hash) | (index as u32 + 1));
                self.buckets[bucket].as_mut_array()[slot] = entry;
            }
        }
        Ok(())
    }

    /// Hashes up to [`LOOKAHEAD`] rows, and loads their buckets into the cache in a loop that does nothing else.
    #[inline(always)]
    pub fn prepare<const W: usize>(&self, rows: &Rows, chunk: Range<usize>) -> [u64; LOOKAHEAD] {
        let mut hashes = [0; LOOKAHEAD];
        chunk.clone().zip(&mut hashes).for_each(|(index, slot)| *slot = hash::<W>(rows.get::<W>(index)));
        black_box(hashes[..chunk.len()].iter().fold(0, |all, &hash| all ^ self.buckets[self.home(hash)].as_array()[0]));
        hashes
    }

    #[inline(always)]
    fn home(&self, hash: u64) -> usize {
        (hash >> (64 + SLOTS.ilog2() - self.bits)) as usize
    }

    #[inline(always)]
    fn tag(&self, hash: u64) -> u32 {
        (hash >> self.bits << self.bits) as u32
    }

    #[inline(always)]
    fn filled(&self, bucket: usize) -> usize {
        (self.buckets[bucket].simd_eq(u32x8::ZERO).to_bitmask() | 1 << SLOTS).trailing_zeros() as usize
    }

    /// A bit for each filled slot of a bucket that has the tag.
    #[inline(always)]
    fn candidates(&self, bucket: usize, tag: u32) -> u32 {
        let tags = self.buckets[bucket] & u32x8::splat(self.tag(u64::MAX));
        tags.simd_eq(u32x8::splat(tag)).to_bitmask() & ((1 << self.filled(bucket)) - 1)
    }

    /// A row's number, or else the bucket in which it belongs.
    pub fn find(&self, row: &[u64], hash: u64) -> Result<u32, usize> {
        let (mut bucket, tag) = (self.home(hash), self.tag(hash));
        loop {
            let slots = crate::datalog::set_bits(self.candidates(bucket, tag).into());
            let mut numbers = slots.map(|slot| (self.buckets[bucket].as_array()[slot] ^ tag) - 1);
            match numbers.find(|&number| self.rows.get::<0>(number as usize) == row) {
                Some(number) => return Ok(number),
                None if self.filled(bucket) < SLOTS => return Err(bucket),
                None => bucket = (bucket + 1) % self.buckets.len(),
            }
        }
    }

    /// A row's number, which is a new one if the set lacked the row. Room must have been reserved.
    ///
    /// No processor can predict whether a row is new, so the usual path has no branch on that: the row is written down
    /// either way, and then counted or not.
    #[inline(always)]
    pub fn intern<const W: usize>(&mut self, row: &[u64], hash: u64) -> u32 {
        let (bucket, tag, next) = (self.home(hash), self.tag(hash), self.len() as u32);
        let candidates = self.candidates(bucket, tag);
        let slot = (candidates | 1 << self.filled(bucket)).trailing_zeros() as usize;
        if W == 0 || slot == SLOTS || next == 0 {
            return self.intern_slowly(row, hash);
        }
        let (is_new, entry) = (candidates == 0, &mut self.buckets[bucket].as_mut_array()[slot]);
        let known = select_unpredictable(is_new, 0, (*entry ^ tag).wrapping_sub(1));
        let difference = self.rows.get::<W>(known as usize).iter().zip(&row[..W]).fold(0, |all, (a, b)| all | a ^ b);
        if select_unpredictable(is_new, 0, difference) != 0 {
            return self.intern_slowly(row, hash);
        }
        let number = select_unpredictable(is_new, next, known);
        *entry = tag | (number + 1);
        self.rows.push::<W>(row, is_new);
        number
    }

    #[inline(never)]
    fn intern_slowly(&mut self, row: &[u64], hash: u64) -> u32 {
        self.find(row, hash).unwrap_or_else(|bucket| {
            self.rows.push::<0>(row, true);
            let (slot, entry) = (self.filled(bucket), self.tag(hash) | self.len() as u32);
            self.buckets[bucket].as_mut_array()[slot] = entry;
            self.len() as u32 - 1
        })
    }
}

fn bits_for(capacity: usize) -> u32 {
    (capacity * SLOTS / 5 + 16).next_power_of_two().ilog2().min(32)
}

fn empty_buckets(bits: u32) -> Vec<u32x8> {
    let mut buckets = Vec::with_capacity((1 << bits) / SLOTS);
    prefer_huge_pages(buckets.spare_capacity_mut());
    buckets.resize((1 << bits) / SLOTS, u32x8::ZERO);
    buckets
}

pub(super) fn chunks(range: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    range.clone().step_by(LOOKAHEAD).map(move |start| start..range.end.min(start + LOOKAHEAD))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::Bounds;

    #[test]
    fn rows_keep_their_numbers_while_the_set_grows_and_hashes_collide() {
        let (mut random, budget) = (fastrand::Rng::with_seed(2), Budget::start(Bounds::default()));
        let mut sets = [StateSet::new(Layout::Dense(2), 0), StateSet::new(Layout::Dense(2), 2500)];
        let mut expected = indexmap::IndexSet::new();
        for _ in 0..5000 {
            let row = [random.u64(..50), random.u64(..50)];
            let number = expected.insert_full(row).0 as u32;
            sets[0].reserve(1, &budget).unwrap();
            assert_eq!(sets[0].intern::<2>(&row, hash::<2>(&row)), number);
            assert_eq!(sets[1].intern::<2>(&row, hash::<1>(&row)), number);
        }
    }
}
