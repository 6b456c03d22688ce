//! Eight complex values side by side, in a form that the compiler turns into vector instructions.
//!
//! Nothing here fuses a multiplication with an addition, so every instruction set gives the same bits.

use std::ops::{Add, Mul};

use aram_macros::Element;

use super::{Complex, Float};

pub(super) const LANES: usize = 8;

#[derive(Clone, Copy, Element)]
#[repr(C, align(64))]
pub(super) struct Lanes<T: Float> {
    re: [T; LANES],
    im: [T; LANES],
}

impl<T: Float> Lanes<T> {
    #[inline(always)]
    pub fn splat(value: Complex<T>) -> Self {
        Self { re: [value.re; LANES], im: [value.im; LANES] }
    }

    #[inline(always)]
    pub fn from_fn(mut value: impl FnMut(usize) -> Complex<T>) -> Self {
        let mut lanes = Self::splat(Complex::new(T::zero(), T::zero()));
        for lane in 0..LANES {
            lanes.set_lane(lane, value(lane));
        }
        lanes
    }

    #[inline(always)]
    pub fn lane(&self, lane: usize) -> Complex<T> {
        Complex::new(self.re[lane], self.im[lane])
    }

    #[inline(always)]
    pub fn set_lane(&mut self, lane: usize, value: Complex<T>) {
        (self.re[lane], self.im[lane]) = (value.re, value.im);
    }

    #[inline(always)]
    pub fn to_array(self) -> [Complex<T>; LANES] {
        let mut values = [self.lane(0); LANES];
        for (lane, value) in values.iter_mut().enumerate() {
            *value = self.lane(lane);
        }
        values
    }
}

impl Lanes<f64> {
    #[inline(always)]
    pub fn rounded<T: Float>(self) -> Lanes<T> {
        Lanes::from_fn(|lane| rounded(self.lane(lane)))
    }
}

#[inline(always)]
pub(super) fn rounded<T: Float>(value: Complex<f64>) -> Complex<T> {
    Complex::new(T::rounded(value.re), T::rounded(value.im))
}

#[inline(always)]
fn zip<T: Copy>(mut left: [T; LANES], right: [T; LANES], operation: impl Fn(T, T) -> T) -> [T; LANES] {
    for lane in 0..LANES {
        left[lane] = operation(left[lane], right[lane]);
    }
    left
}

impl<T: Float> Add for Lanes<T> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { re: zip(self.re, other.re, T::add), im: zip(self.im, other.im, T::add) }
    }
}

impl<T: Float> Mul for Lanes<T> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self {
            re: zip(zip(self.re, other.re, T::mul), zip(self.im, other.im, T::mul), T::sub),
            im: zip(zip(self.re, other.im, T::mul), zip(self.im, other.re, T::mul), T::add),
        }
    }
}

pub(super) trait Scale<T> {
    /// Multiplies the real and the imaginary part by a factor each.
    fn scaled(self, factors: (T, T)) -> Self;
}

impl<T: Float> Scale<T> for Complex<T> {
    #[inline(always)]
    fn scaled(self, (re, im): (T, T)) -> Self {
        Self::new(self.re * re, self.im * im)
    }
}

impl<T: Float> Scale<T> for Lanes<T> {
    #[inline(always)]
    fn scaled(self, (re, im): (T, T)) -> Self {
        Self { re: zip(self.re, [re; LANES], T::mul), im: zip(self.im, [im; LANES], T::mul) }
    }
}
