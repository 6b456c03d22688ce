//! An element's bits, for the kernels that hash keys or sort them by digits.

#![allow(unsafe_code)]

use aram_core::Element;

#[inline(always)]
pub(super) fn bytes_of<T: Element>(key: &T) -> &[u8] {
    // SAFETY: an `Element` has no padding and no interior mutability.
    unsafe { core::slice::from_raw_parts(core::ptr::from_ref(key).cast(), size_of::<T>()) }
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
