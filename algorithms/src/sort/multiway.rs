//! Multiway merge sort: the best sort when reads and writes cost the same.
//!
//! Sort runs that fill small memory, then merge as many at a time as it has room for heads. Every
//! pass reads and writes each key once.

use aram_core::{Array, Element, Error, Memory, Slice};
use aram_macros::aram;

use super::{
    Algorithm, Order,
    choice::{Cost, Shape},
    small,
    tournament::{ENTRY_BYTES, MAX_RUNS, Tournament},
};

/// What a merge keeps for each run beside its head: a tournament entry and a cursor.
const RUN_BYTES: usize = ENTRY_BYTES + size_of::<usize>();

/// Sorts `input` into `output` by multiway merging. It is not stable.
///
/// For n keys of w words it reads and writes wn(1 + p) words, in p = ⌈log_k(wn/M)⌉ merge passes of
/// k = M/(w + 1.5) runs. It needs M ≥ 2w + 3, and wn words of scratch (twice that if p > 1).
///
/// # Errors
/// As for [`run`](super::run).
pub fn multiway<T: Element + Ord, M: Memory>(
    input: &Slice<T, M>,
    output: &mut Slice<T, M>,
) -> Result<(), Error> {
    super::run(Algorithm::Multiway, input, output)
}

pub(super) fn cost(shape: Shape) -> Option<Cost> {
    let (mut cost, mut run_len, ways) = (shape.copy(), shape.room(0), ways(shape));
    (ways >= 2).then(|| {
        while run_len < shape.len {
            (cost, run_len) = (cost + shape.copy(), run_len.saturating_mul(ways));
        }
        cost
    })
}

fn ways(shape: Shape) -> usize {
    shape.room(RUN_BYTES).min(MAX_RUNS)
}

pub(super) fn sort<T: Element, M: Memory>(
    input: &Slice<T, M>,
    output: &mut Slice<T, M>,
    order: &mut impl Order<T>,
) -> Result<(), Error> {
    if Shape::of(input).fits() {
        return small::sort_runs(input, output, input.len(), order);
    }
    Runs::few_enough_to_merge(input, order)?.merge(output, order)
}

/// A copy of the input in which every `len` keys are sorted.
pub(super) struct Runs<T: Element, M: Memory> {
    pub keys: Array<T, M>,
    len: usize,
    ways: usize,
}

#[aram]
impl<T: Element, M: Memory> Runs<T, M> {
    /// Makes every pass but the last.
    pub fn few_enough_to_merge(input: &Slice<T, M>, order: &mut impl Order<T>) -> Result<Self, Error> {
        let (memory, shape) = (input.memory(), Shape::requiring(input, Algorithm::Multiway, (2, RUN_BYTES))?);
        let scratch = || memory.zeroed(input.len()).map(|keys| keys.named("runs"));
        let mut runs = Self { keys: scratch()?, len: shape.room(0), ways: ways(shape) };
        memory.phase("sort runs", || small::sort_runs(input, &mut runs.keys, runs.len, order))?;
        while runs.len.saturating_mul(runs.ways) < input.len() {
            let mut keys = scratch()?;
            runs.merge(&mut keys, order)?;
            (runs.keys, runs.len) = (keys, runs.len * runs.ways);
        }
        Ok(runs)
    }

    /// Merges each group of `ways` runs into the same place in `output`.
    pub fn merge(&self, output: &mut Slice<T, M>, order: &mut impl Order<T>) -> Result<(), Error> {
        let (keys, memory) = (&self.keys, self.keys.memory());
        let ways = self.ways.min(keys.len().div_ceil(self.len));
        let (mut tournament, mut cursors) = (Tournament::new(memory, ways)?, memory.small::<usize>(ways)?);
        memory.phase("merge", || {
            for start in (0..keys.len()).step_by(self.len * ways) {
                let end = keys.len().min(start + self.len * ways);
                let head = |run| {
                    cursors[run] = start + run * self.len;
                    keys[start + run * self.len]
                };
                tournament.start((end - start).div_ceil(self.len), head, order);
                for rank in start..end {
                    let (run, key) = tournament.winner();
                    output[rank] = key;
                    let next = cursors[run] + 1;
                    cursors[run] = next;
                    let run_end = end.min(start + (run + 1) * self.len);
                    tournament.advance(run, (next < run_end).then(|| keys[next]), order);
                    super::report_progress(memory, rank, keys.len());
                }
            }
        });
        Ok(())
    }
}
