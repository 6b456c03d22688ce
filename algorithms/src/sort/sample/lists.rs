//! For each bucket, the ascending positions of its keys, as packed gaps.
//!
//! A gap too long for a field is preceded by zero fields, each worth the largest gap. Lists grow
//! in chunks from one pool: list b starts in chunk b, and a chunk's last word leads to the next.

use crate::prelude::*;
use crate::sort::packing::Packing;

pub(super) const TAIL_BYTES: usize = size_of::<Tail>();
/// Enough reads in flight to cover a miss to main memory.
const READ_AHEAD: usize = 64;

/// Gaps average `buckets`, so that only about e⁻⁴ of them outgrow these fields.
fn packing(buckets: usize) -> Packing {
    Packing::holding(4 * buckets - 1)
}

/// A power of two. Long lists take whole pages at a time, and short ones waste little of the pool.
fn chunk_words(keys: usize, buckets: usize) -> usize {
    (keys / buckets / packing(buckets).per_word / 4).next_power_of_two().clamp(32, 1 << 13)
}

/// Lists grow at the same pace, so their starts are staggered, or their ends would share a cache set.
fn list_start(bucket: usize, chunk_words: usize) -> usize {
    bucket * chunk_words + 8 * bucket % (chunk_words / 4)
}

/// What the lists of `keys` random keys take to write, and again to read.
pub(crate) fn expected_words(keys: usize, buckets: usize) -> f64 {
    let packing = packing(buckets);
    // About e⁻ˣ, by (1 + x/64)⁻⁶⁴, which needs no library of functions.
    let too_long =
        (0..6).fold(1.0 / (1.0 + packing.largest() as f64 / buckets as f64 / 64.0), |power, _| power * power);
    let links = 1.0 / chunk_words(keys, buckets) as f64;
    keys as f64 * packing.words() * (1.0 + too_long + links) + 1.5 * buckets as f64
}

/// The end of a list that is being written. Its size, and so the plan, is the same on every target.
#[derive(Clone, Copy, Element)]
#[repr(C)]
struct Tail {
    /// A 1, and then the fields that have yet to be written.
    fields: u64,
    /// One past the last position.
    reached: u64,
    len: u64,
    /// Where in the pool the next word goes.
    cursor: u64,
}

struct Pool<M: Memory> {
    words: Array<u64, M>,
    packing: Packing,
    chunk_words: usize,
    /// The start of the first chunk that no list has.
    unused: usize,
}

#[aram]
impl<M: Memory> Pool<M> {
    fn is_link(&self, cursor: usize) -> bool {
        (cursor + 1) & (self.chunk_words - 1) == 0
    }

    #[inline(always)]
    fn append(&mut self, tail: &mut Tail, field: u64) {
        tail.fields = tail.fields << self.packing.bits | field;
        if tail.fields >> (self.packing.bits * self.packing.per_word as u32) != 0 {
            let mut cursor = tail.cursor as usize;
            if self.is_link(cursor) {
                self.words[cursor] = self.unused as u64;
                cursor = self.unused;
                self.unused += self.chunk_words;
            }
            self.words[cursor] = tail.fields;
            (tail.fields, tail.cursor) = (1, cursor as u64 + 1);
        }
    }
}

pub(super) struct ListWriter<M: Memory> {
    pool: Pool<M>,
    tails: Small<Tail, M>,
}

#[aram]
impl<M: Memory> ListWriter<M> {
    pub fn new(memory: &M, keys: usize, buckets: usize) -> Result<Self> {
        let (packing, chunk_words) = (packing(buckets), chunk_words(keys, buckets));
        // Each list's gaps add up to at most `keys`, which bounds the zero fields.
        let fields = keys + buckets * (keys / packing.largest() as usize);
        let chunks = (fields / packing.per_word + buckets).div_ceil(chunk_words - 1) + 2 * buckets;
        let words = memory.uncleared(chunks * chunk_words)?.named("bucket lists");
        let mut tails = memory.small(buckets)?;
        for bucket in 0..buckets {
            tails[bucket] =
                Tail { fields: 1, reached: 0, len: 0, cursor: list_start(bucket, chunk_words) as u64 };
        }
        Ok(Self { pool: Pool { words, packing, chunk_words, unused: buckets * chunk_words }, tails })
    }

    /// Positions must come in ascending order.
    #[inline(always)]
    pub fn push(&mut self, bucket: usize, position: usize) {
        let (tail, largest) = (&mut self.tails.as_mut_slice()[bucket], self.pool.packing.largest());
        let mut gap = position as u64 + 1 - tail.reached;
        while gap > largest {
            self.pool.append(tail, 0);
            gap -= largest;
        }
        self.pool.append(tail, gap);
        (tail.reached, tail.len) = (position as u64 + 1, tail.len + 1);
    }

    /// For a bucket of copies of one key, of which only the first need be found again.
    #[inline(always)]
    pub fn push_copy(&mut self, bucket: usize, position: usize) {
        match &mut self.tails.as_mut_slice()[bucket].len {
            0 => self.push(bucket, position),
            len => *len += 1,
        }
    }

    /// Ends the lists, and gives back all small memory.
    pub fn finish(mut self, is_sorted: impl Fn(usize) -> bool) -> Result<Lists<M>> {
        let mut summaries = self.pool.words.memory().uncleared(self.tails.len())?.named("bucket lengths");
        for (bucket, mut tail) in self.tails.iter().enumerate() {
            // Every `push` read and wrote three fields of the tail.
            summaries.memory().charge_small(6 * tail.len as usize);
            while tail.fields != 1 {
                self.pool.append(&mut tail, 0);
            }
            summaries[bucket] = tail.len << 1 | u64::from(is_sorted(bucket));
        }
        Ok(Lists { pool: self.pool, summaries })
    }
}

pub(super) struct Lists<M: Memory> {
    pool: Pool<M>,
    /// Each list's length, and in the lowest bit whether its keys are in order already.
    summaries: Array<u64, M>,
}

impl<M: Memory> Lists<M> {
    pub fn iter(&self) -> impl Iterator<Item = List<'_, M>> {
        self.summaries.iter().enumerate().map(|(bucket, summary)| List {
            pool: &self.pool,
            start: list_start(bucket, self.pool.chunk_words),
            len: (summary >> 1) as usize,
            is_sorted: summary & 1 == 1,
        })
    }
}

pub(super) struct List<'a, M: Memory> {
    pool: &'a Pool<M>,
    start: usize,
    pub len: usize,
    pub is_sorted: bool,
}

impl<M: Memory> List<'_, M> {
    pub fn first_position(&self) -> usize {
        let mut first = None;
        Self { len: 1, ..*self }.for_each_position(|position| first = first.or(Some(position)));
        first.expect("the list is not empty")
    }

    /// Copies the listed keys of `input` to `target`, which has the list's length.
    ///
    /// Nearly every read misses the processor's caches. So each key is asked for as soon as its
    /// position is known, and read some steps later.
    pub fn gather<T: Element, N: Memory>(&self, input: &Slice<T, M>, target: &mut Slice<T, N>) {
        let (mut coming, mut asked) = ([0; READ_AHEAD], 0);
        if SAVES_CODE {
            return self.for_each_position(|position| {
                target.set(asked, input[position]);
                asked += 1;
            });
        }
        self.for_each_position(|position| {
            input.prefetch(position..position + 1);
            let due = core::mem::replace(&mut coming[asked % READ_AHEAD], position);
            if asked >= READ_AHEAD {
                target.set(asked - READ_AHEAD, input[due]);
            }
            asked += 1;
        });
        for index in asked.saturating_sub(READ_AHEAD)..asked {
            target.set(index, input[coming[index % READ_AHEAD]]);
        }
    }

    #[inline(always)]
    fn for_each_position(&self, mut visit: impl FnMut(usize)) {
        let (words, packing) = (&self.pool.words, self.pool.packing);
        let (mut cursor, mut reached, mut len) = (self.start, 0, 0);
        while len < self.len {
            if self.pool.is_link(cursor) {
                cursor = words[cursor] as usize;
            }
            let fields = words[cursor];
            cursor += 1;
            for field in (0..packing.per_word as u32).rev() {
                let gap = fields >> (field * packing.bits) & packing.largest();
                if gap == 0 {
                    reached += packing.largest() as usize;
                } else {
                    reached += gap as usize;
                    visit(reached - 1);
                    len += 1;
                }
            }
        }
    }
}
