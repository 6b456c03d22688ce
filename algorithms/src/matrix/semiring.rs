//! What a matrix product adds and multiplies.

use core::marker::PhantomData;

use num_traits::{Num, PrimInt};

use crate::prelude::*;

/// An addition and a multiplication. Multiplication need not commute.
///
/// Mark the methods `#[inline]`, so that the product's kernel can use vector instructions.
///
/// ```
/// use aram::matrix::Semiring;
///
/// /// Widest paths: a path is as wide as its narrowest arc.
/// struct MaxMin;
///
/// impl Semiring for MaxMin {
///     type Value = u32;
///     fn zero(&self) -> u32 { 0 }
///     fn add(&self, a: u32, b: u32) -> u32 { a.max(b) }
///     fn multiply(&self, a: u32, b: u32) -> u32 { a.min(b) }
/// }
/// ```
pub trait Semiring {
    /// The type of the entries.
    type Value: Element;

    /// The sum of nothing.
    fn zero(&self) -> Self::Value;

    /// The sum of two values.
    fn add(&self, a: Self::Value, b: Self::Value) -> Self::Value;

    /// The product of two values.
    fn multiply(&self, a: Self::Value, b: Self::Value) -> Self::Value;

    /// The same product, on a processor with fused multiply-add. `one` is 1. Not part of the API.
    #[doc(hidden)]
    #[inline(always)]
    fn multiply_fused(&self, a: Self::Value, b: Self::Value, _one: f32) -> Self::Value {
        self.multiply(a, b)
    }
}

/// Ordinary arithmetic, with the type's own `+` and `*`, overflow included.
#[derive(Clone, Copy, Debug, Default)]
pub struct PlusTimes<T>(PhantomData<T>);

impl<T> PlusTimes<T> {
    /// The semiring.
    pub const fn new() -> Self {
        Self(PhantomData)
    }
}

impl<T: Element + Num> Semiring for PlusTimes<T> {
    type Value = T;

    #[inline(always)]
    fn zero(&self) -> T {
        T::zero()
    }

    #[inline(always)]
    fn add(&self, a: T, b: T) -> T {
        a + b
    }

    #[inline(always)]
    fn multiply(&self, a: T, b: T) -> T {
        a * b
    }
}

/// The (min, +) semiring of shortest paths, on any primitive number.
///
/// Its zero is +∞ for floats and `MAX` for integers, whose sums saturate.
#[derive(Clone, Copy, Debug, Default)]
pub struct MinPlus<T>(PhantomData<T>);

impl<T> MinPlus<T> {
    /// The semiring.
    pub const fn new() -> Self {
        Self(PhantomData)
    }
}

macro_rules! min_plus {
    ($($number:ty),*: $infinity:ident, |$a:ident, $b:ident| $sum:expr, |$one:pat_param| $fused:expr) => {$(
        impl Semiring for MinPlus<$number> {
            type Value = $number;

            #[inline(always)]
            fn zero(&self) -> $number {
                <$number>::$infinity
            }

            #[inline(always)]
            fn add(&self, a: $number, b: $number) -> $number {
                if b < a { b } else { a }
            }

            #[inline(always)]
            fn multiply(&self, $a: $number, $b: $number) -> $number {
                $sum
            }

            #[inline(always)]
            fn multiply_fused(&self, $a: $number, $b: $number, $one: f32) -> $number {
                $fused
            }
        }
    )*};
}

// Where additions and minima compete for the same units, as on AMD's Zen, adding in the multipliers
// doubles the rate. The sum is the same to the bit.
min_plus!(f32: INFINITY, |a, b| a + b, |one| a.mul_add(one, b));
min_plus!(f64: INFINITY, |a, b| a + b, |one| a.mul_add(one.into(), b));
min_plus!(u8, u16, u32, u64, u128, usize: MAX, |a, b| a.saturating_add(b), |_| a.saturating_add(b));
min_plus!(i8, i16, i32, i64, i128, isize: MAX, |a, b| signed_sum(a, b), |_| signed_sum(a, b));

/// A negative number must not bring infinity back into range.
#[inline(always)]
fn signed_sum<T: PrimInt>(a: T, b: T) -> T {
    if a.max(b) == T::max_value() { T::max_value() } else { a.saturating_add(b) }
}
