//! How small memory is shared between a strip, the letters and the row between two strips.

use super::{LEAST_PLANES, Layout, Metric, ROWS_IN_LANES};
use crate::layer::page_buffer;
use crate::planner;
use crate::prelude::*;

/// A short strip has this many words, which hold a word for each lane, or this share of small memory.
const SHORT_STRIP_WORDS: usize = 160;
const SHORT_STRIP_SHARE: usize = 16;

/// The lengths of the buffers. The strip takes the rest.
#[derive(Clone, Copy, Debug)]
pub(crate) struct StripPlan {
    pub down: usize,
    pub across: usize,
    /// The words of the boundary, and how many of them are in small memory at once.
    pub boundary: usize,
    pub boundary_held: usize,
    /// The most rows in a strip.
    pub rows: usize,
}

impl StripPlan {
    /// Strips as tall as can be, and the predicted Q of m × n nodes. The alphabet is taken to be small.
    pub(super) fn tall<T>(memory: &impl Memory, metric: Metric, (m, n): (usize, usize)) -> (Self, f64) {
        let least = Layout::least_words::<T>(metric) * WORD_BYTES;
        let (model, free) = (memory.model(), free_bytes(memory));
        let (spare, words) = (free.saturating_sub(least), metric.boundary_words(n));
        let share = (spare / 4).min(free / 8);
        let letters = page_buffer::<T>(model, share);
        let spare = spare - 2 * letters * size_of::<T>();
        let with_boundary = |boundary_held: usize| {
            let strip = (least + spare) / WORD_BYTES - boundary_held;
            let rows = Layout::first::<T>(metric, m, strip, LEAST_PLANES).rows.max(1);
            let plan = Self { down: letters, across: letters, boundary: words, boundary_held, rows };
            (plan, planner::strings::bit_parallel::<T>(plan, model, m, n))
        };
        let streamed = with_boundary(page_buffer::<u64>(model, share).min(words));
        let held = (streamed.0.rows < m && words * WORD_BYTES <= spare).then(|| with_boundary(words));
        held.filter(|held| held.1 < streamed.1).unwrap_or(streamed)
    }

    /// Short strips, beside as many letters as fit. It is `None` if a band would not fit with them.
    pub(super) fn short<T>(memory: &impl Memory, metric: Metric, (m, n): (usize, usize)) -> Option<Self> {
        let free = memory.small_free();
        let strip = (free / SHORT_STRIP_SHARE).max(SHORT_STRIP_WORDS).max(Layout::least_words::<T>(metric));
        let (room, letter) = (free.checked_sub(strip + 4)? * WORD_BYTES, size_of::<T>().max(1));
        // Unless both strings fit, most of the room goes to the band's letters and its boundary.
        let for_down = (room / 4).min(m * letter);
        let across = n.min((room - for_down) / (8 * letter + metric.bits()) * 8);
        let boundary = metric.boundary_words(across);
        let down = m.min(room.saturating_sub(across * letter + boundary * WORD_BYTES) / letter);
        (across >= n.min(2 * ROWS_IN_LANES)).then_some(Self {
            down,
            across,
            boundary,
            boundary_held: boundary,
            rows: ROWS_IN_LANES,
        })
    }

    pub(super) fn holds_both(self, m: usize, n: usize) -> bool {
        self.down >= m && self.across >= n
    }
}
