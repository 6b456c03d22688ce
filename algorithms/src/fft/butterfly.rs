//! Transforms of a handful of values, in registers.

use core::f64::consts::FRAC_1_SQRT_2;
use core::ops::{Add, Sub};

use super::roots::root;
use super::*;

/// The forward transform of `R` values: 2, 4, 8 or an odd number.
#[inline(always)]
pub(super) fn butterfly<T: Float, V: Arithmetic<T>, const R: usize>(values: &mut [Split<V>; R]) {
    match &mut values[..] {
        _ if const { R % 2 == 1 } => odd::<T, V, R>(values),
        [a, b] if const { R == 2 } => (*a, *b) = (*a + *b, *a - *b),
        [a, b, c, d] if const { R == 4 } => [*a, *b, *c, *d] = four([*a, *b, *c, *d]),
        [a, b, c, d, e, f, g, h] if const { R == 8 } => {
            let (first, third) = (*b - *f, *d - *h);
            let (minus, plus) = (*a - *e).cross(*c - *g);
            let (sum, difference) = (
                (first + third).scaled(Factors::<T>::both(FRAC_1_SQRT_2)),
                (first - third).scaled(Factors::<T>::both(FRAC_1_SQRT_2)),
            );
            [*a, *c, *e, *g] = four([*a + *e, *b + *f, *c + *g, *d + *h]);
            let (lower, upper) = difference.cross(sum);
            (*b, *d, *f, *h) = (minus + lower, plus - upper, minus - lower, plus + upper);
        }
        _ => unreachable!("there is no butterfly of this size"),
    }
}

/// The same on plain values.
#[inline]
pub(super) fn butterfly_of_values<T: Float, const R: usize>(values: [Complex<T>; R]) -> [Complex<T>; R] {
    let mut values = values.map(Split::from);
    butterfly::<T, T, R>(&mut values);
    values.map(|Split { re, im }| Complex { re, im })
}

#[inline(always)]
fn four<V: Copy + Add<Output = V> + Sub<Output = V>>([a, b, c, d]: [Split<V>; 4]) -> [Split<V>; 4] {
    let (even, odd, (first, third)) = (a + c, b + d, (a - c).cross(b - d));
    [even + odd, first, even - odd, third]
}

/// Outputs k and R − k share their products, as their roots are conjugate.
#[inline(always)]
fn odd<T: Float, V: Arithmetic<T>, const R: usize>(values: &mut [Split<V>; R]) {
    let roots = const {
        let (mut roots, mut k) = ([Complex::ONE; R], 0);
        while k < R {
            roots[k] = root(k, R);
            k += 1;
        }
        roots
    };
    let mut paired = *values;
    for j in 1..R.div_ceil(2) {
        (paired[j], paired[R - j]) = (values[j] + values[R - j], values[j] - values[R - j]);
        values[0] = values[0] + paired[j];
    }
    for k in 1..R.div_ceil(2) {
        let mut cosines = paired[0] + paired[1].scaled(Factors::<T>::both(roots[k].re));
        let mut sines = paired[R - 1].scaled(Factors::<T>::both(roots[k].im));
        for j in 2..R.div_ceil(2) {
            cosines = cosines + paired[j].scaled(Factors::<T>::both(roots[j * k % R].re));
            sines = sines + paired[R - j].scaled(Factors::<T>::both(roots[j * k % R].im));
        }
        (values[R - k], values[k]) = cosines.cross(sines);
    }
}

/// The twiddle factors of one butterfly: 1, w, w², …, each from few multiplications.
#[inline(always)]
pub(super) fn twiddles<const R: usize>(w: Complex<f64>) -> [Complex<f64>; R] {
    let mut powers = [w; R];
    powers[0] = Complex::ONE;
    for k in 2..R {
        powers[k] = powers[k / 2] * powers[k - k / 2];
    }
    powers
}
