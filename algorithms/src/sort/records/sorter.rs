//! A merge sort of records that come once: each full batch is sorted and written as a run.

use super::runs::{Merge, RecordRuns, RunWriter, stage_bytes};
use super::{Batch, Order, Summary};
use crate::prelude::*;

/// Room to merge two runs of the longest records.
pub const LEAST_WORDS: usize = 512;
/// A merge holds a record of each of two runs, and a third to drop its repeats. Half is for its buffers and handles.
const LONGEST_SHARE: usize = 6;

/// Takes records in any order, and gives them back sorted. It is stable.
///
/// It holds the small memory that is free when it is made, and takes records of up to a sixth of that. While they
/// fit there, at 9 bytes more than their length, it reads and writes nothing. Beyond that it writes each once,
/// after its length, and reads it once, while one merge can take all runs: one for each 100 words, if it can hold
/// the longest record and an ωth of a page for each. Each further merge reads and writes them again.
///
/// ```
/// use aram::{prelude::*, sort::{Natural, records::{Distinct, Sorter}}};
///
/// let mut sorter = Sorter::new(&Ram::default(), Distinct(Natural))?;
/// for word in "to be or not to be".split(' ') {
///     sorter.push(word.as_bytes())?;
/// }
/// let (mut sorted, mut words) = (sorter.finish()?, Vec::new());
/// while let Some(word) = sorted.next_record() {
///     words.push(word.to_vec());
/// }
/// assert_eq!(words.join(&b' '), b"be not or to");
/// # Ok::<(), aram::Error>(())
/// ```
pub struct Sorter<M: Memory, O> {
    order: O,
    /// It has no room while runs are merged.
    batch: Batch<M>,
    runs: RecordRuns<M>,
}

impl<M: Memory, O: Order> Sorter<M, O> {
    /// A sorter into `order`.
    ///
    /// # Errors
    /// [`Error::SmallMemoryTooSmall`] unless 512 words are free.
    pub fn new(memory: &M, order: O) -> Result<Self> {
        memory.require_small("the sorter of records", LEAST_WORDS)?;
        let runs = RecordRuns::new(memory)?;
        Ok(Self { order, batch: Self::new_batch(&runs)?, runs })
    }

    fn new_batch(runs: &RecordRuns<M>) -> Result<Batch<M>> {
        Batch::new(&runs.memory, runs.machine.free_bytes - stage_bytes(runs.machine))
    }

    /// Adds `record`.
    ///
    /// # Errors
    /// [`Error::InvalidInput`] if it is too long, or if large memory cannot hold a run. The sorter has the
    /// same records then.
    #[inline]
    pub fn push(&mut self, record: &[u8]) -> Result<()> {
        let longest = self.runs.whole.free_bytes / LONGEST_SHARE;
        if record.len() > longest {
            return Err(too_long(longest));
        }
        while !self.batch.push(record) {
            self.write_batch()?;
            if self.batch.capacity() == 0 {
                self.batch = Self::new_batch(&self.runs)?;
            }
        }
        Ok(())
    }

    /// Empties the batch, and leaves runs that one merge can take.
    #[cold]
    fn write_batch(&mut self) -> Result<()> {
        let Self { order, batch, runs } = self;
        if batch.count() > 0 {
            let mut writer = RunWriter::new(&runs.memory, runs.machine, batch.extent())?;
            batch.sort(order);
            batch.for_each_kept(order, |record| {
                writer.push(record);
                Ok(())
            })?;
            runs.add(writer.finish());
            batch.clear();
        }
        if !runs.fit_one_merge() {
            *batch = Batch::new(&runs.memory, 0)?;
            runs.make_room(order)?;
        }
        Ok(())
    }

    /// The records in order.
    ///
    /// # Errors
    /// If large memory cannot hold a run.
    pub fn finish(mut self) -> Result<Sorted<M, O>> {
        if self.runs.is_empty() {
            self.batch.sort(&self.order);
            return Ok(Sorted { sorter: self, merge: None, rank: 0 });
        }
        self.write_batch()?;
        self.batch = Batch::new(&self.runs.memory, 0)?;
        Ok(Sorted { merge: Some(self.runs.merge(0, &self.order)?), sorter: self, rank: 0 })
    }
}

#[cold]
pub fn too_long(longest: usize) -> Error {
    Error::invalid_input(format!(
        "a record is longer than {longest} bytes, the most that this memory can sort"
    ))
}

/// The records of a [`Sorter`], in order. It keeps the small memory, and writes nothing.
pub struct Sorted<M: Memory, O> {
    sorter: Sorter<M, O>,
    /// Without one, the records are those of the batch from `rank` on.
    merge: Option<Merge<M>>,
    rank: usize,
}

impl<M: Memory, O: Order> Sorted<M, O> {
    /// The next record, which lies in small memory until the next call.
    #[inline]
    pub fn next_record(&mut self) -> Option<&[u8]> {
        let Sorter { order, batch, runs } = &self.sorter;
        if let Some(merge) = &mut self.merge {
            return merge.next(runs, order);
        }
        (self.rank..batch.count()).find_map(|rank| {
            self.rank = rank + 1;
            batch.kept(rank, order)
        })
    }

    /// What the sort did.
    pub fn summary(&self) -> Summary {
        Summary { passes: 1, ..self.sorter.runs.summary }
    }
}

summarised!([M: Memory, O] Sorter<M, O>, |it| runs: it.runs.summary.runs);

summarised!([M: Memory, O] Sorted<M, O>, |it| runs: it.sorter.runs.summary.runs);
