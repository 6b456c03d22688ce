//! The unit-cost distances, and how the differences between neighbouring nodes are packed.

const EVEN_BITS: u64 = 0x5555_5555_5555_5555;

/// The two distances whose neighbouring values differ by at most 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::strings) enum Metric {
    /// Unit insertions, deletions and substitutions, by Myers's recurrence.
    Levenshtein,
    /// Unit insertions and deletions alone, by Hyyrö's recurrence for the LCS.
    Indel,
}

impl Metric {
    /// The bits in one difference between neighbours: the words of state for 64 rows, too.
    pub const fn bits(self) -> usize {
        match self {
            Self::Levenshtein => 2,
            Self::Indel => 1,
        }
    }

    pub const fn columns_in_word(self) -> usize {
        64 / self.bits()
    }

    /// The words in a ring for the differences of this many columns.
    pub const fn boundary_words(self, columns: usize) -> usize {
        columns.div_ceil(self.columns_in_word()) + 1
    }

    /// A word of horizontal differences of +1, as on the grid's top row. Of a column's bits, bit 0
    /// is set for +1 and bit 1 for −1 by Myers; by Hyyrö, bit 0 is the carry, and is set for −1.
    pub const fn rising_word(self) -> u64 {
        match self {
            Self::Levenshtein => EVEN_BITS,
            Self::Indel => 0,
        }
    }

    /// The sum of the first `columns` ≥ 1 horizontal differences of a word, or of all that it has.
    #[inline]
    pub fn sum(self, word: u64, columns: usize) -> isize {
        let columns = columns.min(self.columns_in_word());
        let count = |bits: u64| (word & bits & !0 >> (64 - columns * self.bits())).count_ones() as isize;
        match self {
            Self::Levenshtein => count(EVEN_BITS) - count(!EVEN_BITS),
            Self::Indel => columns as isize - 2 * count(!0),
        }
    }
}

/// The vertical differences of 64 rows: a bit of `rises` for +1, of `falls` for −1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Differences {
    pub rises: u64,
    pub falls: u64,
}

impl Differences {
    /// Those of a state, which for Hyyrö has no second word.
    pub fn of_state(metric: Metric, rises: u64, falls: impl FnOnce() -> u64) -> Self {
        Self { rises, falls: if metric == Metric::Indel { !rises } else { falls() } }
    }

    /// Those of the first 1 to 64 rows.
    #[inline]
    pub fn of_rows(self, rows: usize) -> Self {
        let real = !0 >> (64 - rows);
        Self { rises: self.rises & real, falls: self.falls & real }
    }

    pub fn sum(self) -> isize {
        self.rises.count_ones() as isize - self.falls.count_ones() as isize
    }
}
