//! Lets `for &x in a` stand for arrays too. The adapter has an inherent method for references, and
//! dereferences to a fallback for values.

use core::ops::Deref;

/// What a loop has got where its pattern is `&x`. A slice yields references, and an array values.
pub struct Yielded<T>(Value<T>);

pub struct Value<T>(T);

impl<T> Yielded<T> {
    #[inline(always)]
    pub fn new(item: T) -> Self {
        Self(Value(item))
    }
}

impl<'a, T: ?Sized> Yielded<&'a T> {
    #[inline(always)]
    pub fn __aram_reference(&self) -> &'a T {
        self.0.0
    }
}

impl<T> Deref for Yielded<T> {
    type Target = Value<T>;

    #[inline(always)]
    fn deref(&self) -> &Value<T> {
        &self.0
    }
}

impl<T: Copy> Value<T> {
    #[inline(always)]
    pub fn __aram_reference(&self) -> &T {
        &self.0
    }
}
