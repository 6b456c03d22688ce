//! Reading the runs in merged order, and merging some of them into one.

use core::iter;

use super::{Role, Run, Runs, first_to_merge};
use crate::layer::{buffered, read_through};
use crate::prelude::*;

impl<T: Element, M: Memory> Runs<T, M> {
    /// The items in each window, if `runs` of them share room for `items`. A window of 1 is the head itself.
    fn window_for(&self, runs: usize, items: usize) -> usize {
        1 << (items / runs.max(1)).clamp(1, self.unit).ilog2()
    }

    /// How much of the room for `items` the windows of all runs would use.
    pub fn windows_len(&self, items: usize) -> usize {
        buffered(self.window_for(self.table.len(), items)) * self.table.len()
    }

    /// The position of the head of the run at `index`.
    #[inline(always)]
    fn cursor(&self, index: usize) -> u32 {
        self.cursors.get(index).unwrap_or_else(|| self.table[index].start)
    }

    #[inline(always)]
    fn set_cursor(&mut self, index: usize, position: u32) {
        match self.role {
            Role::Queue => self.table.set(index, Run { start: position, ..self.table[index] }),
            Role::Map => self.cursors.set(index, position),
        }
    }

    /// The item at a run's cursor, unless it has ended.
    #[inline(always)]
    fn read(&self, index: usize, is_new: bool, windows: &mut SmallSlice<T, M>) -> Option<T> {
        let (run, slot) = (self.table[index], index - self.first_open);
        let (segment, rest) = (&self.segments[run.segment()], self.cursor(index) as usize..run.end as usize);
        (!rest.is_empty()).then(|| read_through((windows, slot, self.window), segment, rest, is_new))
    }

    /// Starts to merge the runs from `first` on. A map leaves out as many leading items of each as `skip`
    /// says. Until the runs change, each call must be given the same `windows`, which may be empty.
    pub fn open(
        &mut self,
        first: usize,
        windows: &mut SmallSlice<T, M>,
        skip: impl Fn(&Slice<T, M>) -> usize,
        less: impl FnMut(&T, &T) -> bool,
    ) {
        let open = first..self.table.len();
        (self.first_open, self.window) = (first, self.window_for(open.len(), windows.len()));
        for index in open.clone() {
            let run = self.table[index];
            if self.role == Role::Map {
                self.set_cursor(index, run.start + skip(&self.items(run)) as u32);
            }
            if (self.role == Role::Map || self.window > 1)
                && let Some(head) = self.read(index, true, windows)
            {
                self.tournament.set_head(index, head);
            }
        }
        let (table, cursors) = (&self.table, &self.cursors);
        let has_head = |index| cursors.get(index).unwrap_or(table[index].start) < table[index].end;
        self.tournament.start(open, has_head, less);
    }

    /// The least item that the merge has not passed.
    pub fn peek(&self) -> Option<T> {
        self.tournament.winner().map(|(_, item)| item)
    }

    /// Passes that item, and returns it with its run.
    #[inline]
    pub fn advance(
        &mut self,
        windows: &mut SmallSlice<T, M>,
        less: impl FnMut(&T, &T) -> bool,
    ) -> Option<(T, Run)> {
        let (index, item) = self.tournament.winner()?;
        self.set_cursor(index, self.cursor(index) + 1);
        let head = self.read(index, false, windows);
        self.tournament.advance(index, head, less);
        Some((item, self.table[index]))
    }

    /// Passes the least item and all that it hides, and returns it with whether it is a removal.
    #[inline]
    pub fn next(
        &mut self,
        windows: &mut SmallSlice<T, M>,
        mut less: impl FnMut(&T, &T) -> bool,
    ) -> Option<(T, bool)> {
        loop {
            // Equal items come oldest first, so the last of them is the one that counts.
            let (item, run) = self.advance(windows, &mut less)?;
            if self.role == Role::Queue || self.peek().is_none_or(|next| less(&item, &next)) {
                return Some((item, run.removes()));
            }
        }
    }

    /// For a queue that is open with no windows: moves the least item and some that follow it in its run
    /// to `target`, and returns their number. That is less than the length of `target`.
    pub fn take(&mut self, target: &mut [T], less: impl FnMut(&T, &T) -> bool) -> usize {
        let Some((index, head)) = self.tournament.winner() else { return 0 };
        let (run, most) = (self.table[index], target.len() - 1);
        let rest = self.items(Run { start: run.start + 1, ..run });
        let read = until_page_end(&rest, most);
        target[0] = head;
        rest.view(..read).copy_to_slice(&mut target[1..=read]);
        // The last item read is the new head, unless the run ends there and it can be taken too.
        let has_ended = read == rest.len() && read < most;
        let taken = read + usize::from(has_ended);
        self.set_cursor(index, run.start + taken as u32);
        self.tournament.advance(index, (!has_ended).then(|| target[read]), less);
        taken
    }

    /// Forgets the runs of a queue that have ended. The others must then be opened again.
    pub fn drop_ended(&mut self) {
        let ends = self.ends.filter(|_| self.table.last().is_some_and(|run| run.len() > 0));
        let mut kept = 0;
        for index in 0..self.table.len() {
            self.table.set(kept, self.table[index]);
            self.tournament.set_head(kept, self.tournament.head(index));
            kept += usize::from(self.table[kept].len() > 0);
        }
        self.truncate(kept);
        self.ends = ends;
    }

    /// Merges runs until the table has a free place, and drops the items not to `keep` as it does.
    pub fn make_room(
        &mut self,
        scratch: &mut SmallSlice<T, M>,
        mut keep: impl FnMut(&T) -> bool,
        mut less: impl FnMut(&T, &T) -> bool,
    ) -> Result<()> {
        while self.table.len() == self.table.capacity() {
            // A map's merge may leave two runs, so it must take three.
            let least = if self.role == Role::Map { 3 } else { 2 };
            let first = first_to_merge(self.table.len(), least, |index| self.table[index].level());
            self.merge(first, scratch, &mut keep, &mut less)?;
        }
        Ok(())
    }

    /// Replaces the runs from `first` on by one of items, and one of the removals that older runs need. If
    /// there is no space for them, nothing changes.
    pub fn merge(
        &mut self,
        first: usize,
        scratch: &mut SmallSlice<T, M>,
        mut keep: impl FnMut(&T) -> bool,
        mut less: impl FnMut(&T, &T) -> bool,
    ) -> Result<()> {
        let mut lens = [0, 0];
        for run in self.table.view(first..) {
            lens[usize::from(run.removes())] += if run.removes() && first == 0 { 0 } else { run.len() };
        }
        let mut run = self.place(lens[0] + lens[1], false)?;
        let staged = (scratch.len() / 4).max(1).next_multiple_of(self.unit).min(scratch.len());
        let (mut stage, mut windows) = scratch.split_at_mut(staged);
        let merged = [false, true].map(|removes| {
            run = Run { start: run.end, ..run.with(self.table[first].level() + 1, removes) };
            let mut head = None;
            if lens[usize::from(removes)] > 0 {
                self.open(first, &mut windows, |_| 0, &mut less);
                self.append_each(&mut run, &mut stage, |runs| {
                    let mut items = iter::from_fn(|| runs.next(&mut windows, &mut less));
                    let (item, _) = items.find(|(item, kind)| *kind == removes && keep(item))?;
                    head.get_or_insert(item);
                    Some(item)
                });
            }
            Some(run).zip(head)
        });
        self.memory.charge_small((lens[0] + lens[1]) * words_of::<T>());
        self.truncate(first);
        merged.into_iter().flatten().for_each(|(run, head)| self.push(run, head));
        Ok(())
    }
}
