//! Records in small memory, and their sort.
//!
//! They lie end to end, each after its length, and each has one word set aside at the far end. To sort them,
//! that word is given the record's offset in its low bits and a piece of its key above, and the words are
//! sorted as integers. Those that tie take the next piece. The offsets make the sort stable.

use core::iter;

use super::{Key, Order, Ties, common_len};
use crate::prelude::*;
use crate::simd::prefetch;
use crate::sort::{bits, vector};

/// The most bytes in a length: seven bits each, the lowest first, with the top bit set in all but the last.
pub const MOST_HEADER_BYTES: usize = 10;
/// So few records are compared sooner than their keys are found again.
const MOST_COMPARED: usize = 3;
/// Keys that still tie after so many pieces are compared, which bounds the stack and the time.
const MOST_PIECES: u32 = 24;
/// Records are asked for so many places ahead, since nearly each misses the processor's caches.
const AHEAD: usize = 12;
/// Work on so many entries is worth waking a thread for. It is cut into enough parts to keep 16 busy.
const LEAST_SHARED: usize = 1 << 14;
const PARTS: usize = 32;

/// The bytes that a record of this length takes with its header.
#[inline]
pub fn framed_len(len: usize) -> usize {
    len + (len | 1).ilog2() as usize / 7 + 1
}

/// The small memory that a record of this length takes in a batch.
#[inline]
pub fn footprint(len: usize) -> usize {
    framed_len(len) + WORD_BYTES
}

/// Writes the header of a record of `len` bytes, and returns its length.
#[inline(always)]
pub fn write_header(target: &mut [u8], mut len: usize) -> usize {
    let mut at = 0;
    while len >= 0x80 {
        (target[at], len, at) = (len as u8 | 0x80, len >> 7, at + 1);
    }
    target[at] = len as u8;
    at + 1
}

/// The record whose header starts `bytes`, if it is all there.
#[inline(always)]
pub fn unframe(bytes: &[u8]) -> Option<&[u8]> {
    let (mut len, mut at) = (0, 0);
    loop {
        let byte = *bytes.get(at)?;
        (len, at) = (len | usize::from(byte & 0x7f) << (7 * at), at + 1);
        if byte < 0x80 {
            return bytes.get(at..at + len);
        }
    }
}

#[inline(always)]
fn record_at(arena: &[u8], offset: usize) -> &[u8] {
    unframe(&arena[offset..]).expect("a record starts here")
}

pub struct Batch<M: Memory> {
    words: Small<u64, M>,
    /// The bytes of the records with their headers, and their number.
    used: usize,
    count: usize,
    longest: usize,
}

impl<M: Memory> Batch<M> {
    pub fn new(memory: &M, bytes: usize) -> Result<Self> {
        Ok(Self { words: memory.small(bytes / WORD_BYTES)?, used: 0, count: 0, longest: 0 })
    }

    pub fn capacity(&self) -> usize {
        self.words.len() * WORD_BYTES
    }

    /// The sum of the records' footprints.
    pub fn filled(&self) -> usize {
        self.used + self.count * WORD_BYTES
    }

    pub fn count(&self) -> usize {
        self.count
    }

    /// The bytes that the records would take in a run, and no less than the length of any.
    pub fn extent(&self) -> (usize, usize) {
        (self.used, self.longest)
    }

    pub fn clear(&mut self) {
        (self.used, self.count, self.longest) = (0, 0, 0);
    }

    /// Adds `record` if there is room, and says whether there was.
    #[inline(always)]
    pub fn push(&mut self, record: &[u8]) -> bool {
        if self.filled() + footprint(record.len()) > self.capacity() {
            return false;
        }
        let arena = bits::as_bytes_mut(self.words.as_mut_slice());
        let start = self.used + write_header(&mut arena[self.used..], record.len());
        arena[start..start + record.len()].copy_from_slice(record);
        (self.used, self.count) = (start + record.len(), self.count + 1);
        self.longest = self.longest.max(record.len());
        self.words.memory().charge_small(footprint(record.len()) / WORD_BYTES);
        true
    }

    pub fn at(&self, offset: usize) -> &[u8] {
        record_at(bits::as_bytes(self.words.as_slice()), offset)
    }

    /// Each record after its offset, in the order that they came.
    pub fn as_pushed(&self) -> impl Iterator<Item = (usize, &[u8])> {
        let mut next = 0;
        iter::from_fn(move || {
            let (offset, record) = (next < self.used).then(|| (next, self.at(next)))?;
            next += framed_len(record.len());
            Some((offset, record))
        })
    }

    /// Keeps the records that `keep` accepts, given each offset and record in the order that they came.
    pub fn retain(&mut self, mut keep: impl FnMut(usize, &[u8]) -> bool) {
        self.words.memory().charge_small(2 * self.used / WORD_BYTES);
        let (arena, end) = (bits::as_bytes_mut(self.words.as_mut_slice()), self.used);
        let mut offset = 0;
        (self.used, self.count) = (0, 0);
        while offset < end {
            let record = record_at(arena, offset);
            let len = framed_len(record.len());
            if keep(offset, record) {
                arena.copy_within(offset..offset + len, self.used);
                (self.used, self.count) = (self.used + len, self.count + 1);
            }
            offset += len;
        }
    }

    /// The bits of an entry that hold its offset.
    fn offset_mask(&self) -> u64 {
        u64::MAX >> (self.used as u64 | 1).leading_zeros()
    }

    /// Puts the records in order for [`ranked`](Self::ranked), until the batch next changes.
    pub fn sort(&mut self, order: &impl Order) {
        let (mask, first_entry) = (self.offset_mask(), self.words.len() - self.count);
        let steps = 2 * self.count.next_power_of_two().ilog2() as usize * self.count;
        self.words.memory().charge_small(steps + self.used / WORD_BYTES);
        let (arena, entries) = self.words.as_mut_slice().split_at_mut(first_entry);
        let (arena, mut offset) = (bits::as_bytes(arena), 0);
        for entry in &mut *entries {
            *entry = offset as u64;
            offset += framed_len(record_at(arena, offset).len());
        }
        let sorting = Sorting { arena, mask, order };
        sorting.sort(entries, Piece { level: 0, skip: 0 }, MOST_PIECES);
    }

    /// The record of this rank in a sorted batch.
    #[inline(always)]
    pub fn ranked(&self, rank: usize) -> &[u8] {
        let (words, mask) = (self.words.as_slice(), self.offset_mask());
        let entries = &words[words.len() - self.count..];
        if let Some(entry) = entries.get(rank + AHEAD) {
            prefetch_record(bits::as_bytes(words), (entry & mask) as usize);
        }
        self.at((entries[rank] & mask) as usize)
    }

    /// The record of this rank, unless `order` drops it as a repeat.
    #[inline(always)]
    pub fn kept(&self, rank: usize, order: &impl Order) -> Option<&[u8]> {
        let record = self.ranked(rank);
        let repeats = order.is_distinct() && rank > 0 && order.compare(self.ranked(rank - 1), record).is_eq();
        (!repeats).then_some(record)
    }

    /// Shows `visit` the records of a sorted batch that `order` keeps.
    pub fn for_each_kept(&self, order: &impl Order, visit: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
        self.words.memory().charge_small(self.filled() / WORD_BYTES);
        (0..self.count).filter_map(|rank| self.kept(rank, order)).try_for_each(visit)
    }

    /// How many records of a sorted batch are `before`, which holds for the first ones.
    pub fn partition_point(&self, before: impl Fn(&[u8]) -> bool) -> usize {
        let entries = &self.words.as_slice()[self.words.len() - self.count..];
        entries.partition_point(|entry| before(self.at((entry & self.offset_mask()) as usize)))
    }
}

/// Asks for the first two cache lines of a record.
#[inline(always)]
fn prefetch_record(arena: &[u8], offset: usize) {
    prefetch(arena.as_ptr().wrapping_add(offset));
    prefetch(arena.as_ptr().wrapping_add(offset + 63));
}

/// Where in their keys some records are first told apart, if at all.
#[derive(Clone, Copy)]
struct Piece {
    level: usize,
    skip: usize,
}

/// What the keys of some records have in common, past a piece's start.
enum Likeness {
    /// All are the same, or some record has none.
    All(Ties),
    Bytes(usize),
}

/// What the keys of some records have in common with one key.
#[derive(Clone, Copy)]
struct Common {
    bytes: usize,
    has_same_len: bool,
    ties: Ties,
}

impl Common {
    fn and(self, other: Self) -> Self {
        Self {
            bytes: self.bytes.min(other.bytes),
            has_same_len: self.has_same_len && other.has_same_len,
            ties: if self.ties == other.ties { self.ties } else { Ties::Compare },
        }
    }
}

/// Not generic over the memory, so that it is compiled once for all backends.
struct Sorting<'a, O> {
    arena: &'a [u8],
    mask: u64,
    order: &'a O,
}

impl<O: Order> Sorting<'_, O> {
    /// Sorts entries that ascend by offset, and whose keys agree before `piece`.
    fn sort(&self, entries: &mut [u64], mut piece: Piece, mut pieces_left: u32) {
        let (mask, piece_bytes) = (self.mask, self.mask.leading_zeros() as usize / 8);
        while entries.len() > MOST_COMPARED && pieces_left > 0 {
            pieces_left -= 1;
            match self.load(entries, piece) {
                Likeness::All(Ties::Equal) => return,
                Likeness::All(Ties::Compare) => break,
                Likeness::All(Ties::NextLevel) => piece = Piece { level: piece.level + 1, skip: 0 },
                // With so much of the piece wasted, loading a later one is the faster way.
                Likeness::Bytes(common @ 2..) => piece.skip += common,
                Likeness::Bytes(_) => {
                    vector::sort(entries);
                    let next = Piece { skip: piece.skip + piece_bytes, ..piece };
                    let sort = if entries.len() < LEAST_SHARED { Self::sort_ties } else { Self::share_ties };
                    return sort(self, entries, next, pieces_left);
                }
            }
        }
        let record = |entry: u64| record_at(self.arena, (entry & mask) as usize);
        entries.sort_unstable_by(|&a, &b| {
            self.order.compare(record(a), record(b)).then((a & mask).cmp(&(b & mask)))
        });
    }

    fn sort_ties(&self, entries: &mut [u64], next: Piece, pieces_left: u32) {
        let (mask, mut start, mut asked) = (self.mask, 0, 0);
        let ties = |a: u64, b: u64| a ^ b <= mask;
        while start < entries.len() {
            let len = entries[start..].iter().take_while(|&&entry| ties(entry, entries[start])).count();
            if len > 1 {
                // The records of the next few ties are asked for now, as most ties are short.
                let horizon = entries.len().min(start + 2 * AHEAD);
                for pair in
                    entries[asked.max(start)..horizon].windows(2).filter(|pair| ties(pair[0], pair[1]))
                {
                    pair.iter().for_each(|entry| prefetch_record(self.arena, (entry & mask) as usize));
                }
                asked = horizon - 1;
                self.sort(&mut entries[start..start + len], next, pieces_left);
            }
            start += len;
        }
    }

    /// The same in parts, none of which ends within a tie.
    #[inline(never)]
    fn share_ties(&self, mut entries: &mut [u64], next: Piece, pieces_left: u32) {
        let (&Self { arena, mask, order }, part_len) = (self, entries.len().div_ceil(PARTS));
        let mut parts: [_; PARTS] = core::array::from_fn(|_| {
            let last = entries.get(part_len).map_or(u64::MAX, |entry| entry | mask);
            entries.split_off_mut(..entries.partition_point(|&entry| entry <= last)).unwrap_or_default()
        });
        order.share_work(&mut parts, |order, part| {
            Sorting { arena, mask, order }.sort_ties(part, next, pieces_left)
        });
    }

    /// Gives each entry its `piece`.
    #[inline(never)]
    fn load(&self, entries: &mut [u64], piece: Piece) -> Likeness {
        let (&Self { arena, mask, order }, mut buffer) = (self, [0; _]);
        let Some(first) = order.key(piece.level, record_at(arena, (entries[0] & mask) as usize), &mut buffer)
        else {
            return Likeness::All(Ties::Compare);
        };
        let uncut = first.bytes.len().saturating_sub(piece.skip);
        let common = if entries.len() < LEAST_SHARED {
            self.load_part(entries, piece, first)
        } else {
            let mut chunks = entries.chunks_mut(entries.len().div_ceil(PARTS));
            let mut parts: [_; PARTS] = core::array::from_fn(|_| (chunks.next().unwrap_or_default(), None));
            order.share_work(&mut parts, |order, (part, common)| {
                *common = Sorting { arena, mask, order }.load_part(part, piece, first);
            });
            parts.iter().map(|part| part.1).reduce(|a, b| Some(a?.and(b?))).flatten()
        };
        match common {
            Some(Common { bytes, has_same_len: true, ties }) if bytes == uncut => Likeness::All(ties),
            Some(Common { bytes, .. }) => Likeness::Bytes(bytes),
            None => Likeness::All(Ties::Compare),
        }
    }

    /// Returns what their keys have in common with `first`, or `None` if some record has no key.
    fn load_part(&self, entries: &mut [u64], Piece { level, skip }: Piece, first: Key<'_>) -> Option<Common> {
        let (&Self { arena, mask, order }, mut buffer) = (self, [0; _]);
        let rest = first.bytes.get(skip..).unwrap_or_default();
        let mut common = Common { bytes: rest.len(), has_same_len: true, ties: first.ties };
        for index in 0..entries.len() {
            if let Some(entry) = entries.get(index + AHEAD) {
                prefetch_record(arena, (entry & mask) as usize);
            }
            let key = order.key(level, record_at(arena, (entries[index] & mask) as usize), &mut buffer)?;
            entries[index] = key.word(skip) & !mask | entries[index] & mask;
            let bytes = common_len(&rest[..common.bytes], key.bytes.get(skip..).unwrap_or_default());
            common = common.and(Common {
                bytes,
                has_same_len: key.bytes.len() == first.bytes.len(),
                ties: key.ties,
            });
        }
        Some(common)
    }
}
