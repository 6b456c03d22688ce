//! A stable merge sort: runs of half of small memory, then merges of as many as have room for a page each.
//!
//! Making the runs and each round of merges read and write every element once.

use aram_core::{Element, Error, Memory, Slice, WORD_BYTES};
use aram_macros::{Element, aram};

use crate::pages::{Appender, buffer_len};

type Less<'a, T> = &'a mut dyn FnMut(&T, &T) -> bool;

pub fn sort<T: Element, M: Memory>(values: &mut Slice<T, M>, less: Less<'_, T>) -> Result<(), Error> {
    let (memory, len) = (values.memory().clone(), values.len());
    if len < 2 || size_of::<T>() == 0 {
        return Ok(());
    }
    let run_len = |free_words: usize| (free_words * WORD_BYTES / size_of::<T>() / 2).clamp(1, len);
    if run_len(memory.small_free()) == len {
        return make_runs(None, values, len, less);
    }
    // If `values` is itself small, so is the scratch array.
    let mut scratch = memory.zeroed(len)?;
    let (mut run, width) = (run_len(memory.small_free()), buffer_len::<T>(memory.model()));
    let buffer_bytes = width * size_of::<T>();
    let ways = (memory.small_free() * WORD_BYTES).saturating_sub(buffer_bytes)
        / (buffer_bytes + 2 * size_of::<Cursor>());
    let rounds = (len.div_ceil(run) - 1).checked_ilog(ways.max(2)).map_or(0, |log| log + 1);
    // The runs start in whichever array lets the last round end in `values`.
    let (mut source, mut target) = (values, &mut *scratch);
    if rounds % 2 == 0 {
        make_runs(None, source, run, less)?;
    } else {
        make_runs(Some(source), target, run, less)?;
        (source, target) = (target, source);
    }
    for _ in 0..rounds {
        let merged = run.saturating_mul(ways.max(2));
        for (runs, mut output) in source.chunks(merged).zip(target.chunks_mut(merged)) {
            match ways {
                0..=2 => merge_two(&runs, run.min(runs.len()), &mut output, less),
                _ => merge_many(&runs, run, &mut output, less)?,
            }
        }
        (source, target, run) = (target, source, merged);
    }
    Ok(())
}

/// Fills `target` with sorted runs of `source`, or else of itself.
fn make_runs<T: Element, M: Memory>(
    source: Option<&Slice<T, M>>,
    target: &mut Slice<T, M>,
    run: usize,
    less: Less<'_, T>,
) -> Result<(), Error> {
    if run == 1 {
        source.inspect(|source| target.copy_from(source));
        return Ok(());
    }
    let (mut first, mut second) = (target.memory().small(run)?, target.memory().small(run)?);
    for start in (0..target.len()).step_by(run) {
        let range = start..target.len().min(start + run);
        first.truncate(range.len());
        second.truncate(range.len());
        first.copy_from(&source.unwrap_or(target).view(range.clone()));
        for width in (0..).map(|round| 1 << round).take_while(|&width| width < range.len()) {
            for (pair, mut output) in first.chunks(2 * width).zip(second.chunks_mut(2 * width)) {
                merge_two(&pair, width.min(pair.len()), &mut output, less);
            }
            (first, second) = (second, first);
        }
        target.view_mut(range).copy_from(&first);
    }
    Ok(())
}

#[aram]
fn merge_two<T: Element, M: Memory>(
    runs: &Slice<T, M>,
    middle: usize,
    output: &mut Slice<T, M>,
    less: Less<'_, T>,
) {
    let (mut left, mut right) =
        (runs.view(..middle).into_iter().peekable(), runs.view(middle..).into_iter().peekable());
    output.fill_with(|| {
        let earlier = right.next_if(|later| left.peek().is_none_or(|earlier| less(later, earlier)));
        earlier.or_else(|| left.next()).expect("the output is as long as the runs")
    });
}

/// The next element of a run, and where the run ends. The run's buffer holds that element's stretch.
#[derive(Clone, Copy, Element)]
#[repr(C)]
struct Cursor {
    next: usize,
    end: usize,
}

#[aram]
fn merge_many<T: Element, M: Memory>(
    runs: &Slice<T, M>,
    run: usize,
    output: &mut Slice<T, M>,
    less: Less<'_, T>,
) -> Result<(), Error> {
    let (memory, count) = (runs.memory(), runs.len().div_ceil(run));
    let width = buffer_len::<T>(memory.model());
    let (mut cursors, mut heap) = (memory.small::<Cursor>(count)?, memory.small::<usize>(count)?);
    let (mut buffers, mut output) = (memory.small::<T>(count * width)?, Appender::new(output)?);
    let load = |buffers: &mut Slice<T, _>, way: usize, Cursor { next, end }| {
        let stretch = runs.view(next..end.min((next / width + 1) * width));
        buffers.view_mut(way * width + next % width..).view_mut(..stretch.len()).copy_from(&stretch);
    };
    for way in 0..count {
        cursors[way] = Cursor { next: way * run, end: runs.len().min((way + 1).saturating_mul(run)) };
        load(&mut buffers, way, cursors[way]);
        heap[way] = way;
    }
    // The heap is first built from its last parent back, and then mended at its root after each step.
    let mut parent = count / 2;
    while !heap.is_empty() {
        let head = |way: usize| buffers[way * width + cursors[way].next % width];
        let mut before =
            |a: usize, b: usize| if a < b { !less(&head(b), &head(a)) } else { less(&head(a), &head(b)) };
        let mut node = parent;
        while 2 * node + 1 < heap.len() {
            let left = 2 * node + 1;
            let child = left + usize::from(left + 1 < heap.len() && before(heap[left + 1], heap[left]));
            if before(heap[node], heap[child]) {
                break;
            }
            heap.swap(node, child);
            node = child;
        }
        if parent > 0 {
            parent -= 1;
            continue;
        }
        let way = heap[0];
        output.push(head(way));
        cursors[way].next += 1;
        if cursors[way].next == cursors[way].end {
            heap[0] = heap[heap.len() - 1];
            heap.truncate(heap.len() - 1);
        } else if cursors[way].next % width == 0 {
            load(&mut buffers, way, cursors[way]);
        }
    }
    Ok(())
}
