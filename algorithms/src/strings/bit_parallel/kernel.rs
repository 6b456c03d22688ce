//! The word-parallel recurrences, on plain slices.
//!
//! A strip is cut into bands of equal height, one to a vector lane. Each band runs one
//! column behind the band above it, so the lanes never wait for one another.

use super::lanes::slot;
use super::{Differences, Lanes, Metric, WIDE, Wide};
use crate::simd::vectorised;

/// The most columns for one call of the kernel.
pub(super) const BATCH: usize = 32;

/// Moves the states of a `column` at the grid's top past one letter, given the rows of each word that match it.
#[inline(always)]
pub(super) fn advance_column(metric: Metric, column: &mut [[u64; 2]], matches: impl Iterator<Item = u64>) {
    let (mut low, mut high) = (metric.rising_word() & 1, 0);
    for (state, equal) in column.iter_mut().zip(matches) {
        match metric {
            Metric::Levenshtein => (low, high) = myers(state, equal, low, high),
            Metric::Indel => low = hyyro(state, equal, low),
        }
    }
}

/// A strip in mid-sweep. A vector is `lanes` words.
pub(super) struct Wavefront<'a> {
    metric: Metric,
    lanes: usize,
    /// For each word of a band, `stride` vectors: the state, then the bit planes of the codes.
    rows: &'a mut [u64],
    stride: usize,
    /// A vector for each plane in use: all ones in the lanes whose letter has that bit clear.
    masks: &'a mut [u64],
    /// The bits of the difference that last left each lane.
    outputs: [u64; WIDE],
}

impl<'a> Wavefront<'a> {
    /// Starts at the grid's left edge. Lanes that have not begun see code 0, which matches no
    /// letter, and a zero from above; that leaves their state as it is.
    pub fn new(
        metric: Metric,
        (lanes, stride): (usize, usize),
        rows: &'a mut [u64],
        masks: &'a mut [u64],
    ) -> Self {
        rows.chunks_exact_mut(stride * lanes).for_each(|word| word[..lanes].fill(!0));
        masks.fill(!0);
        Self { metric, lanes, rows, stride, masks, outputs: [0; WIDE] }
    }

    /// The words of small memory that one column touches.
    pub fn words_per_column(&self) -> usize {
        self.rows.len() / self.stride * 2 * (self.metric.bits() + self.masks.len() / self.lanes)
    }

    /// Feeds the top lane a [`BATCH`] of letters' codes at most, and the packed differences `above`
    /// them. Returns the differences that leave the bottom lane at those steps.
    pub fn advance(&mut self, codes: &[u32], above: u64) -> u64 {
        match self.lanes {
            1 => self.advance_in(1u64, codes, above),
            _ => vectorised!(wide | simd | self.advance_in(Wide::all(simd, 1), codes, above)),
        }
    }

    #[inline(always)]
    fn advance_in<L: Lanes>(&mut self, one: L, codes: &[u32], above: u64) -> u64 {
        // A constant number of planes unrolls the innermost loop. Three serve DNA.
        match (self.metric, self.masks.len() / L::LEN) {
            (Metric::Levenshtein, 3) => self.steps(one, Metric::Levenshtein, 3, codes, above),
            (Metric::Levenshtein, planes) => self.steps(one, Metric::Levenshtein, planes, codes, above),
            (Metric::Indel, 3) => self.steps(one, Metric::Indel, 3, codes, above),
            (Metric::Indel, planes) => self.steps(one, Metric::Indel, planes, codes, above),
        }
    }

    /// Brings each lane in turn to the right edge, and hands `last_column` its words there, each with
    /// how many of the strip's `rows` it has. Returns what leaves the bottom lane meanwhile.
    pub fn finish(&mut self, mut rows: usize, last_column: &mut dyn FnMut(Differences, usize)) -> u64 {
        let (metric, lanes, mut below) = (self.metric, self.lanes, 0);
        for lane in 0..lanes {
            if lane > 0 {
                below |= self.advance(&[0], 0) << ((lane - 1) * metric.bits());
            }
            let slot = slot(lanes, lane);
            for word in self.rows.chunks_exact(self.stride * lanes).take(rows.div_ceil(64)) {
                let real = rows.min(64);
                last_column(
                    Differences::of_state(metric, word[slot], || word[lanes + slot]).of_rows(real),
                    real,
                );
                rows -= real;
            }
        }
        below
    }

    /// Moves every lane one column on, for each of `columns`. Each lane of `one` is 1.
    #[inline(always)]
    fn steps<L: Lanes>(
        &mut self,
        one: L,
        metric: Metric,
        planes: usize,
        columns: &[u32],
        mut above: u64,
    ) -> u64 {
        let (lanes, ones) = (L::LEN, one | !one);
        let masks = &mut self.masks[..planes * lanes];
        let (mut outputs, mut below) = (L::load(one, &self.outputs, 0), 0);
        for (step, &code) in columns.iter().enumerate() {
            let inputs = outputs.after(above & ((1 << metric.bits()) - 1));
            above >>= metric.bits();
            for plane in 0..planes {
                L::load(one, masks, plane)
                    .after(u64::from(code >> plane & 1).wrapping_sub(1))
                    .store(masks, plane);
            }
            // The two bits of the horizontal difference above the word in hand.
            let (mut low, mut high) = (inputs & one, inputs >> 1);
            for word in self.rows.chunks_mut(self.stride * lanes) {
                let (state, codes) =
                    word[..(metric.bits() + planes) * lanes].split_at_mut(metric.bits() * lanes);
                let mut equal = ones;
                for plane in 0..planes {
                    equal = equal & (L::load(one, codes, plane) ^ L::load(one, masks, plane));
                }
                match metric {
                    Metric::Levenshtein => (low, high) = myers(state, equal, low, high),
                    Metric::Indel => low = hyyro(state, equal, low),
                }
            }
            outputs = high << 1 | low;
            below |= outputs.last() << (step * metric.bits());
        }
        outputs.store(&mut self.outputs, 0);
        below
    }
}

/// Takes the horizontal difference above a word, as its `rise` and `fall` bits, to the one below it.
#[inline(always)]
fn myers<L: Lanes>(state: &mut [u64], equal: L, rise: L, fall: L) -> (L, L) {
    let (rises, falls) = (L::load(equal, state, 0), L::load(equal, state, 1));
    let (vertical, equal) = (equal | falls, equal | fall);
    let horizontal = ((equal & rises).wrapping_add(rises) ^ rises) | equal;
    let (up, down) = (falls | !(horizontal | rises), rises & horizontal);
    let (up_above, down_above) = (up << 1 | rise, down << 1 | fall);
    (down_above | !(vertical | up_above)).store(state, 0);
    (up_above & vertical).store(state, 1);
    (up >> 63, down >> 63)
}

/// Takes the carry into a word to the carry out of it.
#[inline(always)]
fn hyyro<L: Lanes>(state: &mut [u64], equal: L, carry: L) -> L {
    let rises = L::load(equal, state, 0);
    let matched = rises & equal;
    let sum = rises.wrapping_add(matched).wrapping_add(carry);
    (sum | (rises & !equal)).store(state, 0);
    (matched | (rises & !sum)) >> 63
}

#[cfg(test)]
mod tests {
    use super::*;

    const LANES: usize = WIDE;
    const WORDS: usize = 2;

    fn last_column(metric: Metric, down: &[u64], across: &[u64]) -> Vec<i64> {
        let mut column: Vec<i64> = (0..=down.len() as i64).collect();
        let mismatch = if metric == Metric::Indel { 2 } else { 1 };
        for &letter in across {
            let left = column.clone();
            column[0] += 1;
            for (i, &beside) in down.iter().enumerate() {
                let diagonal = left[i] + mismatch * i64::from(beside != letter);
                column[i + 1] = diagonal.min(left[i + 1] + 1).min(column[i] + 1);
            }
        }
        column.windows(2).map(|pair| pair[1] - pair[0]).collect()
    }

    #[test]
    fn every_instruction_set_agrees_with_the_recurrence() {
        for (metric, planes) in
            [Metric::Levenshtein, Metric::Indel].into_iter().flat_map(|m| [(m, 3), (m, 5)])
        {
            let code = |i: u64| 1 + crate::layer::mix::spread(i * i) % 1009 % ((1 << planes) - 1);
            let down: Vec<_> = (0..(64 * WORDS * LANES) as u64).map(code).collect();
            let across: Vec<_> = (5000..5700).map(code).collect();
            let (stride, expected) = (metric.bits() + planes, last_column(metric, &down, &across));
            crate::simd::tests::on_every_level(|simd| {
                let (mut rows, mut masks) = (vec![0; WORDS * stride * LANES], vec![0; planes * LANES]);
                for (row, plane) in (0..down.len()).flat_map(|row| (0..planes).map(move |plane| (row, plane)))
                {
                    let vector = row / 64 % WORDS * stride + metric.bits() + plane;
                    rows[vector * LANES + slot(LANES, row / 64 / WORDS)] |=
                        (down[row] >> plane & 1) << (row % 64);
                }
                let mut wavefront = Wavefront::new(metric, (LANES, stride), &mut rows, &mut masks);
                for batch in across.chunks(BATCH) {
                    let codes: Vec<_> = batch.iter().map(|&code| code as u32).collect();
                    wavefront.advance(&codes, metric.rising_word());
                }
                let mut found = Vec::new();
                wavefront.finish(down.len(), &mut |word, _| {
                    found.extend(
                        (0..64).map(|bit| (word.rises >> bit & 1) as i64 - (word.falls >> bit & 1) as i64),
                    );
                });
                assert_eq!(found, expected, "{metric:?} with {planes} planes on {simd:?}");
            });
        }
    }
}
