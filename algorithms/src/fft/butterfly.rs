//! Transforms of a handful of values, in registers.

use std::{array, f64::consts::FRAC_1_SQRT_2};

use super::{Complex, Float, lanes::rounded, roots::root};

/// The forward transform of `R` values: 2, 4, 8 or an odd number.
pub(super) struct Butterfly<T, const R: usize> {
    roots: [Complex<T>; R],
}

impl<T: Float, const R: usize> Butterfly<T, R> {
    #[inline(always)]
    pub fn new() -> Self {
        // The even sizes have their roots built in.
        Self {
            roots: array::from_fn(|k| rounded(if R % 2 == 1 { root(k as u128, R) } else { Complex::ONE })),
        }
    }

    #[inline(always)]
    pub fn apply(&self, values: &mut [Complex<T>; R]) {
        match &mut values[..] {
            [a, b] => (*a, *b) = (*a + *b, *a - *b),
            [a, b, c, d] => [*a, *b, *c, *d] = four([*a, *b, *c, *d]),
            [a, b, c, d, e, f, g, h] => {
                let (first, second, third) = (*b - *f, *c - *g, *d - *h);
                let odd = [
                    *a - *e,
                    (first + times_minus_i(first)) * T::rounded(FRAC_1_SQRT_2),
                    times_minus_i(second),
                    (times_minus_i(third) - third) * T::rounded(FRAC_1_SQRT_2),
                ];
                [*a, *c, *e, *g] = four([*a + *e, *b + *f, *c + *g, *d + *h]);
                [*b, *d, *f, *h] = four(odd);
            }
            _ => self.odd(values),
        }
    }

    /// Outputs k and R − k share their products, as their roots are conjugate.
    #[inline(always)]
    fn odd(&self, values: &mut [Complex<T>; R]) {
        let mut paired = *values;
        for j in 1..R.div_ceil(2) {
            (paired[j], paired[R - j]) = (values[j] + values[R - j], values[j] - values[R - j]);
            values[0] = values[0] + paired[j];
        }
        for k in 1..R.div_ceil(2) {
            let mut cosines = paired[0] + paired[1] * self.roots[k].re;
            let mut sines = paired[R - 1] * self.roots[k].im;
            for j in 2..R.div_ceil(2) {
                cosines = cosines + paired[j] * self.roots[j * k % R].re;
                sines = sines + paired[R - j] * self.roots[j * k % R].im;
            }
            (values[k], values[R - k]) = (cosines - times_minus_i(sines), cosines + times_minus_i(sines));
        }
    }
}

#[inline(always)]
fn four<T: Float>([a, b, c, d]: [Complex<T>; 4]) -> [Complex<T>; 4] {
    let (even, odd) = ([a + c, a - c], [b + d, times_minus_i(b - d)]);
    [even[0] + odd[0], even[1] + odd[1], even[0] - odd[0], even[1] - odd[1]]
}

#[inline(always)]
fn times_minus_i<T: Float>(value: Complex<T>) -> Complex<T> {
    Complex::new(value.im, -value.re)
}

/// The twiddle factors of one butterfly: 1, w, w², …, each from few multiplications.
#[inline(always)]
pub(super) fn twiddles<T: Float, const R: usize>(w: Complex<f64>) -> [Complex<T>; R] {
    let mut powers = [w; R];
    powers[0] = Complex::ONE;
    for k in 2..R {
        powers[k] = powers[k / 2] * powers[k - k / 2];
    }
    powers.map(rounded)
}
