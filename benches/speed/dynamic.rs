//! The other dynamic programs against their plain loops, on tables that are laid out to be read in order.

use aram::{
    Memory, diamond,
    gap_alignment::{self, ByLength},
    matrix_chain, optimal_bst,
};
use rand::RngExt;

use crate::{
    race::Race,
    strings::mutated,
    workload::{Check, Peer, Stopwatch, Workload, timed},
};

const MISMATCH: u32 = 3;

pub enum Program {
    Diamond(usize),
    MatrixChain(Vec<u64>),
    OptimalBst(Vec<u64>),
    GapAlignment([Vec<u8>; 2]),
}

pub fn draw(race: &mut Race) {
    race.problem("diamond", 4, |draw, problem| problem.add(&Program::Diamond(draw.size(10..=10_000))));
    for (name, most, program) in [
        ("matrix-chain", 1000, Program::MatrixChain as fn(_) -> _),
        ("optimal-bst", 4000, Program::OptimalBst),
    ] {
        race.problem(name, 5, |draw, problem| {
            problem
                .add(&program((0..draw.size(10..=most)).map(|_| draw.rng.random_range(1..1000)).collect()));
        });
    }
    race.problem("gap-alignment", 4, |draw, problem| {
        let len = draw.size(10..=600);
        problem.add(&Program::GapAlignment(mutated(draw, len, 4, 20)));
    });
}

fn vertex(i: usize, j: usize, above: Option<u64>, left: Option<u64>) -> u64 {
    above.unwrap_or(1).max(left.unwrap_or(1)) + (i ^ j) as u64
}

fn gap(len: usize) -> u32 {
    4 + len.ilog2()
}

impl Workload for Program {
    fn name(&self) -> String {
        match self {
            Self::Diamond(side) => format!("diamond, side {side}"),
            Self::MatrixChain(dimensions) => format!("matrix-chain, {} dimensions", dimensions.len()),
            Self::OptimalBst(hits) => format!("optimal-bst, {} keys", hits.len()),
            Self::GapAlignment([a, _]) => format!("gap-alignment, {} letters", a.len()),
        }
    }

    fn ours<M: Memory>(&self, memory: &M, stopwatch: Stopwatch) -> Vec<Check> {
        vec![Check::Exact(match self {
            Self::Diamond(side) => timed(stopwatch, || diamond::auto(memory, *side, vertex).unwrap()),
            Self::MatrixChain(dimensions) => {
                let dimensions = memory.array_from(dimensions).unwrap();
                timed(stopwatch, || matrix_chain::auto(&dimensions).unwrap().cost())
            }
            Self::OptimalBst(hits) => {
                let (hits, misses) = (memory.array_from(hits).unwrap(), memory.zeroed(0).unwrap());
                timed(stopwatch, || optimal_bst::auto(&hits, &misses).unwrap().cost())
            }
            Self::GapAlignment(strings) => {
                let [a, b] = strings.each_ref().map(|letters| memory.array_from(letters).unwrap());
                timed(stopwatch, || {
                    gap_alignment::auto(&a, &b, &ByLength::new(MISMATCH, gap)).unwrap().cost().into()
                })
            }
        })]
    }

    /// They find the cost alone, where ours also trace the solution back.
    fn peers(&self) -> Vec<Peer<'_>> {
        vec![Peer::new("plain loops", move |stopwatch| {
            vec![Check::Exact(timed(stopwatch, || match self {
                Self::Diamond(side) => diamond_by_rows(*side),
                Self::MatrixChain(dimensions) => chain_cost(dimensions),
                Self::OptimalBst(hits) => knuth(hits),
                Self::GapAlignment([a, b]) => gap_cost(a, b).into(),
            }))]
        })]
    }
}

fn diamond_by_rows(side: usize) -> u64 {
    let mut row = vec![0; side];
    for i in 0..side {
        let mut left = None;
        for (j, value) in row.iter_mut().enumerate() {
            *value = vertex(i, j, (i > 0).then_some(*value), left);
            left = Some(*value);
        }
    }
    row[side - 1]
}

fn chain_cost(dimensions: &[u64]) -> u64 {
    let n = dimensions.len();
    // Each cost is kept on both sides of the diagonal, so that a column is a row too.
    let mut costs = vec![0; n * n];
    for j in 2..n {
        for i in (0..j - 1).rev() {
            let parts = costs[i * n..][i + 1..j].iter().zip(&costs[j * n..][i + 1..j]);
            let outer = dimensions[i] * dimensions[j];
            let least =
                parts.zip(&dimensions[i + 1..j]).map(|((a, b), inner)| a + b + outer * inner).min().unwrap();
            (costs[i * n + j], costs[j * n + i]) = (least, least);
        }
    }
    costs[n - 1]
}

fn knuth(hits: &[u64]) -> u64 {
    let n = hits.len() + 1;
    // The keys `i..j` cost `costs[i * n + j]`. Only the last row of roots is needed.
    let (mut costs, mut roots) = (vec![0; n * n], vec![0; n]);
    for i in (0..n - 1).rev() {
        let mut weight = hits[i];
        (costs[i * n + i + 1], roots[i + 1]) = (weight, i);
        for j in i + 2..n {
            weight += hits[j - 1];
            let splits = (roots[j - 1]..=roots[j]).map(|k| (costs[i * n + k] + costs[(k + 1) * n + j], k));
            let (least, root) = splits.min_by_key(|split| split.0).unwrap();
            (costs[i * n + j], roots[j]) = (least + weight, root);
        }
    }
    costs[n - 1]
}

fn gap_cost(a: &[u8], b: &[u8]) -> u32 {
    let (height, width) = (a.len() + 1, b.len() + 1);
    let gaps: Vec<_> = (1..=height.max(width)).rev().map(gap).collect();
    let after_gap = |costs: &[u32]| {
        costs
            .iter()
            .zip(&gaps[gaps.len() - costs.len()..])
            .fold(u32::MAX, |least, (cost, gap)| least.min(cost + gap))
    };
    let (mut rows, mut columns) = (vec![0; height * width], vec![0; height * width]);
    for (i, j) in (0..height).flat_map(|i| (0..width).map(move |j| (i, j))).skip(1) {
        let mut least = after_gap(&rows[i * width..][..j]).min(after_gap(&columns[j * height..][..i]));
        if i > 0 && j > 0 {
            least =
                least.min(rows[(i - 1) * width + j - 1] + if a[i - 1] == b[j - 1] { 0 } else { MISMATCH });
        }
        (rows[i * width + j], columns[j * height + i]) = (least, least);
    }
    rows[height * width - 1]
}
