//! What stands for a reference to an element of a counted slice.

use core::cmp::Ordering;
use core::fmt;
use core::marker::PhantomData;
use core::ops::Deref;
use core::panic::Location;

use crate::report;

/// A mutable reference to an element. It reads by `Deref`, and has no `DerefMut`, which could not tell
/// whether a write follows: the attribute turns each store through it into a call. Like `&mut T` it has no
/// destructor, so its borrow ends at its last use.
pub type Mut<'a, T> = Watched<&'a mut T>;

/// A shared reference to an element that has not been read yet. A plain `&T` has been.
pub type Unread<'a, T> = Watched<&'a T>;

pub(crate) type Watched<R> = ElementsChangeOnlyByAssignmentOrAsArgumentsElseUseAramProfile<R>;

/// The compiler prints this name when it rejects a write that cannot be counted, so the name is the advice.
#[derive(Clone, Copy)]
pub struct ElementsChangeOnlyByAssignmentOrAsArgumentsElseUseAramProfile<R> {
    pub(crate) element: R,
    thread: PhantomData<*const ()>,
}

impl<R> Watched<R> {
    #[inline]
    pub(crate) fn new(element: R) -> Self {
        Self { element, thread: PhantomData }
    }

    #[inline]
    pub fn __aram_uncounted(self) -> R {
        self.element
    }
}

impl<'a, T: ?Sized> From<&'a mut T> for Mut<'a, T> {
    #[inline]
    fn from(element: &'a mut T) -> Self {
        Self::new(element)
    }
}

impl<R: Deref> Deref for Watched<R> {
    type Target = R::Target;

    #[inline]
    #[track_caller]
    fn deref(&self) -> &R::Target {
        report::read(&*self.element, Location::caller())
    }
}

impl<R: Deref<Target: PartialEq>> PartialEq for Watched<R> {
    #[track_caller]
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl<R: Deref<Target: Eq>> Eq for Watched<R> {}

impl<R: Deref<Target: PartialOrd>> PartialOrd for Watched<R> {
    #[track_caller]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        R::Target::partial_cmp(self, other)
    }
}

impl<R: Deref<Target: Ord>> Ord for Watched<R> {
    #[track_caller]
    fn cmp(&self, other: &Self) -> Ordering {
        R::Target::cmp(self, other)
    }
}

impl<R: Deref<Target: fmt::Debug>> fmt::Debug for Watched<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        R::Target::fmt(self, f)
    }
}

impl<R: Deref<Target: fmt::Display>> fmt::Display for Watched<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        R::Target::fmt(self, f)
    }
}
