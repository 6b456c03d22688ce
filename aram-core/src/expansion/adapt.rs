//! Lets two idioms of plain slices stand for arrays. Each adapter has an inherent method for one kind of
//! type, and dereferences to a fallback for all others.

use core::ops::Deref;

use crate::{Element, Memory, Slice};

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
    pub fn reference(&self) -> &'a T {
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

impl<T: Element> Value<T> {
    #[inline(always)]
    pub fn reference(&self) -> &T {
        &self.0
    }
}

/// The argument of `copy_from_slice`. An array is read in full, and passed on as a plain slice.
pub struct Source<'a, S: ?Sized>(Plain<'a, S>);

pub struct Plain<'a, S: ?Sized>(&'a S);

impl<'a, S: ?Sized> Source<'a, S> {
    #[inline(always)]
    pub fn new(source: &'a S) -> Self {
        Self(Plain(source))
    }
}

impl<'a, T: Element, M: Memory> Source<'a, Slice<T, M>> {
    #[inline(always)]
    #[track_caller]
    pub fn plain(&self) -> &'a [T] {
        self.0.0.read_all()
    }
}

impl<'a, S: ?Sized> Deref for Source<'a, S> {
    type Target = Plain<'a, S>;

    #[inline(always)]
    fn deref(&self) -> &Plain<'a, S> {
        &self.0
    }
}

impl<'a, S: ?Sized> Plain<'a, S> {
    #[inline(always)]
    pub fn plain(&self) -> &'a S {
        self.0
    }
}
