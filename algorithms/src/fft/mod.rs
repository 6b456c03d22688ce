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
//! Costs are stated in values: a `Complex<f64>` is two words, and a `Complex<f32>` one. B is the
//! number of values that fit in the free small memory. The *rough part* of a length is what is
//! left of it without its prime factors up to 13. If that exceeds 512, every algorithm goes through
//! Bluestein's convolution, which costs three transforms of a little over twice the length.
//!
//! NaN and infinity are no errors: they spread to the output, as in any FFT.

mod blocked;
mod bluestein;
mod bound;
mod butterfly;
mod destination;
mod factors;
mod kernel;
mod lanes;
mod layered;
mod pass;
mod plan;
mod roots;
mod textbook;
mod tile;

use aram_core::{Element, Error, Memory, Slice};

pub use blocked::blocked;
pub use bound::lower_bound;
pub use layered::layered;
pub use num_complex::Complex;
pub use textbook::textbook;

use plan::{Machine, Schedule};

/// `f32` or `f64`.
pub trait Float: Element + num_traits::Float + sealed::Sealed {}

impl Float for f32 {}
impl Float for f64 {}

mod sealed {
    pub trait Sealed {
        /// Constants and twiddle factors are computed in `f64`, and rounded last.
        fn rounded(value: f64) -> Self;
    }

    impl Sealed for f32 {
        #[inline(always)]
        fn rounded(value: f64) -> Self {
            value as f32
        }
    }

    impl Sealed for f64 {
        #[inline(always)]
        fn rounded(value: f64) -> Self {
            value
        }
    }
}

/// Which way to transform. The two undo each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    /// X\[k\] = Σ x\[j\]·exp(−2πi·jk/n).
    Forward,
    /// x\[j\] = Σ X\[k\]·exp(2πi·jk/n) / n.
    Inverse,
}

impl Direction {
    /// The factors for the real and the imaginary parts that, applied before a forward transform of
    /// `len` values and after it, turn it into this one.
    fn factors<T: Float>(self, len: usize) -> [(T, T); 2] {
        let (one, share) = (T::one(), T::rounded(1.0 / len as f64));
        match self {
            Self::Forward => [(one, one); 2],
            Self::Inverse => [(one, -one), (share, -share)],
        }
    }
}

algorithms! {
    Textbook: textbook = "textbook",
    Blocked: blocked = "blocked",
    Layered: layered = "layered",
}

/// The algorithm with the least Q for this length, ω and the free small memory. The prediction is
/// exact, and reads nothing.
pub fn choose<T: Float, M: Memory>(input: &Slice<Complex<T>, M>) -> Algorithm {
    let Ok(machine) = Machine::of::<T>(input.memory(), "auto") else { return Algorithm::Textbook };
    let cost = |recompute| Schedule::cheapest(input.len(), machine, recompute).cost;
    let candidates = [
        (Algorithm::Blocked, cost(false)),
        (Algorithm::Layered, cost(true)),
        (Algorithm::Textbook, textbook::cost(input.len(), machine.omega)),
    ];
    candidates.into_iter().min_by_key(|&(_, cost)| cost).map_or(Algorithm::Textbook, |(best, _)| best)
}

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

/// Transforms `input` into `output` with the algorithm that [`choose`] picks. Any M will do.
///
/// # Errors
/// [`Error::InvalidInput`] if the lengths differ, or the memory's error if scratch space does not fit.
pub fn auto<T: Float, M: Memory>(
    input: &Slice<Complex<T>, M>,
    output: &mut Slice<Complex<T>, M>,
    direction: Direction,
) -> Result<(), Error> {
    run(choose(input), input, output, direction)
}

fn check_lengths(input: usize, output: usize) -> Result<(), Error> {
    if input == output {
        return Ok(());
    }
    Err(Error::invalid_input(format!("the transform of {input} values cannot go into an output of {output}")))
}
