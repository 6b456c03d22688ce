//! C += A·B on plain slices, a register block of C at a time. The blocks have fixed sizes, which
//! lets the compiler keep them in vector registers.

use super::Semiring;
use crate::simd::{Level, Simd};

/// Rows in a register block.
const HEIGHT: usize = 4;

/// Row-major operands: `sum` is rows × `columns`, `left` rows × `depth`, `right` `depth` × `columns`.
pub(super) struct Operands<'a, T> {
    pub sum: &'a mut [T],
    pub left: &'a [T],
    pub right: &'a [T],
    pub columns: usize,
    pub depth: usize,
}

pub(super) fn add_product<S: Semiring>(simd: Simd, semiring: &S, mut operands: Operands<'_, S::Value>) {
    simd.run(
        #[inline(always)]
        || {
            // The widest block must leave registers for a row of `right`.
            let mut column = 0;
            if simd.level() == Level::Avx512 {
                column = operands.strips::<S, 32>(semiring, column);
            }
            column = operands.strips::<S, 8>(semiring, column);
            operands.strips::<S, 1>(semiring, column);
        },
    );
}

impl<T: Copy> Operands<'_, T> {
    /// Does as many whole strips of `WIDTH` columns as there are from `column`, and returns their end.
    #[inline(always)]
    fn strips<S: Semiring<Value = T>, const WIDTH: usize>(
        &mut self,
        semiring: &S,
        mut column: usize,
    ) -> usize {
        let rows = self.sum.len() / self.columns;
        while column + WIDTH <= self.columns {
            for group in 0..rows / HEIGHT {
                self.block::<S, HEIGHT, WIDTH>(semiring, group * HEIGHT, column);
            }
            for row in rows - rows % HEIGHT..rows {
                self.block::<S, 1, WIDTH>(semiring, row, column);
            }
            column += WIDTH;
        }
        column
    }

    #[inline(always)]
    #[allow(clippy::needless_range_loop, reason = "loops with constant bounds are what gets unrolled")]
    fn block<S: Semiring<Value = T>, const ROWS: usize, const WIDTH: usize>(
        &mut self,
        semiring: &S,
        row: usize,
        column: usize,
    ) {
        let (columns, depth) = (self.columns, self.depth);
        let mut block = [[semiring.zero(); WIDTH]; ROWS];
        let mut left = [self.left; ROWS];
        for i in 0..ROWS {
            block[i].copy_from_slice(&self.sum[(row + i) * columns + column..][..WIDTH]);
            left[i] = &self.left[(row + i) * depth..][..depth];
        }
        for k in 0..depth {
            let right = &self.right[k * columns + column..][..WIDTH];
            for i in 0..ROWS {
                let factor = left[i][k];
                for j in 0..WIDTH {
                    block[i][j] = semiring.add(block[i][j], semiring.multiply(factor, right[j]));
                }
            }
        }
        for i in 0..ROWS {
            self.sum[(row + i) * columns + column..][..WIDTH].copy_from_slice(&block[i]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::MinPlus;

    #[test]
    fn every_instruction_set_gives_the_plain_product() {
        let numbers =
            |len: usize, seed: usize| (0..len).map(|i| (i * i * seed % 1009) as f64).collect::<Vec<_>>();
        for (rows, depth, columns) in [(1, 1, 1), (4, 3, 32), (7, 5, 43), (9, 2, 80)] {
            let (start, left, right) =
                (numbers(rows * columns, 3), numbers(rows * depth, 5), numbers(depth * columns, 7));
            let term =
                |at: usize, k: usize| left[at / columns * depth + k] + right[k * columns + at % columns];
            let expected: Vec<_> = (0..start.len())
                .map(|at| (0..depth).map(|k| term(at, k)).fold(start[at], f64::min))
                .collect();
            for simd in Simd::available() {
                let mut sum = start.clone();
                let operands = Operands { sum: &mut sum, left: &left, right: &right, columns, depth };
                add_product(simd, &MinPlus::<f64>::new(), operands);
                assert_eq!(sum, expected, "{simd:?}");
            }
        }
    }
}
