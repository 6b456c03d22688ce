//! Cholesky factorisation in place on the caller's own `Vec`, through a `Table` that is laid over it.
//!
//! Each entry of the factor is summed in a register and written once: n(n + 1)/2 writes and about n³/3 reads.

use aram::{Error, prelude::*};

/// Replaces the lower triangle of the symmetric n × n matrix A by L, where L Lᵀ = A.
#[aram]
fn cholesky<M: Memory>(entries: &mut Slice<f64, M>, n: usize) -> Result<(), Error> {
    let mut a = Table::over_mut(entries, n, n)?;
    for i in 0..n {
        for j in 0..=i {
            let rest = a[i][j] - (0..j).map(|k| a[i][k] * a[j][k]).sum::<f64>();
            if i == j && (rest <= 0.0 || rest.is_nan()) {
                return Err(Error::invalid_input("the matrix is not positive definite"));
            }
            a[i][j] = if i == j { rest.sqrt() } else { rest / a[j][j] };
        }
    }
    Ok(())
}

fn main() -> Result<(), Error> {
    let mut matrix = vec![4.0, 2.0, -2.0, 2.0, 10.0, 5.0, -2.0, 5.0, 21.0];
    let memory = Counting::new(Ram::default());
    cholesky(&mut memory.lend_mut(&mut matrix), 3)?;
    for (i, row) in matrix.chunks(3).enumerate() {
        println!("{:?}", &row[..=i]);
    }
    println!("{} reads, {} writes", memory.counts().reads, memory.counts().writes);
    Ok(())
}

#[test]
fn the_factor_times_its_transpose_is_the_matrix() {
    let n = 12;
    let entry = |i: usize, j: usize| (i.min(j) + 1) as f64 / (i.max(j) + 1) as f64;
    let (mut l, memory) =
        (Vec::from_iter((0..n * n).map(|at| entry(at / n, at % n))), Counting::new(Ram::default()));
    cholesky(&mut memory.lend_mut(&mut l), n).unwrap();
    for (i, j) in (0..n).flat_map(|i| (0..=i).map(move |j| (i, j))) {
        assert!(((0..=j).map(|k| l[i * n + k] * l[j * n + k]).sum::<f64>() - entry(i, j)).abs() < 1e-12);
    }
    assert_eq!(memory.counts().writes as usize, n * (n + 1) / 2);
    assert!(cholesky(&mut memory.lend_mut(&mut [1.0, 2.0, 2.0, 1.0]), 2).is_err());
}
