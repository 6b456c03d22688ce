//! Arrays over elements that belong to someone else.

use core::{marker::PhantomData, ptr::NonNull};

use super::{
    Array,
    slice::{Slice, lends_slice},
};
use crate::{Block, Element, Memory};

/// The caller's own elements, for reading, from [`Memory::lend`]. `&lent` is a [`Slice`].
pub struct Lent<'a, T: Element, M: Memory> {
    /// Never lent mutably, nor given away.
    slice: Array<T, M>,
    owner: PhantomData<&'a [T]>,
}

/// The caller's own elements, for writing, from [`Memory::lend_mut`]. `&mut lent` is a [`Slice`].
pub struct LentMut<'a, T: Element, M: Memory> {
    /// Never given away.
    slice: Array<T, M>,
    owner: PhantomData<&'a mut [T]>,
}

lends_slice!(Lent<'_, T, M>);
lends_slice!(mut LentMut<'_, T, M>);

impl<'a, T: Element, M: Memory> Lent<'a, T, M> {
    pub(crate) fn new(memory: &M, values: &'a [T]) -> Self {
        // SAFETY: `self` borrows the elements, and never writes.
        let slice =
            unsafe { Array::borrowing(memory, Block::borrowed(NonNull::from(values)), values.len(), None) };
        Self { slice, owner: PhantomData }
    }

    /// The elements of `slice`, with the same number and addresses, as seen by `memory`.
    pub(crate) fn alias<N: Memory>(memory: &M, slice: &'a Slice<T, N>) -> Self {
        // SAFETY: as above.
        let slice = unsafe {
            Array::borrowing(
                memory,
                Block::borrowed(NonNull::from(slice.window().uncounted())),
                slice.len(),
                Some(slice.alias_placement()),
            )
        };
        Self { slice, owner: PhantomData }
    }

    /// Names the elements in profiles and traces.
    #[must_use]
    pub fn named(self, name: &str) -> Self {
        Self { slice: self.slice.named(name), ..self }
    }
}

impl<'a, T: Element, M: Memory> LentMut<'a, T, M> {
    pub(crate) fn new(memory: &M, values: &'a mut [T]) -> Self {
        let len = values.len();
        // SAFETY: `self` borrows the elements mutably.
        let slice = unsafe { Array::borrowing(memory, Block::borrowed(NonNull::from(values)), len, None) };
        Self { slice, owner: PhantomData }
    }

    /// Like [`Lent::alias`].
    pub(crate) fn alias<N: Memory>(memory: &M, slice: &'a mut Slice<T, N>) -> Self {
        let (len, placement) = (slice.len(), slice.alias_placement());
        // SAFETY: as above.
        let slice = unsafe {
            Array::borrowing(
                memory,
                Block::borrowed(NonNull::from(slice.window_mut().uncounted_mut().0)),
                len,
                Some(placement),
            )
        };
        Self { slice, owner: PhantomData }
    }

    /// Names the elements in profiles and traces.
    #[must_use]
    pub fn named(self, name: &str) -> Self {
        Self { slice: self.slice.named(name), ..self }
    }
}
