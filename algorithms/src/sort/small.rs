//! Sorting within small memory. These kernels work on plain slices, and charge T a read and a
//! write of every element at each of log n levels.

use std::cmp::Ordering;

use aram_core::{Element, Error, Memory, Slice, SmallMemory, words_of};
use aram_macros::Element;

use super::Order;

/// The bytes that a [`Tagged`] adds to its key.
pub(super) const TAG_BYTES: usize = size_of::<u32>();

/// A key and where it came from, which breaks ties and so makes any sort stable.
#[derive(Clone, Copy, Element)]
#[repr(C, packed)]
pub(super) struct Tagged<T> {
    pub key: T,
    pub position: u32,
}

impl<T: Copy> Tagged<T> {
    #[inline(always)]
    pub fn compare(self, other: Self, order: &mut impl Order<T>) -> Ordering {
        order.compare(&{ self.key }, &{ other.key }).then({ self.position }.cmp(&{ other.position }))
    }
}

pub(super) fn sort<T: Element, M: Memory>(keys: &mut Slice<T, SmallMemory<M>>, order: &mut impl Order<T>) {
    charge_sort(keys);
    order.sort(keys.as_mut_slice());
}

pub(super) fn sort_tagged<T: Element, M: Memory>(
    keys: &mut Slice<Tagged<T>, SmallMemory<M>>,
    order: &mut impl Order<T>,
) {
    // Not generic over the memory, so that it is compiled once for all backends.
    fn kernel<T: Copy>(keys: &mut [Tagged<T>], order: &mut impl Order<T>) {
        keys.sort_unstable_by(|a, b| a.compare(*b, order));
    }
    charge_sort(keys);
    kernel(keys.as_mut_slice(), order);
}

/// Sorts each `run_len` keys of `input` into the same place in `output`.
pub(super) fn sort_runs<T: Element, M: Memory>(
    input: &Slice<T, M>,
    output: &mut Slice<T, M>,
    run_len: usize,
    order: &mut impl Order<T>,
) -> Result<(), Error> {
    let mut buffer = input.memory().small(run_len)?;
    for start in (0..input.len()).step_by(run_len) {
        let end = input.len().min(start + run_len);
        let mut run = buffer.view_mut(..end - start);
        run.copy_from(&input.view(start..end));
        sort(&mut run, order);
        output.view_mut(start..end).copy_from(&run);
        input.memory().progress(end, input.len());
    }
    Ok(())
}

fn charge_sort<T: Element, M: Memory>(keys: &Slice<T, SmallMemory<M>>) {
    let levels = keys.len().next_power_of_two().ilog2() as usize;
    keys.memory().charge_small(2 * levels * keys.len() * words_of::<T>());
}
