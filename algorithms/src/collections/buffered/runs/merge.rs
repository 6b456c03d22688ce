//! Reads runs in merged order, each through a window of up to a page in small memory.

use core::cmp::Ordering;

use aram_core::{Element, Error, Memory, Slice};
use aram_macros::Element;

use super::{Run, Runs, Scratch};
use crate::collections::buffered::heap;

/// A run's next item. Of equal items, the newest run's comes first.
#[derive(Clone, Copy, Element)]
#[repr(C, packed)]
pub(super) struct Head<T> {
    item: T,
    position: u32,
    run: u16,
}

impl<T: Copy + Ord> Ord for Head<T> {
    #[inline(always)]
    fn cmp(&self, other: &Self) -> Ordering {
        { self.item }.cmp(&{ other.item }).then_with(|| { other.run }.cmp(&{ self.run }))
    }
}

impl<T: Copy + Ord> PartialOrd for Head<T> {
    #[inline(always)]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T: Copy + Ord> PartialEq for Head<T> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<T: Copy + Ord> Eq for Head<T> {}

impl<T: Element + Ord, M: Memory> Runs<T, M> {
    /// The items in each window, if `runs` of them share room for `items`. A window of 1 is the head itself.
    fn window_for(&self, runs: usize, items: usize) -> usize {
        1 << (items / runs.max(1)).clamp(1, self.unit).ilog2()
    }

    /// How much of the room for `items` the windows of all runs would use.
    pub fn windows_len(&self, items: usize) -> usize {
        let window = self.window_for(self.table.len(), items);
        if window > 1 { window * self.table.len() } else { 0 }
    }

    /// Starts to merge the runs from `first` on, without as many leading items of each as `skip` says.
    pub fn open(&mut self, first: usize, windows: &mut Scratch<T, M>, skip: impl Fn(&Slice<T, M>) -> usize) {
        (self.first_open, self.window) = (first, self.window_for(self.table.len() - first, windows.len()));
        self.heads.set_len(0);
        for index in first..self.table.len() {
            let run = self.table[index];
            let position = run.start + skip(&self.items(run)) as u32;
            if position < run.end {
                let (head, len) = (self.read(index as u16, position, true, windows), self.heads.len());
                self.heads.set_len(len + 1);
                heap::sift_up(&mut self.heads, len, head);
            }
        }
    }

    #[inline]
    fn read(&self, index: u16, position: u32, is_first: bool, windows: &mut Scratch<T, M>) -> Head<T> {
        let (run, at) = (self.table[usize::from(index)], position as usize);
        let segment = &self.segments[usize::from(run.segment)];
        if self.window == 1 {
            return Head { item: segment[at], position, run: index };
        }
        let offset = at & (self.window - 1);
        let slot = (usize::from(index) - self.first_open) * self.window + offset;
        if is_first || offset == 0 {
            let len = (self.window - offset).min(run.end as usize - at);
            windows.view_mut(slot..slot + len).copy_from(&segment.view(at..at + len));
        }
        Head { item: windows[slot], position, run: index }
    }

    /// The least item that the merge has not passed.
    #[inline]
    pub fn peek(&self) -> Option<T> {
        self.heads.first().map(|head| head.item)
    }

    /// Passes that item, which must exist.
    #[inline]
    pub fn advance(&mut self, windows: &mut Scratch<T, M>) {
        let (Head { position, run, .. }, mut len) = (self.heads[0], self.heads.len());
        let next = if position + 1 < self.table[usize::from(run)].end {
            self.read(run, position + 1, false, windows)
        } else {
            len -= 1;
            self.heads[len]
        };
        self.heads.set_len(len);
        if len > 0 {
            heap::replace_first(&mut self.heads, len, next);
        }
    }

    /// Passes the least item and all that it hides, and returns it with whether it is a removal.
    #[inline]
    pub fn next(&mut self, windows: &mut Scratch<T, M>) -> Option<(T, bool)> {
        let Head { item, run, .. } = self.heads.first()?;
        loop {
            self.advance(windows);
            if !self.distinct || self.peek() != Some(item) {
                return Some((item, self.table[usize::from(run)].removes()));
            }
        }
    }

    /// Ends a merge of all runs, and forgets the items that it has passed.
    pub fn drop_passed(&mut self) {
        self.table.for_each_mut(|run| run.start = run.end);
        for Head { position, run, .. } in &self.heads {
            self.table.set(run.into(), Run { start: position, ..self.table[usize::from(run)] });
        }
        let (len, ends) = (self.table.len(), self.ends);
        let newest_remains = self.table.last().is_some_and(|run| run.len() > 0);
        let mut kept = 0;
        for index in 0..len {
            self.table.set(kept, self.table[index]);
            kept += usize::from(self.table[kept].len() > 0);
        }
        self.truncate(kept);
        self.ends = ends.filter(|_| newest_remains);
    }

    /// Replaces the runs from `first` on by one of items, and one of the removals that older runs need.
    pub fn merge(&mut self, first: usize, scratch: &mut Scratch<T, M>) -> Result<(), Error> {
        let mut lens = [0, 0];
        for run in self.table.view(first..) {
            lens[usize::from(run.removes)] += if run.removes() && first == 0 { 0 } else { run.len() };
        }
        let mut run =
            Run { level: self.table[first].level.saturating_add(1), ..self.place(lens[0] + lens[1], false)? };
        let (mut stage, mut windows) =
            scratch.split_at_mut((scratch.len() / 4).max(1).next_multiple_of(self.unit));
        let merged = [false, true].map(|removes| {
            run = Run { start: run.end, removes: removes.into(), ..run };
            if lens[usize::from(removes)] > 0 {
                self.open(first, &mut windows, |_| 0);
                self.append_each(&mut run, &mut stage, |runs| {
                    core::iter::from_fn(|| runs.next(&mut windows))
                        .find(|next| next.1 == removes)
                        .map(|next| next.0)
                });
            }
            run
        });
        self.truncate(first);
        merged.into_iter().for_each(|run| self.push(run));
        Ok(())
    }
}
