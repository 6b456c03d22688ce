//! Cooley and Tukey's recursive FFT, in mixed radix with fours first. It writes every value at every
//! level, but goes depth first and keeps no table, so it makes good use of a cache.

use std::array;

use aram_core::{Error, Memory, Slice};
use aram_macros::aram;

use super::{
    Complex, Direction, Float, bluestein,
    butterfly::{Butterfly, twiddles},
    check_lengths,
    factors::{MAX_ROUGH_PART, next_radix, radices, rough_part, with_radix},
    lanes::{Scale, rounded},
    roots::powers,
};

const WIDEST_RADIX: usize = 4;

/// The FFT of `input`, into `output`, with no regard for writes.
///
/// With L levels of butterflies (⌈log n / 2⌉ for a power of two) and a rough part r:
///
/// - Reads: (L + r)·n values.
/// - Writes: (L + 1)·n values.
/// - No small memory, and no scratch.
///
/// # Errors
/// [`Error::InvalidInput`] if the lengths differ, or the memory's error if Bluestein's scratch space
/// does not fit.
pub fn textbook<T: Float, M: Memory>(
    input: &Slice<Complex<T>, M>,
    output: &mut Slice<Complex<T>, M>,
    direction: Direction,
) -> Result<(), Error> {
    check_lengths(input.len(), output.len())?;
    let mixed_radix = |input: &Slice<_, M>, output: &mut Slice<_, M>, direction: Direction| {
        let [before, after] = direction.factors(input.len());
        transform(input, 1, output, before, after);
        Ok(())
    };
    match rough_part(input.len()) {
        0 => Ok(()),
        1..=MAX_ROUGH_PART => mixed_radix(input, output, direction),
        _ => bluestein::transform(input, output, direction, mixed_radix),
    }
}

/// Q, in values.
pub(super) fn cost(len: usize, omega: u64) -> u128 {
    match rough_part(len) {
        0 => 0,
        rough @ 1..=MAX_ROUGH_PART => {
            let levels = radices(len, WIDEST_RADIX).count() as u128;
            len as u128 * (levels + rough as u128 + u128::from(omega) * (levels + 1))
        }
        _ => bluestein::cost(len, cost(bluestein::padded_len(len), omega), omega),
    }
}

/// Transforms every `stride`th value of `input`, scaling by `before` and `after`.
#[aram]
fn transform<T: Float, M: Memory>(
    input: &Slice<Complex<T>, M>,
    stride: usize,
    output: &mut Slice<Complex<T>, M>,
    before: (T, T),
    after: (T, T),
) {
    let len = output.len();
    if len == 1 {
        output[0] = input[0].scaled(before).scaled(after);
    } else if let Some(radix) = next_radix(len, WIDEST_RADIX) {
        let part = len / radix;
        for j in 0..radix {
            let mut output = output.view_mut(j * part..(j + 1) * part);
            transform(&input.view(j * stride..), stride * radix, &mut output, before, (T::one(), T::one()));
        }
        with_radix!(radix, R => combine::<T, M, R>(output, after));
    } else {
        for k in 0..len {
            let mut roots = powers(k, len);
            let terms = (0..len).map(|j| input[j * stride].scaled(before) * rounded(roots.advance()));
            output[k] = terms.sum::<Complex<T>>().scaled(after);
        }
    }
}

/// Turns `R` consecutive transforms into one.
#[aram]
fn combine<T: Float, M: Memory, const R: usize>(values: &mut Slice<Complex<T>, M>, after: (T, T)) {
    let (butterfly, part) = (Butterfly::<T, R>::new(), values.len() / R);
    let mut roots = powers(1, values.len());
    for k in 0..part {
        let twiddles = twiddles::<T, R>(roots.advance());
        let mut column = array::from_fn(|j| values[k + j * part] * twiddles[j]);
        butterfly.apply(&mut column);
        for (j, value) in column.into_iter().enumerate() {
            values[k + j * part] = value.scaled(after);
        }
    }
}
