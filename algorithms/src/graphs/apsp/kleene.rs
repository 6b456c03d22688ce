//! Kleene's algorithm: two closures of half the size, and six write-efficient (min, +) products.
//!
//! The products write 1.5n² at the top and half as much at each level below. They work in place:
//! whether an entry is read before or after it improves, it is the length of a path.

use super::{Length, tiled};
use crate::matrix::Matrix;
use crate::matrix::tile::{Factor, Room, Source, Tile, pieces};
use crate::prelude::*;

pub(super) fn solve<L: Length, M: Memory>(
    weights: &dyn Source<L>,
    distances: &mut Matrix<L, M>,
) -> Result<()> {
    let (n, room) = (distances.rows(), Room::require::<L>(distances.memory(), "kleene")?);
    if n == 0 { Ok(()) } else { Closure { distances, room }.close(0..n, Some(weights)) }
}

/// Where a block is read from: the weights until it has first been written, and then `None`, for
/// the distances. That saves copying the weights.
type Unwritten<'a, L> = Option<&'a dyn Source<L>>;

struct Closure<'a, L: Length, M: Memory> {
    distances: &'a mut Matrix<L, M>,
    room: Room,
}

impl<L: Length, M: Memory> Closure<'_, L, M> {
    /// Finds the shortest paths that stay among `vertices`.
    fn close(&mut self, vertices: Range<usize>, weights: Unwritten<'_, L>) -> Result<()> {
        let shape = self.room.shape(vertices.len(), vertices.len());
        if shape.0 >= vertices.len() {
            let mut tile = Tile::new(self.distances.memory(), L::PATHS, shape, self.room)?;
            tile.load(weights.unwrap_or(self.distances), &vertices, &vertices);
            tiled::close::<L, M>(&mut tile, vertices.clone())?;
            tile.store(self.distances);
            self.distances.memory().progress(vertices.end, self.distances.rows());
            return Ok(());
        }
        let middle = vertices.start + vertices.len() / 2;
        let (low, high) = (&(vertices.start..middle), &(middle..vertices.end));
        self.close(low.clone(), weights)?;
        self.relax([low, low, high], [weights, None, weights])?;
        self.relax([high, low, low], [weights, weights, None])?;
        self.relax([high, low, high], [weights, None, None])?;
        self.close(high.clone(), None)?;
        self.relax([low, high, high], [None; 3])?;
        self.relax([high, high, low], [None; 3])?;
        self.relax([low, high, low], [None; 3])
    }

    /// Shortens the paths `from` some vertices `to` others by going `via` a third set. The sources
    /// are those of the block itself and of its left and right factors.
    fn relax(&mut self, [from, via, to]: [&Range<usize>; 3], sources: [Unwritten<'_, L>; 3]) -> Result<()> {
        let (height, width) = self.room.shape(from.len(), to.len());
        let mut tile = Tile::new(self.distances.memory(), L::PATHS, (height, width), self.room)?;
        for rows in pieces(from.clone(), height) {
            for columns in pieces(to.clone(), width) {
                let [block, left, right] = sources.map(|source| source.unwrap_or(&*self.distances));
                tile.load(block, &rows, &columns);
                tile.add_product(Factor::Stored(left), Factor::Stored(right), via.clone());
                tile.store_changes(self.distances);
            }
        }
        Ok(())
    }
}
