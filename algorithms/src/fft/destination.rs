//! The way out of a tile: where the lanes of a column go in large memory.

use aram_core::{Memory, Slice};

use super::{
    Complex, Float,
    lanes::{LANES, Lanes},
};

/// Rows that are written together, so that each lane fills whole cache lines.
pub(super) const BLOCK_ROWS: usize = 8;

/// Where the lanes of one column go, row after row, and with which twiddle factors.
pub(super) struct Destination {
    /// The lanes in use.
    pub lanes: usize,
    pub starts: [usize; LANES],
    pub stride: usize,
    pub first_exponents: [usize; LANES],
    pub exponent_steps: [usize; LANES],
}

impl Destination {
    /// Whether each row goes to one place.
    pub fn has_adjacent_lanes(&self) -> bool {
        self.lanes == LANES && self.starts.windows(2).all(|pair| pair[0] + 1 == pair[1])
    }

    /// Writes a block of rows from `first_row` on, a row at a time. The lanes must be adjacent.
    #[inline(always)]
    pub fn write_by_row<T: Float, M: Memory>(
        &self,
        first_row: usize,
        block: &[Lanes<T>],
        target: &mut Slice<Complex<T>, M>,
    ) {
        for (row, values) in (first_row..).zip(block) {
            let start = self.starts[0] + row * self.stride;
            let ahead = start + BLOCK_ROWS * self.stride;
            target.prefetch(ahead..ahead + LANES);
            target.view_mut(start..start + LANES).copy_from_slice(&values.to_array());
        }
    }

    /// The same for any lanes, one at a time.
    #[inline(always)]
    pub fn write_by_lane<T: Float, M: Memory>(
        &self,
        first_row: usize,
        block: &[Lanes<T>],
        target: &mut Slice<Complex<T>, M>,
    ) {
        for (lane, start) in self.starts[..self.lanes].iter().enumerate() {
            let start = start + first_row * self.stride;
            if self.stride == 1 && block.len() == BLOCK_ROWS {
                target.prefetch(start + 2 * BLOCK_ROWS..start + 3 * BLOCK_ROWS);
                let mut run = target.view_mut(start..start + BLOCK_ROWS);
                block.iter().enumerate().for_each(|(row, values)| run.set(row, values.lane(lane)));
            } else {
                for (row, values) in block.iter().enumerate() {
                    target.set(start + row * self.stride, values.lane(lane));
                }
            }
        }
    }
}
