//! The numbers that paths are summed in, whatever the type of the weights.
//!
//! `f64` has an infinity and a vector minimum on every processor, and is exact on integers up to
//! 2⁵³. So it serves integer weights too, unless their paths could be longer than that.

use aram_core::Element;

use crate::{
    graph::Weight,
    matrix::{MinPlus, Semiring},
};

pub(super) trait Length: Element + PartialOrd {
    type Paths: Semiring<Value = Self> + 'static;
    const PATHS: &Self::Paths;
    const ZERO: Self;
    const INFINITE: Self;
    /// Integer lengths of smaller magnitude are exact, with a margin for how it is estimated.
    const EXACT_BELOW: f64;

    /// The length of an arc whose weight has been checked.
    fn of<W: Weight>(weight: W) -> Self;

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        Self::PATHS.multiply(self, other)
    }

    #[inline(always)]
    fn or_less(self, other: Self) -> Self {
        Self::PATHS.add(self, other)
    }
}

impl Length for f64 {
    type Paths = MinPlus<Self>;
    const PATHS: &Self::Paths = &MinPlus::new();
    const ZERO: Self = 0.0;
    const INFINITE: Self = Self::INFINITY;
    const EXACT_BELOW: f64 = 9.0e15;

    #[inline(always)]
    fn of<W: Weight>(weight: W) -> Self {
        weight.to_f64().filter(|_| is_arc(weight)).unwrap_or(Self::INFINITE)
    }
}

impl Length for i64 {
    type Paths = MinPlus<Self>;
    const PATHS: &Self::Paths = &MinPlus::new();
    const ZERO: Self = 0;
    const INFINITE: Self = Self::MAX;
    const EXACT_BELOW: f64 = 9.2e18;

    #[inline(always)]
    fn of<W: Weight>(weight: W) -> Self {
        weight.to_i64().filter(|_| is_arc(weight)).unwrap_or(Self::INFINITE)
    }
}

#[inline(always)]
pub(super) fn is_arc<W: Weight>(weight: W) -> bool {
    weight < W::max_value()
}

/// Whether `W` is a float: only then is a half not zero.
#[inline(always)]
pub(super) fn is_real<W: Weight>() -> bool {
    W::one() / (W::one() + W::one()) != W::zero()
}
