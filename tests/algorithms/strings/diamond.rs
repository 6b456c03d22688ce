//! The diamond DAG.

use aram::{
    Error,
    diamond::{self, Algorithm},
};

use crate::support::{
    audit::assert_no_uncounted_memory,
    memory::{TestMemory, counting},
    model,
};

/// It depends on all its arguments, and on their order.
fn mix(i: usize, j: usize, above: Option<u64>, left: Option<u64>) -> u64 {
    [i as u64, j as u64, above.unwrap_or(1), left.unwrap_or(2)]
        .into_iter()
        .fold(0, |hash, word| (hash ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(23))
}

#[test]
fn every_vertex_is_computed_once_from_its_inputs() -> Result<(), Error> {
    for (n, small) in (1..20).flat_map(|n| (1..8).map(move |small| (n, small))) {
        let mut table = vec![vec![0; n]; n];
        for (i, j) in (0..n * n).map(|index| (index / n, index % n)) {
            table[i][j] = mix(i, j, (i > 0).then(|| table[i - 1][j]), (j > 0).then(|| table[i][j - 1]));
        }
        for &algorithm in Algorithm::ALL {
            let mut calls = 0;
            let last = diamond::run(algorithm, &counting(small, 1), n, |i, j, above, left| {
                calls += 1;
                mix(i, j, above, left)
            })?;
            assert_eq!((last, calls), (table[n - 1][n - 1], n * n));
        }
    }
    Ok(())
}

#[test]
fn q_is_within_a_constant_of_the_lower_bound() {
    for (small, omega) in [(1, 1), (4, 1000), (16, 10), (50, 100)] {
        for n in [2 * small, 2 * small + 1, 4 * small - 1, 6 * small - 1, 11 * small, 20 * small] {
            let memory = counting(small, omega);
            let (_, counts) = memory.measure(|| diamond::tiled(&memory, n, mix).unwrap());
            let moved = ((n.div_ceil(small) - 1) * n) as u64;
            assert_eq!((counts.reads, counts.writes), (moved, moved));
            let ratio = counts.cost(omega) as f64 / diamond::lower_bound(n, model(small, omega));
            let constant = if n % (2 * small) == 0 { 4.0 } else { 12.0 };
            assert!((1.0..constant * (1.0 + 1.0 / omega as f64)).contains(&ratio), "{ratio} at n = {n}");
        }
    }
    let memory = counting(1, 1);
    let (_, counts) = memory.measure(|| diamond::textbook(&memory, 30, mix).unwrap());
    assert_eq!((counts.reads, counts.writes), (870, 900));
}

#[test]
fn an_empty_dag_and_too_wide_a_value_are_errors() {
    for &algorithm in Algorithm::ALL {
        assert!(matches!(diamond::run(algorithm, &counting(4, 1), 0, mix), Err(Error::InvalidInput { .. })));
    }
    let wide = |_, _, _, _| [7u64; 3];
    assert!(matches!(
        diamond::tiled(&counting(2, 1), 5, wide),
        Err(Error::SmallMemoryTooSmall { least: 3, .. })
    ));
    assert_eq!(diamond::auto(&counting(2, 1), 5, wide).unwrap(), [7; 3]);
}

#[test]
fn no_memory_goes_uncounted() {
    for &algorithm in Algorithm::ALL {
        let prepare = |memory: &TestMemory, n| (memory.clone(), n);
        assert_no_uncounted_memory(model(16, 10), 100, prepare, |(memory, n)| {
            diamond::run(algorithm, memory, *n, mix)
        });
    }
}
