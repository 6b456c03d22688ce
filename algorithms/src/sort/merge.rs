//! Merge sort by a plan: make sorted runs, then merge many at a time until one is left.

use super::selection::{self, EqualKeys};
use super::{Order, Shape, batches, one_pass, small};
use crate::layer::{MAX_RUNS, MergePass, RUN_BYTES, buffered, merge_evenly};
use crate::prelude::*;

/// A shorter run may be in order by chance.
const LEAST_TELLING_RUN: usize = 8;
/// The small memory that it needs, in keys and bytes beside each.
const LEAST_ROOM: (usize, usize) = (2, RUN_BYTES);

/// The first pass of a merge sort. First runs that exceed small memory are made by selection.
#[derive(Clone, Copy)]
pub(crate) struct MergePlan(pub MergePass);

impl MergePlan {
    /// The plan that merges as many runs as there is room for, if that is two or more.
    pub fn new(shape: Shape, run_len: usize, read_block: usize, write_block: usize) -> Option<Self> {
        let machine = shape.machine.without(buffered(write_block) * shape.key_bytes)?;
        let ways = Shape { machine, ..shape }.room(RUN_BYTES + buffered(read_block) * shape.key_bytes);
        (ways >= 2).then_some(Self(MergePass { run_len, ways: ways.min(MAX_RUNS), read_block, write_block }))
    }
}

/// Sorts by the `plan` of `algorithm`, which must find one wherever there is room for two runs.
pub(super) fn sort<T: Element, M: Memory>(
    algorithm: &'static str,
    plan: fn(Shape) -> Option<MergePlan>,
    input: &Slice<T, M>,
    output: &mut Slice<T, M>,
    order: &mut impl Order<T>,
) -> Result<()> {
    let shape = Shape::of(input);
    if shape.fits() {
        return small::sort_all(Some(input), output, order).map(drop);
    }
    shape.require(input.memory(), algorithm, LEAST_ROOM)?;
    let plan = plan(shape).expect("there is room for two runs");
    let runs = EvenRuns::few_enough_to_merge(input, plan, false, order)?;
    runs.expect("it was told to go on").merge(output, order)
}

/// A copy of the input in which every `pass.run_len` keys are sorted.
pub(super) struct EvenRuns<T: Element, M: Memory> {
    pub keys: Array<T, M>,
    pass: MergePass,
}

impl<T: Element, M: Memory> EvenRuns<T, M> {
    /// Makes every pass but the last. If it `stops_if_sorted` and the first run is in order already, it reads on
    /// to see whether all the input is, and then gives `None`.
    pub fn few_enough_to_merge<O: Order<T>>(
        input: &Slice<T, M>,
        MergePlan(pass): MergePlan,
        stops_if_sorted: bool,
        order: &mut O,
    ) -> Result<Option<Self>> {
        let (memory, n) = (input.memory(), input.len());
        let scratch = || memory.uncleared(n).map(|keys| keys.named("runs"));
        let mut runs = Self { keys: scratch()?, pass };
        let is_sorted = memory.phase("sort runs", || {
            for start in (0..n).step_by(pass.run_len) {
                let range = start..n.min(start + pass.run_len);
                let (source, mut run) = (input.view(range.clone()), runs.keys.view_mut(range));
                memory.progress(start, n);
                if source.len() > Shape::of(&source).room(0) / (1 + usize::from(O::IS_STABLE)) {
                    selection::sort(
                        &source,
                        &mut run,
                        if O::IS_STABLE { EqualKeys::InOrder } else { EqualKeys::Any },
                        order,
                    )?;
                } else if small::sort_all(Some(&source), &mut run, order)?
                    && start == 0
                    && stops_if_sorted
                    && pass.run_len >= LEAST_TELLING_RUN
                    && one_pass::ascends(&input.view(source.len() - 1..), order)?
                {
                    return Ok(true);
                }
            }
            Ok::<_, Error>(false)
        })?;
        if is_sorted {
            return Ok(None);
        }
        while runs.pass.run_len.saturating_mul(pass.ways) < n {
            let mut keys = scratch()?;
            runs.merge(&mut keys, order)?;
            (runs.keys, runs.pass.run_len) = (keys, runs.pass.run_len * pass.ways);
        }
        Ok(Some(runs))
    }

    /// Merges each group of `pass.ways` runs into the same place in `output`.
    pub fn merge(&self, output: &mut Slice<T, M>, order: &mut impl Order<T>) -> Result<()> {
        self.keys.memory().phase("merge", || {
            match batches::window_len::<T>(Shape::of(&self.keys), self.pass) {
                Some(window) if !SAVES_CODE => batches::merge(&self.keys, output, (self.pass, window), order),
                _ => merge_evenly(&self.keys, output, self.pass, |a, b| order.less(a, b)),
            }
        })
    }
}
