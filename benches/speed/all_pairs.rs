//! All pairs on a complete graph, against Floyd–Warshall's loops on a flat matrix.

use aram::{Memory, apsp, graph::Weight, matrix::Matrix};
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

use crate::{
    suite::Suite,
    workload::{Check, Peer, Stopwatch, Workload, timed},
};

const VERTICES: usize = 1024;

/// The type of the weights decides how well the compiler vectorises the peer.
struct Complete<W>(Vec<W>);

pub fn add_to(suite: &mut Suite) {
    suite.add(&Complete::<u32>::new());
    suite.add(&Complete::<u64>::new());
    suite.add(&Complete::<f64>::new());
}

impl<W: Weight + From<u16>> Complete<W> {
    fn new() -> Self {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
        let weight = |at: usize| if at.is_multiple_of(VERTICES + 1) { 0 } else { rng.random_range(1..=1000) };
        Self((0..VERTICES * VERTICES).map(weight).map(W::from).collect())
    }
}

/// Weighs each distance by its place in the matrix.
fn digest<W: Weight>(distance: impl Fn(usize) -> W) -> Vec<Check> {
    vec![Check::Exact((0..VERTICES * VERTICES).map(|at| at as u64 * distance(at).to_u64().unwrap()).sum())]
}

impl<W: Weight> Workload for Complete<W> {
    fn name(&self) -> String {
        format!("apsp/{VERTICES}-{}", std::any::type_name::<W>())
    }

    fn ours<M: Memory>(&self, memory: &M, stopwatch: Stopwatch) -> Vec<Check> {
        let weights = Matrix::from_array(memory.array_from(&self.0).unwrap(), VERTICES, VERTICES).unwrap();
        let distances = timed(stopwatch, || apsp::auto(&weights).unwrap());
        digest(|at| distances.get(at / VERTICES, at % VERTICES).unwrap())
    }

    fn peers(&self) -> Vec<Peer<'_>> {
        let textbook = |stopwatch: Stopwatch| {
            let mut distances = self.0.clone();
            timed(stopwatch, || floyd_warshall(&mut distances));
            digest(|at| distances[at])
        };
        vec![Peer { name: "textbook loop", run: Box::new(textbook) }]
    }
}

/// With the pivot's row copied out, the inner loop has no bounds check or branch, and vectorises.
fn floyd_warshall<W: Weight>(distances: &mut [W]) {
    for pivot in 0..VERTICES {
        let onward = distances[pivot * VERTICES..][..VERTICES].to_vec();
        for row in distances.chunks_exact_mut(VERTICES) {
            let to_pivot = row[pivot];
            for (distance, &rest) in row.iter_mut().zip(&onward) {
                *distance = if to_pivot + rest < *distance { to_pivot + rest } else { *distance };
            }
        }
    }
}
