//! The owning array.

use alloc::{boxed::Box, format, vec::Vec};
use core::{marker::PhantomData, panic::Location, ptr::NonNull};

use super::{
    slice::{Slice, lends_slice},
    window::{Held, Home, Window},
};
use crate::{Block, Element, Error, Event, Memory, WORD_BYTES, context::Placement, memory::layout_of};

/// A fixed number of elements in the large memory of `M`.
///
/// Get one from [`Memory::zeroed`] or [`Memory::array_from`]. Most of its methods are those of
/// [`Slice`].
pub struct Array<T: Element, M: Memory> {
    slice: Slice<T, M, Held>,
    home: PhantomData<Box<Home<M>>>,
}

lends_slice!(mut Array<T, M>);

impl<T: Element, M: Memory> Array<T, M> {
    /// An array in `memory` whose elements are the present contents of `block`.
    ///
    /// # Errors
    /// [`Error::InvalidInput`] if the block is too short or misaligned.
    pub fn from_block(memory: &M, block: Block, len: usize) -> Result<Self, Error> {
        Self::announced(memory, block, len, true)
    }

    /// A new large array. The work is out of line, so that callers stay small enough to be inlined.
    #[inline(always)]
    pub(crate) fn allocated(memory: &M, len: usize) -> Result<Self, Error> {
        #[inline(never)]
        fn allocate<T: Element, M: Memory>(memory: &M, len: usize) -> Result<Array<T, M>, Error> {
            Array::announced(memory, memory.allocate(layout_of::<T>(len)?)?, len, false)
        }
        let mut array = allocate(memory, len)?;
        // SAFETY: that is its length already. Seeing so lets the optimiser drop the caller's bounds checks.
        unsafe { array.slice.0.set_len(len) };
        Ok(array)
    }

    /// A large array, of which `memory` is told.
    pub(crate) fn announced(memory: &M, mut block: Block, len: usize, kept: bool) -> Result<Self, Error> {
        let placement = memory.context().place(layout_of::<T>(len)?.size(), kept);
        let is_stale = block.take_staleness();
        let mut created = Self::placed(memory, block, len, placement)?;
        let Placement { array, address, bytes, .. } = placement;
        memory.observe(Event::Allocated { array, address, bytes });
        if is_stale {
            created.clear();
        }
        Ok(created)
    }

    /// Reads each word, and writes it unless it is zero.
    fn clear(&mut self) {
        let (elements, home) = self.slice.0.uncounted_mut();
        // SAFETY: an element has no padding, and any bytes are one.
        let bytes = unsafe {
            core::slice::from_raw_parts_mut(elements.as_mut_ptr().cast::<u8>(), size_of_val(elements))
        };
        for word in bytes.chunks_mut(WORD_BYTES) {
            home.report_part_read(word, Location::caller());
            if word.iter().any(|&byte| byte != 0) {
                let mut before = [0; WORD_BYTES];
                before[..word.len()].swap_with_slice(word);
                home.report_part_written(&before[..word.len()], word, Location::caller());
            }
        }
    }

    pub(crate) fn placed(memory: &M, block: Block, len: usize, placement: Placement) -> Result<Self, Error> {
        const { T::CHECK };
        let (layout, bytes) = (layout_of::<T>(len)?, block.bytes());
        let start = if layout.size() == 0 { NonNull::dangling() } else { bytes.cast::<T>() };
        if bytes.len() < layout.size() || !start.is_aligned() {
            return Err(Error::invalid_input(format!(
                "a block of {} bytes at {start:p} cannot hold {} bytes aligned to {}",
                bytes.len(),
                layout.size(),
                layout.align()
            )));
        }
        let address_shift = placement.address.wrapping_sub(start.addr().get() as u64);
        let home = Box::new(Home { memory: memory.clone(), placement, address_shift, capacity: len, block });
        // SAFETY: size and alignment were checked above, any bytes are valid elements, and this
        // is the block's only window. `drop` frees the home.
        let window = unsafe { Window::new(start, len, NonNull::from(Box::leak(home))) };
        Ok(Self { slice: Slice(window), home: PhantomData })
    }

    /// Names the array in profiles and traces.
    #[must_use]
    pub fn named(self, name: &str) -> Self {
        let home = self.slice.0.home();
        home.memory.observe(Event::Named { array: home.placement.array, name });
        self
    }

    /// Keeps at most the first `len` elements. It costs nothing, and frees nothing.
    pub fn truncate(&mut self, len: usize) {
        self.set_len(len.min(self.len()));
    }

    /// The length that the array was made with.
    #[inline(always)]
    pub fn capacity(&self) -> usize {
        self.slice.0.home().capacity
    }

    /// Shortens the array, or brings back elements that were cut off, as they were. It costs nothing.
    ///
    /// # Panics
    /// If `len` exceeds the [`capacity`](Self::capacity).
    #[inline(always)]
    #[track_caller]
    pub fn set_len(&mut self, len: usize) {
        assert!(len <= self.capacity(), "the length exceeds the array's capacity");
        // SAFETY: `placed` checked that the block holds the capacity.
        unsafe { self.slice.0.set_len(len) };
    }

    /// The elements and those that were cut off, with no access reported.
    pub(crate) fn uncounted_capacity(&self) -> &[T] {
        // SAFETY: the block holds this many from the first on, and `self` is borrowed, so nothing writes.
        unsafe { core::slice::from_raw_parts(self.slice.0.start().as_ptr(), self.capacity()) }
    }

    /// The elements, with no access reported, in the array's own allocation if that can be a `Vec`'s.
    pub(crate) fn take_vec(mut self) -> Vec<T> {
        let len = self.len();
        // SAFETY: no view outlives `self`, which is dropped without touching its elements again.
        let block = unsafe { &mut self.slice.0.home_pointer().as_mut().block };
        let taken = block.take_vec(len);
        taken.unwrap_or_else(|| self.slice.0.uncounted_mut().0.to_vec())
    }
}

/// See [`to_array`](Slice::to_array). It panics if the memory refuses.
impl<T: Element, M: Memory> Clone for Array<T, M> {
    #[track_caller]
    fn clone(&self) -> Self {
        self.to_array().unwrap_or_else(|error| panic!("{error}"))
    }
}

impl<T: Element, M: Memory> Drop for Array<T, M> {
    #[inline]
    fn drop(&mut self) {
        // SAFETY: `placed` leaked this box, and every view's borrow has ended.
        release(unsafe { Box::from_raw(self.slice.0.home_pointer().as_ptr()) });
    }
}

#[inline(never)]
#[expect(clippy::boxed_local, reason = "freeing it is part of what stays out of line")]
fn release<M: Memory>(home: Box<Home<M>>) {
    let Placement { array, address, bytes, kept, is_alias } = home.placement;
    if !is_alias {
        home.memory.observe(Event::Freed { array, address, bytes, kept });
    }
}
