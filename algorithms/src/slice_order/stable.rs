//! A stable merge sort: runs of half of small memory, then merges of as many as have room for a page each.
//!
//! Making the runs and each round of merges read and write every element once.

use aram_core::{Element, Error, Memory, Slice, WORD_BYTES};

use crate::{
    layer::merge::{MergePass, RUN_BYTES, buffered, merge_evenly},
    pages::buffer_len,
};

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
    let (mut run, block) = (run_len(memory.small_free()), 1 << buffer_len::<T>(memory.model()).ilog2());
    let buffer_bytes = buffered(block) * size_of::<T>();
    let ways = (memory.small_free() * WORD_BYTES).saturating_sub(buffer_bytes)
        / (buffer_bytes + size_of::<T>() + RUN_BYTES);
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
        if ways > 2 {
            let pass = MergePass { run_len: run, ways, read_block: block, write_block: block };
            merge_evenly(source, target, pass, &mut *less)?;
        } else {
            for (runs, mut output) in source.chunks(merged).zip(target.chunks_mut(merged)) {
                merge_two(&runs, run.min(runs.len()), &mut output, less);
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
