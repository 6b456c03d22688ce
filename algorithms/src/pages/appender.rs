//! Writing in order, a page at a time: each page is written once, and a whole one is never read.

use crate::layer::buffered;
use crate::prelude::*;

/// Fills a slice from its start, through a buffer in small memory. Dropping it writes what is left.
pub struct Appender<'a, T: Element, M: Memory> {
    target: &'a mut Slice<T, M>,
    tail: Tail<T, M>,
}

impl<'a, T: Element, M: Memory> Appender<'a, T, M> {
    /// An appender with a buffer of [`buffer_len`] elements.
    ///
    /// # Errors
    /// [`Error::SmallMemoryExhausted`] if the buffer does not fit.
    pub fn new(target: &'a mut Slice<T, M>) -> Result<Self> {
        let len = buffer_len::<T>(target.memory().model());
        Self::with_buffer(target, len)
    }

    /// An appender with a buffer of `len` elements, best a multiple of [`buffer_len`].
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn with_buffer(target: &'a mut Slice<T, M>, len: usize) -> Result<Self> {
        Ok(Self { tail: Tail::new(target, len.max(1))?, target })
    }

    /// Like [`with_buffer`](Self::with_buffer), but a buffer of under two elements is none, and takes no small memory.
    pub(crate) fn within(target: &'a mut Slice<T, M>, len: usize) -> Result<Self> {
        Ok(Self { tail: Tail::new(target, buffered(len))?, target })
    }

    /// Appends `value`.
    ///
    /// # Panics
    /// If the slice is full.
    #[inline]
    #[track_caller]
    pub fn push(&mut self, value: T) {
        self.tail.push(self.target, value);
    }

    /// The number of elements appended.
    pub fn len(&self) -> usize {
        self.tail.len()
    }

    /// Whether nothing has been appended.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Writes what is left, and returns the number of elements appended.
    pub fn finish(self) -> usize {
        self.len()
    }
}

impl<T: Element, M: Memory> Extend<T> for Appender<'_, T, M> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, values: I) {
        values.into_iter().for_each(|value| self.push(value));
    }
}

impl<T: Element, M: Memory> Drop for Appender<'_, T, M> {
    fn drop(&mut self) {
        self.tail.flush(self.target);
    }
}

/// The unwritten end of an array that is being filled: an [`Appender`] for a structure that owns the
/// array, and passes it to each call.
pub(crate) struct Tail<T: Element, M: Memory> {
    buffer: Small<T, M>,
    /// Elements in the target, and in the buffer.
    written: usize,
    held: usize,
    /// How many the buffer takes before it is written.
    room: usize,
}

impl<T: Element, M: Memory> Tail<T, M> {
    pub fn new(target: &Slice<T, M>, len: usize) -> Result<Self> {
        let buffer = target.memory().small(len.min(target.len()))?;
        let mut tail = Self { buffer, written: 0, held: 0, room: 0 };
        tail.measure_room(target);
        Ok(tail)
    }

    pub fn len(&self) -> usize {
        self.written + self.held
    }

    #[inline]
    #[track_caller]
    pub fn push(&mut self, target: &mut Slice<T, M>, value: T) {
        if self.buffer.is_empty() {
            self.written += 1;
            return target.set(self.written - 1, value);
        }
        assert!(self.held < self.room, "cannot append to a full slice of {} elements", target.len());
        self.buffer.set(self.held, value);
        self.held += 1;
        if self.held == self.room {
            self.flush(target);
        }
    }

    #[track_caller]
    pub fn flush(&mut self, target: &mut Slice<T, M>) {
        target.view_mut(self.written..self.len()).copy_from(&self.buffer.view(..self.held));
        (self.written, self.held) = (self.len(), 0);
        self.measure_room(target);
    }

    fn measure_room(&mut self, target: &Slice<T, M>) {
        self.room = until_page_end(&target.view(self.written..), self.buffer.len());
    }
}

summarised!([T: Element, M: Memory] Appender<'_, T, M>, |it| capacity: it.target.len());
