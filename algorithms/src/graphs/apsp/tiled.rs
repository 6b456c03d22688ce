//! The write-efficient Floyd–Warshall on tiles.
//!
//! The two passes are those of [`floyd_warshall`](super::floyd_warshall()), with blocks of vertices
//! in place of vertices. What is new is that a path may wander within the pivot block: the diagonal
//! tile is closed in small memory, and the first pass multiplies its row and column by it.

use super::Length;
use crate::matrix::tile::{Factor, Room, Source, Tile, pieces};
use crate::matrix::{Matrix, MinPlus};
use crate::prelude::*;

const PIVOTS_AT_ONCE: usize = 16;

pub(super) fn solve<L: Length, M: Memory>(
    weights: &dyn Source<L>,
    distances: &mut Matrix<L, M>,
) -> Result<()> {
    let (n, memory) = (distances.rows(), distances.memory().clone());
    let room = Room::require::<L>(&memory, "tiled")?;
    let (side, _) = room.shape(n, n);
    let mut tile = Tile::new(&memory, L::PATHS, (side, side), room)?;
    memory.phase("ascend", || {
        for pivots in pieces(0..n, side) {
            for (rows, columns) in cross(&pivots, n, side) {
                let stored = Factor::Stored(&*distances);
                tile.load(weights, &rows, &columns);
                tile.add_product(stored, stored, 0..pivots.start);
                match (rows == pivots, columns == pivots) {
                    (true, true) => close::<L, M>(&mut tile, pivots.clone())?,
                    (true, false) => tile.add_product(stored, Factor::Tile, pivots.clone()),
                    (false, _) => tile.add_product(Factor::Tile, stored, pivots.clone()),
                }
                tile.store(distances);
            }
            memory.progress(pivots.end, 2 * n);
        }
        Ok::<_, Error>(())
    })?;
    memory.phase("descend", || {
        for pivots in pieces(0..n, side).rev().skip(1) {
            // The diagonal tile comes last, since it needs the finished row.
            for (rows, columns) in cross(&pivots, n, side).rev() {
                let stored = Factor::Stored(&*distances);
                tile.load(distances, &rows, &columns);
                tile.add_product(stored, stored, pivots.end..n);
                tile.store_changes(distances);
            }
            memory.progress(2 * n - pivots.start, 2 * n);
        }
    });
    Ok(())
}

/// The diagonal tile of `pivots`, and then the tiles to its right and below it.
fn cross(
    pivots: &Range<usize>,
    n: usize,
    side: usize,
) -> impl DoubleEndedIterator<Item = (Range<usize>, Range<usize>)> {
    let arms = pieces(pivots.end..n, side)
        .flat_map(|later| [(pivots.clone(), later.clone()), (later, pivots.clone())]);
    core::iter::once((pivots.clone(), pivots.clone())).chain(arms)
}

/// Runs the usual Floyd–Warshall on a diagonal tile: a few pivots one by one on their own rows, and
/// then together on all rows, which suits the kernel.
pub(super) fn close<L: Length, M: Memory>(
    tile: &mut Tile<'_, MinPlus<L>, M>,
    vertices: Range<usize>,
) -> Result<()> {
    for pivots in pieces(vertices, PIVOTS_AT_ONCE) {
        for vertex in pivots.clone() {
            if tile.get(vertex, vertex) < L::ZERO {
                return Err(Error::NegativeCycle { vertex });
            }
            tile.add_product_to(pivots.clone(), Factor::Tile, Factor::Tile, vertex..vertex + 1);
        }
        tile.add_product(Factor::Tile, Factor::Tile, pivots);
    }
    Ok(())
}
