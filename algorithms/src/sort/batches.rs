//! A merge for when small memory is ample, which moves what a tournament does in a third of its time.
//!
//! Each run has a window. No key that is still to be read comes before the least of the windows' last keys. So
//! all keys up to that one are gathered, and the kernel that sorts runs puts them in order. It is stable if
//! that kernel is.

use super::{Order, Shape, small};
use crate::layer::MergePass;
use crate::prelude::*;

/// With shorter windows, searching each for its part takes longer than a tournament does.
const LEAST_WINDOW: usize = 16;
/// Larger batches leave the processor's caches.
const USUAL_BATCH_BYTES: usize = 256 << 10;

/// The keys `held` of a run are in its window, from `at` on.
#[derive(Clone, Copy, Element)]
#[repr(C)]
struct Cursor {
    at: usize,
    held: usize,
    unread: [usize; 2],
}

/// The keys in each window, if there is room for enough: for the windows, a batch, and the kernel's spare copy.
pub(super) fn window_len<T>(shape: Shape, pass: MergePass) -> Option<usize> {
    let (ways, page) =
        (pass.ways.min(shape.len.div_ceil(pass.run_len)), buffer_len::<T>(shape.machine.model));
    let machine =
        shape.machine.without(ways * size_of::<Cursor>() + 2 * page * size_of::<T>() + WORD_BYTES)?;
    // A window is topped up once it is half empty, which must then be room for a page.
    let (most, least) = (Shape { machine, ..shape }.room(0) / 3 / ways, LEAST_WINDOW.max(2 * page));
    (most >= least).then(|| (USUAL_BATCH_BYTES / size_of::<T>() / ways).max(4 * least).min(most))
}

/// A key of one run. Equal keys of earlier runs come before it, and those of later runs after.
type Mark<T> = Option<(usize, T)>;

/// Merges each group of runs in `keys` into the same place in `output`.
pub(super) fn merge<T: Element, M: Memory>(
    keys: &Slice<T, M>,
    output: &mut Slice<T, M>,
    (MergePass { run_len, ways, .. }, window): (MergePass, usize),
    order: &mut impl Order<T>,
) -> Result<()> {
    let (memory, len) = (keys.memory(), keys.len());
    let ways = ways.min(len.div_ceil(run_len));
    let (windows, cursors) = (memory.small(ways * window)?, memory.small(ways)?);
    let batch = memory.small(ways * window + buffer_len::<T>(memory.model()))?;
    let mut merge = Merge { keys, output, window, windows, cursors, batch, filled: 0, written: 0 };
    for start in (0..len).step_by(run_len * ways) {
        for run in 0..ways {
            let unread = [run, run + 1].map(|run| len.min(start + run * run_len));
            merge.cursors.set(run, Cursor { at: run * window, held: 0, unread });
        }
        while merge.step(order) {
            memory.progress(merge.written, len);
        }
    }
    Ok(())
}

struct Merge<'a, T: Element, M: Memory> {
    keys: &'a Slice<T, M>,
    output: &'a mut Slice<T, M>,
    window: usize,
    windows: Small<T, M>,
    cursors: Small<Cursor, M>,
    /// It begins with the keys that are in order, but do not yet fill a page.
    batch: Small<T, M>,
    filled: usize,
    written: usize,
}

#[aram]
impl<T: Element, M: Memory> Merge<'_, T, M> {
    /// Merges one batch, and says whether there are more.
    fn step(&mut self, order: &mut impl Order<T>) -> bool {
        let (runs, waiting) = (0..self.cursors.len(), self.filled);
        let bound = earliest(runs.clone().filter_map(|run| self.top_up(run)), order);
        let givers = runs.clone().filter(|&run| self.take(run, bound, order) > 0).count();
        if givers > 1 {
            small::sort(&mut self.batch.view_mut(waiting..self.filled), order);
        }
        self.write();
        // Where keys repeat or were in order, one run goes on alone for long, and the others need no look.
        if let (Some((lone, _)), 1) = (bound, givers) {
            let heads = runs
                .filter(|&run| self.cursors[run].held > 0)
                .map(|run| (run, self.windows[self.cursors[run].at]));
            let rival = earliest(heads, order);
            while self.top_up(lone).is_some() && self.take(lone, rival, order) > 0 {
                self.write();
            }
        }
        bound.is_some()
    }

    /// Fills a window that is half empty. Returns its last key, unless that is the run's.
    #[inline]
    fn top_up(&mut self, run: usize) -> Mark<T> {
        let Cursor { mut at, mut held, unread: [mut next, end] } = self.cursors[run];
        if 2 * held <= self.window && next < end {
            self.windows.as_mut_slice().copy_within(at..at + held, run * self.window);
            let more =
                self.keys.view(next..next + until_page_end(&self.keys.view(next..end), self.window - held));
            self.windows.view_mut(run * self.window + held..).view_mut(..more.len()).copy_from(&more);
            (at, held, next) = (run * self.window, held + more.len(), next + more.len());
            self.cursors[run] = Cursor { at, held, unread: [next, end] };
        }
        (next < end).then(|| (run, self.windows[at + held - 1]))
    }

    /// Moves a window's keys up to `bound` to the batch, and returns their number.
    #[inline]
    fn take(&mut self, run: usize, bound: Mark<T>, order: &mut impl Order<T>) -> usize {
        let Cursor { at, held, unread } = self.cursors[run];
        let keys = &self.windows.as_slice()[at..at + held];
        let taken = match bound {
            Some((other, bound)) if run < other => keys.partition_point(|key| !order.less(&bound, key)),
            Some((other, bound)) if run > other => keys.partition_point(|key| order.less(key, &bound)),
            _ => held,
        };
        self.batch.view_mut(self.filled..self.filled + taken).copy_from_slice(&keys[..taken]);
        self.cursors[run] = Cursor { at: at + taken, held: held - taken, unread };
        self.filled += taken;
        taken
    }

    /// Writes the batch up to the end of a page. Under a page of keys are left.
    fn write(&mut self) {
        let (mut rest, page) =
            (self.output.view_mut(self.written..), buffer_len::<T>(self.keys.memory().model()));
        if self.filled >= page.min(rest.len()) {
            let ready = until_page_end(&rest, self.filled).max(self.filled.saturating_sub(page - 1));
            rest.view_mut(..ready).copy_from(&self.batch.view(..ready));
            self.batch.as_mut_slice().copy_within(ready..self.filled, 0);
            (self.filled, self.written) = (self.filled - ready, self.written + ready);
        }
    }
}

/// The least of some keys that come in order of run.
fn earliest<T: Copy>(marks: impl Iterator<Item = (usize, T)>, order: &mut impl Order<T>) -> Mark<T> {
    marks.reduce(|least, mark| if order.less(&mark.1, &least.1) { mark } else { least })
}
