//! Eight complex values side by side, with their real and their imaginary parts apart.

use core::ops::{Add, Mul, Sub};

use super::vector::{self, width};
use super::*;
use crate::simd::{Simd, SimdBase};

pub(crate) const LANES: usize = 8;

/// A complex number whose parts may be vectors.
#[derive(Clone, Copy)]
pub(crate) struct Split<V> {
    pub re: V,
    pub im: V,
}

impl<V: Copy + Add<Output = V> + Sub<Output = V>> Split<V> {
    /// Multiplies the real and the imaginary parts by their factors.
    #[inline(always)]
    pub fn scaled<T>(self, Factors(re, im): Factors<T>) -> Self
    where
        V: Mul<T, Output = V>,
    {
        Self { re: self.re * re, im: self.im * im }
    }

    /// `self` − i·`other`, and `self` + i·`other`.
    #[inline(always)]
    pub fn cross(self, other: Self) -> (Self, Self) {
        (
            Self { re: self.re + other.im, im: self.im - other.re },
            Self { re: self.re - other.im, im: self.im + other.re },
        )
    }
}

impl<V: Add<Output = V>> Add for Split<V> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl<V: Sub<Output = V>> Sub for Split<V> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }
}

/// The other factor may be a vector too, or one value for all lanes.
impl<U: Copy, V: Arithmetic<U>> Mul<Split<U>> for Split<V> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Split<U>) -> Self {
        Self { re: self.re * other.re - self.im * other.im, im: self.re * other.im + self.im * other.re }
    }
}

impl<T> From<Complex<T>> for Split<T> {
    #[inline(always)]
    fn from(Complex { re, im }: Complex<T>) -> Self {
        Self { re, im }
    }
}

/// Its arithmetic goes by *parts*: the lanes that one vector holds.
#[derive(Clone, Copy, Element)]
#[repr(C, align(64))]
pub(crate) struct Lanes<T: Float> {
    re: [T; LANES],
    im: [T; LANES],
}

impl<T: Float> Lanes<T> {
    #[inline(always)]
    pub fn splat(value: Complex<T>) -> Self {
        Self { re: [value.re; LANES], im: [value.im; LANES] }
    }

    #[inline(always)]
    pub fn zero() -> Self {
        Self::splat(Complex::new(T::zero(), T::zero()))
    }

    #[inline(always)]
    pub fn from_fn(mut value: impl FnMut(usize) -> Complex<T>) -> Self {
        let mut lanes = Self::zero();
        for lane in 0..LANES {
            Complex { re: lanes.re[lane], im: lanes.im[lane] } = value(lane);
        }
        lanes
    }

    #[inline(always)]
    pub fn lane(&self, lane: usize) -> Complex<T> {
        Complex::new(self.re[lane], self.im[lane])
    }

    #[inline(always)]
    pub fn part<S: Simd>(&self, simd: S, part: usize) -> Part<T, S> {
        let lanes = part * width::<T, S>()..(part + 1) * width::<T, S>();
        Split {
            re: SimdBase::from_slice(simd, &self.re[lanes.clone()]),
            im: SimdBase::from_slice(simd, &self.im[lanes]),
        }
    }

    #[inline(always)]
    pub fn set_part<S: Simd, V: SimdBase<S, Element = T>>(&mut self, part: usize, value: Split<V>) {
        value.re.store_slice(&mut self.re[part * V::LEN..][..V::LEN]);
        value.im.store_slice(&mut self.im[part * V::LEN..][..V::LEN]);
    }

    #[inline(always)]
    pub fn from_values<S: Simd>(simd: S, values: &[Complex<T>; LANES], factors: Factors<T>) -> Self {
        let mut lanes = Self::zero();
        for part in parts::<T, S>() {
            lanes.set_part(part, vector::load(simd, &values[part * width::<T, S>()..]).scaled(factors));
        }
        lanes
    }

    #[inline(always)]
    pub fn to_values<S: Simd>(self, simd: S, factors: Factors<T>) -> [Complex<T>; LANES] {
        let mut values = [Complex::new(T::zero(), T::zero()); LANES];
        for part in parts::<T, S>() {
            vector::store::<T, S>(
                self.part(simd, part).scaled(factors),
                &mut values[part * width::<T, S>()..],
            );
        }
        values
    }

    #[inline(always)]
    pub fn multiply<S: Simd>(&mut self, simd: S, other: &Self) {
        for part in parts::<T, S>() {
            self.set_part(part, self.part(simd, part) * other.part(simd, part));
        }
    }

    #[inline(always)]
    pub fn conjugate(&mut self) {
        self.im = self.im.map(|im| T::zero() - im);
    }

    #[inline(always)]
    pub fn add_product<S: Simd>(&mut self, simd: S, a: &Self, b: &Self) {
        for part in parts::<T, S>() {
            self.set_part(part, self.part(simd, part) + a.part(simd, part) * b.part(simd, part));
        }
    }
}

#[inline(always)]
pub(super) fn parts<T: Real, S: Simd>() -> Range<usize> {
    0..LANES / width::<T, S>()
}

impl Lanes<f64> {
    #[inline(always)]
    pub fn rounded<T: Float>(&self) -> Lanes<T> {
        Lanes::from_fn(
            #[inline(always)]
            |lane| rounded(self.lane(lane)),
        )
    }
}

/// Makes lane l of `rows[r]` lane r of `columns[l]`.
#[inline(always)]
pub(super) fn transpose<T: Float, S: Simd>(
    simd: S,
    rows: [&Lanes<T>; LANES],
    columns: &mut [Lanes<T>; LANES],
) {
    let width = width::<T, S>();
    for down in parts::<T, S>() {
        for across in parts::<T, S>() {
            let mut square = [rows[0].part(simd, 0); LANES];
            for row in 0..width {
                square[row] = rows[down * width + row].part(simd, across);
            }
            transpose_square::<T, S>(&mut square);
            for row in 0..width {
                columns[across * width + row].set_part(down, square[row]);
            }
        }
    }
}
