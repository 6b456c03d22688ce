//! Working arrays that stay in small memory if they fit, and otherwise spare the pages of large memory.

use crate::pages::Appender;
use crate::prelude::*;

/// A window reads no further ahead than this many elements, or a page.
const READ_AHEAD: usize = 1024;

/// Writes `values` from the start of `target`, and returns their number. It buffers them in what
/// small memory is free, up to a page.
pub fn append_all<T: Element, M: Memory>(
    target: &mut Slice<T, M>,
    values: impl Iterator<Item = T>,
) -> Result<usize> {
    let buffer = buffer_len::<T>(target.memory().model()).min(free_bytes(target.memory()) / size_of::<T>());
    let mut appender = Appender::within(target, buffer)?;
    appender.extend(values);
    Ok(appender.finish())
}

/// An array of zeroes that is wholly in small memory or wholly in large.
pub enum Scratch<T: Element, M: Memory> {
    Small(Small<T, M>),
    Large(Array<T, M>),
}

macro_rules! in_either {
    ($scratch:expr, |$array:ident| $body:expr) => {
        match $scratch {
            Scratch::Small($array) => $body,
            Scratch::Large($array) => $body,
        }
    };
}

impl<T: Element, M: Memory> Scratch<T, M> {
    /// It is small if it takes no more than `room` bytes.
    pub fn new(memory: &M, name: &str, len: usize, room: usize) -> Result<Self> {
        Ok(if len.saturating_mul(size_of::<T>()) <= room {
            Self::Small(memory.small(len)?)
        } else {
            Self::Large(memory.zeroed(len)?.named(name))
        })
    }

    pub fn len(&self) -> usize {
        in_either!(self, |array| array.len())
    }

    pub fn truncate(&mut self, len: usize) {
        in_either!(self, |array| array.truncate(len));
    }

    #[inline(always)]
    #[track_caller]
    pub fn get(&self, index: usize) -> T {
        in_either!(self, |array| array[index])
    }

    #[inline(always)]
    #[track_caller]
    pub fn set(&mut self, index: usize, value: T) {
        in_either!(self, |array| array.set(index, value));
    }

    /// Fills `target` with the elements from `start` on, in one transfer a page.
    #[track_caller]
    pub fn read(&self, start: usize, target: &mut [T]) {
        in_either!(self, |array| array.view(start..start + target.len()).copy_to_slice(target));
    }

    /// Writes `values` from `start` on, in one transfer a page.
    #[track_caller]
    pub fn write(&mut self, start: usize, values: &[T]) {
        in_either!(self, |array| array.view_mut(start..start + values.len()).copy_from_slice(values));
    }

    /// Moves it to small memory if it takes no more than `room` bytes.
    #[track_caller]
    pub fn into_small_within(self, room: usize) -> Result<Self> {
        match self {
            Self::Large(large) if large.len() * size_of::<T>() <= room => {
                let mut small = large.memory().small(large.len())?;
                small.copy_from(&large);
                Ok(Self::Small(small))
            }
            other => Ok(other),
        }
    }

    /// The array in large memory. Elements that are still zero cost nothing.
    #[track_caller]
    pub fn into_large(self, memory: &M, name: &str, is_set: impl Fn(T) -> bool) -> Result<Array<T, M>> {
        let small = match self {
            Self::Small(small) => small,
            Self::Large(large) => return Ok(large),
        };
        let mut large = memory.zeroed(small.len())?.named(name);
        for (index, value) in small.iter().enumerate().filter(|&(_, value)| is_set(value)) {
            large.set(index, value);
        }
        Ok(large)
    }
}

/// An array that is visited in order, of which one block at a time is in small memory. With no block
/// it is a plain large array, and with a block of its whole length it never reaches large memory.
pub struct Line<T: Element, M: Memory> {
    large: Array<T, M>,
    block: Small<T, M>,
    start: usize,
    is_dirty: bool,
    /// Nothing from here on has been written to `large`.
    written: usize,
}

impl<T: Element, M: Memory> Line<T, M> {
    /// Elements are unspecified until they are set.
    pub fn new(memory: &M, name: &str, len: usize, block: usize) -> Result<Self> {
        let large = memory.zeroed(if block < len { len } else { 0 })?.named(name);
        Ok(Self { large, block: memory.small(block.min(len))?, start: 0, is_dirty: false, written: 0 })
    }

    #[inline]
    #[track_caller]
    pub fn get(&mut self, index: usize) -> T {
        match self.place(index) {
            Some(place) => self.block[place],
            None => self.large[index],
        }
    }

    #[inline]
    #[track_caller]
    pub fn set(&mut self, index: usize, value: T) {
        match self.place(index) {
            Some(place) => self.block.set(place, value),
            None => self.large.set(index, value),
        }
        self.is_dirty = true;
    }

    #[inline]
    fn place(&mut self, index: usize) -> Option<usize> {
        if self.block.is_empty() {
            return None;
        }
        if index.wrapping_sub(self.start) >= self.block.len() {
            self.move_to(index - index % self.block.len());
        }
        Some(index - self.start)
    }

    #[inline(never)]
    fn move_to(&mut self, start: usize) {
        let (len, block) = (self.large.len(), self.block.len());
        let (old, new) = (self.start..len.min(self.start + block), start..len.min(start + block));
        if self.is_dirty {
            self.written = self.written.max(old.end);
            self.large.view_mut(old.clone()).copy_from(&self.block.view(..old.len()));
        }
        if start < self.written {
            self.block.view_mut(..new.len()).copy_from(&self.large.view(new));
        }
        (self.start, self.is_dirty) = (start, false);
    }
}

/// A slice that is read in order, either way, through a buffer that slides along it. With no buffer
/// it is the plain slice.
pub struct Window<'a, T: Element, M: Memory> {
    source: &'a Slice<T, M>,
    buffer: Small<T, M>,
    held: Range<usize>,
    /// Elements from here on will be asked for again.
    wanted: usize,
}

impl<'a, T: Element, M: Memory> Window<'a, T, M> {
    pub fn new(source: &'a Slice<T, M>, capacity: usize) -> Result<Self> {
        Ok(Self { source, buffer: source.memory().small(capacity.min(source.len()))?, held: 0..0, wanted: 0 })
    }

    /// When the buffer is full, it will keep the elements from `index` on if it can.
    pub fn keep_from(&mut self, index: usize) {
        self.wanted = index;
    }

    /// Whether going back to the first element would read it again.
    pub fn has_left_start(&self) -> bool {
        self.held.start > 0 || self.buffer.is_empty()
    }

    /// These elements, if the buffer has them now.
    #[inline(always)]
    pub fn held(&self, range: Range<usize>) -> Option<&[T]> {
        self.buffer.as_slice()[..self.held.len()]
            .get(range.start.checked_sub(self.held.start)?..range.end - self.held.start)
    }

    /// Reads all the elements into a buffer that is new, if they fit.
    pub fn whole(&mut self) -> Option<&[T]> {
        (self.buffer.len() == self.source.len()).then(|| {
            self.buffer.copy_from(self.source);
            self.held = 0..self.source.len();
            self.buffer.as_slice()
        })
    }

    #[inline(always)]
    #[track_caller]
    pub fn at(&mut self, index: usize) -> T {
        if !self.held.contains(&index) {
            if self.buffer.is_empty() {
                return self.source[index];
            }
            self.load(index);
        }
        self.buffer[index - self.held.start]
    }

    #[inline(never)]
    fn load(&mut self, index: usize) {
        let capacity = self.buffer.len();
        let step = capacity.min(READ_AHEAD.max(buffer_len::<T>(self.source.memory().model())));
        let block = index - index % step;
        if index != self.held.end {
            self.held = block..block;
        } else if self.held.len() == capacity {
            let start = if self.wanted > self.held.start { self.wanted.min(index) } else { index };
            self.buffer.as_mut_slice().copy_within(start - self.held.start.., 0);
            self.buffer.memory().charge_small(2 * (index - start) * aram_core::words_of::<T>());
            self.held.start = start;
        }
        let end = self.source.len().min(self.held.start + capacity).min(block + step);
        let loaded = self.source.view(self.held.end..end);
        self.buffer.view_mut(self.held.len()..end - self.held.start).copy_from(&loaded);
        self.held.end = end;
    }
}
