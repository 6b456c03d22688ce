//! Converts a value on its way to other code, if it is one of ours. Loans and patterns add their own conversions.

use core::slice;

use crate::counted::Counted;
use crate::counted::iter::{Converted, Fields, Iter};
use crate::element::{Mut, Unread};

/// A value on its way to code that wants a real `&mut T`. For all but a `Mut`, `Unchanged` has its methods.
pub struct Outgoing<V>(pub V);

impl<'a, T, const N: usize> Outgoing<Unread<'a, [T; N]>> {
    #[inline]
    pub fn __aram_row(self) -> &'a Counted<T> {
        Counted::new(self.0.element)
    }
}

impl<'a, T, const N: usize> Outgoing<Mut<'a, [T; N]>> {
    /// A row needs no loan, since it is a slice itself.
    #[inline]
    pub fn __aram_row(self) -> &'a mut Counted<T> {
        Counted::new_mut(self.0.element)
    }
}

impl<'a, T> Outgoing<Mut<'a, [T]>> {
    #[inline]
    pub fn __aram_row(self) -> &'a mut Counted<T> {
        Counted::new_mut(self.0.element)
    }
}

impl<'a, 'b, T> Outgoing<&'a mut Mut<'b, T>> {
    /// The receiver of a method that may change it.
    #[inline]
    pub fn __aram_receiver(self) -> Mut<'a, T> {
        Mut::new(self.0.element)
    }
}

impl<'a, T> Outgoing<Iter<'a, T>> {
    #[inline]
    pub fn __aram_unread(self) -> Converted<slice::Iter<'a, T>, Fields> {
        Converted::new(self.0.plain)
    }
}
