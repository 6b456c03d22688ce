//! Triangulations against their definition in big integers, and their counts.

use std::{cmp::Ordering, collections::BTreeSet};

use aram::{
    Counts, Memory,
    delaunay::{self, Algorithm, Point, Triangulation},
};
use num_bigint::BigInt;
use proptest::prelude::*;

use super::{
    exact::{Exact, area, distinct, exact, in_circle, turn, wrap},
    shapes::{self, Shape},
};
use crate::support::{
    audit::assert_no_uncounted_memory,
    memory::{TestMemory, counting},
    model, seeded,
};

type Mesh = Triangulation<TestMemory>;

fn triangulate(algorithm: Algorithm, points: &[Point], small_words: usize) -> (Mesh, Counts) {
    let memory = counting(small_words, 100);
    let points = memory.array_from(points).unwrap();
    memory.measure(|| delaunay::run(algorithm, &points).unwrap())
}

/// Checks that the triangles tile the hull, use every point, and are Delaunay across every side.
fn assert_delaunay(mesh: &Mesh, points: &[Exact], hull: &[usize]) {
    if hull.len() < 3 {
        return assert!(mesh.is_empty());
    }
    let (mut covered, mut sides) = (BigInt::ZERO, BTreeSet::new());
    for (triangle, corners) in mesh.triangles().enumerate() {
        let [a, b, c] = corners.map(|corner| &points[corner]);
        assert_eq!(turn(a, b, c), Ordering::Greater);
        covered += area(a, b, c);
        for (side, neighbour) in mesh.neighbours(triangle).into_iter().enumerate() {
            let (from, to) = (corners[side], corners[(side + 1) % 3]);
            assert!(sides.insert((from, to)), "two triangles share a directed side");
            let Some(neighbour) = neighbour else {
                assert!(hull.iter().all(|&corner| turn(&points[from], &points[to], &points[corner]).is_ge()));
                continue;
            };
            let across = mesh.corners(neighbour);
            let twin = (0..3).find(|&k| (across[k], across[(k + 1) % 3]) == (to, from)).unwrap();
            assert_eq!(mesh.neighbours(neighbour)[twin], Some(triangle));
            assert!(!in_circle([a, b, c], &points[across[(twin + 2) % 3]]));
        }
    }
    let fan = hull.windows(2).map(|side| area(&points[hull[0]], &points[side[0]], &points[side[1]]));
    assert_eq!(covered, fan.sum());
    assert_eq!(BTreeSet::from_iter(mesh.triangles().flatten()), BTreeSet::from_iter(distinct(points)));
}

/// Returns the mesh from `walk`.
fn assert_right(points: &[Point]) -> Mesh {
    let (exact, mut last) = (exact(points), None);
    let hull = wrap(&exact);
    let (textbook, history, walk) = (Algorithm::Textbook, Algorithm::History, Algorithm::Walk);
    for (algorithm, small_words) in [(textbook, 1), (history, 64), (walk, 1), (walk, 32), (walk, 4096)] {
        assert_delaunay(last.insert(triangulate(algorithm, points, small_words).0), &exact, &hull);
    }
    last.unwrap()
}

#[test]
fn the_tiniest_sets_are_right() {
    shapes::tiniest().for_each(|points| drop(assert_right(&points)));
    assert_right(&[[1.0, -0.0], [1.0, 0.0], [-0.0, 1.0], [0.0, 1.0], [0.0, 0.0], [-0.0, -0.0]]);
}

#[test]
fn every_shape_is_right() {
    shapes::ALL.iter().for_each(|(_, shape)| drop(assert_right(&shape(200))));
}

#[test]
fn fans_that_outgrow_the_history_are_right() {
    for len in 20..120 {
        let points = shapes::half_parabola(len).iter().map(|[x, y]| [x + len as f64, *y]).collect::<Vec<_>>();
        let hull: Vec<_> = (0..len).collect();
        assert_delaunay(&triangulate(Algorithm::History, &points, 64).0, &exact(&points), &hull);
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn no_circumcircle_holds_a_point(points in shapes::degenerate()) {
        let exact = exact(&points);
        for corners in assert_right(&points).triangles() {
            prop_assert!(!exact.iter().any(|point| in_circle(corners.map(|corner| &exact[corner]), point)));
        }
    }
}

fn writes_per_point(algorithm: Algorithm, points: &[Point]) -> f64 {
    triangulate(algorithm, points, 1024).1.writes as f64 / points.len() as f64
}

fn assert_flat_writes(small: usize, large: usize) {
    let shapes: [(_, Shape); 4] = [
        ("uniform", shapes::uniform),
        ("parabola", shapes::parabola),
        ("half parabola", shapes::half_parabola),
        ("lattice", shapes::lattice),
    ];
    for (name, shape) in shapes {
        let [few, many] = [small, large].map(|len| writes_per_point(Algorithm::Walk, &shape(len)));
        assert!(many <= 1.15 * few, "{name}: {few} writes a point, then {many}");
    }
}

#[test]
fn writes_per_point_are_flat() {
    assert_flat_writes(1 << 14, 1 << 16);
}

#[test]
#[ignore = "slow: run in release"]
fn writes_per_point_are_flat_to_half_a_million() {
    assert_flat_writes(1 << 14, 1 << 19);
}

#[test]
fn counts_follow_the_formulas() {
    // The most that the sort writes for a key, at this size.
    let sort = 1.25;
    let points = shapes::uniform(1 << 13);
    assert!(writes_per_point(Algorithm::Walk, &points) < sort + 10.0);
    assert!((45.0..45.5 + sort).contains(&writes_per_point(Algorithm::History, &points)));
    for (name, shape) in shapes::ALL {
        let points = shape(1 << 12);
        let [textbook, history, walk] = [0, 1, 2].map(|k| triangulate(Algorithm::ALL[k], &points, 1024).1);
        assert!(walk.cost(100) <= textbook.cost(100).min(history.cost(100)), "{name}");
        assert!(history.reads < 150 * 12 * points.len() as u64, "{name}: {history:?}");
    }
}

#[test]
fn outliers_cost_little_and_long_walks_give_way_to_the_history() {
    assert!(writes_per_point(Algorithm::Walk, &shapes::with_outliers(1 << 13, 2)) < 20.0);

    // More scales than the order resolves leave it random, and a walk crosses √n triangles.
    let points = shapes::with_outliers(1 << 16, 5);
    let [(walked, walk), (searched, history)] =
        [Algorithm::Walk, Algorithm::History].map(|algorithm| triangulate(algorithm, &points, 1024));
    assert!(walked.triangles().eq(searched.triangles()));
    assert!(walk.cost(100) < 2 * history.cost(100), "{walk:?}, {history:?}");
}

#[test]
fn errors_name_the_point() {
    for (bad, reason) in [([0.0, f64::NAN], "NaN"), ([f64::INFINITY, 0.0], "infinite")] {
        let points = counting(64, 10).array_from(&[[0.0, 0.0], bad]).unwrap();
        for &algorithm in Algorithm::ALL {
            let error = delaunay::run(algorithm, &points).unwrap_err();
            assert_eq!(error.to_string(), format!("point 1 has a coordinate that is {reason}"));
        }
    }
}

#[test]
fn no_memory_goes_uncounted() {
    for &algorithm in Algorithm::ALL {
        assert_no_uncounted_memory(
            model(256, 10),
            1000,
            |memory, len| memory.array_from(&shapes::half_parabola(len)).unwrap(),
            |points| delaunay::run(algorithm, points),
        );
    }
}
