//! Lets `for &x in a` stand for arrays too. The adapter has an inherent method for references, and
//! dereferences to a fallback for values.

use super::dispatch::{Dispatch, Fallback};

/// What a loop has got where its pattern is `&x`. A slice yields references, and an array values.
pub type Yielded<T> = Dispatch<T>;

impl<'a, T: ?Sized> Yielded<&'a T> {
    #[inline(always)]
    pub fn __aram_reference(&self) -> &'a T {
        self.0.0
    }
}

impl<T: Copy> Fallback<T> {
    #[inline(always)]
    pub fn __aram_reference(&self) -> &T {
        &self.0
    }
}
