//! Sorting in small memory that has room for a second copy of the keys.
//!
//! Two counting passes order the keys by the leading bits of their ranks. There are several times more
//! such prefixes than keys, so the comparator has little left to put right.

use super::Order;
use super::field::Field;
use crate::prelude::*;
use crate::simd::{prefetch, vectorised};

/// With fewer keys the counters take too long, and with more they leave the processor's nearest cache.
pub(super) const LENS: core::ops::RangeInclusive<usize> = 512..=1 << 20;
/// A key that must go back further than this has too many with its prefix for insertion.
const MOST_SHIFTS: usize = 12;

/// How many bytes past its last key a stream asks for.
const AHEAD: usize = 16;

/// The counters that `len` keys need: those of both digits.
pub(super) fn counters(len: usize) -> usize {
    2 << (len.ilog2() / 2 + 2).min(11)
}

/// Sorts `keys`, given as many `spare` ones, and [`counters`] that are zero.
pub(super) fn sort<T: Element>(
    keys: &mut [T],
    spare: &mut [T],
    counters: &mut [u32],
    order: &mut impl Order<T>,
) {
    let is_sorted = merge_strays(keys, spare, order)
        || !order.outruns_radix()
            && Field::guess(keys, |a, b| order.compare(a, b)).is_some_and(|field| {
                vectorised!(|_| by_prefix(keys, spare, counters, field))
                    .is_some_and(|prefix| finish(keys, spare, counters, prefix, order))
            });
    if !is_sorted {
        order.sort(keys);
    }
}

/// Sorts keys that are nearly in order, and gives up early on others. It sets aside each pair that is out
/// of order, sorts those, and merges them back.
fn merge_strays<T: Copy>(keys: &mut [T], strays: &mut [T], order: &mut impl Order<T>) -> bool {
    let (mut kept, mut stray) = (0, 0);
    for index in 0..keys.len() {
        let key = keys[index];
        if kept == 0 || !order.less(&key, &keys[kept - 1]) {
            (keys[kept], kept) = (key, kept + 1);
            continue;
        }
        kept -= 1;
        (strays[stray], strays[stray + 1], stray) = (keys[kept], key, stray + 2);
        if stray > 16 + index / 8 {
            keys[kept..=index].copy_from_slice(&strays[..stray]);
            return false;
        }
    }
    order.sort(&mut strays[..stray]);
    while let Some(key) = strays[..stray].last() {
        while kept > 0 && order.less(key, &keys[kept - 1]) {
            (keys[kept + stray - 1], kept) = (keys[kept - 1], kept - 1);
        }
        (keys[kept + stray - 1], stray) = (*key, stray - 1);
    }
    true
}

/// The leading bits of a rank, within the range that the keys span.
#[derive(Clone, Copy)]
struct Prefix {
    field: Field,
    least: u64,
    shift: u32,
}

impl Prefix {
    fn of<T: Element>(self, key: &T) -> usize {
        ((self.field.rank(key) - self.least) >> self.shift) as usize
    }
}

/// Orders `keys` by their prefixes, unless those are too uneven to help.
#[inline(always)]
fn by_prefix<T: Element>(
    keys: &mut [T],
    spare: &mut [T],
    counters: &mut [u32],
    field: Field,
) -> Option<Prefix> {
    let (low, high) = counters.split_at_mut(counters.len() / 2);
    let (bits, mask) = (low.len().ilog2(), low.len() - 1);
    let (mut least, mut most) = (u64::MAX, 0);
    for key in &*keys {
        (least, most) = (field.rank(key).min(least), field.rank(key).max(most));
    }
    let span = (most - least).checked_ilog2()? + 1;
    let prefix = Prefix { field, least, shift: span.saturating_sub(2 * bits).max(field.unused_bits()) };
    let (low, high) = (&mut low[..=mask], &mut high[..=mask]);
    for key in &*keys {
        let digits = prefix.of(key);
        low[digits & mask] += 1;
        high[digits >> bits & mask] += 1;
    }
    if prefix.shift > field.unused_bits() && high.iter().any(|&count| count as usize > keys.len() / 4) {
        return None;
    }
    scatter(keys, spare, low, prefix);
    if span > prefix.shift + bits {
        scatter(spare, keys, high, Prefix { shift: prefix.shift + bits, ..prefix });
    } else {
        keys.copy_from_slice(spare);
    }
    Some(prefix)
}

/// A stable pass by the lowest digit of `prefix`, of which `counts` has a power of two.
#[inline(always)]
fn scatter<T: Element>(source: &[T], target: &mut [T], counts: &mut [u32], prefix: Prefix) {
    let (mask, mut start) = (counts.len() - 1, 0);
    for count in &mut *counts {
        (*count, start) = (start, start + *count);
    }
    let next = &mut counts[..=mask];
    for &key in source {
        let place = &mut next[prefix.of(&key) & mask];
        let index = core::mem::replace(place, *place + 1) as usize;
        target[index] = key;
        // Each of the many streams would otherwise wait for its next line.
        prefetch(target.as_ptr().wrapping_add(index).wrapping_byte_add(AHEAD));
    }
}

/// Sorts the keys that share a prefix, and says whether all are then in order.
fn finish<T: Element>(
    keys: &mut [T],
    spare: &mut [T],
    counters: &mut [u32],
    prefix: Prefix,
    order: &mut impl Order<T>,
) -> bool {
    let mut next = 1;
    while let Some(skipped) = keys[next - 1..].windows(2).position(|pair| order.less(&pair[1], &pair[0])) {
        next += skipped;
        let (key, mut hole) = (keys[next], next);
        while hole > 0 && next - hole <= MOST_SHIFTS && order.less(&key, &keys[hole - 1]) {
            (keys[hole], hole) = (keys[hole - 1], hole - 1);
        }
        (keys[hole], next) = (key, next + 1);
        if next - hole > MOST_SHIFTS {
            let shares = |other: &&T| prefix.of(*other) == prefix.of(&key);
            let start = hole - keys[..hole].iter().rev().take_while(shares).count();
            let end = hole + keys[hole..].iter().take_while(shares).count();
            if LENS.contains(&(end - start)) {
                let counters = &mut counters[..self::counters(end - start)];
                counters.fill(0);
                sort(&mut keys[start..end], &mut spare[start..end], counters, order);
            } else {
                order.sort(&mut keys[start..end]);
            }
            if end < next || start > 0 && order.less(&keys[start], &keys[start - 1]) {
                return false;
            }
            next = end;
        }
    }
    true
}
