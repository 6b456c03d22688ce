//! What gaps and pairs cost in an alignment.

use crate::prelude::*;

/// The cost of gaps and of pairs, for letters of type `T`. [`ByLength`] serves the usual case. Each
/// method must give the same answer whenever it is asked.
pub trait GapCosts<T> {
    /// The type of the costs.
    type Cost: Cost;

    /// The cost of inserting these letters of the second string as one gap. There is at least one.
    fn insert(&self, letters: Range<usize>) -> Self::Cost;

    /// The cost of deleting these letters of the first string as one gap. There is at least one.
    fn delete(&self, letters: Range<usize>) -> Self::Cost;

    /// The cost of pairing a letter of the first string with one of the second. They may be equal.
    fn substitute(&self, from: T, to: T) -> Self::Cost;
}

/// Gaps priced by their length alone, and one cost for any mismatch.
#[derive(Clone, Copy, Debug)]
pub struct ByLength<C, F> {
    mismatch: C,
    gap: F,
}

impl<C: Cost, F: Fn(usize) -> C> ByLength<C, F> {
    /// A gap of `len` ≥ 1 letters costs `gap(len)`. It is called O(mn(m + n)) times, so keep it cheap.
    pub const fn new(mismatch: C, gap: F) -> Self {
        Self { mismatch, gap }
    }
}

impl<T: PartialEq, C: Cost, F: Fn(usize) -> C> GapCosts<T> for ByLength<C, F> {
    type Cost = C;

    fn insert(&self, letters: Range<usize>) -> C {
        (self.gap)(letters.end - letters.start)
    }

    fn delete(&self, letters: Range<usize>) -> C {
        (self.gap)(letters.end - letters.start)
    }

    fn substitute(&self, from: T, to: T) -> C {
        if from == to { C::ZERO } else { self.mismatch }
    }
}
