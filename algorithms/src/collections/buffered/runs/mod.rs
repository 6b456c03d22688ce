//! Sorted runs in large memory, oldest first, with a table of them in small memory.
//!
//! A run is written once, in order, and never changed. Items that all come after the newest run, or all
//! before it, only lengthen it. When the table is full, the runs that have been merged least often are
//! merged into one. With k places, an item is then written at most t times until about C(k + t − 1, t)
//! runs have come.

mod merge;
mod plan;
mod space;

use alloc::vec::Vec;

use aram_core::{Array, Element, Error, Memory, Slice, Small, SmallMemory, View};
use aram_macros::Element;
use merge::Head;
pub(in crate::collections) use plan::Plan;

/// Small memory that the collection lends.
pub(super) type Scratch<T, M> = Slice<T, SmallMemory<M>>;

#[derive(Clone, Copy, Default, Element)]
#[repr(C)]
pub(super) struct Run {
    start: u32,
    end: u32,
    /// How many merges made it. It never rises from one run of the table to the next.
    level: u16,
    segment: u8,
    /// 1 if its items only cancel equal ones in older runs.
    removes: u8,
}

impl Run {
    #[inline]
    pub fn len(self) -> usize {
        (self.end - self.start) as usize
    }

    #[inline]
    pub fn removes(self) -> bool {
        self.removes == 1
    }
}

/// The small memory that each place in the table takes.
pub(super) const fn bytes_a_run<T>() -> usize {
    size_of::<Run>() + size_of::<Head<T>>()
}

pub(super) struct Runs<T: Element, M: Memory> {
    memory: M,
    /// Each is as long as all before it, so there are few.
    segments: Vec<Array<T, M>>,
    table: Small<Run, M>,
    /// Runs start at multiples of this, and move in such pieces.
    unit: usize,
    /// Whether an item hides equal ones in older runs.
    distinct: bool,
    /// The first and last items of the newest run, if that may be lengthened.
    ends: Option<(T, T)>,
    /// The first run that has changed since the last [`take_changed`](Self::take_changed).
    changed: Option<usize>,
    /// The merge under way: a heap of next items, its first run, and the items in each run's window.
    heads: Small<Head<T>, M>,
    first_open: usize,
    window: usize,
}

impl<T: Element + Ord, M: Memory> Runs<T, M> {
    pub fn new(memory: &M, plan: Plan, distinct: bool) -> Result<Self, Error> {
        let (mut table, mut heads) = (memory.small(plan.runs)?, memory.small(plan.runs)?);
        table.set_len(0);
        heads.set_len(0);
        Ok(Self {
            memory: memory.clone(),
            segments: Vec::new(),
            table,
            unit: plan.unit,
            distinct,
            ends: None,
            changed: None,
            heads,
            first_open: 0,
            window: 1,
        })
    }

    pub fn memory(&self) -> &M {
        &self.memory
    }

    pub fn table(&self) -> &Scratch<Run, M> {
        &self.table
    }

    pub fn unit(&self) -> usize {
        self.unit
    }

    #[inline]
    pub fn items(&self, run: Run) -> View<'_, T, M> {
        self.segments[usize::from(run.segment)].view(run.start as usize..run.end as usize)
    }

    #[inline]
    pub fn take_changed(&mut self) -> Option<usize> {
        self.changed.take()
    }

    /// Forgets the runs from `len` on.
    pub fn truncate(&mut self, len: usize) {
        self.table.truncate(len);
        (self.ends, self.changed) = (None, Some(self.changed.map_or(len, |changed| changed.min(len))));
    }

    fn push(&mut self, run: Run) {
        if run.len() > 0 {
            let index = self.table.len();
            self.table.set_len(index + 1);
            self.table.set(index, run);
            self.changed.get_or_insert(index);
        }
    }

    /// Merges runs until the table has room for `more`.
    pub fn make_room(&mut self, more: usize, scratch: &mut Scratch<T, M>) -> Result<(), Error> {
        while self.table.len() + more > self.table.capacity() {
            // Where items hide others a merge may leave two runs, so it must take three.
            let level = self.table[self.table.len() - 2 - usize::from(self.distinct)].level;
            self.merge(self.table.partition_point(|run| run.level > level), scratch)?;
        }
        Ok(())
    }

    /// Adds `len` items that ascend from `first` to `last`, which `write` appends to the run that it is
    /// given. The table must have room.
    pub fn add(
        &mut self,
        (first, last): (T, T),
        len: usize,
        removes: bool,
        write: impl FnOnce(&mut Self, &mut Run),
    ) -> Result<(), Error> {
        let precedes = |a: T, b: T| if self.distinct { a < b } else { a <= b };
        let newest = self.table.last().filter(|run| run.removes() == removes).zip(self.ends);
        let ascends = newest.is_some_and(|(_, ends)| precedes(ends.1, first));
        let descends = !ascends && newest.is_some_and(|(_, ends)| precedes(last, ends.0));
        let beside = newest.filter(|_| ascends || descends).and_then(|(old, ends)| {
            let start = if ascends { old.end } else { old.start.checked_sub(u32::try_from(len).ok()?)? };
            self.is_free(old.segment, start as usize, len).then_some((
                Run { start, end: start, ..old },
                old,
                ends,
            ))
        });
        let mut run = match beside {
            Some((run, ..)) => run,
            None => Run { removes: removes.into(), ..self.place(len, descends)? },
        };
        write(self, &mut run);
        let mut ends = (first, last);
        if let Some((_, old, old_ends)) = beside {
            (run.start, run.end) = (run.start.min(old.start), run.end.max(old.end));
            ends = (first.min(old_ends.0), last.max(old_ends.1));
            self.truncate(self.table.len() - 1);
        }
        self.push(run);
        self.ends = Some(ends);
        Ok(())
    }

    pub fn append(&mut self, run: &mut Run, items: &Scratch<T, M>) {
        let (start, end) = (run.end as usize, run.end as usize + items.len());
        self.segments[usize::from(run.segment)].view_mut(start..end).copy_from(items);
        run.end = end as u32;
    }

    /// Appends all that `next` yields, through `stage`, in pieces that end where a page does.
    pub fn append_each(
        &mut self,
        run: &mut Run,
        stage: &mut Scratch<T, M>,
        mut next: impl FnMut(&mut Self) -> Option<T>,
    ) {
        loop {
            let (room, mut held) = (stage.len() - (run.end as usize + stage.len()) % self.unit, 0);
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
