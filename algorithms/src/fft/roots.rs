//! Twiddle factors without a table, which would cost writes or small memory.

use std::{
    f64::consts::FRAC_PI_2,
    ops::{Add, Mul},
};

use super::{
    Complex,
    lanes::{LANES, Lanes},
};

/// After how many steps a recurrence starts afresh. Its error grows with the angle that it has turned.
fn steps_per_seed(step: usize, order: usize) -> usize {
    if step <= order / 64 { 128 } else { 16 }
}

/// exp(−2πi·`exponent`/`order`). Quarter turns are exact.
pub(super) fn root(exponent: u128, order: usize) -> Complex<f64> {
    let (quarters, order) = (4 * (exponent % order as u128) as i64, order as i64);
    let quadrant = (quarters + order / 2) / order;
    let (sin, cos) = ((quarters - quadrant * order) as f64 / order as f64 * FRAC_PI_2).sin_cos();
    match quadrant % 4 {
        0 => Complex::new(cos, -sin),
        1 => Complex::new(-sin, -cos),
        2 => Complex::new(-cos, sin),
        _ => Complex::new(sin, cos),
    }
}

/// [`root`] − 1, without the cancellation.
fn root_less_one(exponent: usize, order: usize) -> Complex<f64> {
    // Far from one nothing cancels, and this way quarter turns stay exact.
    if (order..=3 * order).contains(&(4 * (exponent % order))) {
        return root(exponent as u128, order) - 1.0;
    }
    let half = root(exponent as u128, 2 * order);
    Complex::new(-2.0 * half.im * half.im, 2.0 * half.re * half.im)
}

/// A geometric sequence of roots by Singleton's recurrence, w ← w + w·(ratio − 1).
pub(super) struct Powers<V, Seed> {
    value: V,
    ratio_less_one: V,
    index: usize,
    /// A power of two.
    steps_per_seed: usize,
    seed: Seed,
}

impl<V: Copy + Add<Output = V> + Mul<Output = V>, Seed: Fn(u128) -> V> Powers<V, Seed> {
    #[inline(always)]
    pub fn advance(&mut self) -> V {
        let value = self.value;
        self.index += 1;
        self.value = if self.index & (self.steps_per_seed - 1) == 0 {
            (self.seed)(self.index as u128)
        } else {
            value + value * self.ratio_less_one
        };
        value
    }
}

/// The roots with the exponents 0, `step`, 2·`step`, ….
#[inline(always)]
pub(super) fn powers(step: usize, order: usize) -> Powers<Complex<f64>, impl Fn(u128) -> Complex<f64>> {
    let seed = move |index| root(index * step as u128, order);
    let (ratio_less_one, steps_per_seed) = (root_less_one(step, order), steps_per_seed(step, order));
    Powers { value: Complex::ONE, ratio_less_one, index: 0, steps_per_seed, seed }
}

/// In each lane, the roots with the exponents `first`, `first` + `step`, ….
#[inline(always)]
pub(super) fn lane_powers(
    first: [usize; LANES],
    step: [usize; LANES],
    order: usize,
) -> Powers<Lanes<f64>, impl Fn(u128) -> Lanes<f64>> {
    let seed = move |index| lane_roots(&first, &step, index, order);
    let ratio_less_one = Lanes::from_fn(|lane| root_less_one(step[lane], order));
    let steps_per_seed = steps_per_seed(step.into_iter().fold(0, usize::max), order);
    Powers { value: seed(0), ratio_less_one, index: 0, steps_per_seed, seed }
}

#[cold]
#[inline(never)]
fn lane_roots(first: &[usize; LANES], step: &[usize; LANES], index: u128, order: usize) -> Lanes<f64> {
    Lanes::from_fn(|lane| root(first[lane] as u128 + index * step[lane] as u128, order))
}
