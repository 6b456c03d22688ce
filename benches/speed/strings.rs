//! Edit distance and LCS against rapidfuzz, and weighted distances and alignments against the plain table.

use std::hint::black_box;

use aram::{
    Memory,
    edit_distance::{self, Weights},
    lcs,
};
use rand::RngExt;
use rapidfuzz::distance::{lcs_seq, levenshtein};

use crate::{
    draw::Draw,
    race::Race,
    suite::Suite,
    workload::{Check, Peer, Stopwatch, Workload, data_file, timed},
};

/// Where rapidfuzz's band starts to double from, when it is given a hint.
const FIRST_HINT: usize = 32;
/// What a gap of one letter and a substitution cost in the weighted distance.
const GAP: u32 = 2;
const MISMATCH: u32 = 3;

#[derive(Clone, Copy)]
pub enum Measure {
    EditDistance,
    Lcs,
    Weighted,
    Alignment,
}

pub struct Pair {
    pub name: String,
    pub measure: Measure,
    pub strings: [Vec<u8>; 2],
}

pub fn draw(race: &mut Race) {
    for (name, measure, longest) in [
        ("edit-distance", Measure::EditDistance, 150_000),
        ("lcs", Measure::Lcs, 100_000),
        ("weighted-distance", Measure::Weighted, 10_000),
        ("alignment", Measure::Alignment, 10_000),
    ] {
        race.problem(name, 6, |draw, problem| {
            let (len, letters, percent) =
                (draw.size(10..=longest), draw.pick(&[4, 26]), draw.pick(&[1, 20, 100]));
            let name = format!("{name}, {len} of {letters} letters, {percent}% changed");
            problem.add(&Pair { name, measure, strings: mutated(draw, len, letters, percent) });
        });
    }
}

pub fn add_to(suite: &mut Suite) {
    if let [Some(a), Some(b)] = ["sequences/MT-human.fa", "sequences/MT-orang.fa"].map(bases) {
        for (name, measure) in [("edit-distance", Measure::EditDistance), ("lcs", Measure::Lcs)] {
            suite.add(&Pair {
                name: format!("{name}/mitochondria"),
                measure,
                strings: [a.clone(), b.clone()],
            });
        }
    }
    let (name, strings) =
        ("edit-distance/200,000 letters 1% apart".into(), mutated(&mut Draw::fixed(), 200_000, 4, 1));
    suite.add(&Pair { name, measure: Measure::EditDistance, strings });
}

/// Random letters, and a copy in which this many letters in 100 are dropped, doubled or drawn again.
pub fn mutated(Draw { rng, .. }: &mut Draw, len: usize, letters: u8, percent: u32) -> [Vec<u8>; 2] {
    let original: Vec<_> = (0..len).map(|_| rng.random_range(0..letters)).collect();
    let mut copy = Vec::new();
    for &letter in &original {
        match rng.random_ratio(percent, 100).then(|| rng.random_range(0..5)) {
            None => copy.push(letter),
            Some(0) => {}
            Some(1) => copy.extend([letter; 2]),
            Some(_) => copy.push(rng.random_range(0..letters)),
        }
    }
    [original, copy]
}

fn bases(path: &str) -> Option<Vec<u8>> {
    Some(data_file(path)?.lines().filter(|line| !line.starts_with('>')).flat_map(str::bytes).collect())
}

impl Workload for Pair {
    fn name(&self) -> String {
        self.name.clone()
    }

    fn ours<M: Memory>(&self, memory: &M, stopwatch: Stopwatch) -> Vec<Check> {
        let strings = self.strings.each_ref().map(|letters| memory.array_from(letters).unwrap());
        let (weights, [a, b]) = (Weights::new(GAP, GAP, MISMATCH), black_box(&strings));
        vec![Check::Exact(timed(stopwatch, || match self.measure {
            Measure::EditDistance => edit_distance::auto(a, b, &Weights::UNIT).unwrap(),
            Measure::Lcs => lcs::auto(a, b).unwrap() as u64,
            Measure::Weighted => edit_distance::auto(a, b, &weights).unwrap().into(),
            Measure::Alignment => edit_distance::align(a, b, &weights).unwrap().cost().into(),
        }))]
    }

    fn peers(&self) -> Vec<Peer<'_>> {
        let peer = |name, compare: fn(&[u8], &[u8]) -> usize| {
            Peer::new(name, move |stopwatch| {
                let [a, b] = black_box(&self.strings);
                vec![Check::Exact(timed(stopwatch, || compare(a, b)) as u64)]
            })
        };
        vec![match self.measure {
            Measure::EditDistance => peer("rapidfuzz", |a, b| {
                let hint = levenshtein::Args::default().score_hint(FIRST_HINT);
                levenshtein::distance_with_args(a.iter().copied(), b.iter().copied(), &hint)
            }),
            Measure::Lcs => {
                peer("rapidfuzz", |a, b| lcs_seq::similarity(a.iter().copied(), b.iter().copied()))
            }
            Measure::Weighted => peer("one row of the table", |a, b| weighted(a, b, |_| {})),
            Measure::Alignment => peer("a table of moves", align),
        }]
    }
}

/// The weighted distance. `note` is told of each node whether the diagonal, and whether the step down, is best.
fn weighted(a: &[u8], b: &[u8], mut note: impl FnMut([bool; 2])) -> usize {
    let mut row: Vec<u32> = (0..=b.len() as u32).map(|j| j * GAP).collect();
    for &letter in a {
        let (mut corner, mut left) = (row[0], row[0] + GAP);
        row[0] = left;
        for (above, &other) in row[1..].iter_mut().zip(b) {
            let (diagonal, down) = (corner + if letter == other { 0 } else { MISMATCH }, *above + GAP);
            left = diagonal.min(down).min(left + GAP);
            note([left == diagonal, left == down]);
            corner = std::mem::replace(above, left);
        }
    }
    row[b.len()] as usize
}

fn align(a: &[u8], b: &[u8]) -> usize {
    let mut moves = vec![0; a.len() * b.len()];
    let mut places = moves.iter_mut();
    let cost =
        weighted(a, b, |[diagonal, down]| *places.next().unwrap() = u8::from(diagonal) << 1 | u8::from(down));
    let (mut i, mut j, mut path) = (a.len(), b.len(), Vec::with_capacity(a.len() + b.len()));
    while i > 0 && j > 0 {
        let step = moves[(i - 1) * b.len() + j - 1];
        path.push(step);
        (i, j) = (i - usize::from(step != 0), j - usize::from(step != 1));
    }
    black_box(path);
    cost
}
