//! An element's bits, for the kernels that hash keys or sort them by digits.

#![allow(unsafe_code)]

use crate::prelude::*;

pub(super) fn bytes_of<T: Element>(key: &T) -> &[u8] {
    as_bytes(core::slice::from_ref(key))
}

#[inline(always)]
pub(super) fn as_bytes<T: Element>(keys: &[T]) -> &[u8] {
    // SAFETY: an `Element` has no padding and no interior mutability.
    unsafe { core::slice::from_raw_parts(keys.as_ptr().cast(), size_of_val(keys)) }
}

#[inline(always)]
pub(super) fn as_bytes_mut(words: &mut [u64]) -> &mut [u8] {
    // SAFETY: any bytes are a `u64`, and any `u64` is bytes.
    unsafe { core::slice::from_raw_parts_mut(words.as_mut_ptr().cast(), size_of_val(words)) }
}

/// Packs the `T` that each item starts with at the start of `items`, which are then nonsense. It does nothing
/// unless they are aligned for a `T`.
pub(super) fn pack_starts<I: Element, T: Element>(items: &mut [I]) -> Option<&mut [T]> {
    let (len, start) = (items.len(), items.as_mut_ptr());
    (size_of::<T>() <= size_of::<I>() && start.cast::<T>().is_aligned()).then(|| {
        // SAFETY: each `T` lies within `items`, at or before its item, and any bytes are a `T` or an `I`.
        unsafe {
            (0..len).for_each(|index| {
                start.cast::<T>().add(index).write(start.add(index).cast::<T>().read_unaligned())
            });
            core::slice::from_raw_parts_mut(start.cast(), len)
        }
    })
}

#[inline(always)]
pub(super) fn zeroed<T: Element>() -> T {
    // SAFETY: any bits are a valid `Element`.
    unsafe { core::mem::zeroed() }
}

/// Up to eight bytes, as a little-endian number.
#[inline(always)]
pub(super) fn word(bytes: &[u8]) -> u64 {
    let mut word = [0; 8];
    word[..bytes.len()].copy_from_slice(bytes);
    u64::from_le_bytes(word)
}
