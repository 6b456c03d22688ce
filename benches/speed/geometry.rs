//! The Delaunay triangulation against delaunator, and the hull against Andrew's chain.

use std::f64::consts::TAU;

use aram::{
    Memory,
    delaunay::{self, Point},
    hull,
};
use rand::RngExt;

use crate::{
    draw::Draw,
    race::Race,
    suite::Suite,
    workload::{Check, Peer, Stopwatch, Workload, digest, timed},
};

pub fn draw(race: &mut Race) {
    race.problem("delaunay", 6, |draw, problem| {
        let (len, shape) = (draw.size(10..=1_000_000), draw.pick(&["square", "disc", "clusters"]));
        problem.add(&Delaunay(shape, points(draw, shape, len)));
    });
    race.problem("hull", 6, |draw, problem| {
        let (len, shape) = (draw.size(10..=10_000_000), draw.pick(&["square", "disc", "clusters", "ring"]));
        problem.add(&Hull(shape, points(draw, shape, len)));
    });
}

pub fn add_to(suite: &mut Suite) {
    suite.add(&Delaunay("square", points(&mut Draw::fixed(), "square", 200_000)));
}

pub fn points(Draw { rng, .. }: &mut Draw, shape: &str, len: usize) -> Vec<Point> {
    let centres: [Point; 10] = rng.random();
    let point = |index: usize| {
        let [a, b]: Point = rng.random();
        let ([x, y], radius) = match shape {
            "square" => return [a, b],
            "disc" => ([0.0; 2], a.sqrt()),
            "ring" => ([0.0; 2], 1.0 - a / 100.0),
            _ => (centres[index % centres.len()], 0.02 * (-(1.0 - a).ln()).sqrt()),
        };
        [x + radius * (TAU * b).cos(), y + radius * (TAU * b).sin()]
    };
    (0..len).map(point).collect()
}

pub struct Delaunay(pub &'static str, pub Vec<Point>);

impl Workload for Delaunay {
    fn name(&self) -> String {
        format!("delaunay, {} points, {}", self.1.len(), self.0)
    }

    fn ours<M: Memory>(&self, memory: &M, stopwatch: Stopwatch) -> Vec<Check> {
        let points = memory.array_from(&self.1).unwrap();
        check_triangles(timed(stopwatch, || delaunay::auto(&points).unwrap()).triangles())
    }

    fn peers(&self) -> Vec<Peer<'_>> {
        let points: Vec<_> = self.1.iter().map(|&[x, y]| delaunator::Point { x, y }).collect();
        vec![Peer::new("delaunator", move |stopwatch| {
            let corners = timed(stopwatch, || delaunator::triangulate(&points)).triangles;
            check_triangles(corners.as_chunks().0.iter().copied())
        })]
    }
}

/// The number of triangles, and a sum that depends on which they are but not on their order.
fn check_triangles(triangles: impl ExactSizeIterator<Item = [usize; 3]>) -> Vec<Check> {
    let count = triangles.len() as u64;
    let products = triangles.map(|corners| corners.iter().map(|&corner| corner as u64 + 1).product());
    vec![Check::Exact(count), Check::Exact(products.fold(0, u64::wrapping_add))]
}

pub struct Hull(pub &'static str, pub Vec<Point>);

impl Workload for Hull {
    fn name(&self) -> String {
        format!("hull, {} points, {}", self.1.len(), self.0)
    }

    fn ours<M: Memory>(&self, memory: &M, stopwatch: Stopwatch) -> Vec<Check> {
        let points = memory.array_from(&self.1).unwrap();
        let hull = timed(stopwatch, || hull::auto(&points).unwrap());
        vec![digest(hull.corners().map(|corner| self.1[corner][0].to_bits()))]
    }

    fn peers(&self) -> Vec<Peer<'_>> {
        vec![Peer::new("Akl–Toussaint and Andrew", |stopwatch| {
            let corners = timed(stopwatch, || monotone_chain(outside_octagon(&self.1)));
            vec![digest(corners.iter().map(|corner| corner[0].to_bits()))]
        })]
    }
}

fn turns_left(points: [Point; 3]) -> bool {
    let [a, b, c] = points.map(|[x, y]| robust::Coord { x, y });
    robust::orient2d(a, b, c) > 0.0
}

/// The points that are not strictly inside the extremes in eight directions.
fn outside_octagon(points: &[Point]) -> Vec<Point> {
    let mut extremes = [(f64::NEG_INFINITY, points[0]); 8];
    for &[x, y] in points {
        for (extreme, reach) in extremes.iter_mut().zip([x, x + y, y, y - x, -x, -x - y, -y, x - y]) {
            if reach > extreme.0 {
                *extreme = (reach, [x, y]);
            }
        }
    }
    let sides: Vec<_> =
        (0..8).map(|i| (extremes[i].1, extremes[(i + 1) % 8].1)).filter(|(a, b)| a != b).collect();
    points.iter().copied().filter(|&point| !sides.iter().all(|&(a, b)| turns_left([a, b, point]))).collect()
}

fn monotone_chain(mut points: Vec<Point>) -> Vec<Point> {
    points.sort_unstable_by(|a, b| a.partial_cmp(b).unwrap());
    let mut hull = Vec::new();
    for _half in 0..2 {
        let start = hull.len();
        for &point in &points {
            while matches!(hull[start..], [.., a, b] if !turns_left([a, b, point])) {
                hull.pop();
            }
            hull.push(point);
        }
        hull.pop();
        points.reverse();
    }
    hull
}
