//! Selection that writes only to partition.
//!
//! Two of a sample that likely bracket the element narrow the search. A pass counts those outside, and samples
//! those inside. With a sample of s, a pass leaves about 4/√s of them. So it reads the
//! array O(log n / log s) times, in expectation, and writes each misplaced element once.

use crate::layer::{mix, plain};
use crate::prelude::*;
use crate::simd::vectorised;

/// A larger sample takes longer to search than the pass that it saves.
const MOST_SAMPLED: usize = 1 << 14;
const SAMPLED_SHARE: usize = 16;
/// Among fewer elements a sample rules too few out, so all are copied.
const MOST_COPIED: usize = 1 << 11;
/// Elements of up to two words are tested a [`Block`] at a time.
const BLOCK: usize = u64::BITS as usize;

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
    // Its equals must follow, as far as `rank`.
    partition(&mut values.view_mut(less..), |value| compare(value, &pivot).is_le());
}

/// The sample is gone when this returns, so that the writes that follow have the whole cache.
fn find_with_sample<T: Element, M: Memory>(
    values: &Slice<T, M>,
    rank: usize,
    compare: &mut impl FnMut(&T, &T) -> Ordering,
) -> T {
    // Where nothing counts it, a copy of so few is on the stack: allocating it would take as long as the search.
    if !M::OBSERVES && !SAVES_CODE && size_of::<T>() <= 2 * WORD_BYTES && values.len() <= BLOCK {
        return find(values, rank, &mut [values[0]; BLOCK], compare);
    }
    // With pages, one is left to the cache. A sample is of a small part, and so is what a pass then keeps.
    let machine = Machine::of(values.memory());
    let cache = if machine.has_pages() && machine.free_pages() >= 2 { machine.page_bytes() } else { 0 };
    let wanted = match values.len() {
        len if len <= MOST_COPIED => len,
        len => (len / 2).min(MOST_SAMPLED.max(len / SAMPLED_SHARE)),
    };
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
        let mut inside = 0;
        let [below, first, not_above] = tally(values, guess, compare, |value| {
            draws += 1;
            let drawn =
                if inside < sample.len() { inside } else { mix::below(mix::scramble(draws), inside + 1) };
            if let Some(slot) = sample.get_mut(drawn) {
                *slot = value;
            }
            inside += 1;
        });
        match guess {
            Between(low, _) if rank < below => known.1 = low,
            Between(Some(low), _) if rank < first => return low,
            Between(_, Some(high)) if (first + inside..not_above).contains(&rank) => {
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

/// Elements that were read together, and a bit for each that is still to be dealt with.
struct Block<T> {
    start: usize,
    values: [T; BLOCK],
    marks: u64,
}

impl<T: Element> Block<T> {
    /// Whether `len` elements are worth reading in blocks.
    const fn suits(len: usize) -> bool {
        size_of::<T>() <= 2 * WORD_BYTES && len >= 2 * BLOCK
    }

    fn new(any: T) -> Self {
        Self { start: 0, values: [any; BLOCK], marks: 0 }
    }

    #[inline(always)]
    fn read<M: Memory>(&mut self, values: &Slice<T, M>, start: usize) {
        self.start = start;
        values.view(start..start + BLOCK).copy_to_slice(&mut self.values);
    }

    /// A bit for each element that passes. No branch depends on it, so the compiler can use vectors.
    #[inline(always)]
    fn test(&self, mut passes: impl FnMut(&T) -> bool) -> u64 {
        let mut bits = 0;
        for (index, value) in self.values.iter().enumerate() {
            bits |= u64::from(passes(value)) << index;
        }
        bits
    }

    /// The bits of the elements that are less than `bound`, and of those that are not greater.
    #[inline(always)]
    fn up_to(&self, bound: T, compare: &mut impl FnMut(&T, &T) -> Ordering) -> [u64; 2] {
        [
            self.test(|value| compare(value, &bound).is_lt()),
            !self.test(|value| compare(&bound, value).is_lt()),
        ]
    }

    /// The first marked element with its position, which loses its mark.
    #[inline(always)]
    fn take(&mut self) -> (usize, T) {
        let index = self.marks.trailing_zeros() as usize % BLOCK;
        self.marks &= self.marks - 1;
        (self.start + index, self.values[index])
    }

    /// The same from the other end.
    #[inline(always)]
    fn take_last(&mut self) -> (usize, T) {
        let index = self.marks.ilog2() as usize;
        self.marks ^= 1 << index;
        (self.start + index, self.values[index])
    }
}

/// Shows `visit` each element strictly between the bounds. Returns how many are below the lower, how many are not
/// above it, and how many are not above the upper.
fn tally<T: Element, M: Memory>(
    values: &Slice<T, M>,
    Between(low, high): Between<T>,
    compare: &mut impl FnMut(&T, &T) -> Ordering,
    mut visit: impl FnMut(T),
) -> [usize; 3] {
    let is_bounded = low.is_some() || high.is_some();
    let rest = if is_bounded && Block::<T>::suits(values.len()) { values.len() / BLOCK * BLOCK } else { 0 };
    let mut counts = [0; 3];
    if rest > 0 {
        counts = vectorised!(
            wide | _ | tally_blocks(&values.view(..rest), Between(low, high), compare, &mut visit)
        );
    }
    for value in values.view(rest..) {
        let low = low.map_or(Ordering::Greater, |low| compare(&value, &low));
        let high = high.filter(|_| low.is_gt()).map_or(Ordering::Less, |high| compare(&value, &high));
        for (count, holds) in counts.iter_mut().zip([low.is_lt(), low.is_le(), high.is_le()]) {
            *count += usize::from(holds);
        }
        if low.is_gt() && high.is_lt() {
            visit(value);
        }
    }
    counts
}

/// [`tally`] of whole blocks, with at least one bound.
#[inline(always)]
fn tally_blocks<T: Element, M: Memory>(
    values: &Slice<T, M>,
    Between(low, high): Between<T>,
    compare: &mut impl FnMut(&T, &T) -> Ordering,
    visit: &mut impl FnMut(T),
) -> [usize; 3] {
    let (mut counts, mut block) = ([0; 3], Block::new(low.or(high).expect("there is a bound")));
    for start in (0..values.len()).step_by(BLOCK) {
        block.read(values, start);
        let [below, up_to_low] = if let Some(low) = low { block.up_to(low, compare) } else { [0; 2] };
        let [below_high, up_to_high] =
            if let Some(high) = high { block.up_to(high, compare) } else { [!0; 2] };
        for (count, bits) in counts.iter_mut().zip([below, up_to_low, up_to_high]) {
            *count += bits.count_ones() as usize;
        }
        block.marks = below_high & !up_to_low;
        while block.marks != 0 {
            visit(block.take().1);
        }
    }
    counts
}

/// Exchanges misplaced elements a block at a time, and returns the range that is still to be partitioned.
#[inline(always)]
fn partition_blocks<T: Element, M: Memory>(
    values: &mut Slice<T, M>,
    first: &mut impl FnMut(&T) -> bool,
) -> (usize, usize) {
    let (mut low, mut high, any) = (0, values.len(), values[0]);
    let (mut early, mut late) = (Block::new(any), Block::new(any));
    while high - low >= BLOCK * (usize::from(early.marks == 0) + usize::from(late.marks == 0)) {
        if early.marks == 0 {
            early.read(values, low);
            (early.marks, low) = (!early.test(&mut *first), low + BLOCK);
        }
        if late.marks == 0 {
            late.read(values, high - BLOCK);
            (late.marks, high) = (late.test(&mut *first), high - BLOCK);
        }
        while early.marks != 0 && late.marks != 0 {
            let (a, b) = (early.take(), late.take_last());
            values.set(a.0, b.1);
            values.set(b.0, a.1);
        }
    }
    (
        if early.marks == 0 { low } else { early.take().0 },
        if late.marks == 0 { high } else { late.take_last().0 + 1 },
    )
}

/// Moves the elements that are `first` before the others, and returns their number.
fn partition<T: Element, M: Memory>(values: &mut Slice<T, M>, mut first: impl FnMut(&T) -> bool) -> usize {
    let (mut low, mut high) = if Block::<T>::suits(values.len()) {
        vectorised!(wide | _ | partition_blocks(values, &mut first))
    } else {
        (0, values.len())
    };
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
