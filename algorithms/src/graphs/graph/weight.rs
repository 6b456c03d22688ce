//! The numbers that arcs can carry.

use core::fmt::{Debug, Display};

use num_traits::{Bounded, Num, ToPrimitive};

use crate::prelude::*;

/// The weight of an arc: any primitive integer of up to 64 bits, `f32` or `f64`.
///
/// Distances and totals have the type of the weights, and one that does not fit is an error.
pub trait Weight: Element + Num + Bounded + ToPrimitive + PartialOrd + Debug + Display + Ranked {
    /// The sum, unless it overflows or is not finite.
    fn checked_sum(self, other: Self) -> Option<Self>;
}

/// Seals [`Weight`], and lets one integer comparison order weights of any type.
pub trait Ranked {
    /// An integer that grows with the weight.
    fn rank(self) -> u64;

    /// The weight that has this rank.
    fn from_rank(rank: u64) -> Self;

    /// For a weight that is not negative: an integer that grows with it from zero, in as few bits as may be.
    fn magnitude(self) -> u64;

    /// The weight that has this magnitude.
    fn from_magnitude(magnitude: u64) -> Self;
}

const SIGN: u64 = 1 << 63;

macro_rules! integers {
    ($($integer:ty),*) => {$(
        impl Weight for $integer {
            fn checked_sum(self, other: Self) -> Option<Self> {
                self.checked_add(other)
            }
        }

        impl Ranked for $integer {
            fn rank(self) -> u64 {
                (self as u64).wrapping_sub(Self::MIN as u64)
            }

            fn from_rank(rank: u64) -> Self {
                rank.wrapping_add(Self::MIN as u64) as Self
            }

            fn magnitude(self) -> u64 {
                self as u64
            }

            fn from_magnitude(magnitude: u64) -> Self {
                magnitude as Self
            }
        }
    )*};
}

macro_rules! floats {
    ($($float:ty),*) => {$(
        impl Weight for $float {
            fn checked_sum(self, other: Self) -> Option<Self> {
                Some(self + other).filter(|sum| sum.is_finite())
            }
        }

        // The bits of a float grow with its magnitude, so those of a negative one are inverted.
        impl Ranked for $float {
            #[inline(always)]
            fn rank(self) -> u64 {
                let bits = f64::from(self).to_bits();
                if bits & SIGN == 0 { bits | SIGN } else { !bits }
            }

            fn from_rank(rank: u64) -> Self {
                f64::from_bits(if rank & SIGN == 0 { !rank } else { rank ^ SIGN }) as Self
            }

            fn magnitude(self) -> u64 {
                self.abs().to_bits().into()
            }

            fn from_magnitude(magnitude: u64) -> Self {
                Self::from_bits(magnitude as _)
            }
        }
    )*};
}

integers!(u8, u16, u32, u64, usize, i8, i16, i32, i64, isize);
floats!(f32, f64);

/// `weight` is the one value that is unordered with itself.
pub(crate) fn is_nan<W: Weight>(weight: W) -> bool {
    weight.partial_cmp(&weight).is_none()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_ranks_ascend<W: Weight>(ascending: &[W]) {
        assert!(ascending.is_sorted_by(|a, b| a.rank() < b.rank()));
        for &weight in ascending {
            assert_eq!(W::from_rank(weight.rank()), weight);
        }
    }

    #[test]
    fn ranks_keep_order_and_value() {
        assert_ranks_ascend(&[0, 1, u8::MAX]);
        assert_ranks_ascend(&[0, 1, u64::MAX]);
        assert_ranks_ascend(&[i16::MIN, -1, 0, 1, i16::MAX]);
        assert_ranks_ascend(&[i64::MIN, -1, 0, 1, i64::MAX]);
        assert_ranks_ascend(&[f32::NEG_INFINITY, -1.5, -1e-40, 0.0, 1e-40, 0.1, f32::INFINITY]);
        assert_ranks_ascend(&[f64::MIN, -1.5, -0.0, 0.0, 5e-324, 0.1, f64::MAX]);
    }
}
