//! Lets an array stand where a function copies from a plain slice.

use core::ops::Deref;

/// An array, or a reference to one.
pub trait ReadAll {
    type Element;

    /// The elements, at the cost of reading them.
    fn __aram_read_all(&self) -> &[Self::Element];
}

macro_rules! references {
    ($($reference:ty),*) => {$(
        impl<A: ReadAll + ?Sized> ReadAll for $reference {
            type Element = A::Element;

            #[inline(always)]
            #[track_caller]
            fn __aram_read_all(&self) -> &[A::Element] {
                A::__aram_read_all(self)
            }
        }
    )*};
}

references!(&A, &mut A);

/// The argument of `copy_from_slice` or the like. An array is read in full, and passed on as a plain slice.
pub struct Source<'a, S: ?Sized>(OtherSource<'a, S>);

pub struct OtherSource<'a, S: ?Sized>(&'a S);

impl<'a, S: ?Sized> Source<'a, S> {
    #[inline(always)]
    pub fn new(source: &'a S) -> Self {
        Self(OtherSource(source))
    }
}

impl<'a, A: ReadAll + ?Sized> Source<'a, A> {
    #[inline(always)]
    #[track_caller]
    pub fn __aram_plain(&self) -> &'a [A::Element] {
        self.0.0.__aram_read_all()
    }
}

impl<'a, S: ?Sized> Deref for Source<'a, S> {
    type Target = OtherSource<'a, S>;

    #[inline(always)]
    fn deref(&self) -> &OtherSource<'a, S> {
        &self.0
    }
}

impl<'a, S: ?Sized> OtherSource<'a, S> {
    #[inline(always)]
    pub fn __aram_plain(&self) -> &'a S {
        self.0
    }
}
