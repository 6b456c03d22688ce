//! Vectors of real numbers.
//!
//! Nothing here fuses a multiplication with an addition, so vectors of every width give the same bits.
#![allow(unsafe_code)]

use core::ops::{Add, Mul, Sub};
use core::slice;

use super::*;
use crate::simd::{Simd, SimdBase};

/// What a butterfly needs of a real number `T`, or of a vector of them.
pub trait Arithmetic<T>:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Mul<T, Output = Self>
{
}

impl<T, V: Copy + Add<Output = V> + Sub<Output = V> + Mul<Output = V> + Mul<T, Output = V>> Arithmetic<T>
    for V
{
}

/// Seals `Float`.
pub trait Real: Sized {
    type Vector<S: Simd>: SimdBase<S, Element = Self>;

    fn rounded(value: f64) -> Self;
}

macro_rules! reals {
    ($($real:ident in $vector:ident),*) => {$(
        impl Real for $real {
            type Vector<S: Simd> = S::$vector;

            #[inline(always)]
            fn rounded(value: f64) -> Self {
                value as Self
            }
        }
    )*};
}
reals!(f32 in f32s, f64 in f64s);

/// A vector of complex values: 2, 4 or 8 of them.
pub(super) type Part<T, S> = Split<<T as Real>::Vector<S>>;

pub(super) const fn width<T: Real, S: Simd>() -> usize {
    T::Vector::<S>::LEN
}

/// The first vector of `values`.
#[inline(always)]
pub(super) fn load<T: Real, S: Simd>(simd: S, values: &[Complex<T>]) -> Part<T, S> {
    let len = width::<T, S>();
    // SAFETY: a `Complex<T>` has the layout of `[T; 2]`, and the indexing checks the length.
    let (low, high) = unsafe { slice::from_raw_parts(values[..len].as_ptr().cast(), 2 * len) }.split_at(len);
    let (re, im) = T::Vector::from_slice(simd, low).deinterleave(T::Vector::from_slice(simd, high));
    Split { re, im }
}

#[inline(always)]
pub(super) fn store<T: Real, S: Simd>(Split { re, im }: Part<T, S>, values: &mut [Complex<T>]) {
    let (len, (low, high)) = (width::<T, S>(), re.interleave(im));
    // SAFETY: as in `load`.
    let numbers = unsafe { slice::from_raw_parts_mut(values[..len].as_mut_ptr().cast(), 2 * len) };
    low.store_slice(&mut numbers[..len]);
    high.store_slice(&mut numbers[len..]);
}

/// Transposes the first [`width`] vectors, by perfect shuffles.
#[inline(always)]
pub(super) fn transpose_square<T: Real, S: Simd>(square: &mut [Part<T, S>; LANES]) {
    let half = width::<T, S>() / 2;
    for _ in 0..=half.ilog2() {
        let before = *square;
        for row in 0..half {
            let (upper, lower) = (before[row], before[row + half]);
            (square[2 * row].re, square[2 * row + 1].re) = upper.re.interleave(lower.re);
            (square[2 * row].im, square[2 * row + 1].im) = upper.im.interleave(lower.im);
        }
    }
}
