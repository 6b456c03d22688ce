//! The band that doubles, on strings long enough to need it.

use aram::{
    Counts, Memory,
    edit_distance::{self, Algorithm, Weights},
    lcs,
};
use proptest::prelude::*;
use rand::RngExt;

use super::oracle::{distance, dna, random};
use crate::support::{memory::counting, rng, seeded};

/// Edits `per_mille` of the letters, and then moves a block, drops one and adds one.
fn edited(original: &[u8], seed: u64, per_mille: u32, block: usize) -> Vec<u8> {
    let (mut rng, mut copy) = (rng(seed), Vec::new());
    for &letter in original {
        match rng.random_ratio(per_mille, 1000).then(|| rng.random_range(0..3)) {
            None => copy.push(letter),
            Some(0) => {}
            Some(count) => copy.extend((0..count).map(|_| original[rng.random_range(0..original.len())])),
        }
    }
    for keeps in [true, false] {
        let start = rng.random_range(0..=copy.len());
        let cut: Vec<_> = copy.drain(start..copy.len().min(start + rng.random_range(0..=block))).collect();
        let (at, len) = (rng.random_range(0..=copy.len()), rng.random_range(0..=block));
        copy.splice(at..at, if keeps { cut } else { dna(seed, len) });
    }
    copy
}

fn run(algorithm: Algorithm, small: usize, [a, b]: [&[u8]; 2], costs: Weights<u64>) -> (u64, Counts) {
    let memory = counting(small, 10);
    let (a, b) = (memory.array_from(a).unwrap(), memory.array_from(b).unwrap());
    memory.measure(|| edit_distance::run(algorithm, &a, &b, &costs).unwrap())
}

fn letters(seed: u64, len: usize, alphabet: u32) -> Vec<u8> {
    random(seed, len, alphabet).into_iter().map(|letter| letter as u8).collect()
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn short_strings_agree_with_the_table(
        len in prop_oneof![0..70usize, 0..400usize], alphabet in 1..40u32, seed: u64, per_mille in 0..300u32, block in 0..20usize,
    ) {
        let a = letters(seed, len, alphabet);
        let b = edited(&a, seed, per_mille, block);
        for costs in [Weights::UNIT, Weights::new(1, 1, 2)] {
            prop_assert_eq!(u128::from(run(Algorithm::Banded, 1024, [&a, &b], costs).0), distance(&a, &b, &costs));
        }
    }
}

proptest! {
    #![proptest_config(seeded(120))]

    /// The sizes of small memory give tall strips, a band that slides, and strings that fit.
    #[test]
    fn long_strings_agree_with_the_whole_grid(
        len in 2000..7000usize, alphabet in prop_oneof![1..5u32, 1..60u32], seed: u64,
        per_mille in prop_oneof![0..20u32, 0..1000u32], block in prop_oneof![0..5usize, 0..1500usize],
        small in prop_oneof![56..200usize, 500..1500usize, 2500..5000usize],
    ) {
        let a = letters(seed, len, alphabet);
        let b = edited(&a, seed, per_mille, block);
        for costs in [Weights::UNIT, lcs::COSTS] {
            let expected = run(Algorithm::BitParallel, 65_536, [&a, &b], costs).0;
            prop_assert_eq!(run(Algorithm::Banded, small, [&a, &b], costs).0, expected);
        }
    }
}

#[test]
fn a_band_that_fits_writes_nothing() {
    let a = dna(1, 60_000);
    let b = edited(&a, 2, 10, 0);
    let letters = (a.len() + b.len()) as u64;
    let [(held, fitting), (found, sliding)] =
        [20_000, 1024].map(|small| run(Algorithm::Banded, small, [&a, &b], Weights::UNIT));
    assert_eq!((fitting.reads, fitting.writes, sliding.writes, found), (letters, 0, 0, held));
    assert!(sliding.reads <= 3 * letters, "{sliding:?}");
}

#[test]
fn tall_strips_in_a_band_save_on_similar_strings_and_lose_little_on_others() {
    let a = dna(1, 8000);
    for (b, most) in [(edited(&a, 2, 10, 0), 0.3), (dna(2, 8000), 1.0), (vec![9; 8000], 1.5)] {
        let [banded, whole] = [Algorithm::Banded, Algorithm::BitParallel]
            .map(|algorithm| run(algorithm, 64, [&a, &b], Weights::UNIT));
        assert!(
            banded.0 == whole.0 && banded.1.cost(10) as f64 <= most * whole.1.cost(10) as f64,
            "{banded:?}, {whole:?}"
        );
    }
}

#[test]
fn a_word_of_letters_allocates_nothing() {
    let memory = counting(1024, 10);
    let (a, b) = (memory.array_from(&dna(1, 64)).unwrap(), memory.array_from(&dna(2, 500)).unwrap());
    let ((_, counts), heap) =
        crate::support::audit::peak_heap(|| memory.measure(|| lcs::auto(&a, &b).unwrap()));
    assert_eq!((heap, counts.reads, counts.writes), (0, 564, 0));
}
