//! The full table, a replay of alignments, and strings to try them on.

use aram::{
    Memory,
    edit_distance::{Alignment, Costs, Edit},
};
use proptest::{collection::vec, prelude::*};
use rand::RngExt;

use crate::support::rng;

/// A cost for every edit on the letters 0 to 3. Even keeping a letter may cost something.
#[derive(Clone, Debug)]
pub struct ByLetter {
    insert: [u64; 4],
    delete: [u64; 4],
    substitute: [[u64; 4]; 4],
}

impl Costs<u8> for ByLetter {
    type Cost = u64;

    fn insert(&self, letter: u8) -> u64 {
        self.insert[usize::from(letter)]
    }

    fn delete(&self, letter: u8) -> u64 {
        self.delete[usize::from(letter)]
    }

    fn substitute(&self, from: u8, to: u8) -> u64 {
        self.substitute[usize::from(from)][usize::from(to)]
    }
}

/// Small costs tie often, and some substitutions are forbidden.
pub fn costs_by_letter() -> impl Strategy<Value = ByLetter> {
    use proptest::array::uniform4;
    prop_oneof![Just(3u64), Just(100)].prop_flat_map(|bound| {
        let pairing = prop_oneof![7 => 0..bound, 1 => Just(u64::MAX)];
        (uniform4(0..bound), uniform4(0..bound), uniform4(uniform4(pairing)))
            .prop_map(|(insert, delete, substitute)| ByLetter { insert, delete, substitute })
    })
}

/// Empty, short, random, one repeated letter, or long runs.
pub fn string(longest: usize) -> impl Strategy<Value = Vec<u8>> {
    let runs = vec((0..4u8, 0..longest / 4), 0..5)
        .prop_map(|runs| runs.into_iter().flat_map(|(letter, len)| vec![letter; len]).collect());
    prop_oneof![1 => vec(0..4u8, 0..3), 5 => vec(0..4u8, 0..longest), 1 => vec(Just(0), 0..longest), 2 => runs]
}

pub fn random(seed: u64, len: usize, letters: u32) -> Vec<u32> {
    let mut rng = rng(seed);
    (0..len).map(|_| rng.random_range(0..letters)).collect()
}

pub fn dna(seed: u64, len: usize) -> Vec<u8> {
    random(seed, len, 4).into_iter().map(|letter| letter as u8).collect()
}

/// A string, and a copy with about a fifth of its letters edited.
pub fn related(len: usize) -> (Vec<u8>, Vec<u8>) {
    let (original, mut rng) = (dna(1, len), rng(2));
    let mutate = |&letter: &u8| match rng.random_range(0..30) {
        0 => vec![],
        1 => vec![letter, rng.random_range(0..4)],
        2..8 => vec![rng.random_range(0..4)],
        _ => vec![letter],
    };
    let copy = original.iter().flat_map(mutate).collect();
    (original, copy)
}

pub fn distance<T: Copy>(a: &[T], b: &[T], costs: &impl Costs<T, Cost = u64>) -> u128 {
    let mut table = vec![vec![0; b.len() + 1]; a.len() + 1];
    for (i, j) in (0..=a.len()).flat_map(|i| (0..=b.len()).map(move |j| (i, j))).skip(1) {
        let mut best = u128::MAX;
        if i > 0 {
            best = table[i - 1][j] + u128::from(costs.delete(a[i - 1]));
        }
        if j > 0 {
            best = best.min(table[i][j - 1] + u128::from(costs.insert(b[j - 1])));
        }
        if i > 0 && j > 0 {
            best = best.min(table[i - 1][j - 1] + u128::from(costs.substitute(a[i - 1], b[j - 1])));
        }
        table[i][j] = best;
    }
    table[a.len()][b.len()]
}

/// Applies the alignment to `a`, checks that it gives `b` at its stated cost, and returns that cost.
pub fn replay<T: Copy + PartialEq + std::fmt::Debug>(
    alignment: &Alignment<u64, impl Memory>,
    (a, b): (&[T], &[T]),
    costs: &impl Costs<T, Cost = u64>,
) -> u128 {
    let (mut rest, mut result, mut cost) = (a.iter().copied(), Vec::new(), 0);
    for edit in alignment.edits() {
        let from = (edit != Edit::Insert).then(|| rest.next().unwrap());
        let to = if edit == Edit::Keep { from } else { (edit != Edit::Delete).then(|| b[result.len()]) };
        assert_eq!(from == to, edit == Edit::Keep);
        result.extend(to);
        cost += match (from, to) {
            (Some(from), Some(to)) => costs.substitute(from, to),
            (Some(from), None) => costs.delete(from),
            (None, to) => costs.insert(to.unwrap()),
        };
    }
    assert_eq!((rest.next(), result.as_slice(), alignment.cost()), (None, b, cost));
    cost.into()
}
