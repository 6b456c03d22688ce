//! The counted slice. Each method has the signature of std's, with [`Counted`] for `[T]` and
//! [`Mut`](crate::element::Mut) for `&mut T`. An element is read when a `&T` to it is made.

mod change;
mod compare;
mod copy;
mod get;
pub mod index;
pub mod iter;
mod pieces;
mod search;
mod sort;

use core::marker::PhantomData;
use core::panic::Location;
use core::ptr;

use crate::argument::{AsMutSlice, AsSlice, Caller};
use crate::read_all::ReadAll;
use crate::report;

/// A slice whose accesses are reported.
pub type Counted<T> = CountedSliceOnlyForFunctionsUnderAramSlicesElseUseAramProfile<T>;

/// The compiler prints this name when one is passed to code that could not count, so the name is the advice.
#[repr(transparent)]
pub struct CountedSliceOnlyForFunctionsUnderAramSlicesElseUseAramProfile<T> {
    /// Only this thread knows its observer.
    thread: PhantomData<*const ()>,
    elements: [T],
}

#[allow(unsafe_code)]
impl<T> Counted<T> {
    #[inline]
    pub fn new(elements: &[T]) -> &Self {
        // SAFETY: `Self` is transparent over `[T]`.
        unsafe { &*(ptr::from_ref(elements) as *const Self) }
    }

    #[inline]
    pub fn new_mut(elements: &mut [T]) -> &mut Self {
        // SAFETY: `Self` is transparent over `[T]`.
        unsafe { &mut *(ptr::from_mut(elements) as *mut Self) }
    }
}

impl<T> Counted<T> {
    /// Keeps a borrow from outliving `_local`.
    #[inline]
    pub fn new_until<'a>(elements: &'a [T], _local: &'a ()) -> &'a Self {
        Self::new(elements)
    }

    #[inline]
    pub fn new_mut_until<'a>(elements: &'a mut [T], _local: &'a ()) -> &'a mut Self {
        Self::new_mut(elements)
    }

    #[inline]
    pub(crate) fn uncounted(&self) -> &[T] {
        &self.elements
    }

    #[inline]
    pub(crate) fn uncounted_mut(&mut self) -> &mut [T] {
        &mut self.elements
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.elements.len()
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.elements.is_empty()
    }
}

impl<T> Default for &Counted<T> {
    fn default() -> Self {
        Counted::new(&[])
    }
}

impl<T> Default for &mut Counted<T> {
    fn default() -> Self {
        Counted::new_mut(&mut [])
    }
}

impl<T> AsRef<Self> for Counted<T> {
    fn as_ref(&self) -> &Self {
        self
    }
}

impl<T> AsMut<Self> for Counted<T> {
    fn as_mut(&mut self) -> &mut Self {
        self
    }
}

impl<T> AsSlice<T> for Counted<T> {
    type Origin = Caller;

    #[inline]
    fn __aram_open(&self) -> (&[T], &Caller) {
        (self.uncounted(), &Caller)
    }
}

impl<T> AsMutSlice<T> for Counted<T> {
    #[inline]
    fn __aram_open_mut(&mut self) -> (&mut [T], &Caller) {
        (self.uncounted_mut(), &Caller)
    }
}

impl<T> ReadAll for Counted<T> {
    type Element = T;

    #[inline]
    #[track_caller]
    fn __aram_read_all(&self) -> &[T] {
        report::read_all(&self.elements, Location::caller())
    }
}
