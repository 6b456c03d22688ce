//! Merge sort that writes permutations in place of keys.
//!
//! A sorted run need not be stored: its sorting permutation says as much, and an index within a
//! short run takes a fraction of a word. So make the runs as short as one merge allows, pack their
//! permutations, and merge by reading the input through them. Only the last pass writes keys; if
//! more are needed, the earlier ones write the permutations of longer runs.

use super::packing::Packing;
use super::small::{self, TAG_BYTES, Tagged};
use super::{Natural, Order, Shape, checked};
use crate::layer::{ENTRY_BYTES, MAX_RUNS, Tournament, report_progress};
use crate::prelude::*;

/// What a merge keeps for each run beside its head.
pub(crate) const RUN_BYTES: usize = ENTRY_BYTES + size_of::<Cursor>();
/// The small memory that it needs, in keys and bytes beside each.
const LEAST_ROOM: (usize, usize) = (2, RUN_BYTES);

/// Sorts `input` into `output` by merging through packed permutations. It is stable, and its cost
/// does not depend on the keys.
///
/// For n keys of w words it merges k = M/(w + 2.5) runs at a time. One merge is enough up to
/// n = kM/(w + 0.5); it then writes n(w + ε) words and reads n(2w + ε), where ε = 1/⌊63/⌈log(n/k)⌉⌋
/// is also its scratch a key. Each further pass reads w + ε′ and writes ε′ a key, with ε′ ≤ ½ for
/// n ≤ 2³¹. An input that fits small memory, at w + 0.5 words a key, is read and written once. It
/// needs M ≥ 2w + 5.
///
/// It writes sequentially, but the merge reads each run in no order.
///
/// # Errors
/// As for [`run`](super::run).
pub fn packed<T: Element + Ord, M: Memory>(input: &Slice<T, M>, output: &mut Slice<T, M>) -> Result<()> {
    checked(input, output, |output| sort(input, output, &mut Natural))
}

/// The length of the first runs, and how many are merged at a time.
pub(crate) fn plan(shape: Shape) -> (usize, usize) {
    let (longest, ways) = (shape.room(TAG_BYTES).min(u32::MAX as usize), shape.room(RUN_BYTES).min(MAX_RUNS));
    let mut shortest = shape.len;
    while shortest > longest {
        shortest = shortest.div_ceil(ways);
    }
    if shortest == shape.len || shortest.saturating_mul(ways) < shape.len {
        return (shortest, ways);
    }
    // Longer runs merge faster, and cost nothing until their indices need wider fields.
    let packing = Packing::holding(shortest - 1);
    let roomiest = longest.min(packing.largest() as usize + 1);
    (shortest.max(roomiest - roomiest % packing.per_word), ways)
}

#[aram]
pub(super) fn sort<T: Element, M: Memory>(
    input: &Slice<T, M>,
    output: &mut Slice<T, M>,
    order: &mut impl Order<T>,
) -> Result<()> {
    let (memory, n) = (input.memory(), input.len());
    let shape = Shape::of(input);
    shape.require(memory, "packed", LEAST_ROOM)?;
    let (run_len, ways) = plan(shape);
    if run_len == n {
        return sort_runs(input, n, order, |rank, least| output[rank] = least.key);
    }
    let mut runs = Permutations::new(memory, n, run_len)?;
    sort_runs(input, run_len, order, |rank, least| runs.push(rank, least.position as usize))?;
    while runs.len.saturating_mul(ways) < n {
        let mut longer = Permutations::new(memory, n, runs.len * ways)?;
        merge(input, &runs, ways, order, |rank, index, _| longer.push(rank, index))?;
        runs = longer;
    }
    merge(input, &runs, n.div_ceil(runs.len), order, |rank, _, key| output[rank] = key)
}

/// Sorts each run in small memory, and emits its keys in order, tagged with their index in it.
#[aram]
fn sort_runs<T: Element, M: Memory>(
    input: &Slice<T, M>,
    run_len: usize,
    order: &mut impl Order<T>,
    mut emit: impl FnMut(usize, Tagged<T>),
) -> Result<()> {
    let memory = input.memory();
    let mut buffer = memory.small(run_len)?;
    memory.phase("sort runs", || {
        for start in (0..input.len()).step_by(run_len) {
            let mut run = buffer.view_mut(..run_len.min(input.len() - start));
            for index in 0..run.len() {
                run[index] = Tagged { key: input[start + index], position: index as u32 };
            }
            small::sort_tagged(&mut run, order);
            (start..).zip(&*run).for_each(|(rank, least)| emit(rank, least));
            memory.progress(start + run.len(), input.len());
        }
    });
    Ok(())
}

/// Merges each group of `ways` runs, and emits its keys in order, each after its index in the group.
#[aram]
fn merge<T: Element, M: Memory>(
    input: &Slice<T, M>,
    runs: &Permutations<M>,
    ways: usize,
    order: &mut impl Order<T>,
    mut emit: impl FnMut(usize, usize, T),
) -> Result<()> {
    let memory = input.memory();
    let (mut tournament, mut cursors) = (Tournament::new(memory, ways)?, memory.small::<Cursor>(ways)?);
    memory.phase("merge", || {
        for (first, start) in (0..).step_by(ways).zip((0..input.len()).step_by(runs.len * ways)) {
            let group = input.view(start..input.len().min(start + runs.len * ways));
            let index = |run: usize, cursor: Cursor| {
                run * runs.len + (cursor.fields & runs.packing.largest()) as usize
            };
            let count = group.len().div_ceil(runs.len);
            for run in 0..count {
                let cursor = runs.first(first + run);
                cursors[run] = cursor;
                tournament.set_head(run, group[index(run, cursor)]);
            }
            tournament.start(0..count, |_| true, |a, b| order.less(a, b));
            let mut rank = start;
            while let Some((run, key)) = tournament.winner() {
                let cursor = cursors[run];
                emit(rank, index(run, cursor), key);
                let head = runs.next(first + run, cursor).map(|cursor| {
                    cursors[run] = cursor;
                    group[index(run, cursor)]
                });
                tournament.advance(run, head, |a, b| order.less(a, b));
                report_progress(memory, rank, input.len());
                rank += 1;
            }
        }
    });
    Ok(())
}

/// A place in one run's permutation.
#[derive(Clone, Copy, Element)]
#[repr(C)]
struct Cursor {
    /// What is left of the current word. The lowest field is the index of the run's head.
    fields: u64,
    rank: u64,
}

/// For each run of `len` keys, their indices in sorted order. Each run starts a new word.
struct Permutations<M: Memory> {
    words: Array<u64, M>,
    packing: Packing,
    len: usize,
    words_per_run: usize,
    keys: usize,
    /// The word being filled, how many fields it has, and where it goes.
    pending: (u64, usize, usize),
    /// The rank at which the run being filled ends.
    run_end: usize,
}

#[aram]
impl<M: Memory> Permutations<M> {
    fn new(memory: &M, keys: usize, len: usize) -> Result<Self> {
        let packing = Packing::holding(len - 1);
        let words_per_run = len.div_ceil(packing.per_word);
        let words = memory.uncleared(keys.div_ceil(len) * words_per_run)?.named("permutations");
        Ok(Self { words, packing, len, words_per_run, keys, pending: (0, 0, 0), run_end: len })
    }

    /// Appends the index of the key at `rank`. Ranks must come in order.
    #[inline(always)]
    fn push(&mut self, rank: usize, index: usize) {
        let (word, fields, at) = self.pending;
        let word = word | (index as u64) << (fields as u32 * self.packing.bits);
        self.pending = (word, fields + 1, at);
        if rank + 1 == self.run_end {
            self.run_end = self.keys.min(self.run_end + self.len);
        } else if fields + 1 < self.packing.per_word {
            return;
        }
        self.words[at] = word;
        self.pending = (0, 0, at + 1);
    }

    #[inline(always)]
    fn first(&self, run: usize) -> Cursor {
        Cursor { fields: self.words[run * self.words_per_run], rank: 0 }
    }

    #[inline(always)]
    fn next(&self, run: usize, Cursor { fields, rank }: Cursor) -> Option<Cursor> {
        let rank = rank as usize + 1;
        (rank < self.len.min(self.keys - run * self.len)).then(|| {
            let (word, field) = (rank / self.packing.per_word, rank % self.packing.per_word);
            let fields = if field == 0 {
                self.words[run * self.words_per_run + word]
            } else {
                fields >> self.packing.bits
            };
            Cursor { fields, rank: rank as u64 }
        })
    }
}
