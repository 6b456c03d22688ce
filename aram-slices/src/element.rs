//! What stands for `&mut T` when the `T` is an element of a counted slice.

use core::{cmp::Ordering, fmt, marker::PhantomData, ops::Deref, panic::Location};

use crate::{
    counted::{Counted, IterMut},
    observer::{self, Before, Line},
};

/// A mutable reference to an element. It reads by `Deref`, and has no `DerefMut`, which could not tell
/// whether a write follows: the attribute turns each store through it into a call. Like `&mut T` it has no
/// destructor, so its borrow ends at its last use.
pub type Mut<'a, T> = ElementsChangeOnlyByAssignmentOrAsArguments<'a, T>;

/// The compiler prints this name when it rejects a write that cannot be counted, so the name is the advice.
pub struct ElementsChangeOnlyByAssignmentOrAsArguments<'a, T: ?Sized> {
    pub(crate) element: &'a mut T,
    thread: PhantomData<*const ()>,
}

impl<'a, T: ?Sized> Mut<'a, T> {
    #[inline]
    pub(crate) fn new(element: &'a mut T) -> Self {
        Self { element, thread: PhantomData }
    }

    #[inline]
    pub fn __aram_uncounted(self) -> &'a mut T {
        self.element
    }
}

impl<T: ?Sized> Deref for Mut<'_, T> {
    type Target = T;

    #[inline]
    #[track_caller]
    fn deref(&self) -> &T {
        observer::read(self.element, Location::caller())
    }
}

impl<'a, T, const N: usize> IntoIterator for Mut<'a, [T; N]> {
    type Item = Mut<'a, T>;
    type IntoIter = IterMut<'a, T>;

    #[inline]
    fn into_iter(self) -> IterMut<'a, T> {
        Counted::new_mut(self.element).iter_mut()
    }
}

impl<T: PartialEq + ?Sized> PartialEq for Mut<'_, T> {
    #[track_caller]
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl<T: Eq + ?Sized> Eq for Mut<'_, T> {}

impl<T: PartialOrd + ?Sized> PartialOrd for Mut<'_, T> {
    #[track_caller]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        T::partial_cmp(self, other)
    }
}

impl<T: Ord + ?Sized> Ord for Mut<'_, T> {
    #[track_caller]
    fn cmp(&self, other: &Self) -> Ordering {
        T::cmp(self, other)
    }
}

impl<T: fmt::Debug + ?Sized> fmt::Debug for Mut<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        T::fmt(self, f)
    }
}

impl<T: fmt::Display + ?Sized> fmt::Display for Mut<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        T::fmt(self, f)
    }
}

/// An element that is lent to code which the attribute cannot see. It costs what a copy in small memory
/// would: one read, and one write if it comes back changed.
pub struct Loan<'a, T> {
    element: Mut<'a, T>,
    before: Before<T>,
    /// Whether the borrower is known to write, even if the value stays the same.
    is_written: bool,
    line: Line,
}

impl<'a, T> Loan<'a, T> {
    #[inline]
    pub(crate) fn new(element: Mut<'a, T>, is_written: bool, line: Line) -> Self {
        Self { before: Before::of(observer::read::<T>(element.element, line), 0), element, is_written, line }
    }

    #[inline]
    pub(crate) fn element(&mut self) -> &mut T {
        self.element.element
    }
}

impl<T> Drop for Loan<'_, T> {
    fn drop(&mut self) {
        let (element, whole) = (&*self.element.element, 0..size_of::<T>());
        if self.is_written || !self.before.still_holds(element, &whole) {
            self.before.written(element, &whole, self.line);
        }
    }
}

impl<T> fmt::Debug for Loan<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Loan").finish_non_exhaustive()
    }
}
