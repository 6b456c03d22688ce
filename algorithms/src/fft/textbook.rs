//! Cooley and Tukey's recursive FFT, in mixed radix with fours first. It writes every value at every
//! level, but goes depth first and keeps no table, so it makes good use of a cache.

use core::array;

use super::roots::chirp;
use super::*;

pub(crate) const WIDEST_RADIX: usize = 4;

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
) -> Result<()> {
    check_lengths(input.len(), output.len())?;
    match rough_part(input.len()) {
        0 => {}
        1..=MAX_ROUGH_PART => mixed_radix(input, output, direction),
        _ => convolve(input, output, direction)?,
    }
    Ok(())
}

fn mixed_radix<T: Float, M: Memory>(
    input: &Slice<Complex<T>, M>,
    output: &mut Slice<Complex<T>, M>,
    direction: Direction,
) {
    let [before, after] = direction.factors(input.len());
    transform(input, 1, output, before, after);
}

/// Bluestein's convolution with a chirp, by three transforms of a padded length.
#[aram]
fn convolve<T: Float, M: Memory>(
    input: &Slice<Complex<T>, M>,
    output: &mut Slice<Complex<T>, M>,
    direction: Direction,
) -> Result<()> {
    let (memory, len, padded) = (input.memory(), input.len(), padded_len(input.len()));
    let [before, after] = direction.factors(len);

    let mut signal = memory.zeroed(padded)?.named("chirped signal");
    let mut filter = memory.zeroed(padded)?.named("chirp");
    for j in 0..len {
        let chirp = rounded::<T>(chirp(j, len));
        signal[j] = before.scale(input[j]) * chirp;
        filter[j] = chirp.conj();
        if j > 0 {
            filter[padded - j] = chirp.conj();
        }
    }

    let mut spectrum = memory.zeroed(padded)?.named("spectrum");
    mixed_radix(&signal, &mut spectrum, Direction::Forward);
    let mut response = signal;
    mixed_radix(&filter, &mut response, Direction::Forward);
    for k in 0..padded {
        spectrum[k] = spectrum[k] * response[k];
    }
    let mut convolution = filter;
    mixed_radix(&spectrum, &mut convolution, Direction::Inverse);

    for k in 0..len {
        output[k] = after.scale(convolution[k] * rounded(chirp(k, len)));
    }
    Ok(())
}

/// Transforms every `stride`th value of `input`, scaling by `before` and `after`.
#[aram]
fn transform<T: Float, M: Memory>(
    input: &Slice<Complex<T>, M>,
    stride: usize,
    output: &mut Slice<Complex<T>, M>,
    before: Factors<T>,
    after: Factors<T>,
) {
    let len = output.len();
    if len == 1 {
        output[0] = after.scale(before.scale(input[0]));
    } else if let Some(radix) = next_radix(len, WIDEST_RADIX) {
        let part = len / radix;
        for j in 0..radix {
            let mut output = output.view_mut(j * part..(j + 1) * part);
            transform(&input.view(j * stride..), stride * radix, &mut output, before, Factors::none());
        }
        with_radix!(radix, R => combine::<T, M, R>(output, after));
    } else {
        for k in 0..len {
            let mut roots = Powers::new(k, len);
            let terms = (0..len).map(|j| before.scale(input[j * stride]) * rounded(roots.advance()));
            output[k] = after.scale(terms.sum());
        }
    }
}

/// Turns `R` consecutive transforms into one. Inlined, it would enlarge every frame of the recursion.
#[aram]
#[inline(never)]
fn combine<T: Float, M: Memory, const R: usize>(values: &mut Slice<Complex<T>, M>, after: Factors<T>) {
    let part = values.len() / R;
    let mut roots = Powers::new(1, values.len());
    for k in 0..part {
        let twiddles = twiddles::<R>(roots.advance());
        let column =
            butterfly_of_values::<T, R>(array::from_fn(|j| values[k + j * part] * rounded(twiddles[j])));
        for (j, value) in column.into_iter().enumerate() {
            values[k + j * part] = after.scale(value);
        }
    }
}
