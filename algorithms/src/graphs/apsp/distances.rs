//! The result.

use core::marker::PhantomData;
use core::ops::RangeInclusive;

use super::Length;
use crate::matrix::Matrix;
use crate::prelude::*;

/// The distance from every vertex to every other, at no more than a word each.
pub struct Distances<W: Weight, M: Memory> {
    lengths: Lengths<M>,
    weight: PhantomData<W>,
}

pub(super) enum Lengths<M: Memory> {
    F32(Matrix<f32, M>),
    F64(Matrix<f64, M>),
    I64(Matrix<i64, M>),
}

/// Evaluates an expression on the matrix, whatever its type.
macro_rules! with_matrix {
    ($lengths:expr, |$matrix:ident| $body:expr) => {
        match $lengths {
            Lengths::F32($matrix) => $body,
            Lengths::F64($matrix) => $body,
            Lengths::I64($matrix) => $body,
        }
    };
}

impl<W: Weight, M: Memory> Distances<W, M> {
    /// Reads the lengths only if `longest` leaves room for one that `W` cannot hold.
    pub(super) fn new(lengths: Lengths<M>, longest: f64) -> Result<Self> {
        let [least, greatest] = [W::min_value(), W::max_value()].map(|limit| limit.to_f64().unwrap_or(0.0));
        if longest > greatest && !with_matrix!(&lengths, |matrix| lies_within(matrix, least..=greatest)) {
            return Err(Error::Overflow { what: "a distance" });
        }
        Ok(Self { lengths, weight: PhantomData })
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        with_matrix!(&self.lengths, |matrix| matrix.rows())
    }

    /// The distance, or `None` if there is no path or no such vertex.
    #[inline]
    #[track_caller]
    pub fn get(&self, from: usize, to: usize) -> Option<W> {
        if from.max(to) >= self.vertex_count() {
            return None;
        }
        with_matrix!(&self.lengths, |matrix| matrix.get(from, to).to_weight())
    }

    /// Each `(from, to, distance)` for different vertices joined by a path, row by row.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize, W)> + Clone {
        let n = self.vertex_count();
        (0..n).flat_map(move |from| {
            (0..n).filter(move |&to| to != from).filter_map(move |to| Some((from, to, self.get(from, to)?)))
        })
    }
}

fn lies_within<L: Length, M: Memory>(lengths: &Matrix<L, M>, range: RangeInclusive<f64>) -> bool {
    let is_within = |length: L| length.to_f64().is_some_and(|length| range.contains(&length));
    lengths.entries().iter().all(|length| length == L::INFINITE || is_within(length))
}

listed!([W: Weight, M: Memory] Distances<W, M>, debug_list, |it| it.pairs());
