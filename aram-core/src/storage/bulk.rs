//! Copies of many elements at once. Each costs what the loop over single elements would.

use alloc::vec::Vec;
use core::panic::Location;

use super::{Array, Slice};
use crate::{Element, Error, Memory};

/// A bulk write is reported in pieces of this size, so that a backend which limits dirty pages
/// can act between them.
const PIECE_BYTES: usize = 64 * 1024;

impl<T: Element, M: Memory> Slice<T, M> {
    /// Copies all of `source`, which may lie in another memory: this is how a block moves to or
    /// from a small array.
    ///
    /// # Panics
    /// If the lengths differ.
    #[inline(always)]
    #[track_caller]
    pub fn copy_from<N: Memory>(&mut self, source: &Slice<T, N>) {
        assert_same_length(self.len(), source.len());
        self.copy_from_slice(source.read_all());
    }

    /// Writes every element from a plain slice.
    ///
    /// # Panics
    /// If the lengths differ.
    #[inline(always)]
    #[track_caller]
    pub fn copy_from_slice(&mut self, source: &[T]) {
        assert_same_length(self.len(), source.len());
        let (elements, home) = self.0.uncounted_mut();
        if size_of_val(source) <= PIECE_BYTES {
            return home.write(elements, source, Location::caller());
        }
        let piece = PIECE_BYTES.div_ceil(size_of::<T>());
        for (target, values) in elements.chunks_mut(piece).zip(source.chunks(piece)) {
            home.write(target, values, Location::caller());
        }
    }

    /// Reads every element into a plain slice.
    ///
    /// # Panics
    /// If the lengths differ.
    #[inline(always)]
    #[track_caller]
    pub fn copy_to_slice(&self, target: &mut [T]) {
        assert_same_length(target.len(), self.len());
        target.copy_from_slice(self.read_all());
    }

    /// A copy in the same memory, at the cost of reading and writing each element.
    ///
    /// # Errors
    /// As for [`Memory::zeroed`].
    #[track_caller]
    pub fn to_array(&self) -> Result<Array<T, M>, Error> {
        let mut copy = self.memory().uncleared(self.len())?;
        copy.copy_from(self);
        Ok(copy)
    }

    /// Reads every element into a `Vec`, which is outside the model: for results and tests.
    #[track_caller]
    pub fn to_vec(&self) -> Vec<T> {
        self.read_all().to_vec()
    }

    #[inline(always)]
    #[track_caller]
    pub(crate) fn read_all(&self) -> &[T] {
        self.0.home().report_read(self.0.uncounted(), Location::caller());
        self.0.uncounted()
    }
}

#[inline(always)]
#[track_caller]
fn assert_same_length(target: usize, source: usize) {
    #[cold]
    #[track_caller]
    fn mismatch(target: usize, source: usize) -> ! {
        panic!("cannot copy {source} elements into {target}")
    }
    if target != source {
        mismatch(target, source)
    }
}
