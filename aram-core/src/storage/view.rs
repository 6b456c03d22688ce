//! Borrowed sub-ranges of an array. Taking one costs nothing.

use core::{
    marker::PhantomData,
    ops::{Bound, Range, RangeBounds},
    ptr::NonNull,
};

use super::{
    Iter,
    slice::{Slice, lends_slice},
    window::{Held, Home, Window},
};
use crate::{Element, Memory};

/// Part of an array, borrowed for reading. `&view` is a [`Slice`].
pub struct View<'a, T, M> {
    slice: Slice<T, M, Held>,
    parent: PhantomData<&'a Slice<T, M>>,
}

/// Part of an array, borrowed for writing. `&mut view` is a [`Slice`].
pub struct ViewMut<'a, T, M> {
    slice: Slice<T, M, Held>,
    parent: PhantomData<&'a mut Slice<T, M>>,
}

lends_slice!(View<'_, T, M>);
lends_slice!(mut ViewMut<'_, T, M>);

impl<T: Element, M: Memory> Slice<T, M> {
    /// The elements in `range`.
    ///
    /// # Panics
    /// If `range` is out of bounds.
    #[inline(always)]
    #[track_caller]
    pub fn view(&self, range: impl RangeBounds<usize>) -> View<'_, T, M> {
        // SAFETY: the view borrows `self`, and never writes.
        let window = unsafe { self.0.part(resolve(range, self.len())) };
        View { slice: Slice(window), parent: PhantomData }
    }

    /// The elements in `range`, for writing.
    ///
    /// # Panics
    /// If `range` is out of bounds.
    #[inline(always)]
    #[track_caller]
    pub fn view_mut(&mut self, range: impl RangeBounds<usize>) -> ViewMut<'_, T, M> {
        // SAFETY: the view borrows `self` mutably.
        let window = unsafe { self.0.part(resolve(range, self.len())) };
        ViewMut { slice: Slice(window), parent: PhantomData }
    }

    /// The elements before `mid`, and the rest.
    ///
    /// # Panics
    /// If `mid` is past the end.
    #[inline(always)]
    #[track_caller]
    pub fn split_at(&self, mid: usize) -> (View<'_, T, M>, View<'_, T, M>) {
        (self.view(..mid), self.view(mid..))
    }

    /// The elements before `mid`, and the rest, for writing.
    ///
    /// # Panics
    /// If `mid` is past the end.
    #[inline(always)]
    #[track_caller]
    pub fn split_at_mut(&mut self, mid: usize) -> (ViewMut<'_, T, M>, ViewMut<'_, T, M>) {
        self.view_mut(..).split(mid)
    }
}

impl<'a, T, M> View<'a, T, M> {
    /// A view of `elements`, which the caller has found to lie in the block of `home`.
    #[inline(always)]
    pub(crate) fn of(elements: &'a [T], home: &'a Home<M>) -> Self {
        // SAFETY: the view borrows both, and never writes.
        let window = unsafe { Window::new(NonNull::from(elements).cast(), elements.len(), home.into()) };
        Self { slice: Slice(window), parent: PhantomData }
    }
}

impl<'a, T: Element, M: Memory> ViewMut<'a, T, M> {
    /// Like [`View::of`].
    #[inline(always)]
    pub(crate) fn of(elements: &'a mut [T], home: &'a Home<M>) -> Self {
        let len = elements.len();
        // SAFETY: the view borrows both, the elements mutably.
        let window = unsafe { Window::new(NonNull::from(elements).cast(), len, home.into()) };
        Self { slice: Slice(window), parent: PhantomData }
    }

    /// Like [`Slice::split_at_mut`], but the halves may live as long as this view could have.
    ///
    /// # Panics
    /// If `mid` is past the end.
    #[inline(always)]
    #[track_caller]
    pub fn split(self, mid: usize) -> (Self, Self) {
        // SAFETY: the halves are disjoint, and take over the borrow of the consumed view.
        let (left, right) = unsafe { (self.slice.0.part(0..mid), self.slice.0.part(mid..self.len())) };
        (Self { slice: Slice(left), parent: PhantomData }, Self { slice: Slice(right), parent: PhantomData })
    }
}

impl<T: Element, M: Memory> Clone for View<'_, T, M> {
    #[inline(always)]
    fn clone(&self) -> Self {
        // SAFETY: the clone shares the borrow of the parent, and never writes.
        Self { slice: Slice(unsafe { self.slice.0.part(0..self.len()) }), parent: PhantomData }
    }
}

impl<'a, T: Element, M: Memory> IntoIterator for View<'a, T, M> {
    type Item = T;
    type IntoIter = Iter<'a, T, M>;

    #[inline(always)]
    #[track_caller]
    fn into_iter(self) -> Iter<'a, T, M> {
        let window = &self.slice.0;
        // SAFETY: the parent is borrowed for `'a`, so its elements and home outlive this view.
        let (elements, home) =
            unsafe { (&*core::ptr::from_ref(window.uncounted()), window.home_pointer().as_ref()) };
        Iter::new(elements, home)
    }
}

/// Saturation keeps an overflowing bound out of range, so that the bounds check rejects it.
#[inline(always)]
pub(crate) fn resolve(range: impl RangeBounds<usize>, len: usize) -> Range<usize> {
    let start = match range.start_bound() {
        Bound::Included(&start) => start,
        Bound::Excluded(&start) => start.saturating_add(1),
        Bound::Unbounded => 0,
    };
    let end = match range.end_bound() {
        Bound::Included(&end) => end.saturating_add(1),
        Bound::Excluded(&end) => end,
        Bound::Unbounded => len,
    };
    start..end
}
