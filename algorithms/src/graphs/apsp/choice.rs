//! What tiles and the plain loops are predicted to cost, in transfers.

use aram_core::{Memory, Model};

use crate::{
    layer::{free_pages, has_pages},
    matrix::tile::Room,
};

/// Of the pairs of a row and a pivot, the share that the plain loops relax on most graphs.
const RELAXED: f64 = 0.5;
/// How often they write each page, on most graphs at least.
const REWRITES: f64 = 3.0;

/// The predictions for one matrix and model.
pub(super) struct Estimates {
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
        pages < self.cache_pages as f64 || pages * (RELAXED * n + omega * REWRITES) < reads + omega * writes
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
