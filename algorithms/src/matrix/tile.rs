//! A tile of a product, which stays in small memory until its last term is added.
//!
//! The factors stream past it in thin panels, so nearly all of small memory goes to the tile: a
//! side of t ≈ √M costs 2/t reads a term.

use super::kernel::{self, Operands};
use super::{Matrix, Semiring};
use crate::prelude::*;

/// Panels are at least this fraction of a side deep, so that a register block does some work
/// between its load and its store.
const SIDE_OVER_DEPTH: usize = 16;
/// With pages, each row of a panel is a transfer, so panels are nearly as deep as they are long.
const SIDE_OVER_DEPTH_IN_PAGES: usize = 2;
/// Deeper panels would leave the first-level cache.
const MAX_DEPTH: usize = 64;
/// Half of a usual second-level cache.
const CACHED_BYTES: usize = 512 << 10;

/// A block is read row by row, so each row is asked for this many in advance.
const ROWS_AHEAD: usize = 4;

/// Entries that a tile can load.
pub(crate) trait Source<T> {
    /// Reads `target.len()` entries of `row`, from `column` on.
    fn read(&self, row: usize, column: usize, target: &mut [T]);

    /// Reads a block, row after row.
    fn read_block(&self, rows: &Range<usize>, columns: &Range<usize>, target: &mut [T]) {
        read_each_row(self, rows, columns, target);
    }
}

impl<T: Element, M: Memory> Source<T> for Matrix<T, M> {
    fn read(&self, row: usize, column: usize, target: &mut [T]) {
        if row + ROWS_AHEAD < self.rows() {
            self.row(row + ROWS_AHEAD).prefetch(column..column + target.len());
        }
        self.row(row).view(column..column + target.len()).copy_to_slice(target);
    }

    fn read_block(&self, rows: &Range<usize>, columns: &Range<usize>, target: &mut [T]) {
        if columns.len() < self.columns() {
            return read_each_row(self, rows, columns, target);
        }
        // Whole rows lie end to end.
        let entries = self.entries().view(rows.start * self.columns()..rows.end * self.columns());
        entries.copy_to_slice(&mut target[..entries.len()]);
    }
}

fn read_each_row<T>(
    source: &(impl Source<T> + ?Sized),
    rows: &Range<usize>,
    columns: &Range<usize>,
    target: &mut [T],
) {
    for (row, entries) in rows.clone().zip(target.chunks_exact_mut(columns.len())) {
        source.read(row, columns.start, entries);
    }
}

/// A factor of a product.
#[derive(Clone, Copy)]
pub(crate) enum Factor<'a, T> {
    Stored(&'a dyn Source<T>),
    /// The tile itself, as it is when each panel is taken.
    Tile,
}

/// Cuts `range` into pieces of `len`, and a shorter last one.
pub(crate) fn pieces(
    range: Range<usize>,
    len: usize,
) -> impl DoubleEndedIterator<Item = Range<usize>> + Clone {
    let end = range.end;
    range.step_by(len).map(move |start| start..end.min(start + len))
}

/// The entries that a tile and its panels may take.
#[derive(Clone, Copy)]
pub(crate) struct Room {
    entries: usize,
    has_pages: bool,
    /// No product has more terms.
    terms: usize,
}

impl Room {
    /// The free small memory, having checked that a tile of one entry would fit.
    pub fn require<T>(memory: &impl Memory, algorithm: &'static str) -> Result<Self> {
        memory.require_small(algorithm, (3 * size_of::<T>()).div_ceil(WORD_BYTES))?;
        Ok(Self::free::<T>(memory))
    }

    /// The free small memory, but for a page that caches the row in hand.
    pub fn free<T>(memory: &impl Memory) -> Self {
        let has_pages = has_pages(memory.model());
        let cache = if has_pages && free_pages(memory) >= 2 { memory.model().page_bytes() } else { 0 };
        Self {
            entries: (free_bytes(memory) - cache).checked_div(size_of::<T>()).unwrap_or(3).max(3),
            has_pages,
            terms: usize::MAX,
        }
    }

    /// The same room for a product of so many `terms`, whose panels need be no deeper.
    pub fn for_terms(self, terms: usize) -> Self {
        Self { terms: terms.max(1), ..self }
    }

    /// The height and width of tiles for a `rows` × `columns` product.
    pub fn shape(self, rows: usize, columns: usize) -> (usize, usize) {
        if rows.saturating_mul(columns).saturating_add(rows + columns) <= self.entries {
            return (rows.max(1), columns.max(1));
        }
        let thinness = if self.has_pages { SIDE_OVER_DEPTH_IN_PAGES } else { SIDE_OVER_DEPTH };
        let fits = |side: &usize| side * (side + 2 * (side / thinness).max(1)) <= self.entries;
        let most = (1..=self.entries.isqrt()).rfind(fits).unwrap_or(1);
        // Reads depend only on the number of tiles, so choose among sides that give the fewest.
        let side = |len: usize| {
            let even = len.div_ceil(len.div_ceil(most).max(1)).max(1);
            [32, 16, 8]
                .into_iter()
                .map(|unit| even.next_multiple_of(unit))
                .find(|&side| side <= most)
                .unwrap_or(even)
        };
        (side(rows), side(columns))
    }

    /// The depth of the panels beside a tile of such a shape.
    pub fn depth(self, (height, width): (usize, usize)) -> usize {
        let most = if self.has_pages { MAX_DEPTH.max(width / SIDE_OVER_DEPTH_IN_PAGES) } else { MAX_DEPTH };
        ((self.entries - height * width) / (height + width)).min(most).min(self.terms)
    }
}

pub(crate) struct Tile<'a, S: Semiring, M: Memory> {
    semiring: &'a S,
    entries: Small<S::Value, M>,
    left: Small<S::Value, M>,
    right: Small<S::Value, M>,
    depth: usize,
    /// Where in the matrix it lies now.
    rows: Range<usize>,
    columns: Range<usize>,
}

impl<'a, S: Semiring, M: Memory> Tile<'a, S, M> {
    /// A tile of a [`Room::shape`] for this `room`.
    pub fn new(memory: &M, semiring: &'a S, (height, width): (usize, usize), room: Room) -> Result<Self> {
        let depth = room.depth((height, width));
        Ok(Self {
            semiring,
            entries: memory.small(height * width)?,
            left: memory.small(height * depth)?,
            right: memory.small(depth * width)?,
            depth,
            rows: 0..0,
            columns: 0..0,
        })
    }

    /// Moves the tile, and fills it with the semiring's zero.
    pub fn clear(&mut self, rows: &Range<usize>, columns: &Range<usize>) {
        self.entries.view_mut(..rows.len() * columns.len()).fill(self.semiring.zero());
        (self.rows, self.columns) = (rows.clone(), columns.clone());
    }

    /// Moves the tile, and fills it from `source`.
    pub fn load(&mut self, source: &dyn Source<S::Value>, rows: &Range<usize>, columns: &Range<usize>) {
        copy_block(source, rows, columns, &mut self.entries);
        (self.rows, self.columns) = (rows.clone(), columns.clone());
    }

    pub fn store(&self, target: &mut Matrix<S::Value, M>) {
        let width = self.columns.len();
        if width == target.columns() {
            let mut rows = target.entries_mut().view_mut(self.rows.start * width..self.rows.end * width);
            return rows.copy_from(&self.entries.view(..self.rows.len() * width));
        }
        for (index, row) in self.rows.clone().enumerate() {
            let entries = self.entries.view(index * width..(index + 1) * width);
            target.row_mut(row).view_mut(self.columns.clone()).copy_from(&entries);
        }
    }

    /// Like [`store`](Self::store), but reads each entry of `target` and writes only those that differ.
    pub fn store_changes(&self, target: &mut Matrix<S::Value, M>)
    where
        S::Value: PartialEq,
    {
        let width = self.columns.len();
        for (index, row) in self.rows.clone().enumerate() {
            let mut stored = target.row_mut(row);
            for (column, entry) in self.columns.clone().zip(self.entries.view(index * width..)) {
                if stored[column] != entry {
                    stored.set(column, entry);
                }
            }
        }
    }

    /// An entry, by its place in the matrix.
    pub fn get(&self, row: usize, column: usize) -> S::Value {
        self.entries[(row - self.rows.start) * self.columns.len() + column - self.columns.start]
    }

    /// Adds `left[row][k]` · `right[k][column]` to each entry, for every k in `inner`.
    pub fn add_product(
        &mut self,
        left: Factor<'_, S::Value>,
        right: Factor<'_, S::Value>,
        inner: Range<usize>,
    ) {
        self.add_product_to(self.rows.clone(), left, right, inner);
    }

    /// Like [`add_product`](Self::add_product), for only some of the tile's `rows`.
    pub fn add_product_to(
        &mut self,
        rows: Range<usize>,
        left: Factor<'_, S::Value>,
        right: Factor<'_, S::Value>,
        inner: Range<usize>,
    ) {
        let columns = self.columns.len();
        let (start, len) = ((rows.start - self.rows.start) * columns, rows.len() * columns);
        for panel in pieces(inner, self.depth) {
            let own =
                Resident { entries: &self.entries, first: (self.rows.start, self.columns.start), columns };
            let [left, right] = [left, right].map(|factor| match factor {
                Factor::Stored(source) => source,
                Factor::Tile => &own,
            });
            copy_block(left, &rows, &panel, &mut self.left);
            copy_block(right, &panel, &self.columns, &mut self.right);
            // The kernel goes down one strip of columns after another, so its rows must stay in the processor's cache.
            let height =
                (CACHED_BYTES / (columns * size_of::<S::Value>()).max(1)).max(MAX_DEPTH).next_multiple_of(4);
            let sums = self.entries.as_mut_slice()[start..start + len].chunks_mut(height * columns);
            for (sum, left) in sums.zip(self.left.as_slice().chunks(height * panel.len())) {
                kernel::add_product(
                    self.semiring,
                    Operands { sum, left, right: self.right.as_slice(), columns, depth: panel.len() },
                );
            }
            // Each term reads two factors, and each entry is read and written once.
            self.entries.memory().charge_small(2 * len * (panel.len() + 1) * words_of::<S::Value>());
        }
    }
}

/// A tile's entries as a source.
struct Resident<'a, T: Element, M: Memory> {
    entries: &'a Small<T, M>,
    first: (usize, usize),
    columns: usize,
}

impl<T: Element, M: Memory> Source<T> for Resident<'_, T, M> {
    fn read(&self, row: usize, column: usize, target: &mut [T]) {
        let start = (row - self.first.0) * self.columns + column - self.first.1;
        self.entries.view(start..start + target.len()).copy_to_slice(target);
    }
}

fn copy_block<T: Element, M: Memory>(
    source: &dyn Source<T>,
    rows: &Range<usize>,
    columns: &Range<usize>,
    target: &mut Small<T, M>,
) {
    target.memory().charge_small(rows.len() * columns.len() * words_of::<T>());
    source.read_block(rows, columns, target.as_mut_slice());
}
