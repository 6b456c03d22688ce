//! A merge for when small memory is ample, which moves what a tournament does in a third of its time.
//!
//! Each run has a window. No key that is still to be read comes before the least of the windows' last keys. So
//! all keys up to that one are gathered, and the kernel that sorts runs puts them in order. It is stable if
//! that kernel is.

use aram_core::{Element, Error, Memory, Slice, WORD_BYTES};
use aram_macros::{Element, aram};

use super::{order::Order, shape::Shape, small};
use crate::{
    layer::merge::MergePass,
    pages::{buffer_len, until_page_end},
};

/// With shorter windows, searching each for its part takes longer than a tournament does.
const LEAST_WINDOW: usize = 32;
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

/// Merges each group of runs in `keys` into the same place in `output`.
#[aram]
pub(super) fn merge<T: Element, M: Memory>(
    keys: &Slice<T, M>,
    output: &mut Slice<T, M>,
    (MergePass { run_len, ways, .. }, window): (MergePass, usize),
    order: &mut impl Order<T>,
) -> Result<(), Error> {
    let (memory, len) = (keys.memory(), keys.len());
    let ways = ways.min(len.div_ceil(run_len));
    let (mut windows, mut cursors) = (memory.small::<T>(ways * window)?, memory.small::<Cursor>(ways)?);
    // The batch begins with the keys that are in order, but do not yet fill a page.
    let (mut batch, mut waiting, mut written) =
        (memory.small::<T>(ways * window + buffer_len::<T>(memory.model()))?, 0, 0);
    for start in (0..len).step_by(run_len * ways) {
        for run in 0..ways {
            let unread = [run, run + 1].map(|run| len.min(start + run * run_len));
            cursors[run] = Cursor { at: run * window, held: 0, unread };
        }
        loop {
            // The run whose window ends first, the earliest if they tie, and the key that it ends with.
            let mut bound = None;
            for run in 0..ways {
                let Cursor { mut at, mut held, unread: [mut next, end] } = cursors[run];
                if 2 * held <= window && next < end {
                    windows.as_mut_slice().copy_within(at..at + held, run * window);
                    let more = keys.view(next..next + until_page_end(&keys.view(next..end), window - held));
                    windows.view_mut(run * window + held..).view_mut(..more.len()).copy_from(&more);
                    (at, held, next) = (run * window, held + more.len(), next + more.len());
                    cursors[run] = Cursor { at, held, unread: [next, end] };
                }
                if next < end && bound.is_none_or(|(_, key)| order.less(&windows[at + held - 1], &key)) {
                    bound = Some((run, windows[at + held - 1]));
                }
            }
            let mut filled = waiting;
            for run in 0..ways {
                let Cursor { at, held, unread } = cursors[run];
                let candidates = &windows.as_slice()[at..at + held];
                let taken = match bound {
                    Some((first, bound)) if run < first => {
                        candidates.partition_point(|key| !order.less(&bound, key))
                    }
                    Some((first, bound)) if run > first => {
                        candidates.partition_point(|key| order.less(key, &bound))
                    }
                    _ => held,
                };
                batch.view_mut(filled..filled + taken).copy_from_slice(&candidates[..taken]);
                (cursors[run], filled) =
                    (Cursor { at: at + taken, held: held - taken, unread }, filled + taken);
            }
            small::sort(&mut batch.view_mut(waiting..filled), order);
            let ready = whole_pages(&output.view(written..), filled);
            output.view_mut(written..written + ready).copy_from(&batch.view(..ready));
            batch.as_mut_slice().copy_within(ready..filled, 0);
            (waiting, written) = (filled - ready, written + ready);
            memory.progress(written, len);
            if bound.is_none() {
                break;
            }
        }
    }
    Ok(())
}

/// How many of `keys` to write to `rest` now. Under a page of them are left.
fn whole_pages<T: Element, M: Memory>(rest: &Slice<T, M>, keys: usize) -> usize {
    let page = buffer_len::<T>(rest.memory().model());
    if keys < page.min(rest.len()) {
        0
    } else {
        until_page_end(rest, keys).max(keys.saturating_sub(page - 1))
    }
}
