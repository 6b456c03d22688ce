//! A slice in pieces. Taking a piece costs nothing.

use core::{iter::FusedIterator, mem};

use crate::{Element, Memory, Slice, View, ViewMut, storage::Home};

/// Which piece may be shorter than the others. It is a constant once a loop is inlined, and the loop is then std's.
#[derive(Clone, Copy, PartialEq)]
enum Short {
    Neither,
    First,
    Last,
}

/// The iterator of [`Slice::chunks`], [`Slice::windows`] and their variants.
pub struct Chunks<'a, T, M> {
    /// What the pieces to come cover.
    rest: &'a [T],
    whole: &'a [T],
    home: &'a Home<M>,
    size: usize,
    /// The distance between pieces: `size`, or 1 for windows.
    step: usize,
    short: Short,
}

/// The iterator of [`Slice::chunks_mut`] and [`Slice::chunks_exact_mut`].
pub struct ChunksMut<'a, T, M> {
    rest: &'a mut [T],
    home: &'a Home<M>,
    size: usize,
    short: Short,
}

impl<T: Element, M: Memory> Slice<T, M> {
    /// Every run of `size` neighbours.
    ///
    /// # Panics
    /// If `size` is zero, like each method that follows.
    #[inline]
    #[track_caller]
    pub fn windows(&self, size: usize) -> Chunks<'_, T, M> {
        self.pieces(self.len(), positive(size), 1, Short::Neither)
    }

    /// Pieces of `size` elements. The last may be shorter.
    #[inline]
    #[track_caller]
    pub fn chunks(&self, size: usize) -> Chunks<'_, T, M> {
        self.pieces(self.len(), positive(size), size, Short::Last)
    }

    /// Pieces of exactly `size` elements, without the [`remainder`](Chunks::remainder).
    #[inline]
    #[track_caller]
    pub fn chunks_exact(&self, size: usize) -> Chunks<'_, T, M> {
        self.pieces(self.len() - self.len() % positive(size), size, size, Short::Neither)
    }

    /// Pieces of `size` elements from the end. The last may be shorter.
    #[inline]
    #[track_caller]
    pub fn rchunks(&self, size: usize) -> core::iter::Rev<Chunks<'_, T, M>> {
        self.pieces(self.len(), positive(size), size, Short::First).rev()
    }

    /// Like [`chunks`](Self::chunks), for writing.
    #[inline]
    #[track_caller]
    pub fn chunks_mut(&mut self, size: usize) -> ChunksMut<'_, T, M> {
        let (rest, home) = self.window_mut().uncounted_mut();
        ChunksMut { rest, home, size: positive(size), short: Short::Last }
    }

    /// Like [`chunks_exact`](Self::chunks_exact), for writing.
    #[inline]
    #[track_caller]
    pub fn chunks_exact_mut(&mut self, size: usize) -> ChunksMut<'_, T, M> {
        let len = self.len() - self.len() % positive(size);
        let (whole, home) = self.window_mut().uncounted_mut();
        ChunksMut { rest: &mut whole[..len], home, size, short: Short::Neither }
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
    fn pieces(&self, covered: usize, size: usize, step: usize, short: Short) -> Chunks<'_, T, M> {
        let (whole, home) = (self.window().uncounted(), self.window().home());
        Chunks { rest: &whole[..covered], whole, home, size, step, short }
    }
}

#[inline(always)]
#[track_caller]
fn positive(size: usize) -> usize {
    assert!(size > 0, "the size of a piece must not be zero");
    size
}

/// The length of the piece at one end of `len` elements, if there is one. `end` names that end.
#[inline(always)]
fn piece_len(len: usize, size: usize, short: Short, end: Short) -> Option<usize> {
    match short {
        Short::Neither => (len >= size).then_some(size),
        _ if len == 0 => None,
        _ if short == end => Some((len - 1) % size + 1),
        _ => Some(size.min(len)),
    }
}

impl<'a, T: Element, M: Memory> Chunks<'a, T, M> {
    /// The elements at the end that [`Slice::chunks_exact`] leaves out.
    pub fn remainder(&self) -> View<'a, T, M> {
        View::of(&self.whole[self.whole.len() - self.whole.len() % self.step..], self.home)
    }
}

impl<'a, T: Element, M: Memory> Iterator for Chunks<'a, T, M> {
    type Item = View<'a, T, M>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let len = piece_len(self.rest.len(), self.size, self.short, Short::First)?;
        let piece = &self.rest[..len];
        self.rest = &self.rest[self.step.min(len)..];
        Some(View::of(piece, self.home))
    }

    #[inline]
    fn nth(&mut self, n: usize) -> Option<Self::Item> {
        if n > 0 {
            self.next()?;
            self.rest = self.rest.get((n - 1).saturating_mul(self.step)..).unwrap_or_default();
        }
        self.next()
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        let count = self.rest.len().saturating_sub(self.size - self.step).div_ceil(self.step);
        (count, Some(count))
    }
}

impl<T: Element, M: Memory> DoubleEndedIterator for Chunks<'_, T, M> {
    #[inline]
    fn next_back(&mut self) -> Option<Self::Item> {
        let len = piece_len(self.rest.len(), self.size, self.short, Short::Last)?;
        let piece = &self.rest[self.rest.len() - len..];
        self.rest = &self.rest[..self.rest.len() - self.step.min(len)];
        Some(View::of(piece, self.home))
    }
}

impl<T: Element, M: Memory> ExactSizeIterator for Chunks<'_, T, M> {}
impl<T: Element, M: Memory> FusedIterator for Chunks<'_, T, M> {}

impl<T, M> Clone for Chunks<'_, T, M> {
    fn clone(&self) -> Self {
        Self { ..*self }
    }
}

crate::__summarised!([T, M] Chunks<'_, T, M>, |it| size: it.size);

impl<'a, T: Element, M: Memory> Iterator for ChunksMut<'a, T, M> {
    type Item = ViewMut<'a, T, M>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let len = piece_len(self.rest.len(), self.size, self.short, Short::First)?;
        let (piece, rest) = mem::take(&mut self.rest).split_at_mut(len);
        self.rest = rest;
        Some(ViewMut::of(piece, self.home))
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        let count = self.rest.len().div_ceil(self.size);
        (count, Some(count))
    }
}

impl<T: Element, M: Memory> DoubleEndedIterator for ChunksMut<'_, T, M> {
    #[inline]
    fn next_back(&mut self) -> Option<Self::Item> {
        let start = self.rest.len() - piece_len(self.rest.len(), self.size, self.short, Short::Last)?;
        let (rest, piece) = mem::take(&mut self.rest).split_at_mut(start);
        self.rest = rest;
        Some(ViewMut::of(piece, self.home))
    }
}

impl<T: Element, M: Memory> ExactSizeIterator for ChunksMut<'_, T, M> {}
impl<T: Element, M: Memory> FusedIterator for ChunksMut<'_, T, M> {}

crate::__summarised!([T, M] ChunksMut<'_, T, M>, |it| size: it.size);
