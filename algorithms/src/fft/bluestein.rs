//! Bluestein's transform of any length. As jk = (j² + k² − (k − j)²)/2, a transform is a
//! convolution with a chirp, and that can be padded to a length with small factors.

use aram_core::{Error, Memory, Slice};
use aram_macros::aram;

use super::{
    Complex, Direction, Float,
    lanes::{Scale, rounded},
    roots::root,
};

/// The length of the convolution: at least 2n − 1, and at most a quarter more.
pub(super) fn padded_len(len: usize) -> usize {
    let least = (2 * len).saturating_sub(1);
    [1, 3, 5, 7]
        .into_iter()
        .map(|odd| odd * least.div_ceil(odd).next_power_of_two())
        .fold(usize::MAX, usize::min)
}

/// Q in values, given that of one transform of the padded length.
pub(super) fn cost(len: usize, padded_transform: u128, omega: u64) -> u128 {
    let (n, padded) = (len as u128, padded_len(len) as u128);
    let (reads, writes) = (2 * n + 2 * padded, 4 * n + padded - 1);
    3 * padded_transform + reads + u128::from(omega) * writes
}

/// Transforms a nonempty `input` by three calls of `padded_transform`.
#[aram]
pub(super) fn transform<T: Float, M: Memory>(
    input: &Slice<Complex<T>, M>,
    output: &mut Slice<Complex<T>, M>,
    direction: Direction,
    padded_transform: impl Fn(&Slice<Complex<T>, M>, &mut Slice<Complex<T>, M>, Direction) -> Result<(), Error>,
) -> Result<(), Error> {
    let (memory, len, padded) = (input.memory(), input.len(), padded_len(input.len()));
    let chirp = |j: usize| rounded::<T>(root((j as u128).pow(2), 2 * len));
    let [before, after] = direction.factors(len);

    let mut signal = memory.zeroed(padded)?.named("chirped signal");
    let mut filter = memory.zeroed(padded)?.named("chirp");
    for j in 0..len {
        let chirp = chirp(j);
        signal[j] = input[j].scaled(before) * chirp;
        filter[j] = chirp.conj();
        if j > 0 {
            filter[padded - j] = chirp.conj();
        }
    }

    let mut spectrum = memory.zeroed(padded)?.named("spectrum");
    padded_transform(&signal, &mut spectrum, Direction::Forward)?;
    let mut response = signal;
    padded_transform(&filter, &mut response, Direction::Forward)?;
    for k in 0..padded {
        spectrum[k] = spectrum[k] * response[k];
    }
    let mut convolution = filter;
    padded_transform(&spectrum, &mut convolution, Direction::Inverse)?;

    for k in 0..len {
        output[k] = (convolution[k] * chirp(k)).scaled(after);
    }
    Ok(())
}
