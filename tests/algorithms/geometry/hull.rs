//! Hulls against gift wrapping in big integers, and their counts.

use aram::{
    Counts, Error, Memory,
    hull::{self, Algorithm, Point},
};
use proptest::prelude::*;

use super::{
    exact::{exact, wrap},
    shapes,
};
use crate::support::{audit::assert_no_uncounted_memory, memory::counting, model, seeded};

fn corners(algorithm: Algorithm, points: &[Point], small_words: usize) -> (Vec<usize>, Counts) {
    let memory = counting(small_words, 100);
    let points = memory.array_from(points).unwrap();
    let (hull, counts) = memory.measure(|| hull::run(algorithm, &points).unwrap());
    (hull.corners().collect(), counts)
}

fn assert_right(points: &[Point]) {
    let expected = wrap(&exact(points));
    for &algorithm in Algorithm::ALL {
        for small_words in [48, 4096] {
            assert_eq!(
                corners(algorithm, points, small_words).0,
                expected,
                "{algorithm:?}, M = {small_words}"
            );
        }
    }
}

#[test]
fn the_tiniest_sets_are_right() {
    shapes::tiniest().for_each(|points| assert_right(&points));
    assert_right(&[[1.0, -0.0], [1.0, 0.0], [1.0, 0.0]]);
}

#[test]
fn every_shape_is_right() {
    shapes::ALL.iter().for_each(|(_, shape)| assert_right(&shape(300)));
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn degenerate_sets_are_right(points in shapes::degenerate()) {
        assert_right(&points);
    }
}

#[test]
fn the_area_is_that_of_the_polygon() {
    let memory = counting(1, 10);
    let area = |points: &[Point]| {
        let points = memory.array_from(points).unwrap();
        hull::auto(&points).unwrap().area(&points)
    };
    assert_eq!(area(&shapes::lattice(100)), 81.0);
    assert_eq!([area(&[]), area(&[[1.0, 2.0]]), area(&[[1.0, 2.0], [3.0, 4.0]])], [0.0; 3]);
    assert_eq!(area(&[[-1e300, 1e300], [1e300, 1e299], [0.0, -1e300]]), f64::INFINITY);
}

#[test]
fn a_small_hull_costs_one_pass_and_its_corners() {
    let (corners, counts) = corners(Algorithm::Filtered, &shapes::uniform(1 << 15), 1024);
    assert_eq!((counts.reads, counts.writes), (2 << 15, corners.len() as u64));
    let (corners, counts) = self::corners(Algorithm::Filtered, &shapes::half_parabola(127), 1024);
    assert_eq!((corners.len(), counts.writes), (127, 127));
}

#[test]
fn a_hull_that_does_not_fit_still_filters() {
    let (corners, counts) = corners(Algorithm::Filtered, &shapes::disc(1 << 15), 192);
    assert!(corners.len() > 64 && counts.writes < 1 << 12, "{} corners, {counts:?}", corners.len());
}

#[test]
fn keys_that_fit_are_not_written() {
    for algorithm in [Algorithm::Graham, Algorithm::Filtered] {
        let (corners, counts) = corners(algorithm, &shapes::parabola(600), 1024);
        assert_eq!((corners.len(), counts.writes), (600, 600), "{algorithm:?}");
    }
}

#[test]
fn graham_costs_a_sort_and_a_scan() {
    let len = 1 << 13;
    // The most that the sort is documented to cost at this size.
    let (sort_reads, sort_writes) = (len as u64 * 9 / 4, len as u64 * 5 / 4);
    for (name, shape) in shapes::ALL {
        let [graham, filtered] =
            [Algorithm::Graham, Algorithm::Filtered].map(|it| corners(it, &shape(len), 1024).1);
        assert!(graham.writes <= sort_writes + 2 * len as u64, "{name}: {graham:?}");
        assert!(filtered.cost(100) <= graham.cost(100), "{name}: {filtered:?}, {graham:?}");
    }
    let graham = corners(Algorithm::Graham, &shapes::uniform(len), 1024).1;
    assert!(graham.reads <= sort_reads + 19 * len as u64, "{graham:?}");
}

#[test]
fn errors_name_their_cause() {
    let memory = counting(48, 10);
    for (bad, reason) in [([f64::NAN, 0.0], "NaN"), ([0.0, f64::NEG_INFINITY], "infinite")] {
        let points = memory.array_from(&[[0.0, 0.0], [1.0, 0.0], bad]).unwrap();
        for &algorithm in Algorithm::ALL {
            let error = hull::run(algorithm, &points).unwrap_err();
            assert_eq!(error.to_string(), format!("point 2 has a coordinate that is {reason}"));
        }
    }
    let points = counting(47, 10).array_from(&shapes::lattice(9)).unwrap();
    assert!(matches!(hull::filtered(&points), Err(Error::SmallMemoryTooSmall { least: 48, .. })));
    assert_eq!(hull::auto(&points).unwrap().len(), 4);
}

#[test]
fn no_memory_goes_uncounted() {
    for &algorithm in Algorithm::ALL {
        assert_no_uncounted_memory(
            model(256, 10),
            2000,
            |memory, len| memory.array_from(&shapes::circle(len)).unwrap(),
            |points| hull::run(algorithm, points),
        );
    }
}
