//! Selection that writes only to partition.
//!
//! Each pass over the array samples the elements that may still be the one, and two of the sample that
//! likely bracket it narrow the next pass. With a sample of s, a pass leaves about 4/√s of them. So it reads the
//! array O(log n / log s) times, in expectation, and writes each misplaced element once.

use core::cmp::Ordering;

use crate::layer::mix;
use aram_core::{Element, Memory, Slice, WORD_BYTES};

/// A larger sample takes longer to search than the pass that it saves.
const MOST_SAMPLED: usize = 1 << 14;

/// Open bounds, each absent if there is none.
#[derive(Clone, Copy)]
struct Between<T>(Option<T>, Option<T>);

pub fn partition_at<T: Element, M: Memory>(
    values: &mut Slice<T, M>,
    rank: usize,
    compare: &mut impl FnMut(&T, &T) -> Ordering,
) {
    let memory = values.memory().clone();
    let room = (memory.small_free() * WORD_BYTES / size_of::<T>().max(1)).min(values.len()).min(MOST_SAMPLED);
    let (mut small, mut register) = (memory.small(room).ok().filter(|_| room > 0), [values[0]]);
    let sample = small.as_mut().map_or(&mut register[..], |small| small.as_mut_slice());
    let pivot = find(values, rank, sample, compare);
    let less = partition(values, |value| compare(value, &pivot).is_lt());
    partition(&mut values.view_mut(less..), |value| compare(value, &pivot).is_le());
}

/// The element of this rank, or any if `compare` is no order.
fn find<T: Element, M: Memory>(
    values: &Slice<T, M>,
    rank: usize,
    sample: &mut [T],
    compare: &mut impl FnMut(&T, &T) -> Ordering,
) -> T {
    let (mut known, mut guess) = (Between(None, None), Between(None, None));
    let mut draws = 0;
    // Under a true order, this many passes fail with negligible probability.
    for _ in 0..1000 {
        // How many are below the guess, at its low end, inside it, and at its high end.
        let [mut below, mut at_low, mut inside, mut at_high] = [0; 4];
        for value in values {
            let low = guess.0.map_or(Ordering::Greater, |low| compare(&value, &low));
            if low.is_le() {
                *(if low.is_lt() { &mut below } else { &mut at_low }) += 1;
                continue;
            }
            let high = guess.1.map_or(Ordering::Less, |high| compare(&value, &high));
            at_high += usize::from(high.is_eq());
            if high.is_lt() {
                draws += 1;
                let drawn = mix::below(mix::scramble(draws), inside + 1);
                if let Some(slot) = sample.get_mut(if inside < sample.len() { inside } else { drawn }) {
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
                let mut ranked = |rank| *sample[..taken].select_nth_unstable_by(rank, &mut *compare).1;
                if taken == inside {
                    return ranked(rank - first);
                }
                let middle = ((rank - first) as u128 * taken as u128 / inside as u128) as usize;
                let margin = (2 * taken.isqrt()).min(taken / 4);
                known = guess;
                let low = middle.checked_sub(margin).map(&mut ranked).or(known.0);
                guess = Between(low, (middle + margin < taken).then(|| ranked(middle + margin)).or(known.1));
                continue;
            }
        }
        guess = known;
    }
    values[rank]
}

/// Moves the elements that are `first` before the others, and returns their number.
fn partition<T: Element, M: Memory>(values: &mut Slice<T, M>, mut first: impl FnMut(&T) -> bool) -> usize {
    let (mut low, mut high) = (0, values.len());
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
