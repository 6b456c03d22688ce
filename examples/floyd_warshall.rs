//! The paper's write-efficient Floyd-Warshall: n³ reads, but only O(n²) writes.
//!
//! Let SP(i, j, k) be the length of the shortest path from i to j whose inner vertices are below k.
//! The usual algorithm writes all n³ of these. Yet round k reads only column k and row k, so it is
//! enough to keep A(i, k) = SP(i, k, k) and B(k, j) = SP(k, j, k), and to take each minimum in a register.

use aram::{Error, Table, prelude::*};

/// The distances between all pairs. `w[i][j]` is infinite where there is no arc, and `w[i][i]` is zero.
#[aram]
fn floyd_warshall<M: Memory>(memory: &M, w: &Table<f64, M>) -> Result<Table<f64, M>, Error> {
    let n = w.rows();
    let (mut a, mut b, mut d) = (memory.table(n, n)?, memory.table(n, n)?, memory.table(n, n)?);
    // A shortest path is one arc, or two paths that meet at its greatest inner vertex t.
    let sp = |a: &Table<f64, M>, b: &Table<f64, M>, i: usize, j: usize, k: usize| {
        (0..k).fold(w[i][j], |shortest, t| shortest.min(a[i][t] + b[t][j]))
    };
    for k in 0..n {
        for v in 0..n {
            a[v][k] = sp(&a, &b, v, k, k);
            b[k][v] = sp(&a, &b, k, v, k);
        }
    }
    for i in 0..n {
        for j in 0..n {
            d[i][j] = sp(&a, &b, i, j, n);
        }
    }
    Ok(d)
}

/// A graph with a quarter of all arcs, some of them negative, and no negative cycle.
fn weight(i: usize, j: usize) -> f64 {
    match (i * 7919 + j * j * 31 + i * j) % 101 {
        _ if i == j => 0.0,
        length @ ..25 => (length + i % 9) as f64 - (j % 9) as f64,
        _ => f64::INFINITY,
    }
}

fn weights<M: Memory>(memory: &M, n: usize) -> Result<Table<f64, M>, Error> {
    Table::new(memory.array_from_fn(n * n, |at| weight(at / n, at % n))?, n, n)
}

fn main() -> Result<(), Error> {
    let (memory, n) = (Counting::new(Ram::default()), 100);
    let w = weights(&memory, n)?;
    let (d, counts) = memory.measure(|| floyd_warshall(&memory, &w));
    println!(
        "{} reads and {} writes; the last vertex is {} from the first",
        counts.reads,
        counts.writes,
        d?[0][n - 1]
    );
    Ok(())
}

#[test]
fn agrees_with_the_library_and_writes_three_tables() -> Result<(), Error> {
    for n in [0, 1, 2, 7, 40] {
        let memory = Counting::new(Ram::default());
        let w = weights(&memory, n)?;
        let (d, counts) = memory.measure(|| floyd_warshall(&memory, &w));
        let (d, expected) =
            (d?, aram::apsp::floyd_warshall(&aram::matrix::Matrix::from_fn(&memory, n, n, weight)?)?);
        for (i, j) in (0..n * n).map(|at| (at / n, at % n)) {
            assert_eq!(d[i][j], expected.get(i, j).unwrap_or(f64::INFINITY));
        }
        assert_eq!(counts.writes as usize, 3 * n * n);
    }
    Ok(())
}
