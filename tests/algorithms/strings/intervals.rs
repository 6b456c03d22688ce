//! Matrix chains and optimal search trees.

use std::{collections::HashSet, ops::Range};

use aram::{
    Error, Memory,
    matrix_chain::{self, Algorithm},
    optimal_bst::{self, Tree},
};
use proptest::{collection::vec, prelude::*};

use super::oracle::random;
use crate::support::{
    audit::assert_no_uncounted_memory,
    memory::{TestMemory, counting},
    model, seeded,
};

/// The least total of `join` over the binary trees on `leaves` leaves, by increasing length.
fn least_cost(leaves: usize, join: impl Fn(usize, usize, usize) -> u64) -> u64 {
    let mut table = vec![vec![0; leaves + 1]; leaves + 1];
    for (i, j) in (2..=leaves).flat_map(|len| (0..=leaves - len).map(move |i| (i, i + len))) {
        table[i][j] = (i + 1..j).map(|k| table[i][k] + table[k][j] + join(i, k, j)).min().unwrap();
    }
    table[0][leaves]
}

/// Checks that the subtree at `root` holds `keys` in order, and returns the cost of its searches.
fn walk(
    tree: &Tree<u64, impl Memory>,
    root: Option<usize>,
    keys: Range<usize>,
    depth: u64,
    weights: &[(u64, u64)],
) -> u64 {
    let Some(key) = root else {
        assert!(keys.is_empty());
        return depth * weights[keys.start].1;
    };
    assert!(keys.contains(&key));
    (depth + 1) * weights[key].0
        + walk(tree, tree.left(key), keys.start..key, depth + 1, weights)
        + walk(tree, tree.right(key), key + 1..keys.end, depth + 1, weights)
}

fn numbers(len: usize) -> Vec<u64> {
    random(1, len, 100).into_iter().map(u64::from).collect()
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_chain_can_be_multiplied_in_order_at_the_least_cost(sizes in vec(0..30u64, 2..40), small in 4..200usize) {
        let (dimensions, n) = (counting(small, 10).array_from(&sizes)?, sizes.len() - 1);
        let join = |i: usize, k: usize, j: usize| sizes[i] * sizes[k] * sizes[j];
        for &algorithm in Algorithm::ALL {
            let order = matrix_chain::run(algorithm, &dimensions)?;
            let (mut ready, mut cost): (HashSet<_>, _) = ((0..n).map(|i| i..i + 1).collect(), 0);
            for (left, right) in order.products() {
                prop_assert!(left.end == right.start && ready.remove(&left) && ready.remove(&right));
                cost += join(left.start, left.end, right.end);
                ready.insert(left.start..right.end);
            }
            prop_assert!(ready.contains(&(0..n)));
            prop_assert_eq!((order.cost(), cost), (cost, least_cost(n, join)));
        }
    }

    #[test]
    fn the_search_tree_is_ordered_and_has_the_least_cost(
        weights in prop_oneof![vec((0..3u64, 0..2u64), 1..40), vec((0..999u64, 0..99u64), 1..40)],
        small in 6..200usize,
    ) {
        let (memory, n) = (counting(small, 10), weights.len() - 1);
        let (hits, misses): (Vec<_>, Vec<_>) = weights.iter().copied().unzip();
        let expected = least_cost(n + 1, |i, _, j| hits[i..j - 1].iter().chain(&misses[i..j]).sum());
        let (hits, misses) = (memory.array_from(&hits[..n])?, memory.array_from(&misses)?);
        for &algorithm in optimal_bst::Algorithm::ALL {
            let tree = optimal_bst::run(algorithm, &hits, &misses)?;
            prop_assert_eq!((tree.cost(), walk(&tree, tree.root(), 0..n, 0, &weights)), (expected, expected));
        }
    }
}

#[test]
fn each_cost_is_written_once_and_tiles_divide_the_reads() -> Result<(), Error> {
    let n = 240u64;
    let table = n * (n - 1) / 2;
    for (small, side) in [(60, 5), (190, 10), (690, 20)] {
        let memory = counting(small, 10);
        let (weights, none) = (memory.array_from(&numbers(n as usize + 1))?, memory.zeroed(0)?);
        let [textbook, tiled] = [Algorithm::Textbook, Algorithm::Tiled]
            .map(|algorithm| memory.measure(|| matrix_chain::run(algorithm, &weights).unwrap()).1);
        assert_eq!([textbook.writes, tiled.writes], [table + 2 * (n - 1); 2]);
        assert!(textbook.reads.abs_diff(n.pow(3) / 2) <= 2 * n * n);
        assert!(tiled.reads <= n.pow(3) / (3 * side) + n.pow(3) / (6 * side * side) + 2 * n * n, "{tiled:?}");

        let [knuth, tiled] =
            [optimal_bst::Algorithm::Textbook, optimal_bst::Algorithm::Tiled].map(|algorithm| {
                memory.measure(|| optimal_bst::run(algorithm, &weights.view(1..), &none).unwrap()).1
            });
        assert!(knuth.writes <= n * n + 7 * n && knuth.reads <= 4 * n * n, "{knuth:?}");
        assert!(tiled.writes <= table + 7 * n);
        assert!(tiled.reads <= n.pow(3) / (3 * side) + n.pow(3) / (3 * side * side) + 2 * n * n, "{tiled:?}");
    }
    Ok(())
}

#[test]
fn a_table_that_fits_is_not_written_and_rows_that_fit_are_not_read() -> Result<(), Error> {
    let (memory, n) = (counting(1024, 10), 40);
    let (weights, none) = (memory.array_from(&numbers(200))?, memory.zeroed(0)?);
    let chain = memory.measure(|| matrix_chain::auto(&weights.view(..=n)).unwrap()).1;
    let tree = memory.measure(|| optimal_bst::auto(&weights.view(..n), &none).unwrap()).1;
    assert_eq!((chain.writes, tree.reads, tree.writes), (2 * 39, 40, 40));

    let (knuth, n) = (memory.measure(|| optimal_bst::knuth(&weights, &none).unwrap()).1, 200);
    assert!(knuth.writes == n * (n + 1) / 2 + n && knuth.reads <= 3 * n * n / 2, "{knuth:?}");
    Ok(())
}

#[test]
fn the_search_tree_takes_a_cheap_algorithm() -> Result<(), Error> {
    for (small, omega) in [(64, 1), (64, 100), (1024, 1), (1024, 100)] {
        let memory = counting(small, omega);
        let (hits, misses) = (memory.array_from(&numbers(200))?, memory.zeroed(0)?);
        let q =
            |algorithm| memory.measure(|| optimal_bst::run(algorithm, &hits, &misses).unwrap()).1.cost(omega);
        let least = optimal_bst::Algorithm::ALL.iter().copied().map(q).min().unwrap();
        assert!(10 * q(optimal_bst::choose(&hits)) <= 11 * least, "M = {small}, ω = {omega}");
    }
    Ok(())
}

#[test]
fn bad_weights_are_errors() -> Result<(), Error> {
    let memory = counting(64, 10);
    for &algorithm in Algorithm::ALL {
        let chain = |sizes: &[u64]| {
            matrix_chain::run(algorithm, &memory.array_from(sizes)?).map(|order| order.cost())
        };
        assert!([&[][..], &[3]].iter().all(|sizes| matches!(chain(sizes), Err(Error::InvalidInput { .. }))));
        assert!(matches!(chain(&[1 << 30; 3]), Err(Error::Overflow { .. })));
        // Only the other order overflows.
        assert_eq!(chain(&[1 << 40, 1, 1 << 40, 1])?, 1 << 41);

        let tree = |hits: &[f64], misses: &[f64]| {
            optimal_bst::run(namesake(algorithm), &memory.array_from(hits)?, &memory.array_from(misses)?)
                .map(|tree| tree.cost())
        };
        assert_eq!(tree(&[0.5, 0.25], &[0.125, 0.0, 0.125])?, 1.375);
        for bad in [tree(&[-1.0], &[]), tree(&[1.0], &[0.0, f64::NAN]), tree(&[1.0], &[0.0])] {
            assert!(matches!(bad, Err(Error::InvalidInput { .. })));
        }
        for dear in [tree(&[f64::MAX; 2], &[]), tree(&[f64::MAX / 2.5; 2], &[])] {
            assert!(matches!(dear, Err(Error::Overflow { .. })));
        }
    }
    Ok(())
}

#[test]
fn no_memory_goes_uncounted() {
    let prepare = |memory: &TestMemory, len| memory.array_from(&numbers(len)).unwrap();
    for &algorithm in Algorithm::ALL {
        assert_no_uncounted_memory(model(64, 10), 30, prepare, |weights| {
            Ok((
                matrix_chain::run(algorithm, weights)?,
                optimal_bst::run(namesake(algorithm), &weights.view(1..), weights)?,
            ))
        });
    }
}

fn namesake(algorithm: Algorithm) -> optimal_bst::Algorithm {
    algorithm.name().parse().unwrap()
}
