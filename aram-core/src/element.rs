//! The types that arrays can hold.

#![allow(unsafe_code)]

use alloc::{format, string::String};
use num_complex::Complex;

use crate::WORD_BYTES;

/// Plain data that can be stored in, and read back from, any memory.
///
/// Numbers, arrays of elements, `Complex` and `()` are elements. For a struct, write
/// `#[derive(Element)]`, which checks the conditions below.
///
/// # Safety
/// The type must have no padding, no pointers and no interior mutability, and every bit pattern
/// must be a valid value: elements are viewed as bytes, start as zeroes and are read from files.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be stored in an array",
    label = "not an `Element`",
    note = "for a type parameter, add the bound `{Self}: Element`",
    note = "for `bool` store a `u8` (`u8::from(b)`, `x != 0`), for `char` a `u32` (`char::from_u32`), \
            and for `Option` a value that means none",
    note = "for a tuple store `[T; 2]`, or a `#[repr(C, packed)]` struct with `#[derive(Clone, Copy, Element)]`",
    note = "an element has no pointers and no invalid bit patterns: use numbers, arrays of them, \
            or a `#[repr(C)]` struct with `#[derive(Element)]`"
)]
pub unsafe trait Element: Copy + Send + Sync + 'static {
    /// Fails to evaluate if this instance of a generic type has padding.
    #[doc(hidden)]
    const CHECK: () = ();

    /// Appends a description of the type's layout, such as `{id:u64,tags:[u8;8]}`. A stored array
    /// opens only as a type with the description it was created with.
    fn describe(layout: &mut String);
}

/// What touching one `T` costs: its size in words, rounded up.
pub const fn words_of<T>() -> usize {
    size_of::<T>().div_ceil(WORD_BYTES)
}

#[inline(always)]
pub(crate) fn bytes_of<T: Element>(values: &[T]) -> &[u8] {
    const { T::CHECK };
    // SAFETY: `Element` rules out padding and interior mutability, so all bytes are initialised
    // and stay as they are during the borrow.
    unsafe { core::slice::from_raw_parts(values.as_ptr().cast(), size_of_val(values)) }
}

/// The element with these bytes, which need not be aligned.
#[inline(always)]
pub(crate) fn read_bytes<T: Element>(bytes: &[u8]) -> T {
    assert_eq!(bytes.len(), size_of::<T>());
    // SAFETY: there are enough bytes, and any bytes are a valid element.
    unsafe { bytes.as_ptr().cast::<T>().read_unaligned() }
}

#[inline(always)]
pub(crate) fn zeroed<T: Element>() -> T {
    // SAFETY: any bytes are a valid element.
    unsafe { core::mem::zeroed() }
}

macro_rules! numbers {
    ($($number:ident as $kind:literal),*) => {$(
        // SAFETY: a primitive number has no padding, and any bits are a value.
        unsafe impl Element for $number {
            fn describe(layout: &mut String) {
                layout.push_str(&format!("{}{}", $kind, 8 * size_of::<Self>()));
            }
        }
    )*};
}

numbers!(u8 as 'u', u16 as 'u', u32 as 'u', u64 as 'u', u128 as 'u', usize as 'u');
numbers!(i8 as 'i', i16 as 'i', i32 as 'i', i64 as 'i', i128 as 'i', isize as 'i');
numbers!(f32 as 'f', f64 as 'f');

// SAFETY: it has no bytes at all.
unsafe impl Element for () {
    fn describe(layout: &mut String) {
        layout.push_str("()");
    }
}

// SAFETY: an array is its elements, with nothing between them.
unsafe impl<T: Element, const N: usize> Element for [T; N] {
    const CHECK: () = T::CHECK;

    fn describe(layout: &mut String) {
        layout.push('[');
        T::describe(layout);
        layout.push_str(&format!(";{N}]"));
    }
}

// SAFETY: `Complex<T>` is `repr(C)`, and documented to have the layout of `[T; 2]`.
unsafe impl<T: Element> Element for Complex<T> {
    const CHECK: () = T::CHECK;

    fn describe(layout: &mut String) {
        layout.push_str("complex<");
        T::describe(layout);
        layout.push('>');
    }
}
