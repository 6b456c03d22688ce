//! The FFT that is optimal when reads and writes cost the same (Hong and Kung): each pass does as
//! many levels of butterflies as fit in small memory, and reads and writes every value once.

use aram_core::{Error, Memory, Slice};

use super::{Complex, Direction, Float, Machine, Schedule, check_lengths};

/// The symmetric blocked FFT of `input`, into `output`.
///
/// For a power of two it makes P = ⌈log n / ⌊log B⌋⌉ passes.
///
/// - Reads and writes: P·n values each.
/// - Small memory: at least 8 values.
/// - Scratch: n values if P > 2.
///
/// A length with a prime factor beyond B goes through Bluestein's convolution.
///
/// # Errors
/// [`Error::InvalidInput`] if the lengths differ, [`Error::SmallMemoryTooSmall`], or the memory's
/// error if scratch space does not fit.
pub fn blocked<T: Float, M: Memory>(
    input: &Slice<Complex<T>, M>,
    output: &mut Slice<Complex<T>, M>,
    direction: Direction,
) -> Result<(), Error> {
    check_lengths(input.len(), output.len())?;
    let machine = Machine::of::<T>(input.memory(), "the blocked FFT")?;
    Schedule::cheapest(input.len(), machine, false).run(input, output, direction)
}
