//! Twiddle factors without a table, which would cost writes or small memory.

use core::f64::consts::FRAC_PI_2;

use super::*;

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
pub(super) const fn root(exponent: usize, order: usize) -> Complex<f64> {
    roots([exponent], order)[0]
}

/// Several side by side, since each series is one long chain of operations that wait for each other.
#[inline(always)]
const fn roots<const N: usize>(exponents: [usize; N], order: usize) -> [Complex<f64>; N] {
    let (mut quadrants, mut angles, mut i) = ([0; N], [0.0; N], 0);
    while i < N {
        let (quarters, order) = (4.0 * exponents[i] as f64, order as f64);
        quadrants[i] = (quarters / order + 0.5) as u32;
        angles[i] = (quarters - quadrants[i] as f64 * order) / order * FRAC_PI_2;
        i += 1;
    }
    let (mut cos, mut sin, mut k) = ([0.0; N], [0.0; N], SERIES.len());
    while k > 2 {
        (k, i) = (k - 2, 0);
        while i < N {
            let square = angles[i] * angles[i];
            (cos[i], sin[i]) = ((cos[i] + SERIES[k]) * square, (sin[i] + SERIES[k + 1]) * square);
            i += 1;
        }
    }
    let mut roots = [Complex::ONE; N];
    i = 0;
    while i < N {
        let (cos, sin) = (1.0 + cos[i], angles[i] + angles[i] * sin[i]);
        roots[i] = match quadrants[i] % 4 {
            0 => Complex::new(cos, -sin),
            1 => Complex::new(-sin, -cos),
            2 => Complex::new(-cos, sin),
            _ => Complex::new(sin, cos),
        };
        i += 1;
    }
    roots
}

impl Lanes<f64> {
    #[inline(never)]
    fn roots(exponents: [usize; LANES], order: usize) -> Self {
        let roots = roots(exponents, order);
        Self::from_fn(|lane| roots[lane])
    }
}

/// `first` + `index`·`step` modulo `order`, however large.
#[inline]
fn reduced(first: usize, index: usize, step: usize, order: usize) -> usize {
    let exponent = first as u128 + index as u128 * step as u128;
    match usize::try_from(exponent) {
        Ok(exponent) if exponent < order => exponent,
        Ok(exponent) => exponent % order,
        Err(_) => (exponent % order as u128) as usize,
    }
}

/// The [`root`] whose exponent is `first` + `index`·`step`.
pub(super) fn nth_root(first: usize, index: usize, step: usize, order: usize) -> Complex<f64> {
    root(reduced(first, index, step, order), order)
}

/// exp(−πi·j²/`len`), for Bluestein's convolution.
pub(super) fn chirp(j: usize, len: usize) -> Complex<f64> {
    nth_root(0, j, j, 2 * len)
}

/// The [`chirp`] of one length, many values at a time.
pub(super) struct Chirp {
    len: usize,
    first: [Complex<f64>; CHIRPS],
}

/// So many values of a chirp are made from two exact roots. The error grows with their number.
pub(super) const CHIRPS: usize = 4 * LANES;

impl Chirp {
    pub fn new(len: usize) -> Self {
        Self { len, first: core::array::from_fn(|j| chirp(j, len)) }
    }

    /// The values from j on, by (j + k)² = j² + 2jk + k².
    pub fn from<T: Float>(&self, j: usize) -> [Lanes<T>; CHIRPS / LANES] {
        let (start, steps) = (chirp(j, self.len), twiddles::<CHIRPS>(nth_root(0, 1, j, self.len)));
        let value = |k: usize| rounded(start * steps[k] * self.first[k]);
        core::array::from_fn(|vector| Lanes::from_fn(|lane| value(vector * LANES + lane)))
    }
}

/// A root − 1, without the cancellation.
fn less_one(whole: Complex<f64>) -> Complex<f64> {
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
pub(crate) struct Powers {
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
        let (ratio_less_one, seed_mask) = (less_one(nth_root(step, 0, 0, order)), seed_mask(step, order));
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
pub(crate) struct Exponents {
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
        Lanes::roots(
            core::array::from_fn(|lane| reduced(self.first[lane], index, self.step[lane], self.order)),
            self.order,
        )
    }

    #[inline(never)]
    fn ratios_less_one(&self) -> Lanes<f64> {
        let whole = Lanes::roots(self.step.map(|step| reduced(step, 0, 0, self.order)), self.order);
        Lanes::from_fn(|lane| less_one(whole.lane(lane)))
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
pub(crate) struct LanePowers<'a> {
    value: Lanes<f64>,
    ratio_less_one: Lanes<f64>,
    index: usize,
    seed_mask: usize,
    exponents: &'a Exponents,
}

impl LanePowers<'_> {
    #[inline(always)]
    pub fn advance<T: Float, S: Simd>(&mut self, simd: S) -> Lanes<T> {
        if self.index & self.seed_mask == 0 {
            self.value = self.exponents.roots(self.index);
        }
        let value = self.value;
        self.value.add_product(simd, &value, &self.ratio_less_one);
        self.index += 1;
        value.rounded()
    }
}
