//! A strip's letters as bit planes.
//!
//! The σ letters of a strip get the codes 1 to σ, and plane p holds bit p of each row's code. So a
//! row takes about log σ bits, where a table of match masks would take σ.

use super::alphabet::Alphabet;
use super::kernel::Wavefront;
use super::lanes::slot;
use super::{Metric, WIDE, equal_among};
use crate::prelude::*;
use crate::strings::Letters;

/// A word in each lane. Every strip but the last has a multiple of this many rows, or a single lane.
pub(super) const ROWS_IN_LANES: usize = 64 * WIDE;
/// Below this height, one word at a time is faster.
const LEAST_WIDE_ROWS: usize = 512;
const LINE_BYTES: usize = 64;
/// Enough for DNA.
pub(super) const LEAST_PLANES: usize = 3;
/// Enough for 64 different letters, and so for a strip of one word.
const PLANES_FOR_A_WORD: usize = 7;

/// How a strip is laid out in small memory.
#[derive(Clone, Copy, Debug)]
pub(super) struct Layout {
    metric: Metric,
    pub rows: usize,
    pub lanes: usize,
    planes: usize,
}

impl Layout {
    /// The words of small memory in which any input can be swept.
    pub fn least_words<T>(metric: Metric) -> usize {
        Self { metric, rows: 64, lanes: 1, planes: PLANES_FOR_A_WORD }.words::<T>()
    }

    /// The layout to try first for `rows` rows. If they all fit, it has as many planes as could be
    /// of use, so that they are read only once.
    pub fn first<T>(metric: Metric, rows: usize, free: usize, least_planes: usize) -> Self {
        let most = (usize::BITS - distinct::<T>(rows).leading_zeros()) as usize;
        let roomy = Self::tallest::<T>(metric, rows, free, most.clamp(1, 32));
        if roomy.rows == rows { roomy } else { Self::tallest::<T>(metric, rows, free, least_planes) }
    }

    /// As many of `rows` as fit in `free` words. Only a last strip ends in a partly filled word.
    fn tallest<T>(metric: Metric, rows: usize, free: usize, planes: usize) -> Self {
        let with_lanes = |lanes: usize| {
            let layout = |words: usize| Self { metric, rows: rows.min(words * 64 * lanes), lanes, planes };
            let (mut fits, mut too_many) = (0, rows.div_ceil(64 * lanes) + 1);
            while too_many - fits > 1 {
                let words = fits.midpoint(too_many);
                *(if layout(words).words::<T>() <= free { &mut fits } else { &mut too_many }) = words;
            }
            layout(fits)
        };
        let (wide, narrow) = (with_lanes(WIDE), with_lanes(1));
        // Lanes round the height down; that may cost a quarter of it, but never a single pass.
        let tall_enough = wide.rows == rows || (narrow.rows < rows && 4 * wide.rows >= 3 * narrow.rows);
        if tall_enough && wide.rows >= LEAST_WIDE_ROWS { wide } else { narrow }
    }

    /// Vectors for each word of a band.
    fn stride(self) -> usize {
        self.metric.bits() + self.planes
    }

    fn band_words(self) -> usize {
        self.rows.div_ceil(64 * self.lanes)
    }

    fn alphabet<T>(self) -> usize {
        distinct::<T>(self.rows).min(((1u64 << self.planes.min(32)) - 1) as usize)
    }

    fn words<T>(self) -> usize {
        let alphabet = self.alphabet::<T>() * (size_of::<T>() + size_of::<u32>());
        alphabet.div_ceil(WORD_BYTES) + self.row_words() + self.planes * self.lanes + self.slack()
    }

    fn row_words(self) -> usize {
        self.band_words() * self.stride() * self.lanes
    }

    /// Words to skip at most, so that no register straddles two cache lines.
    fn slack(self) -> usize {
        if self.lanes == WIDE { LINE_BYTES / WORD_BYTES - 1 } else { 0 }
    }
}

/// The most different letters among `len`.
fn distinct<T>(len: usize) -> usize {
    if size_of::<T>() <= 2 { len.min(1 << (8 * size_of::<T>())) } else { len }
}

/// A strip in small memory.
pub(super) struct Strip<T: Element, M: Memory> {
    pub layout: Layout,
    alphabet: Alphabet<T, M>,
    /// From `start` on, the rows and then the masks of a [`Wavefront`].
    words: Small<u64, M>,
    start: usize,
}

#[aram]
impl<T: Element + Ord, M: Memory> Strip<T, M> {
    /// Reads the strip's letters, from `top` on. Returns `None` if they need more planes than the layout has.
    pub fn load(memory: &M, layout: Layout, letters: &mut Letters<T, M>, top: usize) -> Result<Option<Self>> {
        let (room, band_words, lanes) = (layout.alphabet::<T>(), layout.band_words(), layout.lanes);
        let mut alphabet = Alphabet::new(memory, room)?;
        let mut words = memory.small::<u64>(layout.slack() + layout.row_words() + layout.planes * lanes)?;
        let start = words.as_slice().as_ptr().align_offset(LINE_BYTES).min(layout.slack());
        for (word, first_row) in (0..layout.rows).step_by(64).enumerate() {
            let vector = word % band_words * layout.stride() + layout.metric.bits();
            let first_plane = start + vector * lanes + slot(lanes, word / band_words);
            let (mut codes, mut fits) = ([0; 64], true);
            letters.map_into(top + first_row, &mut codes[..64.min(layout.rows - first_row)], |letter| {
                alphabet.intern(letter).unwrap_or_else(|| {
                    fits = false;
                    0
                })
            });
            if !fits {
                return Ok(None);
            }
            for plane in 0..alphabet.planes() {
                words[first_plane + plane * lanes] = equal_among::<64>(|row| codes[row] & 1 << plane != 0);
            }
        }
        Ok(Some(Self { layout, alphabet, words, start }))
    }

    /// A sweep at the left edge, and the codes to feed it.
    pub fn start(&mut self) -> (Wavefront<'_>, &Alphabet<T, M>) {
        let Layout { metric, lanes, .. } = self.layout;
        let (rows, masks) = self.words.as_mut_slice()[self.start..].split_at_mut(self.layout.row_words());
        let masks = &mut masks[..self.alphabet.planes() * lanes];
        (Wavefront::new(metric, (lanes, self.layout.stride()), rows, masks), &self.alphabet)
    }
}
