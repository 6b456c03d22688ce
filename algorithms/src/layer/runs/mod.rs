//! Sorted runs in large memory, oldest first, with a table of them in small memory.
//!
//! A run is written once, in order, and never changed. Items that all come after the newest run, or all
//! before it, only lengthen it. When the table is full, the runs that have been merged least often are
//! merged into one. With k places, an item is then written at most t times until about C(k + t − 1, t)
//! runs have come.
//!
//! The order is a `less` that each call is given, and must always be the same.

mod merge;
mod space;
#[cfg(test)]
mod tests;

use alloc::vec::Vec;

use super::{ENTRY_BYTES, Tournament};
use crate::prelude::*;

/// What the runs are for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// Reading an item removes it. The head of each run stays in small memory, so opening the runs reads
    /// only to fill windows.
    Queue,
    /// Items stay when they are read, and one hides equal ones in older runs.
    Map,
}

impl Role {
    /// The small memory that each place in the table takes.
    pub const fn place_bytes(self, item_bytes: usize) -> usize {
        let cursor = if matches!(self, Self::Map) { size_of::<u32>() } else { 0 };
        size_of::<Run>() + ENTRY_BYTES + cursor + item_bytes
    }
}

/// How often an item is written, on average, once `runs` of one length have come to a table of `places`.
pub fn times_written(runs: f64, places: usize) -> f64 {
    // `absorbed` is C(k + t − 1, t). That many runs are still written only t times; the others, once more.
    let (mut absorbed, mut t, mut times) = (places as f64, 1.0, 1.0);
    while absorbed < runs {
        times += 1.0 - absorbed / runs;
        (absorbed, t) = (absorbed * (places as f64 + t) / (t + 1.0), t + 1.0);
    }
    times
}

/// Where a merge should start, in a full table whose runs have been through `level` merges each. It takes
/// `least` runs, and all others of the level of the oldest of those.
pub fn first_to_merge(runs: usize, least: usize, level: impl Fn(usize) -> u16) -> usize {
    (0..runs - least).rfind(|&index| level(index) > level(runs - least)).map_or(0, |index| index + 1)
}

#[derive(Clone, Copy, Element)]
#[repr(C, packed)]
pub struct Run {
    start: u32,
    end: u32,
    /// From the lowest bit: whether it removes, its segment, and its level.
    tag: u16,
}

impl Run {
    const SEGMENTS: usize = 64;
    const LEVELS: u16 = 512;

    fn empty(segment: usize, start: usize) -> Self {
        Self { start: start as u32, end: start as u32, tag: (segment as u16) << 1 }
    }

    fn with(self, level: u16, removes: bool) -> Self {
        let above = level.min(Self::LEVELS - 1) * Self::SEGMENTS as u16 + self.segment() as u16;
        Self { tag: above << 1 | u16::from(removes), ..self }
    }

    pub fn len(self) -> usize {
        (self.end - self.start) as usize
    }

    /// Whether its items only cancel equal ones in older runs.
    pub fn removes(self) -> bool {
        self.tag & 1 == 1
    }

    fn segment(self) -> usize {
        usize::from(self.tag >> 1) % Self::SEGMENTS
    }

    /// How many merges made it. It never rises from one run of the table to the next.
    fn level(self) -> u16 {
        (self.tag >> 1) / Self::SEGMENTS as u16
    }
}

pub struct Runs<T: Element, M: Memory> {
    memory: M,
    role: Role,
    /// Each is as long as all before it, so there are few.
    segments: Vec<Array<T, M>>,
    first_segment: usize,
    table: Small<Run, M>,
    /// Runs start at multiples of this, and move in such pieces. It is a power of two.
    unit: usize,
    /// The first and last items of the newest run, if that may be lengthened.
    ends: Option<(T, T)>,
    /// The first run that has changed since the last [`take_changed`](Self::take_changed).
    changed: Option<usize>,
    /// The merge under way. A run's slot in it is its place in the table.
    tournament: Tournament<T, M>,
    /// Where the head of each of a map's runs lies. That of a queue's run is its start.
    cursors: Small<u32, M>,
    /// The run that has the first window, and the items in each window.
    first_open: usize,
    window: usize,
}

impl<T: Element, M: Memory> Runs<T, M> {
    /// No runs, with a table of `places`: at least two for a queue, and three for a map. Large memory is
    /// taken as it is needed, at first for `first_segment` items.
    pub fn new(memory: &M, role: Role, places: usize, unit: usize, first_segment: usize) -> Result<Self> {
        let mut table = memory.small(places)?;
        table.set_len(0);
        Ok(Self {
            memory: memory.clone(),
            role,
            segments: Vec::new(),
            first_segment,
            table,
            unit,
            ends: None,
            changed: None,
            tournament: Tournament::new(memory, places)?,
            cursors: memory.small(if role == Role::Map { places } else { 0 })?,
            first_open: 0,
            window: 1,
        })
    }

    pub fn memory(&self) -> &M {
        &self.memory
    }

    pub fn table(&self) -> &SmallSlice<Run, M> {
        &self.table
    }

    pub fn places(&self) -> usize {
        self.table.capacity()
    }

    /// Gives a queue a larger table. It must then be opened again.
    pub fn grow(&mut self, places: usize) -> Result<()> {
        let mut grown = Self::new(&self.memory, self.role, places, self.unit, self.first_segment)?;
        self.table.iter().enumerate().for_each(|(index, run)| grown.push(run, self.tournament.head(index)));
        (self.table, self.tournament) = (grown.table, grown.tournament);
        Ok(())
    }

    pub fn unit(&self) -> usize {
        self.unit
    }

    /// The items in all runs.
    pub fn item_count(&self) -> usize {
        self.table.iter().map(Run::len).sum()
    }

    #[inline]
    pub fn items(&self, run: Run) -> View<'_, T, M> {
        self.segments[run.segment()].view(run.start as usize..run.end as usize)
    }

    pub fn take_changed(&mut self) -> Option<usize> {
        self.changed.take()
    }

    /// Forgets the runs from `len` on.
    pub fn truncate(&mut self, len: usize) {
        self.table.truncate(len);
        (self.ends, self.changed) = (None, Some(self.changed.map_or(len, |changed| changed.min(len))));
    }

    fn push(&mut self, run: Run, head: T) {
        let index = self.table.len();
        self.table.__push(run);
        self.tournament.set_head(index, head);
        self.changed.get_or_insert(index);
    }

    /// Adds `sorted`, which is not empty. The table must have room.
    pub fn add_slice(&mut self, sorted: &SmallSlice<T, M>, less: impl FnMut(&T, &T) -> bool) -> Result<()> {
        let ends = (sorted[0], sorted[sorted.len() - 1]);
        self.add(ends, sorted.len(), false, less, |runs, run| runs.append(run, sorted))
    }

    /// Adds `len` items that ascend from `first` to `last`, which `write` appends to the run that it is
    /// given. The table must have room.
    pub fn add(
        &mut self,
        (first, last): (T, T),
        len: usize,
        removes: bool,
        mut less: impl FnMut(&T, &T) -> bool,
        write: impl FnOnce(&mut Self, &mut Run),
    ) -> Result<()> {
        // One run of a map cannot hold an item twice.
        let mut precedes = |a: T, b: T| if self.role == Role::Map { less(&a, &b) } else { !less(&b, &a) };
        let newest = self.table.last().filter(|run| run.removes() == removes).zip(self.ends);
        let ascends = newest.is_some_and(|(_, ends)| precedes(ends.1, first));
        let descends = !ascends && newest.is_some_and(|(_, ends)| precedes(last, ends.0));
        let beside = newest.filter(|_| ascends || descends).and_then(|(old, ends)| {
            let start = if ascends { old.end } else { old.start.checked_sub(u32::try_from(len).ok()?)? };
            self.is_free(old.segment(), start as usize, len).then_some((start, old, ends))
        });
        let mut run = match beside {
            Some((start, old, _)) => Run { start, end: start, ..old },
            None => self.place(len, descends)?.with(0, removes),
        };
        write(self, &mut run);
        let (mut ends, mut head) = ((first, last), first);
        if let Some((_, old, old_ends)) = beside {
            let index = self.table.len() - 1;
            if ascends {
                (run.start, ends.0, head) = (old.start, old_ends.0, self.tournament.head(index));
            } else {
                (run.end, ends.1) = (old.end, old_ends.1);
            }
            self.truncate(index);
        }
        self.push(run, head);
        self.ends = Some(ends);
        Ok(())
    }

    fn append(&mut self, run: &mut Run, items: &SmallSlice<T, M>) {
        let (start, end) = (run.end as usize, run.end as usize + items.len());
        self.segments[run.segment()].view_mut(start..end).copy_from(items);
        run.end = end as u32;
    }

    /// Appends all that `next` yields, through `stage`, in pieces that end where a page does.
    pub fn append_each(
        &mut self,
        run: &mut Run,
        stage: &mut SmallSlice<T, M>,
        mut next: impl FnMut(&mut Self) -> Option<T>,
    ) {
        loop {
            let rest = self.segments[run.segment()].view(run.end as usize..);
            let (room, mut held) = (until_page_end(&rest, stage.len()).max(1), 0);
            while held < room
                && let Some(item) = next(self)
            {
                stage.set(held, item);
                held += 1;
            }
            self.append(run, &stage.view(..held));
            if held < room {
                return;
            }
        }
    }
}
