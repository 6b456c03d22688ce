//! The predicted Q and time of a key in each sort, and the choice among them.

use core::array;
use core::iter::successors;

use super::cheapest_in_time;
use super::fitted::*;
use crate::layer::{MergePass, Transfers, log2};
use crate::prelude::*;
use crate::sort::merge::MergePlan;
use crate::sort::packing::Packing;
use crate::sort::sample::{SamplePlan, lists};
use crate::sort::selection::{self, Rounds};
use crate::sort::shape::Shape;
use crate::sort::{Algorithm, external, multiway, packed};

/// Sample sort is several times faster than the other sorts that save writes, and so worth this factor in Q.
pub const SAMPLE_ALLOWANCE: f64 = 1.05;

// The nanoseconds that a key takes, as measured on RAM: for each level of a sort, or in all.
const QUICKSORT_LEVEL_TIME: usize = 4;
const TREE_LEVEL_TIME: usize = 20;
const PACKED_LEVEL_TIME: usize = 5;
const MERGE_LEVEL_TIME: usize = 3;
const SMALL_SORT_TIME: usize = 15;
const SELECTION_TIME: usize = 20;
const KEPT_KEY_TIME: usize = 30;
/// Nobody waits for so many seconds. They count as spent by every sort, so among short ones Q alone decides.
const UNNOTICED_SECONDS: f64 = 0.01;

/// The algorithm with the least predicted Q on random keys, given ω, the page size and the free small
/// memory. It reads nothing.
///
/// One that is predicted to be three times as slow as another is taken only if it saves a third of its Q.
/// [`Algorithm::Sample`] is much the fastest, and so is preferred when within 5% of the least.
pub fn choose<T: Element, M: Memory>(input: &Slice<T, M>) -> Algorithm {
    cheapest(Shape::of(input), 0).map_or(Algorithm::Textbook, |(algorithm, _)| algorithm)
}

/// The Q of a key, and about how many nanoseconds it takes on a large input. `None` if M is too small, or it
/// is no candidate.
fn price(algorithm: Algorithm, shape: Shape) -> Option<(f64, usize)> {
    let levels = shape.len.ilog2() as usize;
    let (transfers, time) = match algorithm {
        Algorithm::Textbook => (quicksort(shape), QUICKSORT_LEVEL_TIME * levels),
        Algorithm::Tree => (tree(shape)?, TREE_LEVEL_TIME * levels),
        Algorithm::Multiway => merging(shape, multiway::plan(shape)?),
        Algorithm::Packed => (packed_merge(shape)?, PACKED_LEVEL_TIME * levels),
        Algorithm::Sample => (sample(shape, SamplePlan::without_overflow(shape)?), SMALL_SORT_TIME),
        Algorithm::Selection => selection(shape)?,
        // A network makes more passes than a merge does.
        Algorithm::Network => return None,
        // Without pages, `packed` saves as many writes with fewer reads.
        Algorithm::External if !shape.machine.has_pages() => return None,
        Algorithm::External => merging(shape, external::plan(shape)?),
    };
    Some((shape.q(transfers), time))
}

/// The choice among the algorithms that have no bit in `tried`, and its predicted Q a key.
pub fn cheapest(shape: Shape, tried: u32) -> Option<(Algorithm, f64)> {
    if shape.fits() && tried == 0 {
        // It sorts such an input in small memory.
        return Some((Algorithm::Multiway, shape.q(shape.copy(shape.len.max(1)))));
    }
    let prices: [_; Algorithm::ALL.len()] = array::from_fn(|index| {
        let (algorithm, (q, time)) =
            (Algorithm::ALL[index], (tried >> index & 1 == 0).then(|| price(Algorithm::ALL[index], shape))??);
        let favoured = if algorithm == Algorithm::Sample { q / SAMPLE_ALLOWANCE } else { q };
        Some(((algorithm, q), (favoured, seconds(shape, time))))
    });
    cheapest_in_time(prices.iter().flatten().copied())
}

fn quicksort(shape: Shape) -> Transfers {
    let (frames, levels) = (shape.machine.free_bytes / shape.machine.page_bytes(), log2(shape.len));
    // The first partition has three streams, and a cache that holds fewer is no help.
    if !shape.machine.has_pages() || frames < 3 * shape.key_bytes.div_ceil(shape.machine.page_bytes()) {
        return shape.read(1) * (QUICKSORT_LEVEL_READS * levels + QUICKSORT_READS)
            + shape.write(1) * (QUICKSORT_LEVEL_WRITES * levels + QUICKSORT_WRITES);
    }
    let passes = QUICKSORT_LEVEL_PASSES * (levels - log2(shape.room(0))) + QUICKSORT_PASSES;
    let pages = shape.read(shape.len).reads * passes;
    // A partition moves half of the keys, and sampling its pivot reads up to nine pages.
    let clean = 1.0 / (1 << (shape.machine.page_bytes() / shape.key_bytes).clamp(1, 30)) as f64;
    Transfers { reads: pages * (1.0 + 2.0 / frames as f64), writes: pages * (1.0 - clean) }
}

fn tree(shape: Shape) -> Option<Transfers> {
    let (n, w) = (shape.len as f64, shape.read(1).reads);
    let depth = (log2(shape.len) - TREE_DEPTH_SHORTFALL).max(0.0);
    // Small trees are rebalanced less.
    let links = TREE_LINK_WRITES * n / (n + TREE_LINK_WRITES);
    (shape.len <= i32::MAX as usize)
        .then_some(Transfers { reads: (w + 1.0) * depth + 2.0 * w + 1.0 + links, writes: 2.0 * w + links })
}

pub fn packed_merge(shape: Shape) -> Option<Transfers> {
    (shape.room(packed::RUN_BYTES) >= 2).then(|| {
        let (mut cost, (mut run_len, ways)) = (shape.copy(1), packed::plan(shape));
        while run_len < shape.len {
            let words = run_len.div_ceil(Packing::holding(run_len - 1).per_word) as f64 / run_len as f64;
            cost = cost + shape.read(1) + shape.store_words(words);
            run_len = run_len.saturating_mul(ways);
        }
        cost
    })
}

pub fn sample(shape: Shape, SamplePlan { buckets, oversampling }: SamplePlan) -> Transfers {
    let lists = lists::expected_words(shape.len, buckets) / shape.len as f64;
    let sampled = (buckets * oversampling) as f64 / shape.len as f64;
    shape.read(1) * (2.0 + sampled) + shape.write(shape.room(0)) + shape.store_words(lists)
}

fn selection(shape: Shape) -> Option<(Transfers, usize)> {
    let Rounds { count, batch, stretches, .. } = Rounds::new(shape)?;
    // With no sample, each key is kept about ln(rounds) times.
    let kept = if stretches > 0 { 0 } else { KEPT_KEY_TIME * count.ilog2() as usize };
    let time = SELECTION_TIME + count.saturating_add(count / 2).min(usize::MAX / 2) + kept;
    if selection::cache_bytes(shape) == 0 {
        return Some((shape.read(1) * count as f64 + shape.write(1), time));
    }
    // The cache reads each page of the output before it takes the first key.
    let pages = shape.write(batch).writes;
    Some((shape.read(shape.len) * count as f64 + Transfers { reads: pages, writes: pages }, time))
}

pub fn merging(shape: Shape, MergePlan(pass): MergePlan) -> (Transfers, usize) {
    let MergePass { mut run_len, ways, read_block, write_block } = pass;
    let (run, levels) =
        (Shape { len: run_len, ..shape }, shape.len.div_ceil(run_len).next_power_of_two().ilog2());
    let (mut cost, time) =
        selection(run).filter(|_| !run.fits()).unwrap_or((shape.copy(run_len), SMALL_SORT_TIME));
    while run_len < shape.len {
        cost = cost + shape.read(read_block) + shape.write(write_block);
        run_len = run_len.saturating_mul(ways);
    }
    (cost, time + MERGE_LEVEL_TIME * levels as usize)
}

/// The external merge with the least Q that is worth its time, if small memory can sort `first_len` keys at once. Of
/// equals it is the one with the fewest rounds, which is the fastest.
pub fn external_plan(shape: Shape, first_len: usize) -> Option<MergePlan> {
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
        let (plan, q) = super::cheapest(plans.map(|plan| (plan, shape.q(merging(shape, plan).0))))?;
        Some((plan, (q, seconds(shape, merging(shape, plan).1))))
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

fn seconds(shape: Shape, nanoseconds: usize) -> f64 {
    UNNOTICED_SECONDS + 1e-9 * nanoseconds as f64 * shape.len as f64
}
