//! Sets of points, from easy to hostile.

use std::f64::consts::TAU;

use aram::hull::Point;
use proptest::{collection::vec, prelude::*, sample::select};
use rand::RngExt;

use crate::support::rng;

pub type Shape = fn(usize) -> Vec<Point>;

pub fn uniform(len: usize) -> Vec<Point> {
    let mut rng = rng(len as u64);
    (0..len).map(|_| [rng.random(), rng.random()]).collect()
}

pub fn disc(len: usize) -> Vec<Point> {
    uniform(len).iter().map(|[r, t]| [r.sqrt() * (TAU * t).cos(), r.sqrt() * (TAU * t).sin()]).collect()
}

pub fn circle(len: usize) -> Vec<Point> {
    (0..len).map(|k| TAU * k as f64 / len as f64).map(|angle| [angle.cos(), angle.sin()]).collect()
}

/// Both arms: the triangulation is a ladder, and mirrored pairs share a circle.
pub fn parabola(len: usize) -> Vec<Point> {
    (0..len).map(|k| k as f64 - (len / 2) as f64).map(|x| [x, x * x]).collect()
}

/// One arm: the triangulation is a fan, which each new leftmost point rebuilds.
pub fn half_parabola(len: usize) -> Vec<Point> {
    (0..len).map(|k| k as f64).map(|x| [x, x * x]).collect()
}

pub fn lattice(len: usize) -> Vec<Point> {
    (0..len).map(|k| [(k % len.isqrt()) as f64, (k / len.isqrt()) as f64]).collect()
}

pub fn two_lines(len: usize) -> Vec<Point> {
    (0..len).map(|k| if k % 2 == 0 { [k as f64, 0.0] } else { [0.0, k as f64] }).collect()
}

/// Uniform points, and outliers at `scales` ever greater distances.
pub fn with_outliers(len: usize, scales: i32) -> Vec<Point> {
    uniform(len).into_iter().chain((1..=scales).map(|scale| [1e9f64.powi(scale); 2])).collect()
}

pub const ALL: &[(&str, Shape)] = &[
    ("uniform", uniform),
    ("disc", disc),
    ("circle", circle),
    ("parabola", parabola),
    ("half parabola", half_parabola),
    ("lattice", lattice),
    ("two lines", two_lines),
    ("outlier", |len| with_outliers(len, 1)),
    ("repeats", |len| lattice(len / 8).repeat(8)),
];

/// Every subset of a three-by-three lattice.
pub fn tiniest() -> impl Iterator<Item = Vec<Point>> {
    (0..1 << 9).map(|subset| (0..9).filter(|k| subset >> k & 1 == 1).map(|k| lattice(9)[k]).collect())
}

/// Small sets full of ties, near ties, repeats and extreme magnitudes.
pub fn degenerate() -> impl Strategy<Value = Vec<Point>> {
    let on_lattice = || [-3..=3, -3..=3].prop_map(|point: [i32; 2]| point.map(f64::from));
    let whole = || (-65..=65).map(f64::from);
    let on_circle =
        whole().flat_map(|x| whole().map(move |y| [x, y])).filter(|[x, y]| x * x + y * y == 4225.0);
    let rounded_circle = (0..60usize).prop_map(|k| circle(60)[k]);
    let near_line = (0..40, -1..=1i64).prop_map(|(k, ulps)| {
        let x = 0.5 + 0.1 * f64::from(k);
        [x, f64::from_bits((x / 3.0).to_bits().wrapping_add_signed(ulps))]
    });
    let on_line = (-9..9).prop_map(|k: i32| [f64::from(k), f64::from(-2 * k)]);
    let magnitudes = [0.0, 5e-324, 1e-300, 1e-160, 1e-80, 1e-50, 1.0, 1e70, 1e80, 1e160, f64::MAX];
    let extreme = || select(magnitudes.iter().flat_map(|&value| [value, -value]).collect::<Vec<_>>());
    let scaled = (vec(on_lattice(), 0..30), select(vec![5e-324, 1e-200, 1e-90, 1e-50, 3e69, 1e90, 5e307]))
        .prop_map(|(points, scale)| points.iter().map(|point| point.map(|value| value * scale)).collect());
    prop_oneof![
        vec(on_lattice(), 0..50),
        vec(select(on_circle.chain([[0.0, 0.0]]).collect::<Vec<_>>()), 0..40),
        vec(rounded_circle, 0..40),
        vec(near_line, 0..40),
        vec(prop_oneof![20 => on_line, 1 => on_lattice()], 0..30),
        vec([extreme(), extreme()], 0..14),
        scaled,
    ]
}
