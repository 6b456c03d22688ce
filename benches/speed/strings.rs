//! Edit distance and LCS on genomes, on long similar strings and on short ones, against rapidfuzz.

use std::hint::black_box;

use aram::{
    Memory,
    edit_distance::{self, Weights},
    lcs,
};
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};
use rapidfuzz::distance::{lcs_seq, levenshtein};

use crate::{
    suite::Suite,
    workload::{Check, Peer, Stopwatch, Workload, data_file, timed},
};

/// Where rapidfuzz's band starts to double from, when it is given a hint.
const FIRST_HINT: usize = 32;

#[derive(Clone, Copy)]
enum Measure {
    EditDistance,
    Lcs,
}

struct Pair<'a> {
    name: &'static str,
    measure: Measure,
    strings: &'a [Vec<u8>; 2],
    /// Short strings are compared many times over, to be long enough to time.
    repeats: usize,
}

pub fn add_to(suite: &mut Suite) {
    let mut add =
        |name, measure, strings: &[Vec<u8>; 2], repeats| suite.add(&Pair { name, measure, strings, repeats });
    if let [Some(a), Some(b)] = ["sequences/MT-human.fa", "sequences/MT-orang.fa"].map(bases) {
        let genomes = [a, b];
        add("mitochondria", Measure::EditDistance, &genomes, 1);
        add("mitochondria", Measure::Lcs, &genomes, 1);
    }
    if let [Some(a), Some(b)] = ["sequences/mpox-NC_063383.fasta", "sequences/mpox-DQ011155.fasta"].map(bases)
    {
        add("mpox", Measure::EditDistance, &[a, b], 1);
    }
    add("200,000 letters 1% apart", Measure::EditDistance, &mutated(200_000, 1), 1);
    add("60 letters", Measure::EditDistance, &mutated(60, 20), 10_000);
    add("60 letters", Measure::Lcs, &mutated(60, 20), 10_000);
}

/// Random DNA, and a copy in which this many letters in 100 are dropped, doubled or changed.
fn mutated(len: usize, percent: u32) -> [Vec<u8>; 2] {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(len as u64);
    let original: Vec<_> = (0..len).map(|_| rng.random_range(0..4u8)).collect();
    let mut copy = Vec::new();
    for &letter in &original {
        match rng.random_ratio(percent, 100).then(|| rng.random_range(0..5)) {
            None => copy.push(letter),
            Some(0) => {}
            Some(4) => copy.extend([letter; 2]),
            Some(change) => copy.push(letter ^ change),
        }
    }
    [original, copy]
}

fn bases(path: &str) -> Option<Vec<u8>> {
    Some(data_file(path)?.lines().filter(|line| !line.starts_with('>')).flat_map(str::bytes).collect())
}

impl Pair<'_> {
    fn time(&self, stopwatch: Stopwatch, compare: impl Fn() -> usize) -> Vec<Check> {
        vec![Check::Exact(timed(stopwatch, || (0..self.repeats).map(|_| compare() as u64).sum()))]
    }
}

impl Workload for Pair<'_> {
    fn name(&self) -> String {
        match self.measure {
            Measure::EditDistance => format!("edit-distance/{}", self.name),
            Measure::Lcs => format!("lcs/{}", self.name),
        }
    }

    fn ours<M: Memory>(&self, memory: &M, stopwatch: Stopwatch) -> Vec<Check> {
        let strings = self.strings.each_ref().map(|letters| memory.array_from(letters).unwrap());
        self.time(stopwatch, || match (self.measure, black_box(&strings)) {
            (Measure::EditDistance, [a, b]) => edit_distance::auto(a, b, &Weights::UNIT).unwrap() as usize,
            (Measure::Lcs, [a, b]) => lcs::auto(a, b).unwrap(),
        })
    }

    fn peers(&self) -> Vec<Peer<'_>> {
        let rapidfuzz = move |stopwatch: Stopwatch| {
            self.time(stopwatch, || {
                let [a, b] = black_box(self.strings).each_ref().map(|letters| letters.iter().copied());
                match self.measure {
                    Measure::EditDistance => levenshtein::distance_with_args(
                        a,
                        b,
                        &levenshtein::Args::default().score_hint(FIRST_HINT),
                    ),
                    Measure::Lcs => lcs_seq::similarity(a, b),
                }
            })
        };
        vec![Peer { name: "rapidfuzz", run: Box::new(rapidfuzz) }]
    }
}
