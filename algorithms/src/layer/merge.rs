//! The k-way merge: a [`Tournament`] picks the least head, and each run is read through a window.

use super::{Tournament, report_progress, tournament};
use crate::pages::Appender;
use crate::prelude::*;

/// What [`merge_evenly`] keeps for each run beside its head and its window.
pub const RUN_BYTES: usize = tournament::ENTRY_BYTES + size_of::<u64>();

/// Two lines of the processor's cache.
const PREFETCHED_BYTES: usize = 128;

/// The items of small memory that moving `block` at a time takes. One at a time takes none.
pub fn buffered(block: usize) -> usize {
    if block > 1 { block } else { 0 }
}

/// The first item of `source[rest]`, through the `slot`th window of `len` items, a power of two.
///
/// A window mirrors the aligned stretch of `source` that its run has come to, so it is filled at the start
/// of each stretch, and when it `is_new`.
#[inline(always)]
pub fn read_through<T: Element, M: Memory>(
    (windows, slot, len): (&mut SmallSlice<T, M>, usize, usize),
    source: &Slice<T, M>,
    rest: Range<usize>,
    is_new: bool,
) -> T {
    if len == 1 {
        // The processor foresees only a few streams.
        let ahead = rest.start + PREFETCHED_BYTES.div_ceil(size_of::<T>().max(1));
        source.prefetch(ahead..=ahead);
        return source[rest.start];
    }
    let offset = rest.start & (len - 1);
    let place = slot * len + offset;
    if is_new || offset == 0 {
        let count = (len - offset).min(rest.len());
        windows.view_mut(place..place + count).copy_from(&source.view(rest.start..rest.start + count));
    }
    windows[place]
}

/// One pass of a merge sort, over runs of one length that lie end to end.
#[derive(Clone, Copy)]
pub struct MergePass {
    pub run_len: usize,
    /// The runs that become one.
    pub ways: usize,
    /// The items read from a run at a time: a power of two.
    pub read_block: usize,
    pub write_block: usize,
}

/// Merges each group of runs in `items` into the same place in `output`. It is stable.
#[aram]
pub fn merge_evenly<T: Element, M: Memory>(
    items: &Slice<T, M>,
    output: &mut Slice<T, M>,
    MergePass { run_len, ways, read_block, write_block }: MergePass,
    mut less: impl FnMut(&T, &T) -> bool,
) -> Result<()> {
    let (memory, len) = (items.memory(), items.len());
    let ways = ways.min(len.div_ceil(run_len));
    let (mut tournament, mut cursors) = (Tournament::new(memory, ways)?, memory.small::<u64>(ways)?);
    let mut windows = memory.small(ways * buffered(read_block))?;
    let mut output = Appender::within(output, write_block)?;
    for start in (0..len).step_by(run_len * ways) {
        let end = len.min(start + run_len * ways);
        let (runs, run_end) = ((end - start).div_ceil(run_len), |run| end.min(start + (run + 1) * run_len));
        for run in 0..runs {
            let rest = start + run * run_len..run_end(run);
            cursors[run] = rest.start as u64;
            tournament.set_head(run, read_through((&mut windows, run, read_block), items, rest, true));
        }
        tournament.start(0..runs, |_| true, &mut less);
        while let Some((run, item)) = tournament.winner() {
            report_progress(memory, output.len(), len);
            output.push(item);
            let rest = cursors[run] as usize + 1..run_end(run);
            cursors[run] = rest.start as u64;
            let head =
                (!rest.is_empty()).then(|| read_through((&mut windows, run, read_block), items, rest, false));
            tournament.advance(run, head, &mut less);
        }
    }
    Ok(())
}
