//! Merge sort for pages, which trades reads for writes as ω grows.
//!
//! With a page of buffer for each run, small memory merges M/B runs at a time. Two things save passes
//! at the price of reads. Buffers of 1/c of a page merge c times as many runs, and read each page c
//! times. And r rounds of selection make first runs about r times as long, and read them r times.

use core::iter::successors;

use aram_core::{Element, Error, Memory, Slice};

use super::{
    merge::{self, MergePlan},
    order::{Natural, Order},
    selection,
    shape::Shape,
};
use crate::layer::{cheapest, cheapest_in_time};

/// Sorts `input` into `output` by merging through page buffers. It is not stable.
///
/// For N pages of keys and m pages of small memory it writes N(1 + p) pages and reads N(r + cp), in
/// p ≈ ⌈log_cm(N/rm)⌉ merge passes. It takes the r and c with the least Q, unless they are slow and save little, so p is 1 up to about
/// N = m² whatever ω is, and up to N = (ωm)²/6 if writes are dear. It needs M ≥ 2w + 3 for keys of w
/// words, and N pages of scratch (twice that if p > 1).
///
/// ```
/// use aram::{prelude::*, sort};
///
/// let memory = Paged::new(Ram::new(Model::new(8192, 10)?.with_page_bytes(4096)?));
/// let input = memory.array_from_fn(256 * 512, |i| (i as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15))?;
/// let mut output = memory.zeroed(input.len())?;
/// let (result, counts) = memory.measure(|| sort::external(&input, &mut output));
/// result?;
/// assert_eq!(counts.writes, 2 * 256);
/// # Ok::<(), aram::Error>(())
/// ```
///
/// # Errors
/// As for [`run`](super::run).
pub fn external<T: Element + Ord, M: Memory>(
    input: &Slice<T, M>,
    output: &mut Slice<T, M>,
) -> Result<(), Error> {
    sort(input, output, &mut Natural)
}

pub(super) fn plan(shape: Shape) -> Option<MergePlan> {
    plan_from(shape, shape.room(0))
}

/// The plan with the least Q that is worth its time, if small memory can sort `first_len` keys at once. Of
/// equals it is the one with the fewest rounds, which is the fastest.
pub(super) fn plan_from(shape: Shape, first_len: usize) -> Option<MergePlan> {
    let halves = |most: usize| successors(Some(most), |&block| (block > 1).then_some(block / 2));
    let batch = selection::batch_len(shape);
    // A round costs a read, so more of them than a pass costs cannot pay.
    let selected = successors(Some(2usize), |rounds| rounds.checked_add(rounds.div_ceil(4)))
        .take_while(|&rounds| rounds as f64 <= 2.0 * (shape.machine.omega() + 1.0))
        .map_while(|rounds| rounds.checked_mul(batch))
        .take_while(|&len| 0 < len && len < shape.len.min(selection::MAX_LEN));
    let run_lens = [shape.whole_pages(first_len).max(1)].into_iter().chain(selected);
    let plans = run_lens.filter_map(|run_len| {
        let blocks = halves(shape.page_keys.next_power_of_two())
            .flat_map(|read| halves(shape.page_keys).map(move |write| (read, write)));
        let plans = blocks.filter_map(|(read, write)| MergePlan::new(shape, run_len, read, write));
        let (plan, q) = cheapest(plans.map(|plan| (plan, shape.q(plan.cost(shape)))))?;
        Some((plan, (q, shape.seconds(plan.time(shape)))))
    });
    // A plan that is no cheaper than a faster one is never taken, so few are left: about one for each pass.
    let (mut priced, mut count, mut least) = ([None; 8], 0, f64::INFINITY);
    for (plan, price) in plans {
        if price.0 < least {
            (priced[count.min(7)], count, least) = (Some((plan, price)), count + 1, price.0);
        }
    }
    cheapest_in_time(priced.iter().flatten().copied())
}

pub(super) fn sort<T: Element, M: Memory>(
    input: &Slice<T, M>,
    output: &mut Slice<T, M>,
    order: &mut impl Order<T>,
) -> Result<(), Error> {
    merge::sort("external", plan, input, output, order)
}
