//! The table of an alignment with general gaps.
//!
//! A tile gathers the gaps from the nodes to its left and above in small memory, where one read
//! serves a whole row or column of it, and is written once: O(n²) writes, O(n³/√M) reads.

use super::gap_costs::GapCosts;
use super::largest_side;
use crate::cost::Validator;
use crate::matrix::tile::pieces;
use crate::prelude::*;
use crate::simd::vectorised;
use crate::strings::alignment::{Alignment, Edit, Script};

/// With no buffer in small memory, a row is read so many nodes at a time: a vector register of them.
const NODES_IN_REGISTER: usize = 16;

/// The nodes that are read at once beside a tile of this side: a row of them, if that spares pages.
fn nodes_at_once(memory: &impl Memory, side: usize) -> usize {
    if has_pages(memory.model()) && side > 1 { side } else { 0 }
}

/// The words for tiles of this side: the costs, the nodes read at once, and the letters above.
fn words<T, C>(memory: &impl Memory, side: usize) -> usize {
    ((side * side + nodes_at_once(memory, side)) * size_of::<C>() + side * size_of::<T>())
        .div_ceil(WORD_BYTES)
}

/// The side of a tile in the free small memory; zero if none fits.
pub(crate) fn tile_side<T, C>(memory: &impl Memory, most: usize) -> usize {
    largest_side(memory.small_free(), most, |side| words::<T, C>(memory, side))
}

/// The bytes of the letters that a table in small memory keeps beside it, or `None` if it does not fit there with
/// a tile. With pages it keeps them all, since it may leave no cache.
pub(crate) fn held_letters<T, C>(memory: &impl Memory, (m, n): (usize, usize)) -> Option<usize> {
    let letters = if has_pages(memory.model()) { (m + n) * size_of::<T>() } else { 0 };
    let table = (m + 1).saturating_mul(n + 1).saturating_mul(size_of::<C>());
    let others = letters + words::<T, C>(memory, 1) * WORD_BYTES;
    (table.saturating_add(others) <= free_bytes(memory)).then_some(letters)
}

/// What the tiles keep in small memory.
struct Tile<T: Element, C: Cost, M: Memory> {
    costs: Small<C, M>,
    /// The letters above the tile.
    letters: Small<T, M>,
    /// Finished nodes on their way from the table.
    incoming: Small<C, M>,
}

/// Node (i, j) is the least cost of turning i letters of `a` into j letters of `b`.
pub(super) struct Table<'a, T: Element, K: GapCosts<T>, M: Memory> {
    a: &'a Slice<T, M>,
    b: &'a Slice<T, M>,
    costs: &'a K,
    validator: Validator,
    nodes: Scratch<K::Cost, M>,
    /// A copy of `a` and then of `b`, or nothing.
    held: Small<T, M>,
}

#[aram]
impl<'a, T: Element + PartialEq, K: GapCosts<T>, M: Memory> Table<'a, T, K, M> {
    /// The table is in small memory if it `may_be_small`, and leaves room for a tile.
    pub fn new(a: &'a Slice<T, M>, b: &'a Slice<T, M>, costs: &'a K, may_be_small: bool) -> Result<Self> {
        let (memory, len) = (a.memory(), (a.len() + 1).saturating_mul(b.len() + 1));
        let letters = held_letters::<T, K::Cost>(memory, (a.len(), b.len())).filter(|_| may_be_small);
        let mut held = memory.small(if letters > Some(0) { a.len() + b.len() } else { 0 })?;
        if !held.is_empty() {
            held.view_mut(..a.len()).copy_from(a);
            held.view_mut(a.len()..).copy_from(b);
        }
        let nodes = Scratch::new(memory, "costs", len, letters.map_or(0, |_| free_bytes(memory)))?;
        Ok(Self { a, b, costs, validator: Validator::default(), nodes, held })
    }

    pub fn fill_by_nodes(&mut self) {
        let (height, width) = (self.a.len() + 1, self.b.len() + 1);
        for i in 0..height {
            let letter = i.checked_sub(1).map(|before| self.a[before]);
            for j in 0..width {
                let paired = match letter {
                    Some(letter) if j > 0 => self.pair(self.node(i - 1, j - 1), letter, self.b[j - 1]),
                    None if j == 0 => K::Cost::ZERO,
                    _ => K::Cost::INFINITE,
                };
                let inserted = (0..j).map(|from| self.insert(self.node(i, from), from..j));
                let deleted = (0..i).map(|from| self.delete(self.node(from, j), from..i));
                let cost = inserted.chain(deleted).fold(paired, K::Cost::or_less);
                self.nodes.set(i * width + j, cost);
            }
            self.a.memory().progress(i + 1, height);
        }
    }

    pub fn fill_by_tiles(&mut self) -> Result<()> {
        let (memory, height, width) = (self.a.memory(), self.a.len() + 1, self.b.len() + 1);
        memory.require_small("tiled gap alignment", words::<T, K::Cost>(memory, 1))?;
        let side = tile_side::<T, K::Cost>(memory, height.max(width));
        // Beside a small table a large tile saves little, and what it leaves can cache the letters.
        let side = if matches!(self.nodes, Scratch::Small(_)) { side.div_ceil(2) } else { side };
        let mut tile = Tile {
            costs: memory.small(side.min(height) * side.min(width))?,
            letters: memory.small(side.min(width))?,
            incoming: memory.small(nodes_at_once(memory, side))?,
        };
        for left in (0..width).step_by(side) {
            let columns = left..width.min(left + side);
            let first = left.max(1);
            let (mut letters, above) =
                (tile.letters.view_mut(first - left..columns.len()), first - 1..columns.end - 1);
            match self.held.is_empty() {
                true => letters.copy_from(&self.b.view(above)),
                false => letters.copy_from(&self.held.view(self.a.len()..).view(above)),
            }
            for top in (0..height).step_by(side) {
                let (rows, columns) = (top..height.min(top + side), columns.clone());
                vectorised!(|_| self.fill_tile(&mut tile, rows, columns));
            }
            memory.progress(columns.end, width);
        }
        Ok(())
    }

    #[inline(always)]
    fn fill_tile(&mut self, tile: &mut Tile<T, K::Cost, M>, rows: Range<usize>, columns: Range<usize>) {
        let (top, left, width) = (rows.start, columns.start, columns.len());
        let (letters, incoming) = (&tile.letters, tile.incoming.as_mut_slice());
        let tile = &mut tile.costs.as_mut_slice()[..rows.len() * width];
        tile.fill(K::Cost::INFINITE);
        if (top, left) == (0, 0) {
            tile[0] = K::Cost::ZERO;
        }
        // Every node takes a gap from each node before it in its row and in its column.
        let gaps = tile.len() * (rows.start + rows.end + columns.start + columns.end - 2) / 2;
        self.a.memory().charge_small((2 * gaps + 4 * tile.len()) * words_of::<K::Cost>());

        for from in 0..top {
            self.scan(from, columns.clone(), incoming, |j, before| {
                self.delete_into(tile, (j - left, width), before, from..top);
            });
        }
        for (row, i) in rows.enumerate() {
            self.scan(i, 0..left, incoming, |first, before| {
                for (from, &before) in (first..).zip(before) {
                    self.insert_into(&mut tile[row * width..][..width], before, from..left);
                }
            });
            if row == 0 && i > 0 && !incoming.is_empty() {
                self.nodes.read((i - 1) * (self.b.len() + 1) + left, &mut incoming[..width]);
            }
            let letter = i.checked_sub(1).map(|before| self.down(before));
            for (column, j) in columns.clone().enumerate() {
                let at = row * width + column;
                if let Some(letter) = letter.filter(|_| j > 0) {
                    let diagonal = match (row, column) {
                        (1.., 1..) => tile[at - width - 1],
                        (0, 1..) if !incoming.is_empty() => incoming[column - 1],
                        _ => self.node(i - 1, j - 1),
                    };
                    tile[at] = tile[at].or_less(self.pair(diagonal, letter, letters[column]));
                }
                let cost = tile[at];
                self.insert_into(&mut tile[at + 1..(row + 1) * width], cost, j..j + 1);
            }
            let (finished, below) = tile[row * width..].split_at_mut(width);
            self.delete_into(below, (0, width), finished, i..i + 1);
            self.nodes.write(i * (self.b.len() + 1) + left, finished);
        }
    }

    /// Visits some finished nodes of row `i`, a piece at a time, by way of `incoming` unless that is empty.
    #[inline(always)]
    fn scan(
        &self,
        i: usize,
        columns: Range<usize>,
        incoming: &mut [K::Cost],
        mut visit: impl FnMut(usize, &[K::Cost]),
    ) {
        let mut register = [K::Cost::ZERO; NODES_IN_REGISTER];
        let buffer = if incoming.is_empty() { &mut register } else { incoming };
        for piece in pieces(columns, buffer.len()) {
            self.nodes.read(i * (self.b.len() + 1) + piece.start, &mut buffer[..piece.len()]);
            visit(piece.start, &buffer[..piece.len()]);
        }
    }

    /// Lowers a row of nodes by insertions after `before`. The first inserts `letters`.
    #[inline(always)]
    fn insert_into(&self, row: &mut [K::Cost], before: K::Cost, letters: Range<usize>) {
        for (cost, end) in row.iter_mut().zip(letters.end..) {
            *cost = cost.or_less(self.insert(before, letters.start..end));
        }
    }

    /// Lowers `rows` of `width` nodes, from `column` on, by deletions after the nodes `before`. The first row deletes
    /// `letters`. One gap serves a whole row, so the inner loop is a vector's.
    #[inline(always)]
    fn delete_into(
        &self,
        rows: &mut [K::Cost],
        (column, width): (usize, usize),
        before: &[K::Cost],
        letters: Range<usize>,
    ) {
        for (row, end) in rows.chunks_exact_mut(width).zip(letters.end..) {
            let gap = self.delete(K::Cost::ZERO, letters.start..end);
            for (cost, &before) in row[column..].iter_mut().zip(before) {
                *cost = cost.or_less(before.plus(gap));
            }
        }
    }

    /// Finds each step again, so that no table of choices is written. It tries short gaps first,
    /// along the row and the column in turn, and so makes O(m + n) reads in all.
    pub fn trace_back(&self) -> Result<Alignment<K::Cost, M>> {
        let (mut i, mut j) = (self.a.len(), self.b.len());
        let total = self.validator.accept(self.node(i, j), "the cost of the alignment")?;
        let mut script = Script::new(self.a.memory(), i + j)?;
        while (i, j) != (0, 0) {
            let cost = self.node(i, j);
            if i > 0 && j > 0 {
                let across = self.held.get(self.a.len() + j - 1).unwrap_or_else(|| self.b[j - 1]);
                let (from, to) = (self.down(i - 1), across);
                if self.pair(self.node(i - 1, j - 1), from, to) == cost {
                    script.prepend(Edit::pairing(from, to));
                    (i, j) = (i - 1, j - 1);
                    continue;
                }
            }
            let attains = |edit, len| match edit {
                Edit::Insert => len <= j && self.insert(self.node(i, j - len), j - len..j) == cost,
                _ => len <= i && self.delete(self.node(i - len, j), i - len..i) == cost,
            };
            let (edit, mut len) = (1..=i.max(j))
                .flat_map(|len| [(Edit::Insert, len), (Edit::Delete, len)])
                .find(|&(edit, len)| attains(edit, len))
                .ok_or_else(|| Error::invalid_input("a cost changed from one call to the next"))?;
            // One long gap, in place of short ones that cost the same.
            while attains(edit, len + 1) {
                len += 1;
            }
            script.prepend_gap(edit, len);
            (i, j) = if edit == Edit::Insert { (i, j - len) } else { (i - len, j) };
        }
        Ok(script.finish(total))
    }

    /// A letter of `a`.
    #[inline(always)]
    fn down(&self, index: usize) -> T {
        self.held.get(index).unwrap_or_else(|| self.a[index])
    }

    #[inline(always)]
    fn node(&self, i: usize, j: usize) -> K::Cost {
        self.nodes.get(i * (self.b.len() + 1) + j)
    }

    fn pair(&self, before: K::Cost, from: T, to: T) -> K::Cost {
        before.plus(self.validator.check(self.costs.substitute(from, to)))
    }

    fn insert(&self, before: K::Cost, letters: Range<usize>) -> K::Cost {
        before.plus(self.validator.check(self.costs.insert(letters)))
    }

    fn delete(&self, before: K::Cost, letters: Range<usize>) -> K::Cost {
        before.plus(self.validator.check(self.costs.delete(letters)))
    }
}
