//! A transform so short that planning it would take longer than doing it.

use super::roots::root;
use super::*;

/// Every length up to this one is a butterfly, or the product of two.
const LONGEST: usize = 16;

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

#[inline(never)]
pub(super) fn transform<T: Float, M: Memory>(
    input: &Slice<Complex<T>, M>,
    output: &mut Slice<Complex<T>, M>,
    direction: Direction,
) {
    let mut held = [[Complex::new(T::zero(), T::zero()); LONGEST]; 2];
    let [values, spare] = held.each_mut().map(|values| &mut values[..input.len()]);
    input.copy_to_slice(values);
    input.memory().charge_small(6 * input.len() * words_of::<Complex<T>>());
    output.copy_from_slice(in_two_levels(values, spare, direction));
}

fn in_two_levels<'a, T: Float>(
    mut values: &'a mut [Complex<T>],
    mut spare: &'a mut [Complex<T>],
    direction: Direction,
) -> &'a [Complex<T>] {
    let (len, [before, after]) = (values.len(), direction.factors(values.len()));
    values.iter_mut().for_each(|value| *value = before.scale(*value));
    let mut left = len;
    while let Some(radix) = next_radix(left, 8).filter(|_| len > 0) {
        with_radix!(radix, R => level::<T, R>(values, spare, left == len));
        (values, spare, left) = (spare, values, left / radix);
    }
    values.iter_mut().for_each(|value| *value = after.scale(*value));
    values
}

/// The first or else the last of two passes in Stockham's indexing.
fn level<T: Float, const R: usize>(source: &[Complex<T>], target: &mut [Complex<T>], is_first: bool) {
    let columns = source.len() / R;
    for column in 0..columns {
        let outputs = butterfly_of_values::<T, R>(core::array::from_fn(|row| source[column + row * columns]));
        for (k, output) in outputs.into_iter().enumerate() {
            if is_first {
                let exponent = column * k;
                target[column * R + k] =
                    if exponent > 0 { output * rounded(ROOTS[source.len() - 1][exponent]) } else { output };
            } else {
                target[column + k * columns] = output;
            }
        }
    }
}
