//! Lets an array stand where a function copies from a plain slice.

use super::dispatch::{Dispatch, Fallback};
use crate::read_all::ReadAll;

/// The argument of `copy_from_slice` or the like. An array is read in full, and passed on as a plain slice.
pub type Source<'a, S> = Dispatch<&'a S>;

impl<'a, A: ReadAll + ?Sized> Source<'a, A> {
    #[inline(always)]
    #[track_caller]
    pub fn __aram_plain(&self) -> &'a [A::Element] {
        self.0.0.__aram_read_all()
    }
}

impl<'a, S: ?Sized> Fallback<&'a S> {
    #[inline(always)]
    pub fn __aram_plain(&self) -> &'a S {
        self.0
    }
}
