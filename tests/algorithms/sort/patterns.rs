//! Inputs that break careless sorts.

use rand::RngExt;

use crate::support::rng;

pub fn random(n: usize) -> Vec<i64> {
    let mut rng = rng(n as u64);
    (0..n).map(|_| rng.random()).collect()
}

pub fn all(n: usize) -> [(&'static str, Vec<i64>); 9] {
    let by_position = |key: fn(i64, i64) -> i64| (0..n as i64).map(|i| key(i, n as i64)).collect();
    let by_chance = |key: fn(i64) -> i64| random(n).into_iter().map(key).collect();
    [
        ("random", random(n)),
        ("ascending", by_position(|i, _| i)),
        ("descending", by_position(|i, _| -i)),
        ("all equal", by_position(|_, _| 7)),
        ("organ pipe", by_position(|i, n| i.min(n - i))),
        ("sawtooth", by_position(|i, _| i % 32)),
        ("extremes", by_chance(|r| [i64::MIN, -1, 0, i64::MAX][r as usize % 4])),
        ("Zipf", by_chance(|r| 1_000_000 / (1 + r.rem_euclid(1_000_000)))),
        ("mostly zero", by_chance(|r| if r % 10 == 0 { r } else { 0 })),
    ]
}
