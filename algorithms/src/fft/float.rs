//! The numbers that are transformed, and the two directions.

use super::*;

/// `f32` or `f64`.
pub trait Float: Element + num_traits::Float + Real {}

impl Float for f32 {}
impl Float for f64 {}

/// Which way to transform. The two undo each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    /// X\[k\] = Σ x\[j\]·exp(−2πi·jk/n).
    Forward,
    /// x\[j\] = Σ X\[k\]·exp(2πi·jk/n) / n.
    Inverse,
}

impl Direction {
    /// The factors that, applied before a forward transform of `len` values and after it, turn it into
    /// this one.
    pub(super) fn factors<T: Float>(self, len: usize) -> [Factors<T>; 2] {
        let (one, share) = (T::one(), T::rounded(1.0 / len as f64));
        match self {
            Self::Forward => [Factors::none(); 2],
            Self::Inverse => [Factors(one, -one), Factors(share, -share)],
        }
    }
}

/// One for the real part, and one for the imaginary part.
#[derive(Clone, Copy)]
pub(crate) struct Factors<T>(pub T, pub T);

impl<T: Float> Factors<T> {
    pub fn none() -> Self {
        Self(T::one(), T::one())
    }

    pub fn both(factor: f64) -> Self {
        Self(T::rounded(factor), T::rounded(factor))
    }

    pub fn scale(self, value: Complex<T>) -> Complex<T> {
        Complex::new(value.re * self.0, value.im * self.1)
    }
}

/// Constants and twiddle factors are computed in `f64`, and rounded last.
pub(super) fn rounded<T: Float>(value: Complex<f64>) -> Complex<T> {
    Complex::new(T::rounded(value.re), T::rounded(value.im))
}

pub(super) fn check_lengths(input: usize, output: usize) -> Result<()> {
    if input == output {
        return Ok(());
    }
    Err(Error::invalid_input(format!("the transform of {input} values cannot go into an output of {output}")))
}
