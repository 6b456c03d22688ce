//! One column of a slab of the grid, kept in small memory and swept from left to right.

use super::{Costs, Grid};
use crate::prelude::*;
use crate::simd::vectorised;

/// The columns that [`Column::cross`] takes at once: enough to fill a few vectors.
pub(super) const BAND: usize = if SAVES_CODE { 1 } else { 64 };
/// With fewer rows or columns, too many lanes of an antidiagonal would be idle.
const LEAST_SIDE: usize = 24;

/// The most rows that fit in `words` of small memory, if each takes `row_bytes`, and the extra
/// node at the top of a column no more.
pub(super) fn rows_within(words: usize, row_bytes: usize) -> usize {
    (words * WORD_BYTES / row_bytes).saturating_sub(1)
}

/// Like [`rows_within`] for the free small memory, but an error if not one row fits.
pub(super) fn require_rows(memory: &impl Memory, name: &'static str, row_bytes: usize) -> Result<usize> {
    Ok(rows_within(memory.require_small(name, (2 * row_bytes).div_ceil(WORD_BYTES))?, row_bytes))
}

/// The letters beside a slab, and the distances to the nodes of one of its columns.
pub(super) struct Column<'a, T: Element, K: Costs<T>, M: Memory> {
    grid: &'a Grid<'a, T, K, M>,
    letters: Small<T, M>,
    distances: Small<K::Cost, M>,
    rows: usize,
}

impl<'a, T: Element, K: Costs<T>, M: Memory> Column<'a, T, K, M> {
    pub const ROW_BYTES: usize = size_of::<T>() + size_of::<K::Cost>();
    /// What computing a node adds to T: a letter, and a distance read and written.
    pub const NODE_WORDS: usize = words_of::<T>() + 2 * words_of::<K::Cost>();

    pub fn new(grid: &'a Grid<'a, T, K, M>, most_rows: usize) -> Result<Self> {
        let memory = grid.memory();
        Ok(Self { grid, letters: memory.small(most_rows)?, distances: memory.small(most_rows + 1)?, rows: 0 })
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    /// Moves to the slab beside these letters.
    pub fn load(&mut self, letters: impl ExactSizeIterator<Item = T>) {
        self.rows = letters.len();
        letters.enumerate().for_each(|(row, letter)| self.letters.set(row, letter));
    }

    /// The distance to the node that is `row` below the top.
    #[inline]
    pub fn distance(&self, row: usize) -> K::Cost {
        self.distances[row]
    }

    #[inline]
    pub fn bottom(&self) -> K::Cost {
        self.distances[self.rows]
    }

    /// Starts at a column that can only be entered from its top.
    pub fn start_from_top(&mut self, top: K::Cost) {
        let mut distance = top;
        self.distances.set(0, top);
        for row in 0..self.rows {
            distance = distance.plus(self.grid.step_down(self.letters[row]));
            self.distances.set(row + 1, distance);
        }
    }

    /// Starts at a column whose distances are known.
    pub fn start_from(&mut self, distance: impl Fn(usize) -> K::Cost) {
        (0..=self.rows).for_each(|row| self.distances.set(row, distance(row)));
    }

    /// Moves right, past `letter`, to a column whose top node is at distance `top`.
    pub fn advance(&mut self, letter: T, top: K::Cost) {
        let grid = self.grid;
        let distances = &mut self.distances.as_mut_slice()[..=self.rows];
        let (mut diagonal, mut above) = (core::mem::replace(&mut distances[0], top), top);
        let across = grid.step_across(letter);
        for (distance, &beside) in distances[1..].iter_mut().zip(self.letters.as_slice()) {
            let left = *distance;
            // Only the last step waits for the node above.
            let sideways = diagonal.plus(grid.step_diagonally(beside, letter)).or_less(left.plus(across));
            above = sideways.or_less(above.plus(grid.step_down(beside)));
            (*distance, diagonal) = (above, left);
        }
        grid.memory().charge_small((self.rows + 1) * Self::NODE_WORDS);
    }

    /// [Advances](Self::advance) past one to [`BAND`] `columns`, and returns the distances to their bottom nodes. `top`
    /// gives that to a column's top node, from the column, the last one's distance and its letter.
    #[inline]
    pub fn cross(
        &mut self,
        columns: Range<usize>,
        mut letter: impl FnMut(usize) -> T,
        mut top: impl FnMut(usize, K::Cost, T) -> K::Cost,
    ) -> [K::Cost; BAND] {
        let (grid, width, mut edge) = (self.grid, columns.len(), [K::Cost::ZERO; BAND]);
        grid.progress(width * self.rows);
        if SAVES_CODE || width.min(self.rows) < LEAST_SIDE {
            for (j, bottom) in columns.zip(&mut edge) {
                let letter = letter(j);
                self.advance(letter, top(j, self.distance(0), letter));
                *bottom = self.bottom();
            }
            return edge;
        }
        let (mut letters, mut last) = ([self.letters[0]; BAND], self.distance(0));
        for (lane, j) in columns.enumerate() {
            letters[lane] = letter(j);
            last = top(j, last, letters[lane]);
            edge[lane] = last;
        }
        // Idle lanes must ask for no costs but those of the grid.
        let any = letters[0];
        letters[width..].fill(any);
        grid.memory().charge_small(width * (self.rows + 1) * Self::NODE_WORDS);
        let column = (&self.letters.as_slice()[..self.rows], self.distances.as_mut_slice());
        vectorised!(wide | _ | by_antidiagonals(grid, column, (letters, width), edge))
    }

    /// Like [`advance`](Self::advance), and each node takes the entry in `origins` of the node
    /// before it on its shortest path. Ties go up, then diagonally, then left, which makes for
    /// the fewest segments in a sketch.
    pub fn advance_tracking(&mut self, letter: T, top: (K::Cost, u32), origins: &mut Small<u32, M>) {
        let grid = self.grid;
        let (distances, origins) = (&mut self.distances.as_mut_slice()[..=self.rows], origins.as_mut_slice());
        let (mut diagonal, mut above) = ((distances[0], origins[0]), top);
        (distances[0], origins[0]) = top;
        let across = grid.step_across(letter);
        let extend = |(distance, origin): (K::Cost, u32), step| (distance.plus(step), origin);
        let nearer = |first: (K::Cost, u32), second: (K::Cost, u32)| {
            (first.0.or_less(second.0), select_unpredictable(second.0 < first.0, second.1, first.1))
        };
        let nodes = distances[1..].iter_mut().zip(&mut origins[1..]);
        for ((distance, origin), &beside) in nodes.zip(self.letters.as_slice()) {
            let left = (*distance, *origin);
            let sideways =
                nearer(extend(diagonal, grid.step_diagonally(beside, letter)), extend(left, across));
            above = nearer(extend(above, grid.step_down(beside)), sideways);
            ((*distance, *origin), diagonal) = (above, left);
        }
        grid.memory().charge_small((self.rows + 1) * (Self::NODE_WORDS + 2));
    }
}

/// The nodes of an antidiagonal do not depend on each other, so the compiler can work them out with vectors. Each lane is
/// a column, and is a row behind the lane before it. `nodes` go from the columns' tops to their bottoms.
#[inline(always)]
fn by_antidiagonals<T: Element, K: Costs<T>, M: Memory>(
    grid: &Grid<T, K, M>,
    (beside, distances): (&[T], &mut [K::Cost]),
    (letters, width): ([T; BAND], usize),
    mut nodes: [K::Cost; BAND],
) -> [K::Cost; BAND] {
    let (rows, mut across) = (beside.len(), nodes);
    (0..BAND).for_each(|lane| across[lane] = grid.step_across(letters[lane]));
    let (mut diagonal, mut down) = (shifted(distances[0], &nodes), [beside[0]; BAND]);
    distances[0] = nodes[width - 1];
    for step in 0..rows + width - 1 {
        let (row, lanes) =
            (step.min(rows - 1), (step + 1).saturating_sub(rows) as u32..(step + 1).min(BAND) as u32);
        let left = shifted(distances[row + 1], &nodes);
        down = shifted(beside[row], &down);
        for lane in 0..BAND {
            let pairing = diagonal[lane].plus(grid.step_diagonally(down[lane], letters[lane]));
            let node = pairing
                .or_less(left[lane].plus(across[lane]))
                .or_less(nodes[lane].plus(grid.step_down(down[lane])));
            nodes[lane] = select_unpredictable(lanes.contains(&(lane as u32)), node, nodes[lane]);
        }
        diagonal = left;
        if let Some(row) = step.checked_sub(width - 1) {
            distances[row + 1] = nodes[width - 1];
        }
    }
    nodes
}

#[inline(always)]
fn shifted<T: Copy>(first: T, values: &[T; BAND]) -> [T; BAND] {
    let mut shifted = [first; BAND];
    shifted[1..].copy_from_slice(&values[..BAND - 1]);
    shifted
}
