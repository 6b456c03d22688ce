//! Several small numbers to a word.

/// Fields leave the top bit of a word free, so that it can mark where they end.
const USABLE_BITS: u32 = u64::BITS - 1;

#[derive(Clone, Copy)]
pub(crate) struct Packing {
    pub bits: u32,
    pub per_word: usize,
}

impl Packing {
    /// The most fields to a word that can each hold `largest`, each as wide as that leaves room for.
    pub fn holding(largest: usize) -> Self {
        let per_word = USABLE_BITS / (largest | 1).ilog2().saturating_add(1);
        Self { bits: USABLE_BITS / per_word, per_word: per_word as usize }
    }

    /// The largest value of a field, which is also its mask.
    pub fn largest(self) -> u64 {
        (1 << self.bits) - 1
    }

    /// The words that one field takes.
    pub fn words(self) -> f64 {
        1.0 / self.per_word as f64
    }
}
