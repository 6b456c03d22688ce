//! The owning array.

use alloc::{boxed::Box, vec::Vec};
use core::{alloc::Layout, marker::PhantomData, panic::Location, ptr::NonNull, slice};

use aram_hooks::paused;

use super::{
    slice::{Slice, lends_slice},
    untyped::{Shape, Untyped, release},
    window::{Held, Home, Window},
};
use crate::{Block, Element, Error, Event, Memory, context::Placement};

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
        Self::made(len, |shape| Untyped::announced(memory, block, shape, true))
    }

    /// `make` must give an array of the shape that it is given, as each constructor of [`Untyped`] does.
    #[inline(always)]
    pub(crate) fn made(
        len: usize,
        make: impl FnOnce(Shape) -> Result<Untyped<M>, Error>,
    ) -> Result<Self, Error> {
        let (home, start) = make(Shape::of::<T>(len))?.into_parts();
        // SAFETY: the block holds `len` aligned elements. Seeing the length lets the optimiser drop the caller's
        // bounds checks.
        unsafe {
            let mut array = Self::with_home(home, start.cast());
            array.slice.0.set_len(len);
            Ok(array)
        }
    }

    #[inline(always)]
    pub(crate) fn allocated(memory: &M, len: usize) -> Result<Self, Error> {
        Self::made(len, |shape| Untyped::allocated(memory, shape, true))
    }

    #[inline(always)]
    pub(crate) fn uncleared(memory: &M, len: usize) -> Result<Self, Error> {
        Self::made(len, |shape| Untyped::allocated(memory, shape, false))
    }

    /// An array over elements that a [`Lent`](super::Lent) borrows. `placement` is given if it is known already.
    ///
    /// # Safety
    /// `block` is a slice of `len` elements.
    pub(super) unsafe fn borrowing(memory: &M, block: Block, len: usize, known: Option<Placement>) -> Self {
        let placement = known.unwrap_or_else(|| memory.context().place(len * size_of::<T>(), true));
        let start = block.bytes().cast();
        // SAFETY: the block is a slice of `len` elements.
        let array = unsafe {
            Self::with_home(
                paused(|| Box::new(Home::new(memory.clone(), block, start, len, placement))),
                start,
            )
        };
        if known.is_none() {
            placement.announce(memory, start.addr().get());
        }
        array
    }

    /// # Safety
    /// The block of `home` holds its capacity of aligned elements from `start` on.
    unsafe fn with_home(home: Box<Home<M>>, start: NonNull<T>) -> Self {
        const { T::CHECK };
        // SAFETY: any bytes are valid elements, and this is the block's only window. `drop` frees the home.
        let window = unsafe { Window::new(start, home.capacity, NonNull::from(Box::leak(home))) };
        Self { slice: Slice(window), home: PhantomData }
    }

    /// Names the array in profiles and traces.
    #[must_use]
    pub fn named(self, name: &str) -> Self {
        let home = self.slice.0.home();
        Event::Named { array: home.placement.array, name }.tell(&home.memory);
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
        // SAFETY: the block holds the capacity.
        unsafe { self.slice.0.set_len(len) };
    }

    /// Appends `value`, and panics if the array is at its capacity. No part of the API.
    #[doc(hidden)]
    #[inline(always)]
    #[track_caller]
    pub fn __push(&mut self, value: T) {
        let (len, window) = (self.len(), &self.slice.0);
        assert!(len < self.capacity(), "the length exceeds the array's capacity");
        // SAFETY: the block holds the capacity, and `self` is borrowed mutably.
        let slot = unsafe { window.start().add(len).as_mut() };
        window.home().write(slice::from_mut(slot), &[value], Location::caller());
        // SAFETY: the same. The length is stored last, so that a loop need not load it again.
        unsafe { self.slice.0.set_len(len + 1) };
    }

    /// The elements and those that were cut off, with no access reported.
    pub(crate) fn uncounted_capacity(&self) -> &[T] {
        // SAFETY: the block holds this many from the first on, and `self` is borrowed, so nothing writes.
        unsafe { slice::from_raw_parts(self.slice.0.start().as_ptr(), self.capacity()) }
    }

    /// The elements, with no access reported, in the array's own allocation if that can be a `Vec`'s.
    pub(crate) fn take_vec(mut self) -> Vec<T> {
        let len = self.len();
        // SAFETY: no view outlives `self`, which is dropped without touching its elements again.
        let block = unsafe { &mut self.slice.0.home_pointer().as_mut().block };
        let taken = block.take_vec(len);
        taken.unwrap_or_else(|| self.slice.0.uncounted_mut().0.to_vec())
    }

    /// Raises the capacity to at least `least` within the array's own allocation, if that can grow. No event tells of it.
    pub(crate) fn reallocate(&mut self, least: usize) -> bool {
        let (len, mut pointer) = (self.len(), self.slice.0.home_pointer());
        // SAFETY: `self` is borrowed mutably, so no view is using the home.
        let home = unsafe { pointer.as_mut() };
        if size_of::<T>() == 0 || least <= home.capacity {
            home.capacity = least.max(home.capacity);
            return true;
        }
        if !Layout::array::<T>(least).is_ok_and(|least| home.block.lengthen(least)) {
            return false;
        }
        let bytes = home.block.bytes();
        home.capacity = bytes.len() / size_of::<T>();
        // SAFETY: the block kept its contents and its alignment, and this replaces its only window.
        self.slice = Slice(unsafe { Window::new(bytes.cast(), len, pointer) });
        true
    }

    /// The bytes that a small array has drawn from the budget.
    pub(crate) fn drawn(&mut self) -> &mut usize {
        // SAFETY: `self` is borrowed mutably, so no view is using the home.
        unsafe { &mut self.slice.0.home_pointer().as_mut().placement.drawn }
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
        // SAFETY: `with_home` leaked this box, and every view's borrow has ended.
        release(unsafe { Box::from_raw(self.slice.0.home_pointer().as_ptr()) });
    }
}
