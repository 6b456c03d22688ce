//! An element's bits, for the kernels that hash keys or sort them by digits.

#![allow(unsafe_code)]

use aram_core::Element;

#[inline(always)]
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
