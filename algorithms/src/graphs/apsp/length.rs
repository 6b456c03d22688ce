//! The numbers that paths are summed in, whatever the type of the weights.
//!
//! Floats have an infinity, and a vector minimum on every processor. So they serve integer weights
//! too, as long as they are exact: the narrowest type is used that holds the longest possible path.

use num_traits::NumCast;

use crate::matrix::MinPlus;
use crate::prelude::*;

pub(super) trait Length: Cost + NumCast {
    const PATHS: &MinPlus<Self> = &MinPlus::new();
    /// Integer lengths of smaller magnitude are exact, with a margin for how it is estimated.
    const EXACT_BELOW: f64;

    /// The length of an arc whose weight has been checked.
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
}

impl Length for f32 {
    const EXACT_BELOW: f64 = 1.6e7;
}

impl Length for f64 {
    const EXACT_BELOW: f64 = 9.0e15;
}

impl Length for i64 {
    const EXACT_BELOW: f64 = 9.2e18;
}

pub(super) fn is_arc<W: Weight>(weight: W) -> bool {
    weight < W::max_value()
}

/// Whether `W` is a float: only then is a half not zero.
pub(crate) fn is_real<W: Weight>() -> bool {
    W::one() / (W::one() + W::one()) != W::zero()
}
