//! C += A·B on plain slices, a register block of C at a time. A block is four rows of a fixed width,
//! each a variable of its own: the compiler keeps those in vector registers, but not an array of them.

use super::Semiring;
use crate::simd::{Simd, SimdBase, prefetch, vectorised};

/// Row-major operands: `sum` is rows × `columns`, `left` rows × `depth`, `right` `depth` × `columns`.
pub(super) struct Operands<'a, T> {
    pub sum: &'a mut [T],
    pub left: &'a [T],
    pub right: &'a [T],
    pub columns: usize,
    pub depth: usize,
}

pub(super) fn add_product<S: Semiring>(semiring: &S, operands: Operands<'_, S::Value>) {
    vectorised!(wide | simd | add_product_with(simd, semiring, operands));
}

#[inline(always)]
fn add_product_with<V: Simd, S: Semiring>(_: V, semiring: &S, mut operands: Operands<'_, S::Value>) {
    // Processors with vectors of 32 bytes all have fused multiply-add.
    if const { V::u8s::LEN < 32 } {
        operands.all_strips(semiring, false);
    } else {
        operands.all_strips(&Fused { semiring, one: core::hint::black_box(1.0) }, V::u8s::LEN == 64);
    }
}

/// A semiring that may use fused multiply-add, with a 1 that the compiler cannot fold away.
struct Fused<'a, S> {
    semiring: &'a S,
    one: f32,
}

impl<S: Semiring> Semiring for Fused<'_, S> {
    type Value = S::Value;

    fn zero(&self) -> S::Value {
        self.semiring.zero()
    }

    #[inline(always)]
    fn add(&self, a: S::Value, b: S::Value) -> S::Value {
        self.semiring.add(a, b)
    }

    #[inline(always)]
    fn multiply(&self, a: S::Value, b: S::Value) -> S::Value {
        self.semiring.multiply_fused(a, b, self.one)
    }
}

impl<T: Copy> Operands<'_, T> {
    /// The widest block must leave registers for a row of `right`: a row is four vectors of AVX-512,
    /// and otherwise 64 bytes.
    #[inline(always)]
    fn all_strips(&mut self, semiring: &impl Semiring<Value = T>, is_wide: bool) {
        let mut column = 0;
        if const { size_of::<T>() <= 4 } {
            if is_wide {
                column = self.strips::<64>(semiring, column, false);
            }
            column = self.strips::<16>(semiring, column, true);
            column = self.strips::<4>(semiring, column, true);
        } else if const { size_of::<T>() <= 16 } {
            if is_wide {
                column = self.strips::<32>(semiring, column, false);
            }
            column = self.strips::<8>(semiring, column, true);
        }
        self.strips::<1>(semiring, column, false);
    }

    /// Does as many whole strips of `WIDTH` columns as there are from `first`, and returns their end. If it
    /// `finishes` and there is one, it also does the columns that are left over.
    #[inline(always)]
    fn strips<const WIDTH: usize>(
        &mut self,
        semiring: &impl Semiring<Value = T>,
        first: usize,
        finishes: bool,
    ) -> usize {
        let (columns, depth, last) = (self.columns, self.depth, self.sum.len() / self.columns - 1);
        let whole = (columns - first) / WIDTH;
        let left_over = if finishes && whole > 0 { (columns - first) % WIDTH } else { 0 };
        // The strip for those overlaps the one before it, and stores only its own columns. It goes first, so
        // that what it works out in vain is true sums, which cannot overflow.
        for index in usize::from(left_over == 0)..=whole {
            let (column, kept) =
                if index == 0 { (columns - WIDTH, left_over) } else { (first + (index - 1) * WIDTH, WIDTH) };
            for top in (0..=last).step_by(4) {
                for row in top + 4..top + 8 {
                    prefetch(self.sum.as_ptr().wrapping_add(row * columns + column + WIDTH - 1));
                }
                // A block past the last row repeats that row, and stores the same sums again.
                let rows = [top, last.min(top + 1), last.min(top + 2), last.min(top + 3)];
                let load = |row: usize| {
                    (*strip::<T, WIDTH>(self.sum, row * columns + column), &self.left[row * depth..][..depth])
                };
                let (mut a, mut b, mut c, mut d) =
                    (load(rows[0]), load(rows[1]), load(rows[2]), load(rows[3]));

                for k in 0..depth {
                    let right = strip(self.right, k * columns + column);
                    add_multiple(semiring, &mut a.0, a.1[k], right);
                    add_multiple(semiring, &mut b.0, b.1[k], right);
                    add_multiple(semiring, &mut c.0, c.1[k], right);
                    add_multiple(semiring, &mut d.0, d.1[k], right);
                }
                let mut store = |row: usize, sums: [T; WIDTH]| {
                    let target = &mut self.sum[row * columns + column..][..WIDTH];
                    if kept == WIDTH {
                        target.copy_from_slice(&sums)
                    } else {
                        store_end(sums, &mut target[WIDTH - kept..])
                    }
                };
                store(rows[0], a.0);
                store(rows[1], b.0);
                store(rows[2], c.0);
                store(rows[3], d.0);
            }
        }
        first + whole * WIDTH + left_over
    }
}

/// Apart, so that the sums stay in registers until then.
#[inline(never)]
fn store_end<T: Copy, const WIDTH: usize>(sums: [T; WIDTH], target: &mut [T]) {
    target.copy_from_slice(&sums[WIDTH - target.len()..]);
}

#[inline(always)]
fn strip<T, const WIDTH: usize>(entries: &[T], start: usize) -> &[T; WIDTH] {
    entries[start..].first_chunk().expect("a strip lies within its row")
}

#[inline(always)]
fn add_multiple<S: Semiring, const WIDTH: usize>(
    semiring: &S,
    sums: &mut [S::Value; WIDTH],
    factor: S::Value,
    row: &[S::Value; WIDTH],
) {
    for column in 0..WIDTH {
        sums[column] = semiring.add(sums[column], semiring.multiply(factor, row[column]));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrix::{MinPlus, PlusTimes};

    fn assert_plain_product<T: Copy + From<u16> + PartialEq>(semiring: impl Semiring<Value = T>) {
        let numbers = |len: usize, seed: usize| {
            (0..len).map(|i| T::from((i * i * seed % 1009) as u16)).collect::<Vec<_>>()
        };
        for (rows, depth, columns) in [(1, 1, 1), (4, 3, 32), (7, 5, 43), (9, 2, 151), (5, 4, 11), (3, 3, 67)]
        {
            let (start, left, right) =
                (numbers(rows * columns, 3), numbers(rows * depth, 5), numbers(depth * columns, 7));
            let term = |at: usize, k: usize| {
                semiring.multiply(left[at / columns * depth + k], right[k * columns + at % columns])
            };
            let expected: Vec<_> = (0..start.len())
                .map(|at| (0..depth).fold(start[at], |sum, k| semiring.add(sum, term(at, k))))
                .collect();
            crate::simd::tests::on_every_level(|simd| {
                let mut sum = start.clone();
                let operands = Operands { sum: &mut sum, left: &left, right: &right, columns, depth };
                add_product(&semiring, operands);
                assert!(sum == expected, "{rows} × {columns}, {simd:?}");
            });
        }
    }

    #[test]
    fn every_instruction_set_gives_the_plain_product() {
        assert_plain_product(MinPlus::<f32>::new());
        assert_plain_product(MinPlus::<f64>::new());
        assert_plain_product(PlusTimes::<f64>::new());
    }
}
