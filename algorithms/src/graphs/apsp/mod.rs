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

mod distances;
mod floyd_warshall;
mod kleene;
mod length;
mod textbook;
mod tiled;
mod weights;

use aram_core::{Error, Memory};

pub use distances::Distances;
use distances::Lengths;
pub use floyd_warshall::floyd_warshall;
pub use kleene::kleene;
use length::Length;
pub use textbook::textbook;
pub use tiled::tiled;
pub use weights::weight_matrix;
use weights::{Weights, longest_path};

use crate::{graph::Weight, matrix::Matrix};

algorithms! {
    Textbook: textbook = "textbook",
    FloydWarshall: floyd_warshall = "floyd-warshall",
    Tiled: tiled = "tiled",
    Kleene: kleene = "kleene",
}

/// The algorithm with the least predicted Q: [`tiled`], unless small memory is too small for tiles
/// of 2 × 2. It reads nothing.
pub fn choose<W: Weight, M: Memory>(weights: &Matrix<W, M>) -> Algorithm {
    const TILE_OF_TWO: usize = 2 * 2 + 2 + 2;
    if weights.memory().small_free() < TILE_OF_TWO { Algorithm::FloydWarshall } else { Algorithm::Tiled }
}

/// All distances, by the algorithm that [`choose`] picks. It works in any M.
///
/// # Errors
/// As for [`run`].
pub fn auto<W: Weight, M: Memory>(weights: &Matrix<W, M>) -> Result<Distances<W, M>, Error> {
    run(choose(weights), weights)
}

/// All distances, by `algorithm`.
///
/// # Errors
/// - [`Error::NegativeCycle`].
/// - [`Error::InvalidWeight`] for NaN or −∞, and [`Error::InvalidInput`] if the matrix is not square.
/// - [`Error::Overflow`] if a distance does not fit `W`, or the greatest magnitudes of the rows add
///   up to 9.2·10¹⁸ (for floats, to infinity).
/// - If M is too small for `algorithm`, or large memory cannot hold the result.
pub fn run<W: Weight, M: Memory>(
    algorithm: Algorithm,
    weights: &Matrix<W, M>,
) -> Result<Distances<W, M>, Error> {
    let longest = weights.memory().phase("check weights", || longest_path(weights))?;
    let is_real = length::is_real::<W>();
    let lengths = if !is_real && longest < f32::EXACT_BELOW {
        Lengths::F32(solve(algorithm, weights)?)
    } else if is_real || longest < f64::EXACT_BELOW {
        Lengths::F64(solve(algorithm, weights)?)
    } else if longest < i64::EXACT_BELOW {
        Lengths::I64(solve(algorithm, weights)?)
    } else {
        return Err(Error::Overflow { what: "the greatest possible length of a path" });
    };
    Distances::new(lengths, longest)
}

fn solve<W: Weight, L: Length, M: Memory>(
    algorithm: Algorithm,
    weights: &Matrix<W, M>,
) -> Result<Matrix<L, M>, Error> {
    let mut distances = Matrix::zeroed(weights.memory(), weights.rows(), weights.rows())?.named("distances");
    let weights = Weights(weights);
    match algorithm {
        Algorithm::Textbook => textbook::solve(&weights, &mut distances),
        Algorithm::FloydWarshall => floyd_warshall::solve(&weights, &mut distances),
        Algorithm::Tiled => tiled::solve(&weights, &mut distances),
        Algorithm::Kleene => kleene::solve(&weights, &mut distances),
    }?;
    Ok(distances)
}
