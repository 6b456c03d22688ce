//! The word-parallel recurrences, on plain slices.
//!
//! A strip is cut into bands of equal height, one to a vector lane. Each band runs one
//! column behind the band above it, so the lanes never wait for one another.

use super::lanes::{self, Kernel, Lanes, Register, WIDE};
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

/// A strip in mid-sweep. A vector is `lanes` words.
pub(super) struct Wavefront<'a> {
    simd: Simd,
    metric: Metric,
    lanes: usize,
    /// For each word of a band, `stride` vectors: the state, then the bit planes of the codes.
    rows: &'a mut [u64],
    stride: usize,
    /// A vector for each plane in use: all ones in the lanes whose letter has that bit clear.
    masks: &'a mut [u64],
    /// The code of each lane's letter, above the two bits of the difference that enters the lane.
    /// The last entry takes what leaves the bottom lane.
    inputs: [u64; WIDE + 1],
}

impl<'a> Wavefront<'a> {
    /// Starts at the grid's left edge. Lanes that have not begun see code 0, which matches no
    /// letter, and a zero from above; that leaves their state as it is.
    pub fn new(
        simd: Simd,
        metric: Metric,
        (lanes, stride): (usize, usize),
        rows: &'a mut [u64],
        masks: &'a mut [u64],
    ) -> Self {
        rows.chunks_exact_mut(stride * lanes).for_each(|word| word[..lanes].fill(!0));
        Self { simd, metric, lanes, rows, stride, masks, inputs: [0; WIDE + 1] }
    }

    /// The words of small memory that one column touches.
    pub fn words_per_column(&self) -> usize {
        self.rows.len() / self.stride * 2 * (self.metric.bits() + self.masks.len() / self.lanes)
    }

    /// Feeds the top lane these columns, each a letter's code above the two bits of the difference
    /// over it. Each is replaced by the difference that leaves the bottom lane at that step.
    pub fn advance(&mut self, columns: &mut [u64]) {
        lanes::run(self.simd, self.lanes, Advance { wavefront: self, columns });
    }

    /// The present column of a lane, from the top.
    pub fn differences(&self, lane: usize) -> impl Iterator<Item = Differences> {
        self.rows.chunks_exact(self.stride * self.lanes).map(move |word| {
            let rises = word[lane];
            Differences {
                rises,
                falls: if self.metric == Metric::Indel { !rises } else { word[self.lanes + lane] },
            }
        })
    }

    /// Moves every lane one column on, for each of `columns`.
    #[inline(always)]
    fn steps<R: Register, const N: usize>(&mut self, metric: Metric, planes: usize, columns: &mut [u64]) {
        let (lanes, one, ones) = (N * R::LANES, Lanes::<R, N>::all(1), Lanes::<R, N>::all(!0));
        let masks = &mut self.masks[..planes * lanes];
        for column in columns {
            self.inputs[0] = *column;
            let inputs = Lanes::load(&self.inputs, 0);
            for plane in 0..planes {
                ((inputs >> (plane as u64 + 2) & one) + ones).store(masks, plane);
            }
            // The two bits of the horizontal difference above the word in hand.
            let (mut low, mut high) = (inputs & one, inputs >> 1 & one);
            for word in self.rows.chunks_mut(self.stride * lanes) {
                let (state, codes) =
                    word[..(metric.bits() + planes) * lanes].split_at_mut(metric.bits() * lanes);
                let mut equal = ones;
                for plane in 0..planes {
                    equal = equal & (Lanes::load(codes, plane) ^ Lanes::load(masks, plane));
                }
                match metric {
                    Metric::Levenshtein => (low, high) = myers(state, equal, low, high),
                    Metric::Indel => low = hyyro(state, equal, low),
                }
            }
            (inputs >> 2 << 2 | high << 1 | low).store(&mut self.inputs[1..], 0);
            *column = self.inputs[lanes] & 3;
        }
    }
}

struct Advance<'a, 'b> {
    wavefront: &'a mut Wavefront<'b>,
    columns: &'a mut [u64],
}

impl Kernel for Advance<'_, '_> {
    #[inline(always)]
    fn run<R: Register, const N: usize>(self) {
        let Self { wavefront, columns } = self;
        // A constant number of planes unrolls the innermost loop. Three serve DNA.
        match (wavefront.metric, wavefront.masks.len() / (N * R::LANES)) {
            (Metric::Levenshtein, 3) => wavefront.steps::<R, N>(Metric::Levenshtein, 3, columns),
            (Metric::Levenshtein, planes) => wavefront.steps::<R, N>(Metric::Levenshtein, planes, columns),
            (Metric::Indel, 3) => wavefront.steps::<R, N>(Metric::Indel, 3, columns),
            (Metric::Indel, planes) => wavefront.steps::<R, N>(Metric::Indel, planes, columns),
        }
    }
}

/// Takes the horizontal difference above a word, as its `rise` and `fall` bits, to the one below it.
#[inline(always)]
fn myers<R: Register, const N: usize>(
    state: &mut [u64],
    equal: Lanes<R, N>,
    rise: Lanes<R, N>,
    fall: Lanes<R, N>,
) -> (Lanes<R, N>, Lanes<R, N>) {
    let (rises, falls) = (Lanes::load(state, 0), Lanes::load(state, 1));
    let (vertical, equal) = (equal | falls, equal | fall);
    let horizontal = (((equal & rises) + rises) ^ rises) | equal;
    let (up, down) = (falls | !(horizontal | rises), rises & horizontal);
    let (up_above, down_above) = (up << 1 | rise, down << 1 | fall);
    (down_above | !(vertical | up_above)).store(state, 0);
    (up_above & vertical).store(state, 1);
    (up >> 63, down >> 63)
}

/// Takes the carry into a word to the carry out of it.
#[inline(always)]
fn hyyro<R: Register, const N: usize>(
    state: &mut [u64],
    equal: Lanes<R, N>,
    carry: Lanes<R, N>,
) -> Lanes<R, N> {
    let rises = Lanes::load(state, 0);
    let matched = rises & equal;
    let sum = rises + matched + carry;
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
                let mut wavefront = Wavefront::new(simd, metric, (LANES, stride), &mut rows, &mut masks);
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
