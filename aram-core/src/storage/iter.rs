//! Iteration over an array.

use core::{iter::FusedIterator, ops::Range, panic::Location, slice};

use super::window::Home;
use crate::{Array, Element, Memory};

/// The iterator of [`Slice::iter`](crate::Slice::iter). Elements that it skips are not read.
pub struct Iter<'a, T, M> {
    elements: slice::Iter<'a, T>,
    home: &'a Home<M>,
    location: &'static Location<'static>,
}

impl<'a, T: Element, M: Memory> Iter<'a, T, M> {
    #[inline(always)]
    #[track_caller]
    pub(super) fn new(elements: &'a [T], home: &'a Home<M>) -> Self {
        Self { elements: elements.iter(), home, location: Location::caller() }
    }

    /// Itself: an array yields values already.
    #[inline(always)]
    pub fn copied(self) -> Self {
        self
    }

    /// Itself: an array yields values already.
    #[inline(always)]
    pub fn cloned(self) -> Self {
        self
    }

    #[inline(always)]
    fn read(&self, element: &T) -> T {
        self.home.report_read(slice::from_ref(element), self.location);
        *element
    }
}

impl<T: Element, M: Memory> Iterator for Iter<'_, T, M> {
    type Item = T;

    #[inline(always)]
    fn next(&mut self) -> Option<T> {
        self.elements.next().map(|element| self.read(element))
    }

    #[inline(always)]
    fn nth(&mut self, n: usize) -> Option<T> {
        self.elements.nth(n).map(|element| self.read(element))
    }

    #[inline(always)]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.elements.size_hint()
    }

    fn count(self) -> usize {
        self.elements.len()
    }

    fn last(mut self) -> Option<T> {
        self.next_back()
    }

    #[inline(always)]
    fn fold<B, F: FnMut(B, T) -> B>(self, init: B, mut step: F) -> B {
        self.elements.clone().fold(init, |state, element| step(state, self.read(element)))
    }
}

impl<T: Element, M: Memory> DoubleEndedIterator for Iter<'_, T, M> {
    #[inline(always)]
    fn next_back(&mut self) -> Option<T> {
        self.elements.next_back().map(|element| self.read(element))
    }

    #[inline(always)]
    fn nth_back(&mut self, n: usize) -> Option<T> {
        self.elements.nth_back(n).map(|element| self.read(element))
    }
}

impl<T: Element, M: Memory> ExactSizeIterator for Iter<'_, T, M> {}
impl<T: Element, M: Memory> FusedIterator for Iter<'_, T, M> {}

impl<T, M> Clone for Iter<'_, T, M> {
    fn clone(&self) -> Self {
        Self { elements: self.elements.clone(), ..*self }
    }
}

crate::__summarised!([T, M] Iter<'_, T, M>, |it| len: it.elements.len());

/// The iterator that owns an [`Array`]. It reads each element as it yields it.
pub struct IntoIter<T: Element, M: Memory> {
    array: Array<T, M>,
    indices: Range<usize>,
    location: &'static Location<'static>,
}

impl<T: Element, M: Memory> IntoIterator for Array<T, M> {
    type Item = T;
    type IntoIter = IntoIter<T, M>;

    #[track_caller]
    fn into_iter(self) -> IntoIter<T, M> {
        IntoIter { indices: 0..self.len(), array: self, location: Location::caller() }
    }
}

impl<T: Element, M: Memory> IntoIter<T, M> {
    #[inline(always)]
    fn read(&self, index: usize) -> Option<T> {
        Iter { location: self.location, ..self.array.iter() }.nth(index)
    }
}

impl<T: Element, M: Memory> Iterator for IntoIter<T, M> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        self.indices.next().and_then(|index| self.read(index))
    }

    fn nth(&mut self, n: usize) -> Option<T> {
        self.indices.nth(n).and_then(|index| self.read(index))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.indices.size_hint()
    }
}

impl<T: Element, M: Memory> DoubleEndedIterator for IntoIter<T, M> {
    fn next_back(&mut self) -> Option<T> {
        self.indices.next_back().and_then(|index| self.read(index))
    }
}

impl<T: Element, M: Memory> ExactSizeIterator for IntoIter<T, M> {}
impl<T: Element, M: Memory> FusedIterator for IntoIter<T, M> {}

crate::__summarised!([T: Element, M: Memory] IntoIter<T, M>, |it| len: it.indices.len());
