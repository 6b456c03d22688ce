//! The merge of sorted files: those of `-m`, and the runs of input that can be read only once.
//!
//! The library merges arrays, which are mapped whole and so take addresses. These are only read, and may be compressed.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

use anyhow::{Context, Result};
use aram::Error;
use aram::sort::records::{Order, Sorter, Summary};

use super::args::Args;
use super::order::Keys;
use super::run_file::Packing;
use super::scratch::Scratch;
use super::sink::Sink;
use super::stream::{BLOCK_BYTES, Inputs, Opener, Stream};
use super::{limits, relay};
use crate::output::Filler;

/// Deflate halves most text, and takes about as long as 32 reads from a fast device: it pays from this ω on.
/// Where the output is compressed, that takes longer still, and so runs are compressed from the other on.
const LEAST_OMEGA: usize = 64;
const LEAST_OMEGA_FOR_COMPRESSED: usize = 8;
/// With less memory, the room that unpacking takes would cost more merges than it saves.
const LEAST_BYTES_TO_DEFLATE: usize = 4 << 20;
/// The least memory that a merge needs for a plain run, for one that it unpacks, and for a program that does.
const PLAIN_RUN_BYTES: usize = 800;
const DEFLATED_RUN_BYTES: usize = 80 << 10;
const MOST_PROGRAMS: usize = 64;
/// Runs that were merged equally often may be open on about so many levels, beside the other files.
const OPEN_LEVELS: usize = 4;
const OTHER_FILES: usize = 12;

struct Run<'a> {
    open: Opener<'a>,
    /// How many merges made it.
    level: u32,
}

/// Sorted runs, oldest first.
pub struct Runs<'a> {
    pub args: &'a Args,
    pub keys: &'a Keys,
    pub memory: &'a Scratch,
    pub inputs: &'a Inputs<'a>,
    packing: Packing<'a>,
    /// How many are merged at once.
    ways: usize,
    open_files: usize,
    runs: Vec<Run<'a>>,
    summary: Summary,
}

impl<'a> Runs<'a> {
    pub fn new(
        args: &'a Args,
        keys: &'a Keys,
        memory: &'a Scratch,
        inputs: &'a Inputs<'a>,
        is_output_compressed: bool,
    ) -> Self {
        let (bytes, open_files) = (memory.free_bytes(), limits::open_files().saturating_sub(OTHER_FILES));
        let least_omega = if is_output_compressed { LEAST_OMEGA_FOR_COMPRESSED } else { LEAST_OMEGA };
        let (packing, ways) = match &args.compress_program {
            Some(program) => (Packing::Program(program), MOST_PROGRAMS),
            None if args.omega >= least_omega && bytes >= LEAST_BYTES_TO_DEFLATE => {
                (Packing::Deflate, bytes / DEFLATED_RUN_BYTES)
            }
            None => (Packing::Plain, bytes / PLAIN_RUN_BYTES),
        };
        let ways = args.batch_size.unwrap_or(ways).min(open_files / OPEN_LEVELS).max(2);
        let mut summary = Summary::default();
        summary.passes = 1;
        Self { args, keys, memory, inputs, packing, ways, open_files, runs: Vec::new(), summary }
    }

    /// Whether the library may write the runs, as mapped arrays. It can make fewer, each of several passes.
    pub fn may_be_mapped(&self) -> bool {
        self.packing == Packing::Plain
            && self.args.batch_size.is_none()
            && limits::addresses_and_data()[0].is_none()
    }

    /// Sorts the records of all `inputs` into `sink`. It writes runs only if they do not fit.
    pub fn sort(mut self, inputs: Vec<Opener<'a>>, sink: &mut Sink<'_>) -> Result<Summary> {
        self.memory.allow_arrays(false);
        let mut sorter = Sorter::new(self.memory, self.keys)?;
        for open in inputs {
            let mut stream = open(BLOCK_BYTES)?;
            while stream.advance()? {
                if sorter.push(stream.record()).is_err() {
                    sorter = self.push_slowly(sorter, stream.record())?;
                }
            }
        }
        if self.runs.is_empty() {
            return drain(sorter, sink).map(|()| self.summary);
        }
        self.add(|run| drain(sorter, run))?;
        sink.expect(self.inputs.bytes_read.get());
        self.finish(sink)
    }

    /// Adds a record that is too long for `sorter`, or that it has no room for.
    #[cold]
    fn push_slowly(
        &mut self,
        mut sorter: Sorter<Scratch, &'a Keys>,
        record: &[u8],
    ) -> Result<Sorter<Scratch, &'a Keys>> {
        let long_lines = &self.keys.long_lines;
        match sorter.push(record) {
            Err(Error::InvalidInput { .. }) if long_lines.has_room() => {
                self.push_slowly(sorter, &long_lines.hold(record.to_vec()))
            }
            Err(Error::InvalidInput { .. }) => {
                self.add(|run| drain(sorter, run))?;
                self.add(|run| Ok(run.push(record)?))?;
                Ok(Sorter::new(self.memory, self.keys)?)
            }
            Err(Error::OutOfMemory { .. }) => {
                self.add(|run| drain(sorter, run))?;
                self.push_slowly(Sorter::new(self.memory, self.keys)?, record)
            }
            pushed => Ok(pushed.map(|()| sorter)?),
        }
    }

    /// Merges `inputs`, which are sorted, into `sink`.
    pub fn merge_inputs(mut self, inputs: Vec<Opener<'a>>, sink: &mut Sink<'_>) -> Result<Summary> {
        // They are opened only to be merged, so unless they are too many, no room is needed for runs.
        if self.args.batch_size.unwrap_or(usize::MAX).min(self.open_files) >= inputs.len() {
            self.ways = inputs.len().max(2);
        }
        inputs.into_iter().try_for_each(|open| self.push(open))?;
        self.finish(sink)
    }

    /// Adds the run that `fill` writes, unless it is empty.
    fn add(&mut self, fill: impl FnOnce(&mut Sink<'_>) -> Result<()>) -> Result<()> {
        self.write(Box::new(fill))?.map_or(Ok(()), |open| self.push(open))
    }

    fn push(&mut self, open: Opener<'a>) -> Result<()> {
        self.runs.push(Run { open, level: 0 });
        self.summary.runs += 1;
        // A level is merged only when it overflows, since the last merge may yet take it as it is.
        while let Some(first) =
            self.runs.windows(self.ways + 1).position(|runs| runs[0].level == runs[self.ways].level)
        {
            self.merge_runs(first, self.ways)?;
        }
        Ok(())
    }

    fn write(&self, fill: RunFiller<'_>) -> Result<Option<Opener<'a>>> {
        let (packing, framing, directory) =
            (self.packing, self.inputs.framing(), self.memory.next_directory());
        let name = format!("a temporary file in {}", directory.display());
        let cannot_write = || format!("cannot write {name}");
        let file = tempfile::tempfile_in(directory).with_context(cannot_write)?;
        let write = |fill: Filler<'_>| packing.write(&file, fill).with_context(cannot_write);
        let written = relay::fill(self.keys.threads.count > 1, write, |writer| {
            let mut sink = Sink::new(writer, self.keys, false, self.memory);
            fill(&mut sink).and_then(|()| Ok(sink.finish()?))
        })?;
        self.memory.count_file(file.metadata()?.len());
        let open = move |block_bytes| Ok(Stream::new(name, packing.read(file)?, framing, block_bytes));
        Ok((written > 0).then(|| Box::new(open) as Opener<'a>))
    }

    /// Replaces so many runs, from `first` on, by one.
    fn merge_runs(&mut self, first: usize, count: usize) -> Result<()> {
        let level = self.runs[first].level + 1;
        let runs = self.runs.drain(first..first + count).collect();
        let merged = self.write(Box::new(|sink| self.merge(runs, sink)))?;
        self.runs.splice(first..first, merged.map(|open| Run { open, level }));
        self.summary.merges += 1;
        Ok(())
    }

    fn finish(mut self, sink: &mut Sink<'_>) -> Result<Summary> {
        // The newest runs are the shortest. No more of them are merged than must be, and none twice before all once.
        let mut end = self.runs.len();
        while self.runs.len() > self.ways {
            end = if end < 2 { self.runs.len() } else { end };
            let count = (self.runs.len() - self.ways + 1).min(self.ways).min(end);
            end -= count;
            self.merge_runs(end, count)?;
        }
        let runs = std::mem::take(&mut self.runs);
        self.merge(runs, sink).map(|()| self.summary)
    }

    fn merge(&self, runs: Vec<Run<'a>>, sink: &mut Sink<'_>) -> Result<()> {
        let block_bytes =
            (self.memory.free_bytes() / 2 / runs.len().max(1)).clamp(PLAIN_RUN_BYTES / 2, BLOCK_BYTES);
        let (mut heads, mut last) = (BinaryHeap::new(), None::<Vec<u8>>);
        for (age, run) in runs.into_iter().enumerate() {
            let mut head =
                Head { stream: Box::new((run.open)(block_bytes)?), word: None, age, keys: self.keys };
            if head.advance()? {
                heads.push(head);
            }
        }
        while let Some(mut head) = heads.peek_mut() {
            let record = head.stream.record();
            if !self.keys.is_distinct {
                sink.push(record)?;
            } else if last.as_ref().is_none_or(|last| self.keys.compare(last, record).is_ne()) {
                sink.push(record)?;
                record.clone_into(last.get_or_insert_default());
            }
            if !head.advance()? {
                PeekMut::pop(head);
            }
        }
        Ok(())
    }
}

type RunFiller<'a> = Box<dyn FnOnce(&mut Sink<'_>) -> Result<()> + 'a>;

fn drain(sorter: Sorter<Scratch, &Keys>, sink: &mut Sink<'_>) -> Result<()> {
    let mut sorted = sorter.finish()?;
    while let Some(record) = sorted.next_record() {
        sink.push(record)?;
    }
    Ok(())
}

/// A run at its next record. The greatest is the one to take first.
struct Head<'a> {
    stream: Box<Stream<'a>>,
    /// The start of its first key, which decides most comparisons.
    word: Option<u64>,
    age: usize,
    keys: &'a Keys,
}

impl Head<'_> {
    #[inline]
    fn advance(&mut self) -> Result<bool> {
        let has_record = self.stream.advance()?;
        if has_record {
            self.word = self.keys.key(0, self.stream.record(), &mut [0; _]).map(|key| key.word(0));
        }
        Ok(has_record)
    }
}

impl Ord for Head<'_> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match self.word.zip(other.word) {
            Some((own, others)) if own != others => others.cmp(&own),
            _ => {
                self.keys.compare(other.stream.record(), self.stream.record()).then(other.age.cmp(&self.age))
            }
        }
    }
}

impl PartialOrd for Head<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Head<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Head<'_> {}
