//! What tiles and the plain loops are predicted to cost for all pairs.

use super::fitted::*;
use crate::apsp::{Algorithm, is_real};
use crate::matrix::Matrix;
use crate::matrix::tile::Room;
use crate::prelude::*;

/// The algorithm with the least predicted Q. It reads nothing.
///
/// That is `tiled` for a single tile and `adaptive` for more, unless tiles would be under 2 × 2,
/// or so much narrower than a page that `textbook`'s whole rows are cheaper.
pub fn choose<W: Weight, M: Memory>(weights: &Matrix<W, M>) -> Algorithm {
    const TILE_OF_TWO: usize = 2 * 2 + 2 + 2;
    let (memory, n) = (weights.memory(), weights.rows());
    let estimates =
        if is_real::<W>() { Estimates::new::<f64>(memory, n) } else { Estimates::new::<f32>(memory, n) };
    if estimates.loops_win() {
        Algorithm::Textbook
    } else if memory.small_free() < TILE_OF_TWO {
        Algorithm::FloydWarshall
    } else if estimates.is_one_tile() {
        Algorithm::Tiled
    } else {
        Algorithm::Adaptive
    }
}

/// The predictions for one matrix and model.
pub struct Estimates {
    n: usize,
    model: Model,
    cache_pages: usize,
    length_bytes: usize,
    room: Room,
}

impl Estimates {
    pub fn new<L>(memory: &impl Memory, n: usize) -> Self {
        let (model, cache_pages) = (memory.model(), free_pages(memory));
        Self { n, model, cache_pages, length_bytes: size_of::<L>(), room: Room::free::<L>(memory) }
    }

    pub fn is_one_tile(&self) -> bool {
        self.room.shape(self.n, self.n).0 >= self.n
    }

    /// Whether the plain loops are cheaper than tiles on most graphs. That takes pages: they use
    /// whole rows, and so all of each page that they move.
    pub fn loops_win(&self) -> bool {
        let (n, omega) = (self.n as f64, self.model.omega() as f64);
        let pages = n * self.row();
        if !has_pages(self.model) || self.cache_pages < 2 || self.is_one_tile() {
            return false;
        }
        let (reads, writes) = self.tiles();
        pages < self.cache_pages as f64
            || pages * (RELAXED_SHARE * n + omega * LOOP_REWRITES) < reads + omega * writes
    }

    /// How many rows the plain loops can relax for the reads of tiles.
    pub fn rows_for_tiles(&self) -> f64 {
        let row =
            if has_pages(self.model) && self.cache_pages >= 2 { self.row() } else { 2.0 * self.n as f64 };
        self.tiles().0 / row
    }

    fn row(&self) -> f64 {
        (self.n * self.length_bytes) as f64 / self.model.page_bytes() as f64
    }

    fn tiles(&self) -> (f64, f64) {
        let (side, _) = self.room.shape(self.n, self.n);
        let depth = self.room.depth((side, side));
        // A piece of a row starts anywhere in a page, which the next row may share.
        let piece = |len: usize| match has_pages(self.model) {
            true => (1.0 + (len * self.length_bytes) as f64 / self.model.page_bytes() as f64).min(self.row()),
            false => len as f64,
        };
        let (n, across) = (self.n as f64, self.n.div_ceil(side) as f64);
        let matrix = n * across * piece(side);
        let panels = across * n * (across * piece(side) + n / depth as f64 * piece(depth));
        // Tiles are loaded and compared an entry at a time, which takes a cache.
        let loads = if self.cache_pages < 2 { n * n } else { matrix };
        (panels + 3.0 * loads, 2.0 * matrix)
    }
}
