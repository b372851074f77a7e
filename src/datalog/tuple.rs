//! Tuples of any arity that compare quickly.

const INLINE: usize = 6;

/// Columns are packed two to a word, so the derived order is the lexicographic one. Missing columns are zero, which
/// makes a prefix the least of the tuples that start with it.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Tuple {
    words: [u64; INLINE / 2],
    rest: Option<Box<Tuple>>,
}

impl Tuple {
    #[inline]
    pub fn get(&self, column: usize) -> u32 {
        if column < INLINE { (self.words[column / 2] >> shift(column)) as u32 } else { self.get_far(column) }
    }

    #[cold]
    fn get_far(&self, column: usize) -> u32 {
        self.rest.as_ref().map_or(0, |rest| rest.get(column - INLINE))
    }

    #[cold]
    fn set_far(&mut self, column: usize, value: u32) {
        self.rest.get_or_insert_default().set(column - INLINE, value);
    }

    #[inline]
    fn set(&mut self, column: usize, value: u32) {
        if column < INLINE {
            self.words[column / 2] |= u64::from(value) << shift(column);
        } else {
            self.set_far(column, value);
        }
    }

    pub fn values(&self, columns: std::ops::Range<usize>) -> impl Iterator<Item = u32> {
        columns.map(|column| self.get(column))
    }

    /// Whether the first `length` columns are those of `prefix`.
    #[inline]
    pub fn starts_with(&self, prefix: &Tuple, length: usize) -> bool {
        (0..length).all(|column| self.get(column) == prefix.get(column))
    }
}

fn shift(column: usize) -> usize {
    32 - column % 2 * 32
}

impl FromIterator<u32> for Tuple {
    #[inline]
    fn from_iter<I: IntoIterator<Item = u32>>(values: I) -> Self {
        let mut tuple = Self::default();
        for (column, value) in values.into_iter().enumerate() {
            tuple.set(column, value);
        }
        tuple
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tuples_of_any_width_sort_as_their_columns_do() {
        let mut random = fastrand::Rng::with_seed(1);
        for arity in 0..15 {
            let mut columns = || (0..arity).map(|_| [0, 0, 0, u32::MAX][random.usize(..4)]).collect::<Vec<_>>();
            for _ in 0..100 {
                let (a, b) = (columns(), columns());
                let (s, t): (Tuple, Tuple) = (a.iter().copied().collect(), b.iter().copied().collect());
                assert_eq!(s.cmp(&t), a.cmp(&b));
                assert_eq!(s.values(0..arity).collect::<Vec<_>>(), a);
            }
        }
    }
}
