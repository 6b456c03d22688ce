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
//! That padded length m is 2n to 2.5n. [`blocked`] and [`layered`] save writes on it if small memory is large enough:
//!
//! | Small memory, in values | What is in large memory | Writes |
//! |---|---|---|
//! | 3m | Nothing | n |
//! | 2m | The transform of the chirp | n + m |
//! | About 16√m | That, and the signal for three passes | 4n + 3m, and one transform |
//!
//! Tables and the values being transformed count against M. The stack holds the plan, and up to 4 KB of
//! values.
//!
//! For many transforms of one length, a [`Plan`] is faster than [`auto`].
//!
//! NaN and infinity are no errors: they spread to the output, as in any FFT.
//!
//! # Errors
//!
//! [`Error::InvalidInput`] if the lengths differ, or the memory's error if scratch space does not fit.

mod blocked;
mod blocks;
mod bluestein;
mod bound;
mod butterfly;
pub(crate) mod factors;
mod float;
mod fused;
mod kernel;
pub(crate) mod lanes;
mod layered;
mod pass;
mod passes;
mod plan;
mod roots;
mod rough;
pub(crate) mod schedule;
pub(crate) mod shape;
mod sums;
pub(crate) mod textbook;
mod tiny;
mod transfer;
mod vector;

pub use num_complex::Complex;

use crate::planner;
pub use crate::planner::fft::choose;
use crate::prelude::*;
use crate::simd::{Simd, vectorised};
pub use blocked::blocked;
pub use bound::lower_bound;
use butterfly::{butterfly_of_values, twiddles};
use factors::{MAX_ROUGH_PART, divisors, next_radix, padded_len, prime_factors, rough_part, with_radix};
pub use float::{Direction, Float};
use float::{Factors, check_lengths, rounded};
use kernel::Levels;
use lanes::{LANES, Lanes, Split, transpose};
pub use layered::layered;
use pass::{Pass, Tables};
use passes::{Passes, radices, run_pass};
pub use plan::Plan;
use roots::{Exponents, Powers, nth_root};
use shape::{LanesHold, Limits, Shape, Stage};
pub use textbook::textbook;
use transfer::{Grid, Source, Target};
use vector::{Arithmetic, Part, Real, transpose_square};

algorithms! {
    fn[T: Float, M: Memory](input: &Slice<Complex<T>, M>, output: &mut Slice<Complex<T>, M>, direction: Direction) -> ();
    auto = transform_by_cheapest(input, output, direction);

    Textbook: textbook = "textbook", "O(ωn log n)";
    Blocked: blocked = "blocked", "O(ωn log n / log M)";
    Layered: layered = "layered", "O(ωn log n / log(ωM))";
}

fn transform_by_cheapest<T: Float, M: Memory>(
    input: &Slice<Complex<T>, M>,
    output: &mut Slice<Complex<T>, M>,
    direction: Direction,
) -> Result<(Algorithm, ())> {
    float::check_lengths(input.len(), output.len())?;
    if tiny::takes::<T>(input.memory(), input.len()) {
        tiny::transform(input, output, direction);
        return Ok((Algorithm::Blocked, ()));
    }
    let _set_aside = planner::keep_to_cache(input.memory(), input.len() * size_of::<Complex<T>>());
    // The choice comes with its schedule, so that it is planned only once.
    let planned = planner::fft::schedule(input.len(), shape::Limits::of::<T>(input.memory()));
    let chosen = planned.as_ref().map_or(Algorithm::Textbook, |(algorithm, _)| *algorithm);
    planner::first_with_room(chosen, Algorithm::ALL.iter().rev().copied(), |it| match &planned {
        Some((_, schedule)) if it == chosen => schedule.run(input, output, direction),
        _ => run(it, input, output, direction),
    })
}
