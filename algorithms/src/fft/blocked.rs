//! The FFT that is optimal when reads and writes cost the same (Hong and Kung): each pass does as
//! many levels of butterflies as fit in small memory, and reads and writes every value once.

use super::*;

/// The symmetric blocked FFT of `input`, into `output`.
///
/// For a power of two it makes P = ⌈log n / ⌊log V⌋⌉ passes.
///
/// - Reads and writes: P·n values each.
/// - Small memory: at least 8 values.
/// - Scratch: n values if P > 2.
///
/// If a page holds b > 1 values, a tile is up to a page wide and one page of V is left to cache them. So
/// a pass does about log(V/b) levels, and moves each page once.
///
/// A length with a prime factor beyond V goes through Bluestein's convolution.
///
/// # Errors
/// [`Error::InvalidInput`] if the lengths differ, [`Error::SmallMemoryTooSmall`], or the memory's
/// error if scratch space does not fit.
pub fn blocked<T: Float, M: Memory>(
    input: &Slice<Complex<T>, M>,
    output: &mut Slice<Complex<T>, M>,
    direction: Direction,
) -> Result<()> {
    schedule::transform("the blocked FFT", false, input, output, direction)
}
