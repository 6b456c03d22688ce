//! Shortest paths between all pairs of vertices, in O(n²) writes.
//!
//! The input is an n × n [`Matrix`] of weights, which is only read. An entry of `W::MAX` or +∞ means
//! that there is no arc. Weights may be negative.
//!
//! ```
//! use aram::{apsp, matrix::Matrix, prelude::*};
//!
//! const NO: i32 = i32::MAX;
//! let weights = Ram::default().array_from(&[0, 4, 5, NO, 0, -2, NO, NO, 0])?;
//! let distances = apsp::auto(&Matrix::from_array(weights, 3, 3)?)?;
//! assert_eq!((distances.get(0, 2), distances.get(2, 0)), (Some(2), None));
//! # Ok::<(), aram::Error>(())
//! ```
//!
//! Each algorithm first reads the weights once, to check them, and allocates nothing but its
//! result. Integer distances are exact. Real ones are summed as `f64`, in an order that depends on
//! the algorithm, so rounding can make a cycle of length zero negative.
//!
//! # Errors
//!
//! - [`Error::NegativeCycle`].
//! - [`Error::InvalidWeight`] for NaN or −∞, and [`Error::InvalidInput`] if the matrix is not square.
//! - [`Error::Overflow`] if a distance does not fit `W`, or the greatest magnitudes of the rows add
//!   up to 9.2·10¹⁸ (for floats, to infinity).
//! - If M is too small for the algorithm, or large memory cannot hold the result.

mod adaptive;
mod distances;
mod floyd_warshall;
mod kleene;
mod length;
mod textbook;
mod tiled;
mod weights;

use crate::matrix::Matrix;
pub use crate::planner::all_pairs::choose;
use crate::prelude::*;
pub use distances::Distances;
use distances::Lengths;
pub(crate) use length::is_real;
use length::{Length, is_arc};
pub use weights::weight_matrix;
use weights::{Survey, Weights};

algorithms! {
    fn[W: Weight, M: Memory](weights: &Matrix<W, M>) -> Distances<W, M>;
    auto = first_with_room(choose(weights), [FloydWarshall], |it| run(it, weights));

    /// All distances, by the usual three loops. It writes an entry only when it improves, and skips a
    /// row that cannot reach the pivot.
    ///
    /// It reads at most 2n³ + O(n²) words. It writes up to n³, but on random weights O(n² log n). It
    /// uses no small memory.
    Textbook: textbook = "textbook", "O(ωn³)";

    /// All distances, by the write-efficient Floyd–Warshall.
    ///
    /// It writes at most 2n² words and reads at most 9n³/8 + O(n²). It uses no small memory.
    FloydWarshall: floyd_warshall = "floyd-warshall", "O(ωn² + n³)";

    /// All distances, by the tiled write-efficient Floyd–Warshall.
    ///
    /// It writes at most 2n² words, or n² if the matrix fits small memory. It reads at most
    /// 2n²⌈n/t⌉ + 4n², where t ≈ 0.94 √M. It needs M ≥ 3. Integer lengths below
    /// 1.6·10⁷ take half a word each in small memory, which counts as twice the M.
    Tiled: tiled = "tiled", "O(ωn² + n³/√M)";

    /// All distances, by Kleene's algorithm on the kernel of [`matrix::product`](crate::matrix::product).
    ///
    /// It writes at most 3n² words and reads O(n³/√M + n²). It needs M ≥ 3, and recurses log n deep.
    Kleene: kleene = "kleene", "O(ωn² + n³/√M)";

    /// All distances, by [`tiled`], or by [`textbook`] if so few arcs make few paths likely.
    ///
    /// If that was a mistake, it turns to `tiled` once it has read 3/4 of what that would. It needs M ≥ 3.
    Adaptive: adaptive = "adaptive", "as tiled, or as textbook where there are few paths";
}

/// All distances, by `algorithm`.
///
/// # Errors
/// See the [module](self#errors).
pub fn run<W: Weight, M: Memory>(algorithm: Algorithm, weights: &Matrix<W, M>) -> Result<Distances<W, M>> {
    let survey @ Survey { longest, .. } =
        weights.memory().phase("check weights", || weights::survey(weights))?;
    let is_real = is_real::<W>();
    let lengths = if !is_real && longest < f32::EXACT_BELOW {
        Lengths::F32(solve(algorithm, weights, survey)?)
    } else if is_real || longest < f64::EXACT_BELOW {
        Lengths::F64(solve(algorithm, weights, survey)?)
    } else if longest < i64::EXACT_BELOW {
        Lengths::I64(solve(algorithm, weights, survey)?)
    } else {
        return Err(Error::Overflow { what: "the greatest possible length of a path" });
    };
    Distances::new(lengths, longest)
}

fn solve<W: Weight, L: Length, M: Memory>(
    algorithm: Algorithm,
    weights: &Matrix<W, M>,
    survey: Survey,
) -> Result<Matrix<L, M>> {
    let mut distances = Matrix::zeroed(weights.memory(), weights.rows(), weights.rows())?.named("distances");
    let weights = Weights(weights);
    match algorithm {
        Algorithm::Textbook => textbook::solve(&weights, &mut distances, usize::MAX).map(drop),
        Algorithm::FloydWarshall => floyd_warshall::solve(&weights, &mut distances),
        Algorithm::Tiled => tiled::solve(&weights, &mut distances),
        Algorithm::Kleene => kleene::solve(&weights, &mut distances),
        Algorithm::Adaptive => adaptive::solve(&weights, survey, &mut distances),
    }?;
    Ok(distances)
}
