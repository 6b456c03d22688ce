//! The discrete Fourier transform of `f32` or `f64` complex values, at any length.
//!
//! ```
//! use aram::{fft::{self, Complex, Direction}, prelude::*};
//!
//! let memory = Ram::default();
//! let signal = memory.array_from(&[1.0, 0.0, -1.0, 0.0].map(Complex::<f64>::from))?;
//! let mut spectrum = memory.zeroed(signal.len())?;
//! fft::auto(&signal, &mut spectrum, Direction::Forward)?;
//! assert_eq!(spectrum.to_vec(), [0.0, 2.0, 0.0, 2.0].map(Complex::from));
//! # Ok::<(), aram::Error>(())
//! ```
//!
//! Costs are stated in values: a `Complex<f64>` is two words, and a `Complex<f32>` one. V is the
//! number of values that fit in the free small memory. The *rough part* of a length is what is
//! left of it without its prime factors up to 13. If that exceeds 512, every algorithm goes through
//! Bluestein's convolution, which costs up to three transforms of a little over twice the length.
//!
//! NaN and infinity are no errors: they spread to the output, as in any FFT.

mod blocked;
mod blocks;
mod bluestein;
mod bound;
mod butterfly;
mod choice;
mod factors;
mod float;
mod fused;
mod kernel;
mod lanes;
mod layered;
mod pass;
mod passes;
mod plan;
mod roots;
mod schedule;
mod shape;
mod sums;
mod textbook;
mod tiny;
mod transfer;
mod vector;

use aram_core::{Error, Memory, Slice};

pub use blocked::blocked;
pub use bound::lower_bound;
pub use choice::{Algorithm, choose};
pub use float::{Direction, Float};
pub use layered::layered;
pub use num_complex::Complex;
pub use plan::{Plan, auto};
pub use textbook::textbook;

/// Transforms `input` into `output` with `algorithm`.
///
/// # Errors
/// Those of the algorithm.
pub fn run<T: Float, M: Memory>(
    algorithm: Algorithm,
    input: &Slice<Complex<T>, M>,
    output: &mut Slice<Complex<T>, M>,
    direction: Direction,
) -> Result<(), Error> {
    match algorithm {
        Algorithm::Textbook => textbook(input, output, direction),
        Algorithm::Blocked => blocked(input, output, direction),
        Algorithm::Layered => layered(input, output, direction),
    }
}
