//! The sorts by name, and the choice among them.

use std::ops::Add;

use aram_core::{Element, Error, Memory, Slice, WORD_BYTES, words_of};

use super::{Algorithm, multiway, packed, sample, selection, textbook, tree};

/// [`sample`](super::sample()) is several times faster than the other sorts that save writes, so it
/// is chosen if its Q is within this factor of the least.
const SAMPLE_ALLOWANCE: f64 = 1.05;

/// The algorithm with the least predicted Q on random keys, given ω and the free small memory. It
/// reads nothing.
///
/// [`Algorithm::Sample`] is much the fastest, and so is preferred when within 5% of the least.
pub fn choose<T: Element, M: Memory>(input: &Slice<T, M>) -> Algorithm {
    cheapest(Shape::of(input)).0
}

/// The choice, and its predicted Q.
pub(super) fn cheapest(shape: Shape) -> (Algorithm, f64) {
    if shape.fits() {
        return (Algorithm::Multiway, shape.q(shape.copy()));
    }
    // No network is a candidate: it makes more passes than a merge does.
    let candidates = [
        (Algorithm::Tree, tree::cost(shape)),
        (Algorithm::Multiway, multiway::cost(shape)),
        (Algorithm::Packed, packed::cost(shape)),
        (Algorithm::Selection, selection::cost(shape)),
    ];
    let best = candidates
        .into_iter()
        .filter_map(|(algorithm, cost)| Some((algorithm, shape.q(cost?))))
        .fold((Algorithm::Textbook, shape.q(textbook::cost(shape))), |a, b| if b.1 < a.1 { b } else { a });
    match sample::cost(shape).map(|cost| shape.q(cost)) {
        Some(q) if q <= SAMPLE_ALLOWANCE * best.1 => (Algorithm::Sample, q),
        _ => best,
    }
}

/// All that a sort's plan depends on.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub len: usize,
    pub key_bytes: usize,
    pub key_words: f64,
    pub small_bytes: usize,
    omega: f64,
}

impl Shape {
    pub fn of<T: Element, M: Memory>(input: &Slice<T, M>) -> Self {
        Self {
            len: input.len(),
            key_bytes: size_of::<T>(),
            key_words: words_of::<T>() as f64,
            small_bytes: input.memory().small_free() * WORD_BYTES,
            omega: input.memory().model().omega() as f64,
        }
    }

    /// The shape of `input`, having checked that small memory holds `keys` keys with `extra_bytes`
    /// beside each.
    pub fn requiring<T: Element, M: Memory>(
        input: &Slice<T, M>,
        algorithm: Algorithm,
        (keys, extra_bytes): (usize, usize),
    ) -> Result<Self, Error> {
        let words = (keys * (size_of::<T>() + extra_bytes)).div_ceil(WORD_BYTES);
        input.memory().require_small(algorithm.name(), words)?;
        Ok(Self::of(input))
    }

    /// How many keys small memory holds, with `extra_bytes` beside each.
    pub fn room(self, extra_bytes: usize) -> usize {
        self.small_bytes / (self.key_bytes + extra_bytes).max(1)
    }

    /// Whether small memory holds the whole input.
    pub fn fits(self) -> bool {
        self.len * self.key_bytes <= self.small_bytes
    }

    /// The cost of copying every key once.
    pub fn copy(self) -> Cost {
        Cost { reads: self.key_words, writes: self.key_words }
    }

    pub fn q(self, cost: Cost) -> f64 {
        cost.reads + self.omega * cost.writes
    }
}

/// Predicted words a key.
#[derive(Clone, Copy)]
pub(super) struct Cost {
    pub reads: f64,
    pub writes: f64,
}

impl Add for Cost {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { reads: self.reads + other.reads, writes: self.writes + other.writes }
    }
}
