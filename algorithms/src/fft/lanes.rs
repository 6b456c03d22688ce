//! Eight complex values side by side, with their real and their imaginary parts apart.

use core::ops::{Add, Mul, Sub};

use num_complex::Complex;

use super::float::{Factors, Float, rounded};
use super::vector::{Arithmetic, Vector};
use crate::prelude::*;

pub(crate) const LANES: usize = 8;

/// A complex number whose parts may be vectors.
#[derive(Clone, Copy)]
pub(crate) struct Split<V> {
    pub re: V,
    pub im: V,
}

impl<V: Arithmetic> Split<V> {
    #[inline(always)]
    pub fn splat(value: Complex<f64>) -> Self {
        Self { re: V::rounded(value.re), im: V::rounded(value.im) }
    }

    #[inline(always)]
    pub fn scaled(self, factor: f64) -> Self {
        Self { re: self.re * V::rounded(factor), im: self.im * V::rounded(factor) }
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

impl<V: Arithmetic> Add for Split<V> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl<V: Arithmetic> Sub for Split<V> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }
}

impl<V: Arithmetic> Mul for Split<V> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self { re: self.re * other.re - self.im * other.im, im: self.re * other.im + self.im * other.re }
    }
}

/// Its arithmetic goes by *parts*: the lanes that one `V` holds.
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
    pub fn part<V: Vector<T>>(&self, part: usize) -> Split<V> {
        Split { re: V::load(&self.re[part * V::WIDTH..]), im: V::load(&self.im[part * V::WIDTH..]) }
    }

    #[inline(always)]
    pub fn set_part<V: Vector<T>>(&mut self, part: usize, value: Split<V>) {
        value.re.store(&mut self.re[part * V::WIDTH..]);
        value.im.store(&mut self.im[part * V::WIDTH..]);
    }

    #[inline(always)]
    pub fn from_values<V: Vector<T>>(values: &[Complex<T>; LANES], factors: Factors<T>) -> Self {
        let mut lanes = Self::zero();
        for part in 0..LANES / V::WIDTH {
            let [re, im] = V::load_parts(&values[part * V::WIDTH..]);
            lanes.set_part(part, Split { re: re * V::splat(factors.0), im: im * V::splat(factors.1) });
        }
        lanes
    }

    #[inline(always)]
    pub fn to_values<V: Vector<T>>(self, factors: Factors<T>) -> [Complex<T>; LANES] {
        let mut values = [Complex::new(T::zero(), T::zero()); LANES];
        for part in 0..LANES / V::WIDTH {
            let Split::<V> { re, im } = self.part(part);
            V::store_parts(
                [re * V::splat(factors.0), im * V::splat(factors.1)],
                &mut values[part * V::WIDTH..],
            );
        }
        values
    }

    #[inline(always)]
    pub fn multiply<V: Vector<T>>(&mut self, other: &Self) {
        for part in 0..LANES / V::WIDTH {
            self.set_part::<V>(part, self.part(part) * other.part(part));
        }
    }

    #[inline(always)]
    pub fn conjugate<V: Vector<T>>(&mut self) {
        for part in 0..LANES / V::WIDTH {
            let Split::<V> { re, im } = self.part(part);
            self.set_part(part, Split { re, im: V::rounded(0.0) - im });
        }
    }

    #[inline(always)]
    pub fn add_product<V: Vector<T>>(&mut self, a: &Self, b: &Self) {
        for part in 0..LANES / V::WIDTH {
            self.set_part::<V>(part, self.part(part) + a.part(part) * b.part(part));
        }
    }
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
pub(super) fn transpose<T: Float, V: Vector<T>>(rows: [&Lanes<T>; LANES], columns: &mut [Lanes<T>; LANES]) {
    for down in 0..LANES / V::WIDTH {
        for across in 0..LANES / V::WIDTH {
            let (mut re, mut im) = ([V::rounded(0.0); LANES], [V::rounded(0.0); LANES]);
            for row in 0..V::WIDTH {
                Split { re: re[row], im: im[row] } = rows[down * V::WIDTH + row].part(across);
            }
            V::transpose(&mut re);
            V::transpose(&mut im);
            for row in 0..V::WIDTH {
                columns[across * V::WIDTH + row].set_part(down, Split { re: re[row], im: im[row] });
            }
        }
    }
}
