//! A merge sort that is fed one element at a time, and whose last merge is an iterator.
//!
//! Elements gather in small memory, and each full buffer is sorted and written as a run. The table of
//! runs grows at the buffer's expense for as long as that puts a merge off.

use core::iter::FusedIterator;

use super::{Natural, Order, small};
use crate::layer::{Role, Runs};
use crate::prelude::*;

/// Room for so many runs, and as many elements, is the least that it works in.
const LEAST_PLACES: usize = 4;

/// Takes elements in any order, and gives them back sorted. It is not stable.
///
/// It holds the small memory that is free when it is made: give it a [`share`](Memory::share) to keep some.
/// While the elements fit there, it reads and writes nothing. Beyond that it writes each once and reads it
/// once, since the last merge is the iterator: for elements of w words, up to about M²/(4w + 7) words of
/// them, or ωM²/2B with pages of B words if that is less. Each further merge reads and writes them again.
///
/// ```
/// use aram::{prelude::*, sort::Sorter};
///
/// let memory = Counting::new(Ram::new(Model::new(1024, 10)?));
/// let mut sorter = Sorter::new(&memory)?;
/// for key in 0..50_000u64 {
///     sorter.push(key * 7919 % 50_000)?;
/// }
/// assert!(sorter.finish()?.eq(0..50_000));
/// assert_eq!(memory.counts().writes, 50_000);
///
/// let mut sorter = Sorter::by(&memory, |a: &f64, b| b.total_cmp(a))?.distinct();
/// [0.5, 2.0, 0.5].into_iter().try_for_each(|key| sorter.push(key))?;
/// assert!(sorter.finish()?.eq([2.0, 0.5]));
/// # Ok::<(), aram::Error>(())
/// ```
pub struct Sorter<T: Element, M: Memory, C = Natural> {
    /// With all the small memory that the sorter has.
    machine: Machine,
    order: C,
    is_distinct: bool,
    /// It takes up to `room` elements, and serves the merges when it is empty.
    buffer: Small<T, M>,
    held: usize,
    room: usize,
    runs: Runs<T, M>,
}

impl<T: Element + Ord, M: Memory> Sorter<T, M> {
    /// A sorter into ascending order.
    ///
    /// # Errors
    /// [`Error::SmallMemoryTooSmall`] unless 8w + 7 words are free, for elements of w words.
    pub fn new(memory: &M) -> Result<Self> {
        Self::in_order(memory, Natural)
    }
}

impl<T: Element, M: Memory, C: FnMut(&T, &T) -> Ordering> Sorter<T, M, C> {
    /// A sorter into the order of `compare`.
    ///
    /// # Errors
    /// As for [`new`](Sorter::new).
    pub fn by(memory: &M, compare: C) -> Result<Self> {
        Self::in_order(memory, compare)
    }
}

impl<T: Element, M: Memory, C: Order<T>> Sorter<T, M, C> {
    const ITEM_BYTES: usize = if size_of::<T>() == 0 { 1 } else { size_of::<T>() };
    const PLACE_BYTES: usize = Role::Queue.place_bytes(size_of::<T>());

    fn in_order(memory: &M, order: C) -> Result<Self> {
        let least_bytes = LEAST_PLACES * (Self::PLACE_BYTES + Self::ITEM_BYTES);
        memory.require_small("the sorter", least_bytes.div_ceil(WORD_BYTES))?;
        let machine = Machine::of(memory);
        let room = Self::items_beside(machine, LEAST_PLACES);
        let unit = 1 << buffer_len::<T>(machine.model).min(room / 2).ilog2();
        let (buffer, runs) = (memory.small(room)?, Runs::new(memory, Role::Queue, LEAST_PLACES, unit, room)?);
        Ok(Self { machine, order, is_distinct: false, buffer, held: 0, room, runs })
    }

    fn items_beside(machine: Machine, places: usize) -> usize {
        // A run holds under 2³² elements.
        ((machine.free_bytes - places * Self::PLACE_BYTES) / Self::ITEM_BYTES).min(u32::MAX as usize)
    }

    /// Past half of small memory, a larger table merges fewer elements at once. And a merge costs about ω
    /// reads a page, so windows are not made so short that a page is read in more parts than that.
    fn most_places(&self) -> usize {
        let page = buffer_len::<T>(self.machine.model) as u64;
        let window_bytes = page.div_ceil(self.machine.model.omega()) as usize * Self::ITEM_BYTES;
        self.machine.free_bytes / (2 * Self::PLACE_BYTES).max(window_bytes + Self::PLACE_BYTES)
    }

    /// Makes it give only one of each set of equal elements. Those that it drops are often never written.
    #[must_use]
    pub fn distinct(self) -> Self {
        Self { is_distinct: true, ..self }
    }

    /// Adds `element`.
    ///
    /// # Errors
    /// If large memory cannot hold a run, or a merged run would have 2³² elements. The sorter has the same
    /// elements then.
    #[inline]
    pub fn push(&mut self, element: T) -> Result<()> {
        if self.held == self.room {
            self.make_room()?;
        }
        self.buffer.set(self.held, element);
        self.held += 1;
        Ok(())
    }

    /// The elements in order. The iterator keeps the small memory, and writes nothing.
    ///
    /// # Errors
    /// If large memory cannot hold the last run.
    pub fn finish(mut self) -> Result<Sorted<T, M, C>> {
        self.sort_held();
        if !self.runs.table().is_empty() {
            self.write_held()?;
            self.runs.open(0, &mut self.buffer, |_| 0, |a, b| self.order.less(a, b));
        }
        Ok(Sorted { left: self.held + self.runs.item_count(), sorter: self })
    }

    fn sort_held(&mut self) {
        small::sort(&mut self.buffer.view_mut(..self.held), &mut self.order);
        if self.is_distinct && self.held > 0 {
            let mut last = 0;
            for index in 1..self.held {
                let element = self.buffer[index];
                if self.order.less(&self.buffer[last], &element) {
                    last += 1;
                    self.buffer.set(last, element);
                }
            }
            self.held = last + 1;
        }
    }

    fn write_held(&mut self) -> Result<()> {
        if self.held > 0 {
            self.runs.add_slice(&self.buffer.view(..self.held), |a, b| self.order.less(a, b))?;
            self.held = 0;
        }
        Ok(())
    }

    /// Leaves room in the buffer, and a free place in the table.
    #[cold]
    fn make_room(&mut self) -> Result<()> {
        self.sort_held();
        if 2 * self.held < self.room {
            return Ok(());
        }
        self.write_held()?;
        // Should a step fail, the next push comes here again.
        self.room = 0;
        let (memory, places) = (self.runs.memory().clone(), self.runs.table().len());
        if places == self.runs.places() && places < self.most_places() {
            // The buffer gives way, so that both tables fit for a moment.
            self.buffer = memory.small(0)?;
            self.runs.grow((places + places / 2).min(self.most_places()))?;
        }
        if self.buffer.is_empty() {
            self.buffer = memory.small(Self::items_beside(self.machine, self.runs.places()))?;
        }
        self.runs.make_room(&mut self.buffer, |_| true, |a, b| self.order.less(a, b))?;
        // Runs of whole pages write no page twice.
        let (len, unit) = (self.buffer.len(), self.runs.unit());
        self.room = if len < unit { len } else { len - len % unit };
        Ok(())
    }
}

/// The elements of a [`Sorter`], in order.
pub struct Sorted<T: Element, M: Memory, C = Natural> {
    sorter: Sorter<T, M, C>,
    /// How many are still to be read, repeats included.
    left: usize,
}

impl<T: Element, M: Memory, C: Order<T>> Iterator for Sorted<T, M, C> {
    type Item = T;

    #[inline]
    fn next(&mut self) -> Option<T> {
        let Sorter { order, is_distinct, buffer, held, runs, .. } = &mut self.sorter;
        loop {
            self.left = self.left.checked_sub(1)?;
            if *held > 0 {
                return Some(buffer[*held - self.left - 1]);
            }
            let (element, _) = runs.advance(buffer, |a, b| order.less(a, b))?;
            if !*is_distinct || runs.peek().is_none_or(|next| order.less(&element, &next)) {
                return Some(element);
            }
        }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (if self.sorter.is_distinct { self.left.min(1) } else { self.left }, Some(self.left))
    }
}

impl<T: Element, M: Memory, C: Order<T>> FusedIterator for Sorted<T, M, C> {}

summarised!([T: Element, M: Memory, C] Sorter<T, M, C>, |it| runs: it.runs.table().len());

summarised!([T: Element, M: Memory, C] Sorted<T, M, C>, |it| left: it.left);
