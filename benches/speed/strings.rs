//! Edit distance and LCS on the human and orangutan mitochondrial genomes, against rapidfuzz.

use aram::{
    Memory,
    edit_distance::{self, Weights},
    lcs,
};
use rapidfuzz::distance::{lcs_seq, levenshtein};

use crate::{
    suite::Suite,
    workload::{Check, Peer, Stopwatch, Workload, data_file, timed},
};

#[derive(Clone, Copy)]
enum Measure {
    EditDistance,
    Lcs,
}

struct Genomes<'a> {
    measure: Measure,
    a: &'a [u8],
    b: &'a [u8],
}

pub fn add_to(suite: &mut Suite) {
    let [Some(a), Some(b)] = &["sequences/MT-human.fa", "sequences/MT-orang.fa"].map(bases) else { return };
    for measure in [Measure::EditDistance, Measure::Lcs] {
        suite.add(&Genomes { measure, a, b });
    }
}

fn bases(path: &str) -> Option<Vec<u8>> {
    Some(data_file(path)?.lines().filter(|line| !line.starts_with('>')).flat_map(str::bytes).collect())
}

impl Workload for Genomes<'_> {
    fn name(&self) -> String {
        match self.measure {
            Measure::EditDistance => "edit-distance/mitochondria".to_owned(),
            Measure::Lcs => "lcs/mitochondria".to_owned(),
        }
    }

    fn ours<M: Memory>(&self, memory: &M, stopwatch: Stopwatch) -> Vec<Check> {
        let [a, b] = [self.a, self.b].map(|bases| memory.array_from(bases).unwrap());
        vec![Check::Exact(timed(stopwatch, || match self.measure {
            Measure::EditDistance => edit_distance::auto(&a, &b, &Weights::UNIT).unwrap(),
            Measure::Lcs => lcs::auto(&a, &b).unwrap() as u64,
        }))]
    }

    fn peers(&self) -> Vec<Peer<'_>> {
        let rapidfuzz = |stopwatch: Stopwatch| {
            let (a, b) = (self.a.iter().copied(), self.b.iter().copied());
            let answer = timed(stopwatch, || match self.measure {
                Measure::EditDistance => levenshtein::distance(a, b),
                Measure::Lcs => lcs_seq::similarity(a, b),
            });
            vec![Check::Exact(answer as u64)]
        };
        vec![Peer { name: "rapidfuzz", run: Box::new(rapidfuzz) }]
    }
}
