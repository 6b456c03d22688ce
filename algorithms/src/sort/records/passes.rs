//! Sorting a stretch of the input with no write: each pass keeps the next range of records that fits.
//!
//! The first pass counts and samples. The sample guesses where each range should end, but only speed rests on it. When a
//! batch overflows, its upper part is dropped and the range ends there, which leaves it at least about half
//! full. When one comes out less than half full, the next guess reaches twice as far. So N bytes take
//! O(N/M + log) passes whatever they are. Equal records go by their order in the input, so a range can end
//! among any number of them.

use core::hash::Hasher;

use foldhash::SharedSeed;
use foldhash::fast::FoldHasher;

use super::hints::{self, Hints, Receipt};
use super::range::{ALL_EQUALS, KeyRange};
use super::sample::Sample;
use super::source::Source;
use super::{Batch, Order, footprint};
use crate::layer::passes_differ;
use crate::prelude::*;

/// The reader, each bound and the sample take this share of small memory, or the reader a page.
const PART_SHARE: usize = 64;
/// With less, short lines would be too long.
const LEAST_PART_BYTES: usize = 128;
/// The reader takes this much at a time unless a record is longer, so as to stay in the processor's cache.
const BLOCK_BYTES: usize = 128 << 10;
/// A guess aims at this share of the batch, since an overflow costs more time than a little room.
const AIM: f64 = 0.96;
/// An overflowing batch is cut at one of so many of its records.
const PIVOTS: usize = 64;

/// Takes the sorted records.
pub type Emit<'a> = &'a mut dyn FnMut(&[u8]) -> Result<()>;

/// The length of the reader's buffer, which no record may exceed.
pub fn reader_bytes(machine: Machine) -> usize {
    (machine.free_bytes / PART_SHARE)
        .max(machine.page_bytes().min(machine.free_bytes / 16))
        .max(LEAST_PART_BYTES)
}

fn batch_bytes(machine: Machine) -> usize {
    machine.free_bytes - 3 * reader_bytes(machine) - machine.free_bytes / PART_SHARE
}

/// The passes that so many records of this footprint are expected to take.
pub fn expected_passes(machine: Machine, footprint: f64, records: u64) -> u64 {
    let batch = (batch_bytes(machine) - hints::size(machine, records).1) as f64;
    // The first pass sorts nothing unless it is the only one, and the last fills a part of a batch.
    if footprint <= batch_bytes(machine) as f64 { 1 } else { (footprint / (batch * AIM) + 2.0) as u64 }
}

/// The footprint that so many passes are expected to sort, with the hints as large as they can be.
pub fn sorted_in(machine: Machine, passes: u64) -> f64 {
    (passes - 1) as f64 * 0.87 * batch_bytes(machine) as f64 * AIM
}

/// Reads a source through a buffer.
pub struct Reader<M: Memory>(pub Small<u8, M>);

impl<M: Memory> Reader<M> {
    /// Shows `visit` the records that start at `position`, a buffer of them. Returns where they end and
    /// their bytes, or `None` if the first is too long.
    #[inline(always)]
    pub fn read(
        &mut self,
        source: &mut impl Source,
        position: u64,
        mut visit: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<Option<(u64, &[u8])>> {
        let mut len = self.0.len().min(BLOCK_BYTES);
        loop {
            let end = source.read(
                position,
                &mut self.0.as_mut_slice()[..len],
                #[inline(always)]
                |record| visit(record),
            )?;
            if end > position {
                let used = (end - position).min(len as u64) as usize;
                self.0.memory().charge_small(2 * used / WORD_BYTES);
                return Ok(Some((end, &self.0.as_slice()[..used])));
            } else if len == self.0.len() {
                return Ok(None);
            }
            len = self.0.len().min(4 * len);
        }
    }

    /// One pass over the records from the start of `stretch` to its end, or a little past it.
    /// Returns where it ended and a hash of all that it read, or
    /// `None` if a record is too long.
    #[inline(always)]
    fn scan(
        &mut self,
        source: &mut impl Source,
        stretch: Range<u64>,
        mut visit: impl FnMut(&[u8]),
    ) -> Result<Option<(u64, u64)>> {
        let (mut position, mut hasher) =
            (stretch.start, FoldHasher::with_seed(0, SharedSeed::global_fixed()));
        while position < stretch.end {
            let read = self.read(
                source,
                position,
                #[inline(always)]
                |record| {
                    visit(record);
                    Ok(())
                },
            )?;
            let Some((end, bytes)) = read else { return Ok(None) };
            hasher.write(bytes);
            position = end;
        }
        Ok(Some((position, hasher.finish())))
    }
}

/// What the first pass saw of its stretch.
#[derive(Clone, Copy, Default)]
pub struct Survey {
    pub end: u64,
    pub records: u64,
    pub footprint: u64,
    pub longest: usize,
    hash: u64,
}

impl Survey {
    /// The bytes that the records would take in a run, and the length of the longest.
    pub fn extent(self) -> Result<(usize, usize)> {
        let bytes = self.footprint - self.records * WORD_BYTES as u64;
        Ok((usize::try_from(bytes).map_err(|_| Error::OutOfMemory { bytes: bytes.into() })?, self.longest))
    }
}

pub struct Passes<M: Memory> {
    memory: M,
    machine: Machine,
    reader: Reader<M>,
    /// After the first pass it has all the records, if they fit.
    batch: Batch<M>,
    sample: Sample<M>,
    start: u64,
    pub survey: Survey,
}

impl<M: Memory> Passes<M> {
    /// Makes the first pass. `None` if a record is too long.
    pub fn begin(
        memory: &M,
        machine: Machine,
        source: &mut impl Source,
        stretch: Range<u64>,
    ) -> Result<Option<Self>> {
        let (mut reader, mut batch) =
            (Reader(memory.small(reader_bytes(machine))?), Batch::new(memory, batch_bytes(machine))?);
        let mut sample = Sample::new(memory, machine.free_bytes / PART_SHARE, stretch.end - stretch.start)?;
        let (mut survey, mut fits, start) =
            (Survey::default(), stretch.end - stretch.start <= batch.capacity() as u64, stretch.start);
        let scanned = reader.scan(source, stretch, |record| {
            fits = fits && batch.push(record);
            sample.offer(record);
            survey.records += 1;
            survey.footprint += footprint(record.len()) as u64;
            survey.longest = survey.longest.max(record.len());
        })?;
        let survey = scanned.map(|(end, hash)| Survey { end, hash, ..survey });
        Ok(survey.map(|survey| Self {
            memory: memory.clone(),
            machine,
            reader,
            batch,
            sample,
            start,
            survey,
        }))
    }

    /// Makes the other passes, and shows `emit` the records in order. Returns the number of passes in all.
    pub fn finish(self, source: &mut impl Source, order: &impl Order, emit: Emit<'_>) -> Result<u64> {
        let Self { memory, machine, mut reader, mut batch, mut sample, start, survey } = self;
        if batch.count() as u64 == survey.records {
            batch.sort(order);
            return batch.for_each_kept(order, emit).map(|()| 1);
        }
        drop(batch);
        sample.sort(order);
        let mut hints = Hints::new(&memory, machine, survey.records, &sample, order)?;
        let batch = Batch::new(&memory, batch_bytes(machine) - hints::size(machine, survey.records).1)?;
        let aim = (batch.capacity() as f64 * AIM) as u64;
        let mut selection =
            Selection { batch, range: KeyRange::new(&memory, reader_bytes(machine))?, cuts: 0 };
        let (mut passes, mut left, mut reach) = (1, survey.footprint, aim);
        while left > 0 {
            memory.progress(((survey.footprint - left) >> 10) as usize, (survey.footprint >> 10) as usize);
            let Selection { batch, range, .. } = &mut selection;
            if left > batch.capacity() as u64
                && let Some(high) = sample.guess(range.low(), reach, survey.footprint, order)
            {
                range.end_at(high, true, order);
            }
            if passes > 1 {
                hints.narrow(range.low(), range.high(), order);
            }
            let (outline, stretch) = (range.outline, start..survey.end);
            let mut offer = |record: &[u8], Receipt { index, is_in_range }| {
                // The sieve knows only the range that the pass began with.
                let is_admitted = is_in_range && selection.cuts == 0 || selection.range.admits(record, order);
                if is_admitted && !selection.batch.push(record) {
                    selection.overflow(record, index / survey.records.div_ceil(16), order);
                }
            };
            if !source.sift(stretch.clone(), hints.sieve(&outline), &mut offer)? {
                let mut sieve = hints.sieve(&outline);
                let scanned = reader.scan(
                    source,
                    stretch,
                    #[inline(always)]
                    |record| {
                        if let Some(receipt) = sieve.keep(record, order) {
                            offer(record, receipt);
                        }
                    },
                )?;
                if scanned != Some((survey.end, survey.hash)) {
                    return Err(passes_differ());
                }
            }
            passes += 1;
            left = left.checked_sub(selection.batch.filled() as u64).ok_or_else(inconsistent)?;
            selection.batch.sort(order);
            selection.batch.for_each_kept(order, &mut *emit)?;
            if selection.range.high().is_none() {
                break;
            }
            reach = if selection.is_short() { reach.saturating_mul(2) } else { aim };
            selection.advance(order)?;
        }
        // Repeats that are dropped may never be picked at all.
        if left == 0 || order.is_distinct() { Ok(passes) } else { Err(inconsistent()) }
    }
}

#[cold]
fn inconsistent() -> Error {
    Error::invalid_input("the comparison is not a total order")
}

/// The records that a pass has kept so far, which are all that it has met in its range.
struct Selection<M: Memory> {
    batch: Batch<M>,
    range: KeyRange<M>,
    /// How often this pass has lowered the end of its range.
    cuts: u32,
}

impl<M: Memory> Selection<M> {
    /// Whether the guess left most of the batch empty.
    fn is_short(&self) -> bool {
        self.cuts == 0 && 2 * self.batch.filled() < self.batch.capacity()
    }

    /// Empties the batch, which is sorted, and starts the range after it.
    fn advance(&mut self, order: &impl Order) -> Result<()> {
        let Self { batch, range, cuts } = self;
        if let Some(last) = batch.count().checked_sub(1).map(|rank| batch.ranked(rank)) {
            let equals = batch.count() - batch.partition_point(|record| order.compare(record, last).is_lt());
            range.start_after(last, if order.is_distinct() { ALL_EQUALS } else { equals as u64 }, order);
        } else if *cuts == 0 {
            range.reopen(order);
        } else {
            return Err(inconsistent());
        }
        batch.clear();
        *cuts = 0;
        Ok(())
    }

    /// Lowers the end of the range until `record` is in the batch or out of the range.
    #[cold]
    fn overflow(&mut self, record: &[u8], sixteenths_read: u64, order: &impl Order) {
        loop {
            let (pivots, count) = self.pivots(order);
            // Where the input ascends or repeats, the range can end at the new record and lose next to nothing.
            // That frees no room either, so it is tried only once.
            let pivot = if self.cuts == 0 && order.compare(self.batch.at(pivots[count - 1]), record).is_le() {
                self.range.end_at(record, false, order);
                usize::MAX
            } else {
                // If the rest of the input is like what came before, the batch is then full at its end.
                let pivot = pivots[count * sixteenths_read.clamp(8, 14) as usize / 16];
                self.range.end_at(self.batch.at(pivot), false, order);
                pivot
            };
            self.cuts += 1;
            let to_high = |record: &[u8]| self.range.compare_with_high(record, order);
            self.batch
                .retain(|offset, kept| offset != pivot && to_high(kept).then(offset.cmp(&pivot)).is_lt());
            if to_high(record).is_ge() || self.batch.push(record) {
                return;
            }
        }
    }

    /// The offsets of records that are spread evenly over the batch's bytes, in order, and their number.
    fn pivots(&self, order: &impl Order) -> ([usize; PIVOTS], usize) {
        let (mut pivots, mut count, mut passed) = ([0; PIVOTS], 0, 0);
        let step = self.batch.filled().div_ceil(PIVOTS);
        for (offset, record) in self.batch.as_pushed() {
            passed += footprint(record.len());
            while count * step < passed {
                // By insertion, after its equals, since those came earlier.
                let rank = pivots[..count]
                    .partition_point(|&other| order.compare(self.batch.at(other), record).is_le());
                pivots[rank..=count].rotate_right(1);
                (pivots[rank], count) = (offset, count + 1);
            }
        }
        (pivots, count)
    }
}
