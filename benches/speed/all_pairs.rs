//! All pairs on a complete graph, against Floyd–Warshall's loops in vector instructions.

use aram::{Memory, apsp, graph::Weight, matrix::Matrix};
use rand::RngExt;

use crate::{
    draw::Draw,
    race::Race,
    suite::Suite,
    workload::{Check, Peer, Stopwatch, Workload, digest, timed, vectorised},
};

/// The peer applies so many pivots to a row while it is in the nearest cache.
const PIVOTS_AT_ONCE: usize = 16;

pub struct Complete<W> {
    vertices: usize,
    weights: Vec<W>,
}

pub fn draw(race: &mut Race) {
    race.problem("apsp", 6, |draw, problem| {
        let vertices = draw.size(10..=1500);
        match draw.pick(&["u32", "u64", "f64"]) {
            "u32" => problem.add(&Complete::<u32>::new(draw, vertices)),
            "u64" => problem.add(&Complete::<u64>::new(draw, vertices)),
            _ => problem.add(&Complete::<f64>::new(draw, vertices)),
        }
    });
}

pub fn add_to(suite: &mut Suite) {
    suite.add(&Complete::<u64>::new(&mut Draw::fixed(), 1024));
}

impl<W: Weight + From<u16>> Complete<W> {
    pub fn new(Draw { rng, .. }: &mut Draw, vertices: usize) -> Self {
        let weight = |at: usize| if at.is_multiple_of(vertices + 1) { 0 } else { rng.random_range(1..=1000) };
        Self { vertices, weights: (0..vertices * vertices).map(weight).map(W::from).collect() }
    }
}

impl<W: Weight> Workload for Complete<W> {
    fn name(&self) -> String {
        format!("apsp, {} vertices, {}", self.vertices, std::any::type_name::<W>())
    }

    fn ours<M: Memory>(&self, memory: &M, stopwatch: Stopwatch) -> Vec<Check> {
        let n = self.vertices;
        let weights = Matrix::from_array(memory.array_from(&self.weights).unwrap(), n, n).unwrap();
        let distances = timed(stopwatch, || apsp::auto(&weights).unwrap());
        vec![digest((0..n * n).map(|at| distances.get(at / n, at % n).unwrap().to_u64().unwrap()))]
    }

    fn peers(&self) -> Vec<Peer<'_>> {
        vec![Peer::new("blocked loops in AVX2", |stopwatch| {
            let mut distances = self.weights.clone();
            timed(stopwatch, || {
                vectorised(
                    #[inline(always)]
                    || floyd_warshall(&mut distances, self.vertices),
                )
            });
            vec![digest(distances.iter().map(|distance| distance.to_u64().unwrap()))]
        })]
    }
}

/// Finishes the rows of a block of pivots among themselves, and then applies them to every row.
#[inline(always)]
fn floyd_warshall<W: Weight>(distances: &mut [W], n: usize) {
    for first in (0..n).step_by(PIVOTS_AT_ONCE) {
        let mut block = distances[first * n..n.min(first + PIVOTS_AT_ONCE) * n].to_vec();
        let mut onward = block[..n].to_vec();
        for pivot in 0..block.len() / n {
            onward.copy_from_slice(&block[pivot * n..][..n]);
            for row in block.chunks_exact_mut(n) {
                relax(row, first + pivot, &onward);
            }
        }
        for row in distances.chunks_exact_mut(n) {
            for (pivot, onward) in (first..).zip(block.chunks_exact(n)) {
                relax(row, pivot, onward);
            }
        }
    }
}

#[inline(always)]
fn relax<W: Weight>(row: &mut [W], pivot: usize, onward: &[W]) {
    let to_pivot = row[pivot];
    for (distance, &rest) in row.iter_mut().zip(onward) {
        *distance = if to_pivot + rest < *distance { to_pivot + rest } else { *distance };
    }
}
