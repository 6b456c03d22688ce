//! The numbers that dynamic programs minimise.

use core::fmt::Debug;
use core::ops::Sub;

use crate::prelude::*;

/// A cost: any primitive integer or float. It must not be negative or NaN.
///
/// Sums saturate at [`INFINITE`](Self::INFINITE), so only an *optimum* that reaches it is an
/// [`Error::Overflow`]; a dear alternative is simply not chosen.
pub trait Cost: Element + PartialOrd + Sub<Output = Self> + Debug + sealed::Arithmetic {
    /// No cost.
    const ZERO: Self;
    /// The type's greatest value. A step at this cost is forbidden.
    const INFINITE: Self;
}

mod sealed {
    pub trait Arithmetic: Copy + PartialOrd {
        /// The saturating sum.
        fn plus(self, other: Self) -> Self;

        /// The length of two paths in a row. A negative one does not bring infinity back into range.
        fn joined(self, other: Self) -> Self;

        /// The same, on a processor with fused multiply-add. `one` is 1.
        fn joined_fused(self, other: Self, _one: f32) -> Self {
            self.joined(other)
        }

        /// The saturating multiple.
        fn times(self, count: usize) -> Self;

        fn or_less(self, other: Self) -> Self {
            if other < self { other } else { self }
        }
    }
}

pub(crate) use sealed::Arithmetic;

macro_rules! integers {
    ($($integer:ty)*) => {$(
        impl Cost for $integer {
            const ZERO: Self = 0;
            const INFINITE: Self = Self::MAX;
        }

        impl Arithmetic for $integer {
            fn plus(self, other: Self) -> Self {
                self.saturating_add(other)
            }

            fn joined(self, other: Self) -> Self {
                if Self::MIN != 0 && self.max(other) == Self::MAX { Self::MAX } else { self.plus(other) }
            }

            fn times(self, count: usize) -> Self {
                self.saturating_mul(count.try_into().unwrap_or(Self::MAX))
            }
        }
    )*};
}

macro_rules! floats {
    ($($float:ty)*) => {$(
        impl Cost for $float {
            const ZERO: Self = 0.0;
            const INFINITE: Self = Self::INFINITY;
        }

        impl Arithmetic for $float {
            fn plus(self, other: Self) -> Self {
                self + other
            }

            fn joined(self, other: Self) -> Self {
                self + other
            }

            // Where additions and minima compete for the same units, as on AMD's Zen, adding in the multipliers
            // doubles the rate. The sum is the same to the bit.
            fn joined_fused(self, other: Self, one: f32) -> Self {
                self.mul_add(one.into(), other)
            }

            fn times(self, count: usize) -> Self {
                if count == 0 { 0.0 } else { self * count as Self }
            }
        }
    )*};
}

integers!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);
floats!(f32 f64);

/// Whether `cost` is neither negative nor NaN.
pub(crate) fn is_valid<C: Cost>(cost: C) -> bool {
    cost >= C::ZERO
}

/// Refuses an optimum that has saturated.
pub(crate) fn finite<C: Cost>(cost: C, what: &'static str) -> Result<C> {
    if cost < C::INFINITE { Ok(cost) } else { Err(Error::Overflow { what }) }
}

/// Checks the costs that a caller's function returns, without a `Result` in the inner loop. For
/// unsigned costs it compiles to nothing.
#[derive(Default)]
pub(crate) struct Validator {
    failed: core::cell::Cell<bool>,
}

impl Validator {
    #[inline(always)]
    pub fn check<C: Cost>(&self, cost: C) -> C {
        if is_valid(cost) {
            return cost;
        }
        self.failed.set(true);
        C::INFINITE
    }

    /// Returns `optimum` if it is finite and every cost checked so far was valid.
    pub fn accept<C: Cost>(&self, optimum: C, what: &'static str) -> Result<C> {
        if self.failed.get() {
            return Err(Error::invalid_input("a cost is negative or NaN"));
        }
        finite(optimum, what)
    }
}
