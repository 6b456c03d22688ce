//! Picks a method by the type of a value, with a fallback for all other types.
//!
//! The compiler tries the inherent methods of [`Dispatch`] first. If none applies to the type, it dereferences to
//! [`Fallback`], which has a method of the same name.

use core::ops::Deref;

#[derive(Clone, Copy, Default)]
pub struct Dispatch<T>(pub(super) Fallback<T>);

#[derive(Clone, Copy, Default)]
pub struct Fallback<T>(pub(super) T);

impl<T> Dispatch<T> {
    #[inline(always)]
    pub fn new(value: T) -> Self {
        Self(Fallback(value))
    }
}

impl<T> Deref for Dispatch<T> {
    type Target = Fallback<T>;

    #[inline(always)]
    fn deref(&self) -> &Fallback<T> {
        &self.0
    }
}
