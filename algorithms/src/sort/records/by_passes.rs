//! Passes, a merge, or a merge of runs that each take several passes: whichever the planner picks.

use super::passes::{Emit, Passes, Reader, expected_passes, reader_bytes, sorted_in};
use super::runs::{RecordRuns, RunWriter, stage_bytes};
use super::sorter::{LEAST_WORDS, Sorter, too_long};
use super::source::Source;
use super::{Order, Summary, footprint};
use crate::layer::passes_differ;
use crate::planner::records::{Estimate, Method, choose};
use crate::prelude::*;

/// If a record is too long for passes, the reader takes this share of small memory. That is a sixth of the rest.
const LONG_READER_SHARE: usize = 7;

/// Sorts the records of `source`, and shows them to `emit` in order. It is stable.
///
/// N bytes that take p ≈ 1.2 (N + 8n)/8M batches, for n records, are read p + 1 times and never written. Once p
/// is over about ω + 1 it costs less to write sorted runs and merge them, as [`Sorter`] does, and if they are
/// too many for one merge, to make each of several passes. It takes the way with the least Q. No order of the
/// records, and no number of equal ones, makes it take more than about twice the passes.
///
/// Passes take records of up to a 64th of small memory. With a longer one it merges, and takes up to a seventh.
///
/// # Errors
/// Those of `source` and `emit`; if under 640 words of small memory are free, or large memory cannot hold a
/// run; [`Error::InvalidInput`] if a record is too long, or the source is found to have changed. All that was
/// emitted before a change is the start of the order of the records as they were.
pub fn by_passes<M: Memory>(
    memory: &M,
    source: &mut impl Source,
    order: impl Order + Clone,
    mut emit: impl FnMut(&[u8]) -> Result<()>,
) -> Result<Summary> {
    memory.require_small("the sort by passes", LEAST_WORDS + LEAST_WORDS / 4)?;
    if let Some(summary) = with_short_records(memory, source, order.clone(), &mut emit)? {
        return Ok(summary);
    }
    let longest = Machine::of(memory).free_bytes / LONG_READER_SHARE;
    merge_batches(memory, source, longest, order, &mut emit)?.ok_or_else(|| too_long(longest))
}

/// `None` if a record is too long. Nothing has been emitted then.
fn with_short_records<M: Memory>(
    memory: &M,
    source: &mut impl Source,
    order: impl Order,
    emit: Emit<'_>,
) -> Result<Option<Summary>> {
    let (machine, size) = (Machine::of(memory), source.size());
    let Some(mut estimate) = probe(memory, source)? else { return Ok(None) };
    if choose(machine, size, estimate) == Method::Passes {
        let Some(passes) = Passes::begin(memory, machine, source, 0..size)? else { return Ok(None) };
        // The first records may have been unlike the rest.
        estimate = Estimate {
            density: passes.survey.footprint as f64 / size.max(1) as f64,
            longest: passes.survey.longest,
        };
        if choose(machine, size, estimate) == Method::Passes {
            return Ok(Some(Summary { passes: passes.finish(source, &order, emit)?, ..Summary::default() }));
        }
    }
    match choose(machine, size, estimate) {
        Method::Runs(passes @ 2..) => merge_stretches(memory, source, (passes, estimate), order, emit),
        _ => merge_batches(memory, source, reader_bytes(machine), order, emit),
    }
}

/// Reads the first records, unless the input is so short that it fits whatever they are.
fn probe(memory: &impl Memory, source: &mut impl Source) -> Result<Option<Estimate>> {
    let (machine, most_dense) = (Machine::of(memory), footprint(0) as f64);
    if expected_passes(machine, most_dense * source.size() as f64, 0) == 1 {
        return Ok(Some(Estimate { density: most_dense, longest: 0 }));
    }
    let (mut reader, mut total, mut longest) = (Reader(memory.small(reader_bytes(machine))?), 0, 0);
    let read = reader.read(source, 0, |record| {
        (total, longest) = (total + footprint(record.len()), record.len().max(longest));
        Ok(())
    })?;
    Ok(read.map(|(end, _)| Estimate { density: total as f64 / end as f64, longest }))
}

/// Reads the input once, through a buffer of `reader_bytes`. `None` if a record is too long for that.
fn merge_batches<M: Memory>(
    memory: &M,
    source: &mut impl Source,
    reader_bytes: usize,
    order: impl Order,
    emit: Emit<'_>,
) -> Result<Option<Summary>> {
    let (mut reader, mut position, size) = (Reader(memory.small(reader_bytes)?), 0, source.size());
    let mut sorter = Sorter::new(memory, order)?;
    while position < size {
        memory.progress((position >> 10) as usize, (size >> 10) as usize);
        let Some((end, _)) = reader.read(source, position, |record| sorter.push(record))? else {
            return Ok(None);
        };
        position = end;
    }
    let mut sorted = sorter.finish()?;
    while let Some(record) = sorted.next_record() {
        emit(record)?;
    }
    Ok(Some(sorted.summary()))
}

/// Makes a run of each stretch that so many `passes` can sort, and merges those.
fn merge_stretches<M: Memory>(
    memory: &M,
    source: &mut impl Source,
    (passes, estimate): (u64, Estimate),
    order: impl Order,
    emit: Emit<'_>,
) -> Result<Option<Summary>> {
    let (mut runs, mut start, size) = (RecordRuns::new(memory)?, 0, source.size());
    while start < size {
        let machine = runs.machine.without(stage_bytes(runs.machine)).expect("the stage is a small share");
        let stretch_len = (sorted_in(machine, passes) / estimate.density) as u64 + 1;
        let stretch = start..size.min(start + stretch_len);
        let Some(passes) = Passes::begin(memory, machine, source, stretch)? else { return Ok(None) };
        let mut writer = RunWriter::new(memory, runs.machine, passes.survey.extent()?)?;
        start = passes.survey.end;
        let made = passes.finish(source, &order, &mut |record| {
            if !writer.takes(record) {
                return Err(passes_differ());
            }
            writer.push(record);
            Ok(())
        })?;
        runs.summary.passes = runs.summary.passes.max(made);
        runs.add(writer.finish());
        runs.make_room(&order)?;
    }
    if !runs.is_empty() {
        let mut merge = runs.merge(0, &order)?;
        while let Some(record) = merge.next(&runs, &order) {
            emit(record)?;
        }
    }
    Ok(Some(runs.summary))
}
