//! Sweeping strips across the grid, or across a band of it.

use super::kernel::BATCH;
use super::plan::StripPlan;
use super::{Differences, LEAST_PLANES, Layout, Metric, ROWS_IN_LANES, Strip};
use crate::layer::Line;
use crate::prelude::*;
use crate::strings::{Costs, Grid, Letters, Text};

/// The horizontal differences below the last strip, packed in a ring of words.
pub(super) struct Boundary<M: Memory> {
    metric: Metric,
    ring: Line<u64, M>,
    len: usize,
    /// The place of word 0. A word is finished only after the next has been read, so each strip
    /// writes it in that one's place, and the ring is visited strictly in order.
    origin: usize,
    /// The columns from here on are taken to rise, as on the grid's top row.
    end: usize,
}

impl<M: Memory> Boundary<M> {
    /// The differences of the word that starts at `column`.
    #[inline]
    pub fn word_at(&mut self, column: usize) -> u64 {
        if column < self.end { self.ring.get(self.place(column)) } else { self.metric.rising_word() }
    }

    fn place(&self, column: usize) -> usize {
        (self.origin + column / self.metric.columns_in_word()) % self.len
    }
}

pub(super) struct Strips<'a, T: Element, K, M: Memory> {
    grid: &'a Grid<'a, T, K, M>,
    pub metric: Metric,
    /// The planes that earlier strips turned out to need.
    planes: usize,
    pub down: Letters<'a, T, M>,
    pub across: Letters<'a, T, M>,
    pub boundary: Boundary<M>,
}

impl<'a, T: Element + Ord, K: Costs<T>, M: Memory> Strips<'a, T, K, M> {
    pub fn new(grid: &'a Grid<'a, T, K, M>, metric: Metric, plan: StripPlan) -> Result<Self> {
        let ring = Line::new(grid.memory(), "boundary", plan.boundary, plan.boundary_held)?;
        Ok(Self {
            grid,
            metric,
            planes: LEAST_PLANES,
            down: Letters::new(grid.down, plan.down)?,
            across: Letters::new(grid.across, plan.across)?,
            boundary: Boundary { metric, ring, len: plan.boundary, origin: 0, end: 0 },
        })
    }

    /// Hands `last_column` the differences down the right edge, with the number of rows in each word.
    pub fn sweep(
        &mut self,
        down: Text<'a, T, M>,
        across: Text<'a, T, M>,
        last_column: &mut dyn FnMut(Differences, usize),
    ) -> Result<()> {
        self.start(down, across);
        let mut top = 0;
        while top < down.len() {
            let strip = self.load(top, down.len())?;
            top += strip.layout.rows;
            self.cross(strip, 0..across.len(), top < down.len(), last_column);
        }
        Ok(())
    }

    /// Goes to the top row of these parts of the strings.
    pub fn start(&mut self, down: Text<'a, T, M>, across: Text<'a, T, M>) {
        (self.down.text, self.across.text, self.boundary.end) = (down, across, 0);
    }

    /// The strip below row `top`: of about `most` rows, or as many as fit.
    pub fn load(&mut self, top: usize, most: usize) -> Result<Strip<T, M>> {
        let memory = self.grid.memory();
        let rows = (self.down.text.len() - top).min(most.next_multiple_of(ROWS_IN_LANES));
        loop {
            let layout = Layout::first::<T>(self.metric, rows, memory.small_free(), self.planes);
            match Strip::load(memory, layout, &mut self.down, top)? {
                Some(strip) => return Ok(strip),
                None => self.planes += 1,
            }
        }
    }

    /// Sweeps a strip across `columns`, which start with a word of the boundary, and end with one or
    /// with the string. The distances down their left edge are taken to rise.
    pub fn cross(
        &mut self,
        mut strip: Strip<T, M>,
        columns: Range<usize>,
        has_strip_below: bool,
        last_column: &mut dyn FnMut(Differences, usize),
    ) {
        let (grid, Layout { rows, lanes, .. }, boundary) = (self.grid, strip.layout, &mut self.boundary);
        let (bits, per_word) = (self.metric.bits(), self.metric.columns_in_word());
        let (mut wavefront, alphabet) = strip.start();
        // The bottom lane is late, so what leaves it is this many bits out of step with the words.
        let lag = (lanes - 1) * bits;
        let (mut codes, mut earlier) = ([0; BATCH], 0);
        for word in columns.clone().step_by(per_word) {
            let (above, end) = (boundary.word_at(word), columns.end.min(word + per_word));
            let mut below = 0;
            for start in (word..end).step_by(BATCH) {
                let (codes, offset) = (&mut codes[..BATCH.min(end - start)], (start - word) * bits);
                self.across.map_into(start, codes, |letter| alphabet.code(letter));
                below |= u128::from(wavefront.advance(codes, above >> offset)) << offset;
            }
            if end == columns.end {
                below |= u128::from(wavefront.finish(rows, last_column)) << ((end - word) * bits);
            }
            if has_strip_below && word > columns.start {
                boundary.ring.set(boundary.place(word), ((below << 64 | u128::from(earlier)) >> lag) as u64);
            }
            if has_strip_below && end == columns.end {
                boundary.ring.set(boundary.place(word + per_word), (below >> lag) as u64);
            }
            earlier = below as u64;
            grid.progress((end - word) * rows);
        }
        (boundary.origin, boundary.end) = ((boundary.origin + 1) % boundary.len, columns.end);
        grid.memory().charge_small((columns.len() + lanes - 1) * wavefront.words_per_column());
    }
}
