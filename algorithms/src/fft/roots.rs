//! Twiddle factors without a table, which would cost writes or small memory.

use core::f64::consts::FRAC_PI_2;

use num_complex::Complex;

use super::{
    float::Float,
    lanes::{LANES, Lanes},
    vector::Vector,
};

/// (−1)^⌊k/2⌋ / k!: the series of the cosine and the sine, exact to rounding up to an eighth of a turn.
const SERIES: [f64; 18] = {
    let (mut series, mut factorial, mut k) = ([1.0; 18], 1.0, 1);
    while k < series.len() {
        factorial *= k as f64;
        series[k] = if k & 2 == 0 { 1.0 } else { -1.0 } / factorial;
        k += 1;
    }
    series
};

/// exp(−2πi·`exponent`/`order`), for an exponent up to the order. Quarter turns are exact.
#[inline]
pub(super) const fn root(exponent: usize, order: usize) -> Complex<f64> {
    let (quarters, order) = (4.0 * exponent as f64, order as f64);
    let quadrant = (quarters / order + 0.5) as u32;
    let angle = (quarters - quadrant as f64 * order) / order * FRAC_PI_2;
    let (square, mut cos, mut sin, mut k) = (angle * angle, 0.0, 0.0, SERIES.len());
    while k > 2 {
        k -= 2;
        (cos, sin) = ((cos + SERIES[k]) * square, (sin + SERIES[k + 1]) * square);
    }
    (cos, sin) = (1.0 + cos, angle + angle * sin);
    match quadrant % 4 {
        0 => Complex::new(cos, -sin),
        1 => Complex::new(-sin, -cos),
        2 => Complex::new(-cos, sin),
        _ => Complex::new(sin, cos),
    }
}

/// The [`root`] whose exponent is `first` + `index`·`step`, however large.
pub(super) fn nth_root(first: usize, index: usize, step: usize, order: usize) -> Complex<f64> {
    let exponent = first as u128 + index as u128 * step as u128;
    root(if exponent < order as u128 { exponent } else { exponent % order as u128 } as usize, order)
}

/// exp(−πi·j²/`len`), for Bluestein's convolution.
pub(super) fn chirp(j: usize, len: usize) -> Complex<f64> {
    nth_root(0, j, j, 2 * len)
}

/// [`root`] − 1, without the cancellation.
fn root_less_one(exponent: usize, order: usize) -> Complex<f64> {
    let whole = nth_root(exponent, 0, 0, order);
    Complex::new(
        if whole.re > 0.5 { -whole.im * whole.im / (1.0 + whole.re) } else { whole.re - 1.0 },
        whole.im,
    )
}

/// One less than the steps after which a recurrence starts afresh. Its error grows with the angle that
/// it has turned.
fn seed_mask(step: usize, order: usize) -> usize {
    if step <= order / 64 { 127 } else { 15 }
}

/// The roots with the exponents 0, `step`, 2·`step`, …, by Singleton's recurrence w ← w + w·(ratio − 1).
pub(super) struct Powers {
    value: Complex<f64>,
    ratio_less_one: Complex<f64>,
    index: usize,
    seed_mask: usize,
    step: usize,
    order: usize,
}

impl Powers {
    #[inline]
    pub fn new(step: usize, order: usize) -> Self {
        let (ratio_less_one, seed_mask) = (root_less_one(step, order), seed_mask(step, order));
        Self { value: Complex::ONE, ratio_less_one, index: 0, seed_mask, step, order }
    }

    #[inline(always)]
    pub fn advance(&mut self) -> Complex<f64> {
        let value = self.value;
        self.index += 1;
        self.value = if self.index & self.seed_mask == 0 {
            nth_root(0, self.index, self.step, self.order)
        } else {
            value + value * self.ratio_less_one
        };
        value
    }
}

/// In each lane, the exponents `first`, `first` + `step`, … of the root of this `order`.
pub(super) struct Exponents {
    pub first: [usize; LANES],
    pub step: [usize; LANES],
    pub order: usize,
}

impl Exponents {
    /// Lane l has the multiples of `step` + l.
    pub fn of_residues(step: usize, order: usize) -> Self {
        Self { first: [0; LANES], step: core::array::from_fn(|lane| step + lane), order }
    }

    #[inline(never)]
    pub fn roots(&self, index: usize) -> Lanes<f64> {
        if index == 0 && self.first == [0; LANES] {
            return Lanes::splat(Complex::ONE);
        }
        Lanes::from_fn(|lane| nth_root(self.first[lane], index, self.step[lane], self.order))
    }

    #[inline(never)]
    fn ratios_less_one(&self) -> Lanes<f64> {
        Lanes::from_fn(|lane| root_less_one(self.step[lane], self.order))
    }

    #[inline(always)]
    pub fn powers(&self) -> LanePowers<'_> {
        let seed_mask = seed_mask(self.step.into_iter().fold(0, usize::max), self.order);
        LanePowers {
            value: Lanes::zero(),
            ratio_less_one: self.ratios_less_one(),
            index: 0,
            seed_mask,
            exponents: self,
        }
    }
}

/// [`Powers`] in each lane.
pub(super) struct LanePowers<'a> {
    value: Lanes<f64>,
    ratio_less_one: Lanes<f64>,
    index: usize,
    seed_mask: usize,
    exponents: &'a Exponents,
}

impl LanePowers<'_> {
    #[inline(always)]
    pub fn advance<T: Float, V: Vector<T>>(&mut self) -> Lanes<T> {
        if self.index & self.seed_mask == 0 {
            self.value = self.exponents.roots(self.index);
        }
        let value = self.value;
        self.value.add_product::<V::Double>(&value, &self.ratio_less_one);
        self.index += 1;
        value.rounded()
    }
}
