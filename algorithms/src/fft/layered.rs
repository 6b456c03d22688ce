//! The paper's FFT, which recomputes to save writes.
//!
//! A layer may have more levels than fit in small memory. Its outputs are then made a block at a
//! time, and each block reads all the inputs that it depends on and recomputes the early levels from
//! them. Layers of log(ωM) levels give Q = O(ωn log n / log(ωM)), which matches the lower bound.
//! Full layers can lose to the symmetric FFT by a constant, so the levels are split evenly and the
//! number of layers is the one with the least Q.

use super::*;

/// The write-efficient FFT of `input`, into `output`. Its Q never exceeds that of
/// [`blocked`](super::blocked).
///
/// For a power of two, in P layers of l₁, …, lₚ levels:
///
/// - Reads: at most n·Σ 2^max(0, lᵢ − ⌊log V⌋) values; exactly that if V is a power of two.
/// - Writes: P·n values.
/// - Small memory: at least 8 values.
/// - Scratch: at most n values, and none if P = 1.
///
/// ```
/// use aram::{fft::{self, Complex, Direction}, prelude::*};
///
/// let memory = Counting::new(Ram::new(Model::new(64, 100)?));
/// let signal = memory.zeroed::<Complex<f32>>(1024)?;
/// let mut spectrum = memory.zeroed(1024)?;
/// let (result, counts) = memory.measure(|| fft::layered(&signal, &mut spectrum, Direction::Forward));
/// result?;
/// assert_eq!((counts.reads, counts.writes), (16 * 1024, 1024));
/// # Ok::<(), aram::Error>(())
/// ```
///
/// # Errors
/// As for [`blocked`](super::blocked).
pub fn layered<T: Float, M: Memory>(
    input: &Slice<Complex<T>, M>,
    output: &mut Slice<Complex<T>, M>,
    direction: Direction,
) -> Result<()> {
    schedule::transform("the layered FFT", true, input, output, direction)
}
