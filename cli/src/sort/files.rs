//! Plain files, as a source for the library's passes.
//!
//! The first pass notes where each block of whole records lies. In later passes the threads take turns at the blocks,
//! and send on only the few records that the pass may want.

use std::collections::BTreeMap;
use std::hash::BuildHasher;
use std::ops::Range;
use std::sync::mpsc::sync_channel;

use anyhow::{Result, anyhow};
use aram::Error;
use aram::sort::records::{self, Receipt, Sieve, Source, Summary};
use foldhash::fast::FixedState;

use super::framing::Framing;
use super::long_lines::StandIn;
use super::order::Keys;
use super::parts::{Parts, Reader, changed};
use super::scratch::Scratch;
use super::sink::Sink;
use super::stream::{BLOCK_BYTES, Inputs};

/// A line that does not end within this share of the memory is long. The library's passes take a 64th.
const LONG_SHARE: usize = 80;
/// A turn of all threads reads this share of the memory, and so does the list of blocks at most.
const TURN_SHARE: usize = 64;
/// A longer turn saves no more waking, and leaves the processor's cache.
const LONGEST_TURN: usize = 1 << 20;

/// Whole records that the first pass has read.
struct Block {
    bytes: Range<u64>,
    records: usize,
    hash: u64,
}

/// Some of the records of a block: their bytes, and where each ends.
#[derive(Default)]
struct Kept {
    bytes: Vec<u8>,
    ends: Vec<(usize, Receipt)>,
}

impl Kept {
    #[inline(always)]
    fn offer(&mut self, record: &[u8], sieve: &mut Sieve<'_>, keys: &Keys) -> Result<(), Error> {
        if let Some(receipt) = sieve.keep(record, &keys) {
            self.bytes.extend_from_slice(record);
            self.ends.push((self.bytes.len(), receipt));
        }
        Ok(())
    }
}

/// How the bytes at a place become records.
struct Cutter {
    framing: Framing,
    /// What a last row is given, if it does not end so.
    row_end: &'static [u8],
    /// By where they start: where long lines end, and what is sorted in their place.
    long_lines: BTreeMap<u64, (u64, StandIn)>,
}

impl Cutter {
    /// Shows `visit` the records that end within `bytes`, and if those `is_last`, any rest too. Returns their length.
    #[inline(always)]
    fn cut(
        &self,
        bytes: &[u8],
        is_last: bool,
        framing: Framing,
        mut visit: impl FnMut(&[u8]) -> Result<(), Error>,
    ) -> Result<usize, Error> {
        let used = framing.split(
            bytes,
            is_last,
            #[inline(always)]
            |record| visit(record),
        )?;
        if !is_last || used == bytes.len() {
            return Ok(used);
        }
        let rest = &bytes[used..];
        visit(&[rest.strip_suffix(self.row_end).unwrap_or(rest), self.row_end].concat()).map(|()| bytes.len())
    }
}

pub struct Files<'a> {
    reader: Reader<'a>,
    parts: &'a Parts,
    inputs: &'a Inputs<'a>,
    keys: &'a Keys,
    memory_bytes: usize,
    cutter: Cutter,
    /// How far the input has been read at all, the line there, and whether all rows so far have one line.
    seen: u64,
    line: u64,
    are_rows_lines: bool,
    /// Those that cover what has been seen, unless they are too many.
    blocks: Option<Vec<Block>>,
    /// Why reading has failed, if the library need not know.
    failure: Option<Failure>,
}

enum Failure {
    TooManyLongLines,
    Reading,
}

impl<'a> Files<'a> {
    pub fn new(parts: &'a Parts, inputs: &'a Inputs<'a>, keys: &'a Keys, memory: &Scratch) -> Self {
        let row_end = inputs.table().map_or(&[][..], |table| table.end_for(b""));
        Self {
            reader: parts.reader(),
            parts,
            inputs,
            keys,
            memory_bytes: memory.free_bytes(),
            cutter: Cutter { framing: inputs.framing(), row_end, long_lines: BTreeMap::new() },
            seen: 0,
            line: 0,
            are_rows_lines: true,
            blocks: (keys.threads.count > 1 && parts.size() > memory.free_bytes() as u64 / 10).then(Vec::new),
            failure: None,
        }
    }

    /// Sorts the records into `sink`, or else gives it none and returns `None`: then they need a merge of files.
    pub fn sort(&mut self, memory: &Scratch, sink: &mut Sink<'_>) -> Result<Option<Summary>> {
        let mut has_begun = false;
        let sorted = records::by_passes(memory, self, self.keys, |record| {
            has_begun = true;
            sink.push(record)
        });
        match (sorted, &self.failure) {
            (Err(_), Some(Failure::TooManyLongLines)) | (Err(Error::OutOfMemory { .. }), None)
                if !has_begun =>
            {
                Ok(None)
            }
            (Err(Error::InvalidInput { reason }), Some(Failure::Reading)) => Err(anyhow!(reason)),
            // No line is too long for the library, which leaves it one reason to object.
            (Err(Error::InvalidInput { .. }), _) => Err(changed().into()),
            (sorted, _) => Ok(Some(sorted?)),
        }
    }

    /// Checks and notes the records of `bytes`, which start where the input has not been seen. Returns their length.
    fn survey(
        &mut self,
        bytes: &[u8],
        is_last: bool,
        mut visit: impl FnMut(&[u8]) -> Result<(), Error>,
    ) -> Result<usize, Error> {
        let (part, table, mut records) = (self.reader.part_at(self.seen), self.inputs.table(), 0);
        let first_line = if self.seen == part.start { part.first_line } else { self.line };
        let (mut line, framing) = (first_line, self.cutter.framing.simplified(bytes, is_last));
        let used = self.cutter.cut(bytes, is_last, framing, |record| {
            records += 1;
            line += match table {
                Some(table) => table.check(record, framing, (&part.name, line)).map_err(invalid)?,
                None => 1,
            };
            visit(record)
        })?;
        if used == 0 {
            table.map_or(Ok(()), |table| table.check_start(bytes, (&part.name, line))).map_err(invalid)?;
            return Ok(0);
        }
        let most_blocks = self.memory_bytes / TURN_SHARE / size_of::<Block>();
        self.blocks.take_if(|blocks| blocks.len() >= most_blocks);
        if let Some(blocks) = &mut self.blocks {
            blocks.push(Block {
                bytes: self.seen..self.seen + used as u64,
                records,
                hash: hash(&bytes[..used]),
            });
        }
        self.are_rows_lines &= line - first_line == records as u64;
        (self.seen, self.line) = (self.seen + used as u64, line);
        if self.seen == self.size() && self.are_rows_lines {
            self.cutter.framing = Framing::Lines { end: self.cutter.framing.end() };
        }
        Ok(used)
    }

    /// Fills `buffer`, or as much as the part has, from `position` on. Returns that, and whether the part ends there.
    fn fill<'b>(&mut self, position: u64, buffer: &'b mut [u8]) -> Result<(&'b [u8], bool), Error> {
        let left = self.reader.part_at(position).end - position;
        let len = left.min(buffer.len() as u64) as usize;
        self.reader.read(position, &mut buffer[..len])?;
        self.inputs.bytes_read.update(|bytes| bytes + len as u64);
        Ok((&buffer[..len], len as u64 == left))
    }

    /// Where the long line at `position` ends, and its stand-in.
    #[cold]
    fn long_line(&mut self, position: u64) -> Result<(u64, StandIn), Error> {
        if let Some(&known) = self.cutter.long_lines.get(&position) {
            return Ok(known);
        } else if position != self.seen || !self.keys.long_lines.has_room() {
            self.failure = Some(Failure::TooManyLongLines);
            return Err(Error::invalid_input("too many lines are long"));
        }
        let (mut bytes, mut is_last, mut len) = (Vec::new(), false, None);
        while len.is_none() && !is_last {
            // It grows by half, so that it is searched only a few times.
            let (start, more) = (bytes.len(), BLOCK_BYTES.max(bytes.len() / 2));
            bytes
                .try_reserve_exact(more)
                .map_err(|_| Error::OutOfMemory { bytes: (start + more) as u128 })?;
            bytes.resize(start + more, 0);
            let read;
            (read, is_last) = self
                .fill(position + start as u64, &mut bytes[start..])
                .map(|(read, is_last)| (read.len(), is_last))?;
            bytes.truncate(start + read);
            len = self.cutter.framing.record_len(&bytes, is_last);
            if len.is_none() && !is_last {
                self.survey(&bytes, false, |_| Ok(()))?;
            }
        }
        bytes.truncate(len.map_or(usize::MAX, |len| len + 1));
        let mut line_len = 0;
        self.survey(&bytes, true, |line| {
            line_len = line.len();
            Ok(())
        })?;
        bytes.extend(self.cutter.row_end);
        bytes.truncate(line_len);
        bytes.shrink_to_fit();
        Ok(*self.cutter.long_lines.entry(position).or_insert((self.seen, self.keys.long_lines.hold(bytes))))
    }
}

fn hash(bytes: &[u8]) -> u64 {
    FixedState::default().hash_one(bytes)
}

fn invalid(cause: anyhow::Error) -> Error {
    Error::invalid_input(cause.to_string())
}

impl Source for Files<'_> {
    fn size(&self) -> u64 {
        self.parts.size()
    }

    #[inline(always)]
    fn read(
        &mut self,
        position: u64,
        buffer: &mut [u8],
        mut visit: impl FnMut(&[u8]) -> Result<(), Error>,
    ) -> Result<u64, Error> {
        let is_full_size = buffer.len() >= self.memory_bytes / LONG_SHARE;
        self.failure = Some(Failure::Reading);
        let (bytes, is_last) = self.fill(position, buffer)?;
        let (old, new) = bytes.split_at((self.seen - position).min(bytes.len() as u64) as usize);
        // What has been seen ends with a whole record.
        let is_old_whole = is_last || position + old.len() as u64 == self.seen;
        let mut outcome = self.cutter.cut(
            old,
            is_old_whole,
            self.cutter.framing.simplified(old, false),
            #[inline(always)]
            |record| visit(record),
        );
        if outcome.is_ok() && !new.is_empty() {
            outcome = self.survey(new, is_last, &mut visit).map(|used| old.len() + used);
        }
        let next = match outcome {
            Ok(0) if is_full_size => {
                self.long_line(position).and_then(|(end, stand_in)| visit(&stand_in).map(|()| end))
            }
            used => used.map(|used| position + used as u64),
        };
        if matches!(next, Ok(_) | Err(Error::OutOfMemory { .. })) {
            self.failure = None;
        }
        next
    }

    fn sift(
        &mut self,
        stretch: Range<u64>,
        mut sieve: Sieve<'_>,
        mut visit: impl FnMut(&[u8], Receipt),
    ) -> Result<bool, Error> {
        let (parts, keys, cutter) = (self.parts, self.keys, &self.cutter);
        let threads = keys.threads.count.min(self.memory_bytes / TURN_SHARE / BLOCK_BYTES);
        let blocks = self.blocks.as_ref().filter(|_| threads > 1 && stretch == (0..parts.size()));
        let Some((blocks, pool)) = blocks.and_then(|blocks| Some((blocks, keys.threads.pool()?))) else {
            return Ok(false);
        };
        let turns = blocks.chunks((self.memory_bytes / TURN_SHARE / threads).min(LONGEST_TURN) / BLOCK_BYTES);
        let (turn_count, mut shares) = (turns.len(), (0..threads).map(|_| Vec::new()).collect::<Vec<_>>());
        for (index, turn) in turns.enumerate() {
            shares[index % threads]
                .push((turn, sieve.split_off(turn.iter().map(|block| block.records).sum())));
        }
        self.inputs.bytes_read.update(|bytes| bytes + parts.size());
        pool.in_place_scope(|scope| {
            let start = |share: Vec<_>| {
                let (sender, receiver) = sync_channel(1);
                scope.spawn(move |_| {
                    let (mut reader, mut buffer) = (parts.reader(), Vec::new());
                    let mut kept =
                        share.into_iter().map(|turn| sift_turn(turn, &mut reader, &mut buffer, cutter, keys));
                    _ = kept.try_for_each(|kept| sender.send(kept).ok());
                });
                receiver
            };
            let receivers: Vec<_> = shares.into_iter().map(start).collect();
            for receiver in receivers.iter().cycle().take(turn_count) {
                let Kept { bytes, ends } = receiver.recv().expect("sifting does not panic")?;
                ends.into_iter().fold(0, |start, (end, receipt)| {
                    visit(&bytes[start..end], receipt);
                    end
                });
            }
            Ok(true)
        })
    }
}

fn sift_turn(
    (blocks, mut sieve): (&[Block], Sieve<'_>),
    reader: &mut Reader<'_>,
    buffer: &mut Vec<u8>,
    cutter: &Cutter,
    keys: &Keys,
) -> Result<Kept, Error> {
    let mut kept = Kept::default();

    for Block { bytes, hash: first_hash, .. } in blocks {
        if let Some((_, stand_in)) = cutter.long_lines.get(&bytes.start) {
            kept.offer(stand_in, &mut sieve, keys)?;
            continue;
        }
        buffer.resize((bytes.end - bytes.start) as usize, 0);
        reader.read(bytes.start, buffer)?;
        if hash(buffer) != *first_hash {
            return Err(changed());
        }
        cutter.cut(
            buffer,
            true,
            cutter.framing.simplified(buffer, false),
            #[inline(always)]
            |record| kept.offer(record, &mut sieve, keys),
        )?;
    }
    Ok(kept)
}
