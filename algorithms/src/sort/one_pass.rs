//! Inputs that need no sort: keys in order or in reverse, and copies of a few elements.
//!
//! Each test gives up at the first key that rules it out. So random input pays for a few blocks, and input that is
//! nearly in order for a pass at most.

use super::bits::word;
use super::{Natural, Order, Shape, bytes_of, checked};
use crate::layer::spread;
use crate::prelude::*;
use crate::simd::vectorised;

/// Keys that must be in order, spread over the input, before all are read.
const PROBES: usize = 8;
/// With fewer pages, those that a failed test reads are too large a share.
const LEAST_PAGES: usize = 32;
/// A tally has this many slots at most, and gives up when it has filled a quarter of them.
const MOST_SLOTS: usize = 1024;
/// A test that fails early reads about this part of the input at most.
const KEYS_PER_SLOT: usize = 32;
/// A test reads this many keys at a time, unless a page has more.
const BLOCK_KEYS: usize = 256;
/// So many bytes are sorted within a processor's second-level cache.
const QUICKLY_SORTED_BYTES: usize = 512 << 10;
/// Enough comparisons to fill a few vectors.
const COMPARED_AT_ONCE: usize = 64;

/// Sorts `input` into `output` if it is in order, in reverse order, or copies of a few elements, and says
/// whether it was. That reads each key once or twice, and writes it once. Otherwise it writes nothing.
///
/// [`auto`](super::auto) is this, and failing that what [`choose`](super::choose) picks. An input that
/// fits small memory is not looked at, since it costs no more to sort, and nor is one of under 64 keys
/// or 32 pages.
///
/// # Errors
/// If the lengths differ.
pub fn one_pass<T: Element + Ord, M: Memory>(input: &Slice<T, M>, output: &mut Slice<T, M>) -> Result<bool> {
    checked(input, output, |output| Ok(!Shape::of(input).fits() && sort(input, output, &mut Natural)?))
}

/// Whether `auto` tries [`sort`] on `keys`. It saves no Q on those that fit small memory, but if they are many it saves time.
pub(super) fn is_worth_trying<T: Element, M: Memory>(keys: &Slice<T, M>) -> bool {
    !Shape::of(keys).fits() || !M::OBSERVES && keys.len() * size_of::<T>() > QUICKLY_SORTED_BYTES
}

pub(super) fn sort<T: Element, M: Memory>(
    input: &Slice<T, M>,
    output: &mut Slice<T, M>,
    order: &mut impl Order<T>,
) -> Result<bool> {
    let shape = Shape::of(input);
    let block = shape.page_keys.max(BLOCK_KEYS.min(shape.len / KEYS_PER_SLOT / 4));
    let block = shape.whole_pages(block.min(shape.room(0).div_ceil(2)));
    let is_short =
        shape.len < PROBES * PROBES || shape.len * shape.key_bytes / shape.machine.page_bytes() < LEAST_PAGES;
    if is_short || block == 0 {
        return Ok(false);
    }
    let wrong = trend(input, order).map(Ordering::reverse);
    let mut buffer = input.memory().small(block)?;
    if let Some(wrong) = wrong.filter(|&wrong| never_steps(wrong, input, &mut buffer, order)) {
        for start in (0..shape.len).step_by(block) {
            let len = block.min(shape.len - start);
            let (from, mut keys) =
                (if wrong.is_lt() { shape.len - start - len } else { start }, buffer.view_mut(..len));
            keys.copy_from(&input.view(from..from + len));
            if wrong.is_lt() {
                keys.reverse();
            }
            output.view_mut(start..start + len).copy_from(&keys);
        }
        return Ok(true);
    }
    let Some(mut tally) = tally(input, &mut buffer)? else { return Ok(false) };
    write_tally(tally.as_mut_slice(), &mut buffer, output, order);
    Ok(true)
}

/// Whether `keys` are in order, if nobody counts the look. The other tests move blocks to small memory, which saves
/// transfers and takes several times as long.
#[inline]
pub(super) fn is_seen_to_ascend<T: Element, M: Memory>(
    keys: &Slice<T, M>,
    order: &mut impl Order<T>,
) -> bool {
    if M::OBSERVES || SAVES_CODE {
        return false;
    }
    // The first keys rule most inputs out, and leave whole blocks.
    let head = keys.len().min(COMPARED_AT_ONCE + keys.len() % COMPARED_AT_ONCE);
    keys.view(..head).is_sorted_by(|a, b| !order.less(b, a))
        && (head == keys.len() || vectorised!(|_| blocks_ascend(&keys.view(head - 1..), order)))
}

/// There is no branch within a block, so the compiler can compare with vectors.
#[inline(always)]
fn blocks_ascend<T: Element, M: Memory>(keys: &Slice<T, M>, order: &mut impl Order<T>) -> bool {
    for start in (0..keys.len() - 1).step_by(COMPARED_AT_ONCE) {
        let (block, mut descends) = (keys.view(start..=start + COMPARED_AT_ONCE), false);
        for index in 0..COMPARED_AT_ONCE {
            descends |= order.less(&block[index + 1], &block[index]);
        }
        if descends {
            return false;
        }
    }
    true
}

/// Whether `keys` are in order. It stops reading at the block where they are not.
pub(super) fn ascends<T: Element, M: Memory>(keys: &Slice<T, M>, order: &mut impl Order<T>) -> Result<bool> {
    let shape = Shape::of(keys);
    let mut buffer = keys.memory().small(shape.room(0).min(BLOCK_KEYS.max(8 * shape.page_keys)))?;
    Ok(never_steps(Ordering::Greater, keys, &mut buffer, order))
}

/// How each probe compares with the next, if all that differ agree.
fn trend<T: Element, M: Memory>(keys: &Slice<T, M>, order: &mut impl Order<T>) -> Option<Ordering> {
    let (mut last, mut trend) = (keys[0], Ordering::Equal);
    for probe in 1..PROBES {
        let key = keys[(keys.len() - 1) / (PROBES - 1) * probe];
        let step = order.compare(&last, &key);
        if step.is_ne() && step == trend.reverse() {
            return None;
        }
        (last, trend) = (key, trend.then(step));
    }
    Some(trend.then(Ordering::Less))
}

/// Shows `visit` each block of `keys`, for as long as it returns true.
fn all_blocks<T: Element, M: Memory>(
    keys: &Slice<T, M>,
    buffer: &mut Small<T, M>,
    visit: &mut dyn FnMut(&[T]) -> bool,
) -> bool {
    (0..keys.len()).step_by(buffer.len()).all(|start| {
        let len = buffer.len().min(keys.len() - start);
        let mut block = buffer.view_mut(..len);
        block.copy_from(&keys.view(start..start + len));
        keys.memory().charge_small(block.len() * words_of::<T>());
        visit(block.as_slice())
    })
}

/// Whether no key compares with the next as `wrong`.
fn never_steps<T: Element, M: Memory>(
    wrong: Ordering,
    keys: &Slice<T, M>,
    buffer: &mut Small<T, M>,
    order: &mut impl Order<T>,
) -> bool {
    let mut last = None;
    all_blocks(keys, buffer, &mut |block| {
        let joins =
            last.replace(block[block.len() - 1]).is_none_or(|last| order.compare(&last, &block[0]) != wrong);
        joins && block.is_sorted_by(|a, b| order.compare(a, b) != wrong)
    })
}

/// An element, bit for bit, and how often it occurs.
#[derive(Clone, Copy, Element)]
#[repr(C, packed)]
struct Copies<T> {
    key: T,
    count: usize,
}

/// The distinct elements of `keys`, if they are few.
fn tally<T: Element, M: Memory>(
    keys: &Slice<T, M>,
    buffer: &mut Small<T, M>,
) -> Result<Option<Small<Copies<T>, M>>> {
    let room = Shape::of(keys).room(size_of::<usize>()).min(keys.len() / KEYS_PER_SLOT).min(MOST_SLOTS);
    if room < 4 {
        return Ok(None);
    }
    let mut table = keys.memory().small::<Copies<T>>(1 << room.ilog2())?;
    let (slots, mut distinct) = (table.as_mut_slice(), 0);
    let is_few = all_blocks(keys, buffer, &mut |block| {
        keys.memory().charge_small(block.len() * (words_of::<T>() + 2));
        count(block, slots, &mut distinct)
    });
    let mut kept = 0;
    for index in 0..slots.len() {
        slots[kept] = slots[index];
        kept += usize::from(slots[kept].count > 0);
    }
    table.truncate(distinct);
    Ok(is_few.then_some(table))
}

/// Adds `keys` to a hash table, and says whether it is still at most a quarter full.
fn count<T: Element>(keys: &[T], slots: &mut [Copies<T>], distinct: &mut usize) -> bool {
    let mix = |hash: u64, bytes| spread(hash.rotate_left(32) ^ word(bytes));
    let (shift, mask) = (u64::BITS - slots.len().ilog2(), slots.len() - 1);
    for key in keys {
        let mut index = (bytes_of(key).chunks(8).fold(0, mix) >> shift) as usize;
        while slots[index].count == 0 || bytes_of(&{ slots[index].key }) != bytes_of(key) {
            if slots[index].count > 0 {
                index = (index + 1) & mask;
                continue;
            }
            (slots[index].key, *distinct) = (*key, *distinct + 1);
            if *distinct > slots.len() / 4 {
                return false;
            }
            break;
        }
        slots[index].count += 1;
    }
    true
}

fn write_tally<T: Element, M: Memory>(
    tally: &mut [Copies<T>],
    buffer: &mut Small<T, M>,
    output: &mut Slice<T, M>,
    order: &mut impl Order<T>,
) {
    for end in 1..tally.len() {
        let new = tally[end];
        let rank = tally[..end].partition_point(|copies| order.less(&{ copies.key }, &{ new.key }));
        tally.copy_within(rank..end, rank + 1);
        tally[rank] = new;
    }
    let (mut written, mut held) = (0, 0);
    for &Copies { key, mut count } in &*tally {
        while count > 0 {
            let len = count.min(buffer.len() - held);
            buffer.view_mut(held..held + len).fill(key);
            (held, count) = (held + len, count - len);
            if held == buffer.len() || written + held == output.len() {
                output.view_mut(written..written + held).copy_from(&buffer.view(..held));
                (written, held) = (written + held, 0);
            }
        }
    }
}
