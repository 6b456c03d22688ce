//! A strip's letters as bit planes.
//!
//! The σ letters of a strip get the codes 1 to σ, and plane p holds bit p of each row's code. So a
//! row takes about log σ bits, where a table of match masks would take σ.

use aram_core::{Element, Error, Memory, Small, WORD_BYTES};
use aram_macros::aram;

use super::{
    kernel::{Metric, Wavefront},
    lanes::WIDE,
};
use crate::{simd::Simd, strings::grid::Text};

/// Below this height, one word at a time is faster.
const LEAST_WIDE_ROWS: usize = 256;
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

/// The letters of a strip in order, and their codes.
pub(super) struct Alphabet<T: Element, M: Memory> {
    letters: Small<T, M>,
    codes: Small<u32, M>,
    len: usize,
}

#[aram]
impl<T: Element + Ord, M: Memory> Alphabet<T, M> {
    /// The code of `letter`, or 0 if the strip does not have it.
    #[inline]
    pub fn code(&self, letter: T) -> u32 {
        self.search(letter).map_or(0, |index| self.codes[index])
    }

    /// The planes that tell the codes apart.
    fn planes(&self) -> usize {
        (usize::BITS - self.len.leading_zeros()) as usize
    }

    /// The code of `letter`, which is new if need be, or `None` if there is no room for it.
    fn intern(&mut self, letter: T) -> Option<u32> {
        match self.search(letter) {
            Ok(index) => Some(self.codes[index]),
            Err(_) if self.len == self.letters.len() => None,
            Err(index) => {
                for moved in (index..self.len).rev() {
                    self.letters[moved + 1] = self.letters[moved];
                    self.codes[moved + 1] = self.codes[moved];
                }
                self.len += 1;
                (self.letters[index], self.codes[index]) = (letter, self.len as u32);
                Some(self.len as u32)
            }
        }
    }

    #[inline]
    fn search(&self, letter: T) -> Result<usize, usize> {
        self.letters.memory().charge_small(self.planes() * aram_core::words_of::<T>());
        self.letters.as_slice()[..self.len].binary_search(&letter)
    }
}

/// A strip in small memory.
pub(super) struct Strip<T: Element, M: Memory> {
    layout: Layout,
    alphabet: Alphabet<T, M>,
    /// From `start` on, the rows and then the masks of a [`Wavefront`].
    words: Small<u64, M>,
    start: usize,
}

#[aram]
impl<T: Element + Ord, M: Memory> Strip<T, M> {
    /// Reads the strip's letters. Returns `None` if they need more planes than the layout has.
    pub fn load(memory: &M, layout: Layout, letters: Text<T, M>) -> Result<Option<Self>, Error> {
        let (room, band_words, lanes) = (layout.alphabet::<T>(), layout.band_words(), layout.lanes);
        let mut alphabet = Alphabet { letters: memory.small(room)?, codes: memory.small(room)?, len: 0 };
        let mut words = memory.small::<u64>(layout.slack() + layout.row_words() + layout.planes * lanes)?;
        let start = words.as_slice().as_ptr().align_offset(LINE_BYTES).min(layout.slack());
        for (word, first_row) in (0..letters.len()).step_by(64).enumerate() {
            let vector = word % band_words * layout.stride() + layout.metric.bits();
            let first_plane = start + vector * lanes + word / band_words;
            for (bit, letter) in
                letters.part(first_row..letters.len().min(first_row + 64)).letters().enumerate()
            {
                let Some(code) = alphabet.intern(letter) else { return Ok(None) };
                for plane in 0..alphabet.planes() {
                    words[first_plane + plane * lanes] |= u64::from(code >> plane & 1) << bit;
                }
            }
        }
        Ok(Some(Self { layout, alphabet, words, start }))
    }

    /// A sweep at the left edge, and the codes to feed it.
    pub fn start(&mut self) -> (Wavefront<'_>, &Alphabet<T, M>) {
        let Layout { metric, lanes, .. } = self.layout;
        let (rows, masks) = self.words.as_mut_slice()[self.start..].split_at_mut(self.layout.row_words());
        let masks = &mut masks[..self.alphabet.planes() * lanes];
        (Wavefront::new(Simd::detect(), metric, (lanes, self.layout.stride()), rows, masks), &self.alphabet)
    }
}
