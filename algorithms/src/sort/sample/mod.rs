//! Sample sort that writes positions in place of keys.
//!
//! Splitters from a sample cut the keys into buckets that each fit small memory. One scan appends
//! every key's position to its bucket's list, as the gap from the position before, which takes
//! about log k + 2 bits for k buckets. Then each bucket is gathered, sorted and written.

mod guide;
pub(crate) mod lists;
mod splitters;

use super::{Natural, Order, Shape, checked, packed, small};
use crate::planner::sorts::{self, SAMPLE_ALLOWANCE};
use crate::prelude::*;
use lists::{ListWriter, Lists};
use splitters::Splitters;

/// What the scan keeps for each bucket beside its splitter.
const BUCKET_BYTES: usize = lists::TAIL_BYTES + splitters::FLAG_BYTES;
/// Sample keys a bucket, at most. They put a bucket's size within a few percent of the mean.
const OVERSAMPLING: usize = 256;
/// Buckets are not made shorter than this for the sake of speed.
const LEAST_HALVED: usize = 2048;

/// Sorts `input` into `output` by sample sort. It is not stable, and it is the fastest sort here.
///
/// For n keys of w words it makes k ≈ 2wn/M buckets, or twice as many if that is faster and costs
/// little. Up to k ≈ M/8, it is expected to write n(w + ε) words and read n(2w + ε), where ε ≈
/// 1/⌊63/(log k + 2)⌋ is also its scratch a key. A bucket that overflows small memory is copied out and
/// sorted by [`packed`](super::packed()), which bounds the worst case. An input that fits is read and
/// written once. It needs M ≥ 2w + 9.
///
/// It writes k + 1 streams at once, and each bucket reads most pages of the input, so it is no sort for
/// pages. The sample's positions are fixed, so counts repeat.
///
/// # Errors
/// As for [`run`](super::run).
pub fn sample<T: Element + Ord, M: Memory>(input: &Slice<T, M>, output: &mut Slice<T, M>) -> Result<()> {
    checked(input, output, |output| sort(input, output, &mut Natural))
}

#[derive(Clone, Copy)]
pub(crate) struct SamplePlan {
    /// A power of two.
    pub buckets: usize,
    pub oversampling: usize,
}

impl SamplePlan {
    /// The fewest buckets that are unlikely to overflow, or else the most that there is room for.
    fn new(shape: Shape) -> Self {
        let with = |buckets: usize| {
            let affordable = (shape.len / buckets / 32).clamp(8, OVERSAMPLING);
            // The sample shares small memory with the splitters drawn from it.
            Self { buckets, oversampling: affordable.min((shape.room(0) / buckets).saturating_sub(1)).max(1) }
        };
        let (mut plan, most) = (with(2), shape.room(BUCKET_BYTES).min(shape.room(0) / 2));
        while plan.may_overflow(shape) && 2 * plan.buckets <= most {
            plan = with(2 * plan.buckets);
        }
        // Buckets that fill at most half of small memory sort faster.
        let (halved, roomy) = (with(2 * plan.buckets), shape.within(shape.machine.free_bytes * 7 / 16));
        let halved = Self { oversampling: halved.oversampling.min(OVERSAMPLING / 4), ..halved };
        let is_affordable = || {
            sorts::packed_merge(shape)
                .is_some_and(|cost| shape.q(sorts::sample(shape, halved)) <= SAMPLE_ALLOWANCE * shape.q(cost))
        };
        let is_faster = plan.may_overflow(roomy) && shape.len / halved.buckets >= LEAST_HALVED;
        if is_faster && halved.buckets <= most && is_affordable() { halved } else { plan }
    }

    /// `None` if there is no room, or buckets are likely to overflow, since `packed` alone is then cheaper.
    pub fn without_overflow(shape: Shape) -> Option<Self> {
        let (keys, extra_bytes) = least_room(shape.key_bytes);
        (shape.room(extra_bytes) >= keys).then(|| Self::new(shape)).filter(|plan| !plan.may_overflow(shape))
    }

    /// Whether a bucket three standard deviations above the mean is too long.
    fn may_overflow(self, shape: Shape) -> bool {
        let mean = shape.len as f64 / self.buckets as f64;
        let excess = shape.room(0) as f64 / mean - 1.0;
        excess < 0.0 || excess * excess * (self.oversampling as f64) < 9.0
    }
}

fn least_room(key_bytes: usize) -> (usize, usize) {
    (2, BUCKET_BYTES.max(key_bytes))
}

/// Out of line, so that `auto` holds its large frame of the stack only if it runs.
#[inline(never)]
pub(super) fn sort<T: Element, M: Memory>(
    input: &Slice<T, M>,
    output: &mut Slice<T, M>,
    order: &mut impl Order<T>,
) -> Result<()> {
    let shape = Shape::of(input);
    if shape.fits() {
        return small::sort_all(Some(input), output, order).map(drop);
    }
    let memory = input.memory();
    shape.require(memory, "sample", least_room(size_of::<T>()))?;
    let plan = SamplePlan::new(shape);
    let lists = memory.phase("distribute", || {
        let splitters = Splitters::draw(input, plan.buckets, plan.oversampling, order)?;
        let mut lists = ListWriter::new(memory, input.len(), plan.buckets)?;
        let counts_copies = order.equals_are_identical();
        splitters.classify(
            input,
            order,
            #[inline(always)]
            |position, bucket| {
                if counts_copies && splitters.holds_equal_keys(bucket) {
                    lists.push_copy(bucket, position)
                } else {
                    lists.push(bucket, position)
                }
            },
        );
        lists.finish(|bucket| splitters.holds_equal_keys(bucket))
    })?;
    memory.phase("sort buckets", || sort_buckets(input, &lists, output, order))
}

#[aram]
fn sort_buckets<T: Element, M: Memory>(
    input: &Slice<T, M>,
    lists: &Lists<M>,
    output: &mut Slice<T, M>,
    order: &mut impl Order<T>,
) -> Result<()> {
    let (memory, room) = (input.memory(), Shape::of(input).room(0));
    let mut done = 0;
    for list in lists.iter() {
        let mut target = output.view_mut(done..done + list.len);
        if list.is_sorted && list.len > 0 && order.equals_are_identical() {
            target.fill(input[list.first_position()]);
        } else if list.is_sorted {
            list.gather(input, &mut target);
        } else if list.len <= room {
            let mut keys = memory.small(list.len)?;
            list.gather(input, &mut keys);
            small::sort(&mut keys, order);
            target.copy_from(&keys);
        } else {
            let mut keys = memory.uncleared(list.len)?.named("overflowing bucket");
            list.gather(input, &mut keys);
            packed::sort(&keys, &mut target, order)?;
        }
        done += list.len;
        memory.progress(done, input.len());
    }
    Ok(())
}
