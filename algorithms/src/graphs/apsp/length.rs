//! The numbers that paths are summed in, whatever the type of the weights.
//!
//! Floats have an infinity, and a vector minimum on every processor. So they serve integer weights
//! too, as long as they are exact: the narrowest type is used that holds the longest possible path.

use num_traits::NumCast;

use crate::matrix::{MinPlus, Semiring};
use crate::prelude::*;

pub(super) trait Length: Element + PartialOrd + NumCast {
    type Paths: Semiring<Value = Self> + 'static;
    const PATHS: &Self::Paths;
    const ZERO: Self;
    const INFINITE: Self;
    /// Integer lengths of smaller magnitude are exact, with a margin for how it is estimated.
    const EXACT_BELOW: f64;

    /// The length of an arc whose weight has been checked.
    #[inline(always)]
    fn of<W: Weight>(weight: W) -> Self {
        NumCast::from(weight).filter(|_| is_arc(weight)).unwrap_or(Self::INFINITE)
    }

    /// A finite length that is known to fit `W`, as a `W`.
    fn to_weight<W: Weight>(self) -> Option<W> {
        // Ranks are the one conversion to `W` that every weight has.
        let rank = match is_real::<W>() {
            _ if self == Self::INFINITE => return None,
            true => self.to_f64()?.rank(),
            false => W::zero().rank().wrapping_add_signed(self.to_i64()?),
        };
        Some(W::from_rank(rank))
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        Self::PATHS.multiply(self, other)
    }

    #[inline(always)]
    fn or_less(self, other: Self) -> Self {
        Self::PATHS.add(self, other)
    }
}

macro_rules! lengths {
    ($($length:ty: $infinite:ident, $exact_below:expr;)*) => {$(
        impl Length for $length {
            type Paths = MinPlus<Self>;
            const PATHS: &Self::Paths = &MinPlus::new();
            const ZERO: Self = 0 as Self;
            const INFINITE: Self = Self::$infinite;
            const EXACT_BELOW: f64 = $exact_below;
        }
    )*};
}

lengths! {
    f32: INFINITY, 1.6e7;
    f64: INFINITY, 9.0e15;
    i64: MAX, 9.2e18;
}

#[inline(always)]
pub(super) fn is_arc<W: Weight>(weight: W) -> bool {
    weight < W::max_value()
}

/// Whether `W` is a float: only then is a half not zero.
#[inline(always)]
pub(crate) fn is_real<W: Weight>() -> bool {
    W::one() / (W::one() + W::one()) != W::zero()
}
