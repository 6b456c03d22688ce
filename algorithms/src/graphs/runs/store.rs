//! Sorted runs, end to end in large memory, with a heap of their heads in small memory.

use core::cmp::Ordering;

use aram_core::{Array, Element, Error, Memory, Slice, Small, words_of};
use aram_macros::Element;

use super::Plan;
use crate::{layer::heap, pages::until_page_end};

#[derive(Clone, Copy, Element)]
#[repr(C, packed)]
struct Run<E> {
    head: E,
    /// Where the entries after the head lie.
    next: u64,
    left: u32,
}

impl<E: Copy + Ord> Ord for Run<E> {
    #[inline(always)]
    fn cmp(&self, other: &Self) -> Ordering {
        { self.head }.cmp(&{ other.head })
    }
}

impl<E: Copy + Ord> PartialOrd for Run<E> {
    #[inline(always)]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<E: Copy + Ord> PartialEq for Run<E> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<E: Copy + Ord> Eq for Run<E> {}

pub(super) struct Store<E: Element, M: Memory> {
    entries: Array<E, M>,
    used: usize,
    table: Small<Run<E>, M>,
    runs: usize,
    /// The entries appended so far, not counting merges.
    pub written: u64,
}

impl<E: Element + Ord, M: Memory> Store<E, M> {
    pub fn new(memory: &M, plan: Plan) -> Result<Self, Error> {
        let entries = memory.zeroed(plan.most.saturating_add(plan.capacity).saturating_mul(2))?;
        let table = memory.small(plan.runs)?;
        Ok(Self { entries: entries.named("sorted runs"), used: 0, table, runs: 0, written: 0 })
    }

    pub fn runs(&self) -> usize {
        self.runs
    }

    pub fn len(&self) -> usize {
        self.table.as_slice()[..self.runs].iter().map(|run| run.left as usize + 1).sum()
    }

    #[inline(always)]
    pub fn least(&self) -> Option<E> {
        self.table.as_slice()[..self.runs].first().map(|run| run.head)
    }

    /// Moves the least head and what follows it, at most `share` entries, to the heap `items[..len]`.
    /// Returns the heap's new length.
    pub fn load(&mut self, items: &mut [E], len: usize, share: usize, keep: impl Fn(E) -> bool) -> usize {
        let table = &mut self.table.as_mut_slice()[..self.runs];
        let (len, ended) = load(&self.entries, table, (items, len), share, keep);
        self.runs -= usize::from(ended);
        len
    }

    /// Appends `sorted[..len]` as a run. All of `sorted` is then scratch space, to make room for the next.
    pub fn append(&mut self, sorted: &mut [E], len: usize, keep: impl Fn(E) -> bool) -> Result<(), Error> {
        self.entries.view_mut(self.used..self.used + len).copy_from_slice(&sorted[..len]);
        self.enter(sorted[0], len);
        self.written += len as u64;
        let room = (self.entries.len() - self.used).saturating_sub(2 * sorted.len());
        if self.runs < self.table.len() && room > 0 {
            return Ok(());
        }
        // Merge the shortest runs, and each next one that is no longer than they are together.
        let table = &mut self.table.as_mut_slice()[..self.runs];
        table.sort_unstable_by_key(|run| core::cmp::Reverse(run.left));
        let (mut stay, mut merged) = (self.runs, 0);
        while stay > 0 && (stay + 2 > self.runs || (table[stay - 1].left as usize) < merged) {
            (stay, merged) = (stay - 1, merged + table[stay - 1].left as usize + 1);
        }
        let (head, len) = if merged < room {
            let (old, mut new) = self.entries.split_at_mut(self.used);
            merge(&old, &mut table[stay..], &mut new, sorted, keep)
        } else {
            let mut fresh = self.entries.memory().zeroed(self.entries.len())?.named("sorted runs");
            let merged = merge(&self.entries, table, &mut fresh, sorted, keep);
            (self.entries, self.used, stay) = (fresh, 0, 0);
            merged
        };
        heap::build(&mut table[..stay], PartialOrd::lt);
        self.entries.memory().charge_small(self.runs * heap::steps(self.runs) * words_of::<Run<E>>());
        self.runs = stay;
        head.into_iter().for_each(|head| self.enter(head, len));
        Ok(())
    }

    /// Enters the `len` entries just written in the table.
    fn enter(&mut self, head: E, len: usize) {
        let run = Run { head, next: self.used as u64 + 1, left: (len - 1) as u32 };
        heap::sift_up(self.table.as_mut_slice(), self.runs, run, PartialOrd::lt);
        (self.runs, self.used) = (self.runs + 1, self.used + len);
    }
}

/// As [`Store::load`], which needs one spare item. Also returns whether the run has left the table.
fn load<E: Element + Ord, M: Memory>(
    entries: &Slice<E, M>,
    table: &mut [Run<E>],
    (items, mut len): (&mut [E], usize),
    share: usize,
    keep: impl Fn(E) -> bool,
) -> (usize, bool) {
    let Run { head, next, left } = table[0];
    let rest = entries.view(next as usize..next as usize + left as usize);
    let read = if rest.len() <= share { rest.len() } else { until_page_end(&rest, share) };
    items[len] = head;
    rest.view(..read).copy_to_slice(&mut items[len + 1..][..read]);
    let ended = read == rest.len() && read < share;
    if ended {
        heap::pop(table, PartialOrd::lt);
    } else {
        let run = Run { head: items[len + read], next: next + read as u64, left: left - read as u32 };
        heap::sift_down(table, 0, run, PartialOrd::lt);
    }
    let (start, end) = (len, len + read + usize::from(ended));
    for index in start..end {
        items[len] = items[index];
        len += usize::from(keep(items[len]));
    }
    (start..len).for_each(|index| heap::sift_up(items, index, items[index], PartialOrd::lt));
    let steps = heap::steps(table.len()) + 3 * read + (len - start) * heap::steps(len) / 2;
    entries.memory().charge_small(steps * words_of::<E>());
    (len, ended)
}

/// Merges the runs of `table` into `target`. Returns the first entry and the number written.
fn merge<E: Element + Ord, M: Memory>(
    entries: &Slice<E, M>,
    mut table: &mut [Run<E>],
    target: &mut Slice<E, M>,
    scratch: &mut [E],
    keep: impl Fn(E) -> bool,
) -> (Option<E>, usize) {
    heap::build(table, PartialOrd::lt);
    let (buffer, items) = scratch.split_at_mut((scratch.len() - table.len() - 1).div_ceil(2));
    // A run's next share is due only when none of its last is left, so the shares always fit.
    let share = (items.len() - 1) / table.len();
    let (mut first, mut written, mut len) = (None, 0, 0);
    loop {
        let (room, mut held) = (until_page_end(&target.view(written..), buffer.len()), 0);
        while held < room && (len > 0 || !table.is_empty()) {
            if table.first().is_some_and(|run| len == 0 || { run.head } < items[0]) {
                let ended;
                (len, ended) = load(entries, table, (items, len), share, &keep);
                let runs = table.len() - usize::from(ended);
                table = &mut table[..runs];
            } else {
                buffer[held] = heap::pop(&mut items[..len], PartialOrd::lt);
                (held, len) = (held + 1, len - 1);
            }
        }
        if held == 0 {
            return (first, written);
        }
        entries.memory().charge_small(held * heap::steps(items.len()) * words_of::<E>());
        target.view_mut(written..written + held).copy_from_slice(&buffer[..held]);
        (first, written) = (first.or(Some(buffer[0])), written + held);
    }
}
