//! One pass over large memory, in Stockham's indexing, which needs no bit reversal.
//!
//! The values form a matrix of `radix` rows. The pass transforms each column, multiplies by twiddle
//! factors, and interleaves the results so that the next pass again finds its inputs in columns.

use std::array;

use aram_core::{Error, Memory, Slice};

use super::{
    Complex, Direction, Float,
    destination::Destination,
    lanes::LANES,
    plan::{LanesHold, Shape},
    tile::Tile,
};
use crate::simd::Simd;

pub(super) struct Pass {
    pub shape: Shape,
    pub len: usize,
    /// The product of the radices of the earlier passes.
    pub finished: usize,
    pub direction: Direction,
    pub simd: Simd,
}

impl Pass {
    /// Without a `source`, works in place.
    pub fn run<T: Float, M: Memory>(
        &self,
        source: Option<&Slice<Complex<T>, M>>,
        target: &mut Slice<Complex<T>, M>,
    ) -> Result<(), Error> {
        let mut tile = Tile::new(target.memory(), self.shape, self.direction, self.simd)?;
        let (columns, residues) = (self.len / self.shape.radix, self.shape.residues());
        let tile_lanes = self.shape.width * LANES;
        match self.shape.lanes {
            LanesHold::Columns => {
                for first in (0..columns).step_by(tile_lanes) {
                    let end = columns.min(first + tile_lanes);
                    tile.load_columns(source.unwrap_or(target), first..end);
                    for (vector, column) in (first..end).step_by(LANES).enumerate() {
                        tile.store(
                            vector,
                            &self.destination(end - column, |lane| (column + lane, 0)),
                            target,
                        );
                    }
                }
            }
            LanesHold::Residues => {
                for column in 0..columns {
                    for first in (0..residues).step_by(tile_lanes) {
                        let end = residues.min(first + tile_lanes);
                        tile.load_residues(source.unwrap_or(target), column, first);
                        for (vector, residue) in (first..end).step_by(LANES).enumerate() {
                            let destination =
                                self.destination(end - residue, |lane| (column, residue + lane));
                            tile.store(vector, &destination, target);
                        }
                    }
                }
            }
        }
        Ok(())
    }

    /// Where the first `lanes` lanes of a vector go, given the column and the residue that each holds.
    ///
    /// Output k of the column `base + offset`, with `offset < finished`, belongs at
    /// `base·radix + offset + finished·k`, and its twiddle factor has the exponent `base·k`.
    fn destination(&self, lanes: usize, holds: impl Fn(usize) -> (usize, usize)) -> Destination {
        let (Shape { radix, .. }, residues) = (self.shape, self.shape.residues());
        let parts: [_; LANES] = array::from_fn(|lane| {
            let (column, residue) = holds(lane);
            let offset = column % self.finished;
            (column - offset, offset, residue)
        });
        Destination {
            lanes: lanes.min(LANES),
            starts: parts.map(|(base, offset, residue)| base * radix + offset + self.finished * residue),
            stride: self.finished * residues,
            first_exponents: parts.map(|(base, _, residue)| base * residue),
            exponent_steps: parts.map(|(base, ..)| base * residues),
        }
    }
}
