//! The Delaunay triangulation against delaunator.

use aram::{
    Memory,
    delaunay::{self, Point},
};
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

use crate::{
    suite::Suite,
    workload::{Check, Peer, Stopwatch, Workload, timed},
};

pub fn add_to(suite: &mut Suite) {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(2016);
    suite.add(&Delaunay((0..200_000).map(|_| [rng.random(), rng.random()]).collect()));
}

struct Delaunay(Vec<Point>);

impl Workload for Delaunay {
    fn name(&self) -> String {
        "delaunay, 200,000 uniform points".to_owned()
    }

    fn ours<M: Memory>(&self, memory: &M, stopwatch: Stopwatch) -> Vec<Check> {
        let points = memory.array_from(&self.0).unwrap();
        check_triangles(timed(stopwatch, || delaunay::auto(&points).unwrap()).triangles())
    }

    fn peers(&self) -> Vec<Peer<'_>> {
        let points: Vec<_> = self.0.iter().map(|&[x, y]| delaunator::Point { x, y }).collect();
        let run = move |stopwatch: Stopwatch| {
            let corners = timed(stopwatch, || delaunator::triangulate(&points)).triangles;
            check_triangles(corners.as_chunks().0.iter().copied())
        };
        vec![Peer { name: "delaunator", run: Box::new(run) }]
    }
}

/// The number of triangles, and a sum that depends on which they are but not on their order.
fn check_triangles(triangles: impl ExactSizeIterator<Item = [usize; 3]>) -> Vec<Check> {
    let count = triangles.len() as u64;
    let products = triangles.map(|corners| corners.iter().map(|&corner| corner as u64 + 1).product());
    vec![Check::Exact(count), Check::Exact(products.fold(0, u64::wrapping_add))]
}
