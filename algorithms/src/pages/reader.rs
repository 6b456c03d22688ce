//! Reading in order, a page at a time: each page is read once, whatever else is read meanwhile.

use core::iter::FusedIterator;

use crate::prelude::*;

/// An iterator over a slice, through a buffer in small memory.
pub struct Reader<'a, T: Element, M: Memory> {
    source: &'a Slice<T, M>,
    /// How much of `source` has been loaded.
    loaded: usize,
    buffer: Small<T, M>,
    next: usize,
    end: usize,
}

impl<'a, T: Element, M: Memory> Reader<'a, T, M> {
    /// A reader with a buffer of [`buffer_len`] elements.
    ///
    /// # Errors
    /// [`Error::SmallMemoryExhausted`] if the buffer does not fit.
    pub fn new(source: &'a Slice<T, M>) -> Result<Self> {
        Self::with_buffer(source, buffer_len::<T>(source.memory().model()))
    }

    /// A reader with a buffer of `len` elements, best a multiple of [`buffer_len`].
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn with_buffer(source: &'a Slice<T, M>, len: usize) -> Result<Self> {
        let buffer = source.memory().small(len.max(1).min(source.len()))?;
        Ok(Self { source, loaded: 0, buffer, next: 0, end: 0 })
    }

    /// The element that `next` will return.
    #[inline]
    pub fn peek(&mut self) -> Option<T> {
        if self.next == self.end {
            self.load();
        }
        (self.next < self.end).then(|| self.buffer[self.next])
    }

    fn load(&mut self) {
        let rest = self.source.view(self.loaded..);
        let len = until_page_end(&rest, self.buffer.len());
        self.buffer.view_mut(..len).copy_from(&rest.view(..len));
        (self.loaded, self.next, self.end) = (self.loaded + len, 0, len);
    }
}

impl<T: Element, M: Memory> Iterator for Reader<'_, T, M> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        self.peek().inspect(|_| self.next += 1)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let len = self.source.len() - self.loaded + self.end - self.next;
        (len, Some(len))
    }
}

impl<T: Element, M: Memory> ExactSizeIterator for Reader<'_, T, M> {}
impl<T: Element, M: Memory> FusedIterator for Reader<'_, T, M> {}

summarised!([T: Element, M: Memory] Reader<'_, T, M>, |it| loaded: it.loaded);
