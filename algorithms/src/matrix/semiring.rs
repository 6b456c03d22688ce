//! What a matrix product adds and multiplies.

use core::marker::PhantomData;

use num_traits::Num;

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

    fn zero(&self) -> T {
        T::zero()
    }

    fn add(&self, a: T, b: T) -> T {
        a + b
    }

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

impl<C: Cost> Semiring for MinPlus<C> {
    type Value = C;

    fn zero(&self) -> C {
        C::INFINITE
    }

    fn add(&self, a: C, b: C) -> C {
        a.or_less(b)
    }

    fn multiply(&self, a: C, b: C) -> C {
        a.joined(b)
    }

    fn multiply_fused(&self, a: C, b: C, one: f32) -> C {
        a.joined_fused(b, one)
    }
}
