use aram::{
    Error,
    matrix::{self, Matrix, MinPlus, PlusTimes, Semiring},
};
use proptest::prelude::*;

use crate::support::{
    self,
    audit::assert_no_uncounted_memory,
    memory::{TestMemory, counting},
    model,
};

/// 2 × 2 matrices modulo a prime: a multiplication that does not commute, on entries of two words.
struct Squares {
    modulus: u32,
}

impl Semiring for Squares {
    type Value = [u32; 4];

    fn zero(&self) -> [u32; 4] {
        [0; 4]
    }

    fn add(&self, a: [u32; 4], b: [u32; 4]) -> [u32; 4] {
        [0, 1, 2, 3].map(|at| (a[at] + b[at]) % self.modulus)
    }

    fn multiply(&self, a: [u32; 4], b: [u32; 4]) -> [u32; 4] {
        [0, 1, 2, 3].map(|at| (a[at & 2] * b[at & 1] + a[at | 1] * b[at | 2]) % self.modulus)
    }
}

proptest! {
    #![proptest_config(support::seeded(100))]

    #[test]
    fn the_product_is_that_of_the_definition(n in 0..25usize, k in 0..25usize, m in 0..50usize, small in 6..3000usize) {
        let (memory, semiring) = (counting(small.min(6 + small * small / 3000), 10), Squares { modulus: 101 });
        let entry = |i: usize, j: usize| [i * j + 1, i + 7 * j, 3 * i + j * j, i ^ j].map(|x| x as u32 % 101);
        let [left, right] = [(n, k), (k, m)].map(|(rows, columns)| Matrix::from_fn(&memory, rows, columns, entry).unwrap());
        let (product, counts) = memory.measure(|| matrix::product(&left, &right, &semiring).unwrap());
        let sum = |i, j| (0..k).fold([0; 4], |sum, t| semiring.add(sum, semiring.multiply(entry(i, t), entry(t, j))));
        prop_assert_eq!((product.rows(), product.columns(), counts.writes), (n, m, 2 * (n * m) as u64));
        prop_assert!(product.entries().iter().eq((0..n * m).map(|at| sum(at / m, at % m))));
    }
}

#[test]
fn reads_follow_the_formula() {
    // Tiles of up to 30 × 30.
    let (memory, (n, k, m)) = (counting(1024, 10), (100, 50, 70));
    let (left, right) = (Matrix::zeroed(&memory, n, k).unwrap(), Matrix::zeroed(&memory, k, m).unwrap());
    let (_, counts) = memory.measure(|| matrix::product(&left, &right, &MinPlus::<i64>::new()).unwrap());
    assert_eq!(counts.reads as usize, k * (n * m.div_ceil(30) + m * n.div_ceil(30)));
}

#[test]
fn infinity_absorbs_negative_numbers() {
    let semiring = MinPlus::<i64>::new();
    assert_eq!([semiring.multiply(i64::MAX, -5), semiring.multiply(-5, i64::MAX)], [semiring.zero(); 2]);
    assert_eq!((semiring.multiply(3, -5), semiring.add(3, -5)), (-2, -5));
}

#[test]
fn wrong_shapes_are_errors() {
    let memory = counting(64, 10);
    let wide = Matrix::zeroed(&memory, 2, 3).unwrap();
    let error = matrix::product(&wide, &wide, &MinPlus::<i64>::new()).unwrap_err();
    assert_eq!(error.to_string(), "cannot multiply a 2 × 3 matrix by a 2 × 3 one");
    let error = Matrix::from_array(wide.into_array(), 2, 2).unwrap_err();
    assert_eq!(error.to_string(), "6 entries do not make a 2 × 2 matrix");
    assert!(matches!(Matrix::<i64, _>::zeroed(&memory, usize::MAX, 2), Err(Error::OutOfMemory { .. })));
}

#[test]
fn the_product_uses_no_uncounted_memory() {
    assert_no_uncounted_memory(
        model(256, 10),
        12,
        |memory, n| Matrix::from_fn(memory, n, n, |i, j| (i + j) as f64).unwrap(),
        |square| matrix::product(square, square, &PlusTimes::new()),
    );
}

#[test]
fn it_works_at_its_least_memory_with_pages_of_every_size() {
    let (left, right) = (|i: usize, k: usize| (i * i + k) as u64, |k: usize, j: usize| (k ^ j) as u64);
    let expected: Vec<u64> =
        (0..9 * 11).map(|at| (0..14).map(|k| left(at / 11, k) * right(k, at % 11)).sum()).collect();
    for page in (3..=16).map(|log| 1 << log) {
        for words in [3, 4, page / 8 + 3, page / 4 + 1] {
            let memory = TestMemory::new(aram::Ram::new(model(words, 10).with_page_bytes(page).unwrap()));
            let factors = [
                Matrix::from_fn(&memory, 9, 14, left).unwrap(),
                Matrix::from_fn(&memory, 14, 11, right).unwrap(),
            ];
            let product = matrix::product(&factors[0], &factors[1], &PlusTimes::new()).unwrap();
            assert_eq!(product.entries().to_vec(), expected, "M = {words}, pages of {page} bytes");
        }
    }
}
