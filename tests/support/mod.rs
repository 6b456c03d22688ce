//! What the test suites share. Each includes this file as a module, and uses a part of it.

#![allow(dead_code)]

pub mod audit;
pub mod memory;

use aram::{Counting, Model, Ram};
use proptest::test_runner::{Config, RngSeed};
use rand::{SeedableRng, rngs::Xoshiro256PlusPlus};

pub fn model(small_words: usize, omega: u64) -> Model {
    Model::new(small_words, omega).unwrap()
}

pub fn counting(small_words: usize, omega: u64) -> Counting<Ram> {
    Counting::new(Ram::new(model(small_words, omega)))
}

/// A generator whose stream is the same on every platform.
pub fn rng(seed: u64) -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(seed)
}

/// For `#![proptest_config(..)]`: this many cases, the same in every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2016), failure_persistence: None, ..Config::default() }
}
