//! Selection that writes only to partition.
//!
//! Two of a sample that likely bracket the element narrow the search. A pass counts those outside, and samples
//! those inside. With a sample of s, a pass leaves about 4/√s of them. So it reads the
//! array O(log n / log s) times, in expectation, and writes each misplaced element once.

use crate::layer::{mix, plain};
use crate::prelude::*;

/// A larger sample takes longer to search than the pass that it saves.
const MOST_SAMPLED: usize = 1 << 14;
const SAMPLED_SHARE: usize = 16;
/// Misplaced elements of up to two words are sought so many at a time.
const BLOCK: usize = 32;

/// Open bounds, each absent if there is none.
#[derive(Clone, Copy)]
struct Between<T>(Option<T>, Option<T>);

pub fn partition_at<T: Element, M: Memory>(
    values: &mut Slice<T, M>,
    rank: usize,
    compare: &mut impl FnMut(&T, &T) -> Ordering,
) {
    let pivot = find_with_sample(values, rank, compare);
    let less = partition(values, |value| compare(value, &pivot).is_lt());
    // The places from there up to `rank` take elements that equal the pivot. The rest may lie anywhere after.
    let mut later = rank + 1..values.len();
    for place in less..=rank {
        let value = values[place];
        if compare(&value, &pivot).is_gt() {
            let mut candidates = later.by_ref().map(|index| (index, values[index]));
            let Some((index, equal)) = candidates.find(|(_, other)| compare(other, &pivot).is_le()) else {
                return;
            };
            values.set(place, equal);
            values.set(index, value);
        }
    }
}

/// The sample is gone when this returns, so that the writes that follow have the whole cache.
fn find_with_sample<T: Element, M: Memory>(
    values: &Slice<T, M>,
    rank: usize,
    compare: &mut impl FnMut(&T, &T) -> Ordering,
) -> T {
    // With pages, one is left to the cache. A sample is of a small part, and so is what a pass then keeps.
    let machine = Machine::of(values.memory());
    let cache = if machine.has_pages() && machine.free_pages() >= 2 { machine.page_bytes() } else { 0 };
    let wanted = values.len().min(MOST_SAMPLED.max(values.len() / SAMPLED_SHARE));
    let room = wanted.min((machine.free_bytes - cache) / size_of::<T>().max(1));
    let (mut small, mut register) = (values.memory().small(room).ok().filter(|_| room > 0), [values[0]]);
    find(values, rank, small.as_mut().map_or(&mut register[..], |small| small.as_mut_slice()), compare)
}

/// The element of this rank, or any if `compare` is no order.
fn find<T: Element, M: Memory>(
    values: &Slice<T, M>,
    rank: usize,
    sample: &mut [T],
    compare: &mut impl FnMut(&T, &T) -> Ordering,
) -> T {
    if let Some(all) = sample.get_mut(..values.len()) {
        values.copy_to_slice(all);
        values.memory().charge_small(3 * all.len());
        return plain::select(all, rank, compare);
    }
    // The first sample is one element from each of equal stretches.
    let taken = sample.len().min(MOST_SAMPLED).min(values.len().div_ceil(SAMPLED_SHARE));
    let (stretch, mut known, mut draws) = (values.len() / taken, Between(None, None), 0);
    for (index, slot) in sample[..taken].iter_mut().enumerate() {
        *slot = values[index * stretch + mix::below(mix::scramble(index as u64), stretch)];
    }
    values.memory().charge_small(3 * taken);
    let mut guess = bracket(&mut sample[..taken], (rank, values.len()), known, compare);
    // Under a true order, this many passes fail with negligible probability.
    for _ in 0..1000 {
        // How many are below the guess, at its low end, inside it, and at its high end.
        let [mut below, mut at_low, mut inside, mut at_high] = [0; 4];
        for value in values {
            let is_below = guess.0.is_some_and(|low| compare(&value, &low).is_lt());
            below += usize::from(is_below);
            if plain::either(is_below, guess.1.is_some_and(|high| compare(&value, &high).is_gt())) {
                continue;
            } else if guess.0.is_some_and(|low| compare(&value, &low).is_eq()) {
                at_low += 1;
                continue;
            }
            let high = guess.1.map_or(Ordering::Less, |high| compare(&value, &high));
            at_high += usize::from(high.is_eq());
            if high.is_lt() {
                draws += 1;
                let drawn =
                    if inside < sample.len() { inside } else { mix::below(mix::scramble(draws), inside + 1) };
                if let Some(slot) = sample.get_mut(drawn) {
                    *slot = value;
                }
                inside += 1;
            }
        }
        let first = below + at_low;
        match guess {
            Between(low, _) if rank < below => known.1 = low,
            Between(Some(low), _) if rank < first => return low,
            Between(_, Some(high)) if (first + inside..first + inside + at_high).contains(&rank) => {
                return high;
            }
            Between(_, high) if rank >= first + inside => known.0 = high,
            _ => {
                let taken = inside.min(sample.len());
                values.memory().charge_small(3 * taken);
                if taken == inside {
                    return plain::select(&mut sample[..taken], rank - first, compare);
                }
                (known, guess) =
                    (guess, bracket(&mut sample[..taken], (rank - first, inside), guess, compare));
                continue;
            }
        }
        guess = known;
    }
    values[rank]
}

/// Two of a sample that likely lie on either side of the element of `rank` among `len`, or else the bounds `known`.
fn bracket<T: Copy>(
    sample: &mut [T],
    (rank, len): (usize, usize),
    known: Between<T>,
    compare: &mut impl FnMut(&T, &T) -> Ordering,
) -> Between<T> {
    let (taken, mut ranked) = (sample.len(), |rank| plain::select(sample, rank, &mut *compare));
    let middle = (rank as u128 * taken as u128 / len as u128) as usize;
    let margin = (2 * taken.isqrt()).min(taken / 4);
    let low = middle.checked_sub(margin).map(&mut ranked).or(known.0);
    Between(low, (middle + margin < taken).then(|| ranked(middle + margin)).or(known.1))
}

/// The misplaced elements of one block with their positions, of which those in `left` are still to be moved.
struct Misplaced<T> {
    found: [(usize, T); BLOCK],
    left: core::ops::Range<usize>,
}

impl<T: Element> Misplaced<T> {
    /// Each element is noted, and the count goes on only if it is misplaced: no branch depends on it.
    #[inline(always)]
    fn seek<M: Memory>(
        &mut self,
        values: &Slice<T, M>,
        positions: impl Iterator<Item = usize>,
        mut is_misplaced: impl FnMut(&T) -> bool,
    ) {
        let mut count = 0;
        for position in positions {
            let value = values[position];
            self.found[count % BLOCK] = (position, value);
            count += usize::from(is_misplaced(&value));
        }
        self.left = 0..count;
    }
}

/// Exchanges misplaced elements a block at a time, and returns the range that is still to be partitioned.
fn partition_blocks<T: Element, M: Memory>(
    values: &mut Slice<T, M>,
    first: &mut impl FnMut(&T) -> bool,
) -> (usize, usize) {
    let (mut low, mut high, any) = (0, values.len(), values[0]);
    let [mut early, mut late] = [(); 2].map(|()| Misplaced { found: [(0, any); BLOCK], left: 0..0 });
    while high - low >= 2 * BLOCK {
        if early.left.is_empty() {
            early.seek(values, low..low + BLOCK, |value| !first(value));
            low += BLOCK;
        }
        if late.left.is_empty() {
            late.seek(values, (high - BLOCK..high).rev(), &mut *first);
            high -= BLOCK;
        }
        let pairs = early.left.len().min(late.left.len());
        for (a, b) in early.found[early.left.clone()].iter().zip(&late.found[late.left.clone()]) {
            values.set(a.0, b.1);
            values.set(b.0, a.1);
        }
        (early.left.start, late.left.start) = (early.left.start + pairs, late.left.start + pairs);
    }
    (
        early.found[early.left].first().map_or(low, |next| next.0),
        late.found[late.left].first().map_or(high, |next| next.0 + 1),
    )
}

/// Moves the elements that are `first` before the others, and returns their number.
fn partition<T: Element, M: Memory>(values: &mut Slice<T, M>, mut first: impl FnMut(&T) -> bool) -> usize {
    let in_blocks = size_of::<T>() <= 16 && values.len() >= 4 * BLOCK;
    let (mut low, mut high) =
        if in_blocks { partition_blocks(values, &mut first) } else { (0, values.len()) };
    while low < high {
        let early = values[low];
        if !first(&early) {
            let late = loop {
                high -= 1;
                if high == low {
                    return low;
                }
                let late = values[high];
                if first(&late) {
                    break late;
                }
            };
            values.set(low, late);
            values.set(high, early);
        }
        low += 1;
    }
    low
}
