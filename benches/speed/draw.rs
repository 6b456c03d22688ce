//! The random choices that make one case.

use std::ops::RangeInclusive;

use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

/// The source of one case: the `index`th of a problem's `cases`.
pub struct Draw {
    pub rng: Xoshiro256PlusPlus,
    index: usize,
    cases: usize,
}

impl Draw {
    pub fn new(seed: u64, index: usize, cases: usize) -> Self {
        Self { rng: Xoshiro256PlusPlus::seed_from_u64(seed), index, cases }
    }

    /// The source of a case that is the same in every run.
    pub fn fixed() -> Self {
        Self::new(0, 0, 1)
    }

    /// A size whose logarithm is uniform. Each case has its own part of the range, so every run covers all of it.
    pub fn size(&mut self, range: RangeInclusive<usize>) -> usize {
        let place = (self.index as f64 + self.rng.random::<f64>()) / self.cases as f64;
        let (least, most) = (*range.start() as f64, *range.end() as f64);
        (least * (most / least).powf(place)).round() as usize
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.random_range(0..choices.len())]
    }

    /// Keys of a shape that is drawn too, and its name. They keep that shape when they are cut to 32 bits.
    pub fn keys(&mut self, len: usize) -> (&'static str, Vec<u64>) {
        let shape = self.pick(&["uniform", "uniform", "skewed", "sorted", "few values"]);
        (shape, self.keys_of(shape, len))
    }

    pub fn keys_of(&mut self, shape: &str, len: usize) -> Vec<u64> {
        let spread = |rank: u64| (rank + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let mut key = |index: u64| match shape {
            "uniform" => self.rng.random(),
            // Zipf's law: rank r has a share that goes as 1/r.
            "skewed" => spread((len as f64).powf(self.rng.random()) as u64),
            "sorted" => 16 * index + self.rng.random_range(0..16),
            "few values" => spread(self.rng.random_range(0..16)),
            _ => panic!("keys have no shape {shape:?}"),
        };
        (0..len as u64).map(&mut key).collect()
    }
}
