//! The write-efficient matrix product.
//!
//! The usual recursive product updates each entry of the result n/√M times. Finishing one tile of
//! the result before starting the next reads as little, and writes each entry once.

use super::tile::{Factor, Room, Tile, pieces};
use super::{Matrix, Semiring};
use crate::prelude::*;

/// The product of an n × k and a k × m matrix over `semiring`.
///
/// It writes nm entries, once each, and reads k(n⌈m/t⌉ + m⌈n/t⌉), about 2nkm/t, where
/// t ≈ 0.94 √(entries that fit small memory). It needs room for 3 entries. Terms are added in
/// ascending order of k, so a floating-point result does not depend on M or on the processor.
///
/// ```
/// use aram::{matrix::{self, Matrix, PlusTimes}, prelude::*};
///
/// let memory = Counting::new(Ram::default());
/// let step = Matrix::from_array(memory.array_from(&[1u64, 1, 1, 0])?, 2, 2)?;
/// let (square, counts) = memory.measure(|| matrix::product(&step, &step, &PlusTimes::new()));
/// assert_eq!((square?.entries().to_vec(), counts.writes), (vec![2, 1, 1, 1], 4));
/// # Ok::<(), aram::Error>(())
/// ```
///
/// # Errors
/// If the shapes do not match, M is too small, or large memory cannot hold the result.
pub fn product<S: Semiring, M: Memory>(
    left: &Matrix<S::Value, M>,
    right: &Matrix<S::Value, M>,
    semiring: &S,
) -> Result<Matrix<S::Value, M>> {
    let (memory, n, k, m) = (left.memory(), left.rows(), left.columns(), right.columns());
    if k != right.rows() {
        let reason = format!("cannot multiply a {n} × {k} matrix by a {} × {m} one", right.rows());
        return Err(Error::invalid_input(reason));
    }
    let room = Room::require::<S::Value>(memory, "the matrix product")?.for_terms(k);
    let mut result = Matrix::zeroed(memory, n, m)?.named("product");
    if result.entries().is_empty() {
        return Ok(result);
    }
    let (height, width) = room.shape(n, m);
    let mut tile = Tile::new(memory, semiring, (height, width), room)?;
    for rows in pieces(0..n, height) {
        for columns in pieces(0..m, width) {
            tile.clear(&rows, &columns);
            tile.add_product(Factor::Stored(left), Factor::Stored(right), 0..k);
            tile.store(&mut result);
        }
        memory.progress(rows.end, n);
    }
    Ok(result)
}
