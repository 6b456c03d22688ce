//! Merge sort by a plan: make sorted runs, then merge many at a time until one is left.

use aram_core::{Array, Element, Error, Memory, Slice, Small};
use aram_macros::aram;

use super::{
    order::Order,
    selection,
    shape::Shape,
    small,
    support::report_progress,
    tournament::{ENTRY_BYTES, MAX_RUNS, Tournament},
};
use crate::{layer::Transfers, pages::Appender};

/// What a merge keeps for each run beside its head and its buffer: a tournament entry and a cursor.
const RUN_BYTES: usize = ENTRY_BYTES + size_of::<usize>();
/// The small memory that it needs, in keys and bytes beside each.
const LEAST_ROOM: (usize, usize) = (2, RUN_BYTES);

#[derive(Clone, Copy)]
pub(super) struct MergePlan {
    /// The length of the first runs. Those that exceed small memory are made by selection.
    run_len: usize,
    ways: usize,
    /// The keys that a merge reads from a run at a time: a power of two. One needs no buffer.
    read_block: usize,
    /// Those that it writes at a time.
    write_block: usize,
}

fn buffered(block: usize) -> usize {
    if block > 1 { block } else { 0 }
}

impl MergePlan {
    /// The plan that merges as many runs as there is room for, if that is two or more.
    pub fn new(shape: Shape, run_len: usize, read_block: usize, write_block: usize) -> Option<Self> {
        let machine = shape.machine.without(buffered(write_block) * shape.key_bytes)?;
        let ways = Shape { machine, ..shape }.room(RUN_BYTES + buffered(read_block) * shape.key_bytes);
        (ways >= 2).then_some(Self { run_len, ways: ways.min(MAX_RUNS), read_block, write_block })
    }

    pub fn cost(self, shape: Shape) -> Transfers {
        let run = Shape { len: self.run_len, ..shape };
        let mut cost = selection::cost(run).filter(|_| !run.fits()).unwrap_or(shape.copy(self.run_len));
        let mut run_len = self.run_len;
        while run_len < shape.len {
            cost = cost + shape.read(self.read_block) + shape.write(self.write_block);
            run_len = run_len.saturating_mul(self.ways);
        }
        cost
    }
}

/// Sorts by the `plan` of `algorithm`, which must find one wherever there is room for two runs.
pub(super) fn sort<T: Element, M: Memory>(
    algorithm: &'static str,
    plan: fn(Shape) -> Option<MergePlan>,
    input: &Slice<T, M>,
    output: &mut Slice<T, M>,
    order: &mut impl Order<T>,
) -> Result<(), Error> {
    let Some(shape) = Shape::checked(input, output)? else { return Ok(()) };
    if shape.fits() {
        return small::sort_all(Some(input), output, order);
    }
    shape.require(input.memory(), algorithm, LEAST_ROOM)?;
    let plan = plan(shape).expect("there is room for two runs");
    Runs::few_enough_to_merge(input, plan, order)?.merge(output, order)
}

/// A copy of the input in which every `plan.run_len` keys are sorted.
pub(super) struct Runs<T: Element, M: Memory> {
    pub keys: Array<T, M>,
    plan: MergePlan,
}

#[aram]
impl<T: Element, M: Memory> Runs<T, M> {
    /// Makes every pass but the last.
    pub fn few_enough_to_merge(
        input: &Slice<T, M>,
        plan: MergePlan,
        order: &mut impl Order<T>,
    ) -> Result<Self, Error> {
        let (memory, n) = (input.memory(), input.len());
        let scratch = || memory.zeroed(n).map(|keys| keys.named("runs"));
        let mut runs = Self { keys: scratch()?, plan };
        memory.phase("sort runs", || {
            (0..n).step_by(plan.run_len).try_for_each(|start| {
                let range = start..n.min(start + plan.run_len);
                let (source, mut run) = (input.view(range.clone()), runs.keys.view_mut(range));
                memory.progress(start, n);
                if Shape::of(&source).fits() {
                    small::sort_all(Some(&source), &mut run, order)
                } else {
                    selection::sort(&source, &mut run, order)
                }
            })
        })?;
        while runs.plan.run_len.saturating_mul(plan.ways) < n {
            let mut keys = scratch()?;
            runs.merge(&mut keys, order)?;
            (runs.keys, runs.plan.run_len) = (keys, runs.plan.run_len * plan.ways);
        }
        Ok(runs)
    }

    /// Merges each group of `plan.ways` runs into the same place in `output`.
    pub fn merge(&self, output: &mut Slice<T, M>, order: &mut impl Order<T>) -> Result<(), Error> {
        let (keys, memory, MergePlan { run_len, ways, read_block, write_block }) =
            (&self.keys, self.keys.memory(), self.plan);
        let ways = ways.min(keys.len().div_ceil(run_len));
        let (mut tournament, mut cursors) = (Tournament::new(memory, ways)?, memory.small::<usize>(ways)?);
        let mut blocks = Blocks { keys, len: read_block, buffer: memory.small(ways * buffered(read_block))? };
        let mut sink = match write_block {
            1 => Sink::Keys(output),
            _ => Sink::Blocks(Appender::with_buffer(output, write_block)?),
        };
        memory.phase("merge", || {
            for start in (0..keys.len()).step_by(run_len * ways) {
                let end = keys.len().min(start + run_len * ways);
                let run_end = |run: usize| end.min(start + (run + 1) * run_len);
                let head = |run| {
                    cursors[run] = start + run * run_len;
                    blocks.load(run, start + run * run_len, run_end(run))
                };
                tournament.start((end - start).div_ceil(run_len), head, order);
                for rank in start..end {
                    let (run, key) = tournament.winner();
                    match &mut sink {
                        Sink::Blocks(appender) => appender.push(key),
                        Sink::Keys(output) => output[rank] = key,
                    }
                    let (next, end) = (cursors[run] + 1, run_end(run));
                    cursors[run] = next;
                    tournament.advance(run, (next < end).then(|| blocks.next(run, next, end)), order);
                    report_progress(memory, rank, keys.len());
                }
            }
        });
        Ok(())
    }
}

enum Sink<'a, T: Element, M: Memory> {
    Keys(&'a mut Slice<T, M>),
    Blocks(Appender<'a, T, M>),
}

/// For each run of a merge, the block of `len` keys that its head lies in.
struct Blocks<'a, T: Element, M: Memory> {
    keys: &'a Slice<T, M>,
    len: usize,
    buffer: Small<T, M>,
}

impl<T: Element, M: Memory> Blocks<'_, T, M> {
    /// The key at `position`, which follows the last one of `run`, and lies before its `end`.
    #[inline(always)]
    fn next(&mut self, run: usize, position: usize, end: usize) -> T {
        match position & (self.len - 1) {
            0 => self.load(run, position, end),
            offset => self.buffer[run * self.len + offset],
        }
    }

    /// Reads from `position` to the end of its block or its run, and returns the first key.
    #[inline]
    fn load(&mut self, run: usize, position: usize, end: usize) -> T {
        if self.len == 1 {
            return self.keys[position];
        }
        let offset = position & (self.len - 1);
        let (slot, len) = (run * self.len + offset, (self.len - offset).min(end - position));
        self.buffer.view_mut(slot..slot + len).copy_from(&self.keys.view(position..position + len));
        self.buffer[slot]
    }
}
