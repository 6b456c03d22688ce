//! The paper's lower bound for the butterfly network.

use super::*;

/// The least Q, in words, of any evaluation of the butterfly network on `len` values of type
/// `Complex<T>`, recomputation allowed; `None` unless `len` is a power of two.
///
/// The paper's proof gives ωn log n / (2 log((ω + 1)M)) accesses to indivisible values, of which
/// small memory holds M. That is the result for `f32`. For `f64` a value is two words, so M is
/// halved and the result doubled. The bound is about this network, and not about every way to
/// compute a Fourier transform.
///
/// ```
/// use aram::{Model, fft};
///
/// assert_eq!(fft::lower_bound::<f32>(1 << 20, Model::new(128, 7)?), Some(7.0 * 1_048_576.0));
/// # Ok::<(), aram::Error>(())
/// ```
pub fn lower_bound<T: Float>(len: usize, model: Model) -> Option<f64> {
    let words = words_of::<Complex<T>>();
    let (n, omega, values) = (len as f64, model.omega() as f64, model.small_words().div_ceil(words) as f64);
    let accesses = omega * n * n.log2() / (2.0 * ((omega + 1.0) * values).log2());
    len.is_power_of_two().then_some(words as f64 * accesses)
}
