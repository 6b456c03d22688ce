//! Sorting within small memory. These kernels work on plain slices, and charge T a read and a
//! write of every element at each of log n levels.

use aram_core::SmallMemory;

use super::{Order, radix, zeroed};
use crate::layer::plain;
use crate::prelude::*;

/// So few keys, of up to two words each, are sorted on the stack, which saves an allocation.
const STACK_KEYS: usize = 32;

/// The bytes that a [`Tagged`] adds to its key.
pub(super) const TAG_BYTES: usize = size_of::<u32>();

/// A key and where it came from, which breaks ties and so makes any sort stable. The key comes first.
#[derive(Clone, Copy, Element)]
#[repr(C, packed)]
pub(super) struct Tagged<T> {
    pub key: T,
    pub position: u32,
}

impl<T: Copy> Tagged<T> {
    pub fn compare(self, other: Self, order: &mut impl Order<T>) -> Ordering {
        order.compare(&{ self.key }, &{ other.key }).then({ self.position }.cmp(&{ other.position }))
    }
}

/// It is faster if small memory has room for as many keys again, which a stable order must have.
pub(super) fn sort<T: Element, M: Memory>(keys: &mut Slice<T, SmallMemory<M>>, order: &mut impl Order<T>) {
    sort_plain(&keys.memory().clone(), keys.as_mut_slice(), order);
}

fn sort_plain<T: Element, O: Order<T>>(memory: &impl Memory, keys: &mut [T], order: &mut O) {
    let len = keys.len();
    memory.charge_small(sorting_words::<T>(len));
    if O::IS_STABLE {
        // The kernel allocates for itself, so the room is only set aside.
        let _room = (len > STACK_KEYS).then(|| memory.share(size_of_val(keys).div_ceil(WORD_BYTES)));
        return order.sort(keys);
    }
    if !SAVES_CODE
        && radix::LENS.contains(&len)
        && let Ok(mut counters) = memory.small(radix::counters(len))
        && let Ok(mut spare) = memory.small(len)
    {
        return radix::sort(keys, spare.as_mut_slice(), counters.as_mut_slice(), order);
    }
    order.sort(keys);
}

pub(super) fn sort_tagged<T: Element, M: Memory>(
    keys: &mut Slice<Tagged<T>, SmallMemory<M>>,
    order: &mut impl Order<T>,
) {
    // Not generic over the memory, so that it is compiled once for all backends.
    fn kernel<T: Copy>(keys: &mut [Tagged<T>], order: &mut impl Order<T>) {
        plain::sort(keys, |a, b| a.compare(*b, order));
    }
    keys.memory().charge_small(sorting_words::<Tagged<T>>(keys.len()));
    kernel(keys.as_mut_slice(), order);
}

/// Sorts an `input` that fits small memory and is not empty. Without one, sorts `output` where it lies.
/// Says whether the keys were in order already.
pub(super) fn sort_all<T: Element, M: Memory>(
    input: Option<&Slice<T, M>>,
    output: &mut Slice<T, M>,
    order: &mut impl Order<T>,
) -> Result<bool> {
    let (keys, len) = (input.unwrap_or(output), output.len());
    let (mut on_stack, mut buffer) = (None, None);
    let held = if const { words_of::<T>() <= 2 && !SAVES_CODE } && len <= STACK_KEYS {
        &mut on_stack.insert([zeroed(); STACK_KEYS])[..len]
    } else {
        buffer.insert(keys.memory().small(len)?).as_mut_slice()
    };
    keys.copy_to_slice(held);
    keys.memory().charge_small(2 * len * words_of::<T>());
    let was_sorted = held.is_sorted_by(|a, b| !order.less(b, a));
    if !was_sorted {
        sort_plain(keys.memory(), held, order);
    }
    if input.is_some() || !was_sorted {
        output.copy_from_slice(held);
    }
    Ok(was_sorted)
}

pub(super) fn sorting_words<T>(len: usize) -> usize {
    2 * len.next_power_of_two().ilog2() as usize * len * words_of::<T>()
}
