//! The word-parallel recurrences, on plain slices.
//!
//! A strip is cut into `LANES` bands of equal height, one to a vector lane. Each band runs one
//! column behind the band above it, so the lanes never wait for one another, and every operation
//! is an ordinary one on each lane that the compiler turns into a vector instruction.

use core::array::from_fn;

use crate::simd::Simd;

/// The two distances whose neighbouring values differ by at most 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::strings) enum Metric {
    /// Unit insertions, deletions and substitutions, by Myers's recurrence.
    Levenshtein,
    /// Unit insertions and deletions alone, by Hyyrö's recurrence for the LCS.
    Indel,
}

impl Metric {
    /// The bits in one difference between neighbours: the words of state for 64 rows, too.
    pub const fn bits(self) -> usize {
        match self {
            Self::Levenshtein => 2,
            Self::Indel => 1,
        }
    }

    /// The horizontal difference +1, as on the grid's top row. Bit 0 is set for +1 and bit 1 for
    /// −1 by Myers; by Hyyrö, bit 0 is the carry, and is set for −1.
    pub const fn rise(self) -> u8 {
        match self {
            Self::Levenshtein => 1,
            Self::Indel => 0,
        }
    }
}

/// The vertical differences of 64 rows: a bit of `rises` for +1, of `falls` for −1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Differences {
    pub rises: u64,
    pub falls: u64,
}

/// A strip in mid-sweep. For each word of a band, `rows` has the state and then the bit planes of
/// the letters' codes.
pub(super) struct Wavefront<'a, const LANES: usize> {
    simd: Simd,
    metric: Metric,
    rows: &'a mut [[u64; LANES]],
    /// Vectors in `rows` for each word.
    stride: usize,
    /// One for each plane in use: all ones in the lanes whose letter has that bit clear.
    masks: &'a mut [[u64; LANES]],
    /// The code of each lane's letter, above the two bits of the difference that enters the lane.
    inputs: [u64; LANES],
}

impl<'a, const LANES: usize> Wavefront<'a, LANES> {
    /// Starts at the grid's left edge. Lanes that have not begun see code 0, which matches no
    /// letter, and a zero from above; that leaves their state as it is.
    pub fn new(simd: Simd, metric: Metric, rows: &'a mut [u64], stride: usize, masks: &'a mut [u64]) -> Self {
        let (rows, masks) = (rows.as_chunks_mut().0, masks.as_chunks_mut().0);
        rows.iter_mut().step_by(stride).for_each(|rises| *rises = [!0; LANES]);
        Self { simd, metric, rows, stride, masks, inputs: [0; LANES] }
    }

    /// The words of small memory that one column touches.
    pub fn words_per_column(&self) -> usize {
        self.rows.len() / self.stride * LANES * 2 * (self.metric.bits() + self.masks.len())
    }

    /// Feeds the top lane these columns, each a letter's code above the two bits of the difference
    /// over it. Each is replaced by the difference that leaves the bottom lane at that step.
    pub fn advance(&mut self, columns: &mut [u64]) {
        self.simd.run(
            #[inline(always)]
            || match (self.metric, self.masks.len()) {
                // With a constant number of planes the masks stay in registers. Three serve DNA.
                (Metric::Levenshtein, 3) => self.steps(Metric::Levenshtein, 3, columns),
                (Metric::Levenshtein, planes) => self.steps(Metric::Levenshtein, planes, columns),
                (Metric::Indel, 3) => self.steps(Metric::Indel, 3, columns),
                (Metric::Indel, planes) => self.steps(Metric::Indel, planes, columns),
            },
        );
    }

    /// The present column of a lane, from the top.
    pub fn differences(&self, lane: usize) -> impl Iterator<Item = Differences> {
        self.rows.chunks_exact(self.stride).map(move |word| {
            let rises = word[0][lane];
            Differences { rises, falls: if self.metric == Metric::Indel { !rises } else { word[1][lane] } }
        })
    }

    #[inline(always)]
    fn steps(&mut self, metric: Metric, planes: usize, columns: &mut [u64]) {
        let mut inputs = self.inputs;
        for column in columns {
            inputs[0] = *column;
            let outputs = step(metric, self.rows, self.stride, &mut self.masks[..planes], inputs);
            *column = outputs[LANES - 1] & 3;
            inputs[1..].copy_from_slice(&outputs[..LANES - 1]);
        }
        self.inputs = inputs;
    }
}

/// Moves every lane one column on. Returns `inputs` with the differences that leave the lanes.
#[inline(always)]
fn step<const LANES: usize>(
    metric: Metric,
    rows: &mut [[u64; LANES]],
    stride: usize,
    masks: &mut [[u64; LANES]],
    inputs: [u64; LANES],
) -> [u64; LANES] {
    for (plane, mask) in masks.iter_mut().enumerate() {
        *mask = from_fn(|lane| (inputs[lane] >> (plane + 2) & 1).wrapping_sub(1));
    }
    let mut low: [u64; LANES] = from_fn(|lane| inputs[lane] & 1);
    let mut high: [u64; LANES] = from_fn(|lane| inputs[lane] >> 1 & 1);
    for word in rows.chunks_exact_mut(stride) {
        let (state, planes) = word.split_at_mut(metric.bits());
        let mut equal = [!0; LANES];
        for (plane, mask) in planes[..masks.len()].iter().zip(&*masks) {
            for lane in 0..LANES {
                equal[lane] &= plane[lane] ^ mask[lane];
            }
        }
        match state {
            [rises] => {
                for lane in 0..LANES {
                    hyyro(&mut rises[lane], equal[lane], &mut low[lane]);
                }
            }
            [rises, falls] => {
                for lane in 0..LANES {
                    myers(&mut rises[lane], &mut falls[lane], equal[lane], &mut low[lane], &mut high[lane]);
                }
            }
            _ => unreachable!("a metric has one or two words of state"),
        }
    }
    from_fn(|lane| inputs[lane] & !3 | low[lane] | high[lane] << 1)
}

/// `rise` and `fall` are the horizontal difference above the word, and then the one below it.
#[inline(always)]
fn myers(rises: &mut u64, falls: &mut u64, equal: u64, rise: &mut u64, fall: &mut u64) {
    let (vertical, equal) = (equal | *falls, equal | *fall);
    let horizontal = ((equal & *rises).wrapping_add(*rises) ^ *rises) | equal;
    let (up, down) = (*falls | !(horizontal | *rises), *rises & horizontal);
    let (up_above, down_above) = (up << 1 | *rise, down << 1 | *fall);
    (*rises, *falls) = (down_above | !(vertical | up_above), up_above & vertical);
    (*rise, *fall) = (up >> 63, down >> 63);
}

#[inline(always)]
fn hyyro(rises: &mut u64, equal: u64, carry: &mut u64) {
    let matched = *rises & equal;
    let sum = rises.wrapping_add(matched).wrapping_add(*carry);
    *carry = (matched | (*rises & !sum)) >> 63;
    *rises = sum | (*rises & !equal);
}

#[cfg(test)]
mod tests {
    use super::*;

    const LANES: usize = 16;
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
            let code = |i: u64| 1 + (i * i).wrapping_mul(0x9e37_79b9_7f4a_7c15) % 1009 % ((1 << planes) - 1);
            let down: Vec<_> = (0..(64 * WORDS * LANES) as u64).map(code).collect();
            let across: Vec<_> = (5000..5700).map(code).collect();
            let (stride, expected) = (metric.bits() + planes, last_column(metric, &down, &across));
            for simd in Simd::available() {
                let (mut rows, mut masks) = (vec![0; WORDS * stride * LANES], vec![0; planes * LANES]);
                for (row, plane) in (0..down.len()).flat_map(|row| (0..planes).map(move |plane| (row, plane)))
                {
                    let vector = row / 64 % WORDS * stride + metric.bits() + plane;
                    rows[vector * LANES + row / 64 / WORDS] |= (down[row] >> plane & 1) << (row % 64);
                }
                let mut wavefront = Wavefront::<LANES>::new(simd, metric, &mut rows, stride, &mut masks);
                let mut columns: Vec<_> =
                    across.iter().map(|code| code << 2 | u64::from(metric.rise())).collect();
                wavefront.advance(&mut columns);
                let mut found = Vec::new();
                for lane in 0..LANES {
                    for word in wavefront.differences(lane) {
                        found.extend(
                            (0..64)
                                .map(|bit| (word.rises >> bit & 1) as i64 - (word.falls >> bit & 1) as i64),
                        );
                    }
                    wavefront.advance(&mut [0]);
                }
                assert_eq!(found, expected, "{metric:?} with {planes} planes on {simd:?}");
            }
        }
    }
}
