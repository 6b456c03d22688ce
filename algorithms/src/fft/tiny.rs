//! A transform so short that planning it, or filling vectors, would take longer than doing it a value at a time.

use super::roots::root;
use super::*;

/// The roots of every length up to this one are constants.
const LONGEST: usize = 16;
/// A plan keeps the roots of a length up to this one, beyond which any tile is as fast. A microcontroller's stack has no room for so many values.
pub(super) const LONGEST_PLANNED: usize = if SAVES_CODE { 0 } else { 127 };

/// The roots of each order.
static ROOTS: [[Complex<f64>; LONGEST]; LONGEST] = {
    let (mut roots, mut entry) = ([[Complex::ONE; LONGEST]; LONGEST], 0);
    while entry < LONGEST * LONGEST {
        let (order, exponent) = (entry / LONGEST + 1, entry % LONGEST);
        roots[order - 1][exponent] = root(exponent % order, order);
        entry += 1;
    }
    roots
};

/// Whether `len` values are few enough, and small memory has room for the stack that they take.
pub(super) fn takes<T: Float>(memory: &impl Memory, len: usize) -> bool {
    len <= LONGEST && memory.small_free() >= len * words_of::<Complex<T>>()
}

pub(super) fn transform<T: Float, M: Memory>(
    input: &Slice<Complex<T>, M>,
    output: &mut Slice<Complex<T>, M>,
    direction: Direction,
) {
    with_roots::<T, M, LONGEST>(input, output, direction, &ROOTS[input.len().saturating_sub(1)]);
}

/// For at most `MOST` values and no rough part, given the `roots` whose order is the length.
#[inline(never)]
pub(super) fn with_roots<T: Float, M: Memory, const MOST: usize>(
    input: &Slice<Complex<T>, M>,
    output: &mut Slice<Complex<T>, M>,
    direction: Direction,
    roots: &[Complex<f64>],
) {
    let mut held = [[Complex::new(T::zero(), T::zero()); MOST]; 2];
    let [values, spare] = held.each_mut().map(|values| &mut values[..input.len()]);
    input.copy_to_slice(values);
    input.memory().charge_small(6 * input.len() * words_of::<Complex<T>>());
    output.copy_from_slice(by_levels(values, spare, direction, roots));
}

fn by_levels<'a, T: Float>(
    mut values: &'a mut [Complex<T>],
    mut spare: &'a mut [Complex<T>],
    direction: Direction,
    roots: &[Complex<f64>],
) -> &'a [Complex<T>] {
    let (len, [before, after]) = (values.len(), direction.factors(values.len()));
    values.iter_mut().for_each(|value| *value = before.scale(*value));
    let (mut left, mut finished) = (len, 1);
    while let Some(radix) = next_radix(left, 8).filter(|_| len > 0) {
        with_radix!(radix, R => level::<T, R>(values, spare, finished, roots));
        (values, spare, left, finished) = (spare, values, left / radix, finished * radix);
    }
    values.iter_mut().for_each(|value| *value = after.scale(*value));
    values
}

/// A level of butterflies, in the indexing of a [`Pass`].
fn level<T: Float, const R: usize>(
    source: &[Complex<T>],
    target: &mut [Complex<T>],
    finished: usize,
    roots: &[Complex<f64>],
) {
    let (columns, mut base) = (source.len() / R, 0);
    for column in 0..columns {
        if column == base + finished {
            base = column;
        }
        let outputs = butterfly_of_values::<T, R>(core::array::from_fn(|row| source[column + row * columns]));
        for (k, output) in outputs.into_iter().enumerate() {
            target[base * (R - 1) + column + finished * k] =
                if base * k > 0 { output * rounded(roots[base * k]) } else { output };
        }
    }
}
