//! A slice in pieces. Taking a piece costs nothing.

use core::iter::FusedIterator;

use crate::{Element, Memory, Slice, View, ViewMut};

/// Where the pieces lie: `len` elements from every `step`th position, cut to `range`.
#[derive(Clone, Debug)]
struct Spans {
    pieces: core::ops::Range<usize>,
    len: usize,
    step: usize,
    /// How far the first piece starts before the slice.
    overhang: usize,
}

impl Spans {
    #[inline(always)]
    fn of(&self, piece: usize, slice_len: usize) -> core::ops::Range<usize> {
        let start = piece * self.step;
        start.saturating_sub(self.overhang)..(start.saturating_add(self.len) - self.overhang).min(slice_len)
    }
}

/// The iterator of [`Slice::chunks`], [`Slice::windows`] and their kin.
pub struct Chunks<'a, T, M> {
    slice: &'a Slice<T, M>,
    spans: Spans,
}

/// The iterator of [`Slice::chunks_mut`] and [`Slice::chunks_exact_mut`].
pub struct ChunksMut<'a, T, M> {
    rest: Option<ViewMut<'a, T, M>>,
    size: usize,
}

impl<T: Element, M: Memory> Slice<T, M> {
    /// Every run of `size` neighbours.
    ///
    /// # Panics
    /// If `size` is zero, like each method that follows.
    #[inline]
    #[track_caller]
    pub fn windows(&self, size: usize) -> Chunks<'_, T, M> {
        self.pieces(self.len().saturating_sub(positive(size) - 1), size, 1, 0)
    }

    /// Pieces of `size` elements. The last may be shorter.
    #[inline]
    #[track_caller]
    pub fn chunks(&self, size: usize) -> Chunks<'_, T, M> {
        self.pieces(self.len().div_ceil(positive(size)), size, size, 0)
    }

    /// Pieces of exactly `size` elements, without the [`remainder`](Chunks::remainder).
    #[inline]
    #[track_caller]
    pub fn chunks_exact(&self, size: usize) -> Chunks<'_, T, M> {
        self.pieces(self.len() / positive(size), size, size, 0)
    }

    /// Pieces of `size` elements from the end. The last may be shorter.
    #[inline]
    #[track_caller]
    pub fn rchunks(&self, size: usize) -> core::iter::Rev<Chunks<'_, T, M>> {
        let size = positive(size).min(self.len().max(1));
        let count = self.len().div_ceil(size);
        self.pieces(count, size, size, count * size - self.len()).rev()
    }

    /// Like [`chunks`](Self::chunks), for writing.
    #[inline]
    #[track_caller]
    pub fn chunks_mut(&mut self, size: usize) -> ChunksMut<'_, T, M> {
        ChunksMut { size: positive(size), rest: Some(self.view_mut(..)) }
    }

    /// Like [`chunks_exact`](Self::chunks_exact), for writing.
    #[inline]
    #[track_caller]
    pub fn chunks_exact_mut(&mut self, size: usize) -> ChunksMut<'_, T, M> {
        let len = self.len() - self.len() % positive(size);
        ChunksMut { size, rest: Some(self.view_mut(..len)) }
    }

    /// Reads the first element, and returns it with the others.
    #[inline]
    #[track_caller]
    pub fn split_first(&self) -> Option<(T, View<'_, T, M>)> {
        Some((self.first()?, self.view(1..)))
    }

    /// Reads the last element, and returns it with the others.
    #[inline]
    #[track_caller]
    pub fn split_last(&self) -> Option<(T, View<'_, T, M>)> {
        Some((self.last()?, self.view(..self.len() - 1)))
    }

    #[inline(always)]
    fn pieces(&self, count: usize, len: usize, step: usize, overhang: usize) -> Chunks<'_, T, M> {
        Chunks { slice: self, spans: Spans { pieces: 0..count, len, step, overhang } }
    }
}

#[inline(always)]
#[track_caller]
fn positive(size: usize) -> usize {
    assert!(size > 0, "the size of a piece must not be zero");
    size
}

impl<'a, T: Element, M: Memory> Chunks<'a, T, M> {
    /// The elements at the end that [`Slice::chunks_exact`] leaves out.
    pub fn remainder(&self) -> View<'a, T, M> {
        self.slice.view(self.slice.len() - self.slice.len() % self.spans.step..)
    }

    #[inline(always)]
    fn piece(&self, piece: usize) -> View<'a, T, M> {
        self.slice.view(self.spans.of(piece, self.slice.len()))
    }
}

impl<'a, T: Element, M: Memory> Iterator for Chunks<'a, T, M> {
    type Item = View<'a, T, M>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.spans.pieces.next().map(|piece| self.piece(piece))
    }

    #[inline]
    fn nth(&mut self, n: usize) -> Option<Self::Item> {
        self.spans.pieces.nth(n).map(|piece| self.piece(piece))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.spans.pieces.size_hint()
    }
}

impl<T: Element, M: Memory> DoubleEndedIterator for Chunks<'_, T, M> {
    #[inline]
    fn next_back(&mut self) -> Option<Self::Item> {
        self.spans.pieces.next_back().map(|piece| self.piece(piece))
    }
}

impl<T: Element, M: Memory> ExactSizeIterator for Chunks<'_, T, M> {}
impl<T: Element, M: Memory> FusedIterator for Chunks<'_, T, M> {}

impl<T, M> Clone for Chunks<'_, T, M> {
    fn clone(&self) -> Self {
        Self { slice: self.slice, spans: self.spans.clone() }
    }
}

impl<'a, T: Element, M: Memory> Iterator for ChunksMut<'a, T, M> {
    type Item = ViewMut<'a, T, M>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let rest = self.rest.take().filter(|rest| !rest.is_empty())?;
        let len = self.size.min(rest.len());
        let (first, rest) = rest.split(len);
        self.rest = Some(rest);
        Some(first)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let count = self.rest.as_ref().map_or(0, |rest| rest.len().div_ceil(self.size));
        (count, Some(count))
    }
}

impl<T: Element, M: Memory> DoubleEndedIterator for ChunksMut<'_, T, M> {
    #[inline]
    fn next_back(&mut self) -> Option<Self::Item> {
        let rest = self.rest.take().filter(|rest| !rest.is_empty())?;
        let start = (rest.len() - 1) / self.size * self.size;
        let (rest, last) = rest.split(start);
        self.rest = Some(rest);
        Some(last)
    }
}

impl<T: Element, M: Memory> ExactSizeIterator for ChunksMut<'_, T, M> {}
impl<T: Element, M: Memory> FusedIterator for ChunksMut<'_, T, M> {}
