//! The weight matrix: making one, checking it, and reading it as lengths.

use super::{Length, is_arc};
use crate::matrix::Matrix;
use crate::matrix::tile::Source;
use crate::prelude::*;

/// The weight matrix of `graph`. Of parallel arcs the lightest counts.
///
/// It writes at most n² + m words, and reads O(n + m).
///
/// # Errors
/// [`Error::InvalidWeight`] if a weight is NaN, or so great that it would mean "no arc"; or if large
/// memory cannot hold the matrix.
pub fn weight_matrix<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Result<Matrix<W, M>> {
    let n = graph.vertex_count();
    let mut weights = Matrix::zeroed(graph.memory(), n, n)?.named("weight matrix");
    weights.entries_mut().fill(W::max_value());
    for (from, to, weight) in graph.arcs() {
        if !is_arc(weight) {
            let reason = if weight >= W::max_value() { "too great to tell from no arc" } else { "NaN" };
            return Err(Error::InvalidWeight { from, to, reason });
        }
        if weight < weights.get(from, to) {
            weights.set(from, to, weight);
        }
    }
    Ok(weights)
}

/// What one look at the weights shows.
#[derive(Clone, Copy)]
pub(super) struct Survey {
    /// A bound on the magnitude of any simple path's length: it leaves each vertex at most once.
    pub longest: f64,
    pub arcs: usize,
    /// The vertices that have an arc out.
    pub tails: usize,
}

/// Checks the weights.
pub(super) fn survey<W: Weight, M: Memory>(weights: &Matrix<W, M>) -> Result<Survey> {
    let (rows, columns) = (weights.rows(), weights.columns());
    if rows != columns {
        return Err(Error::invalid_input(format!("a weight matrix must be square, not {rows} × {columns}")));
    }
    let mut survey = Survey { longest: 0.0, arcs: 0, tails: 0 };
    for from in 0..rows {
        let (mut greatest, mut arcs) = (0.0, 0);
        for (to, weight) in weights.row(from).iter().enumerate() {
            let magnitude =
                if weight >= W::max_value() { 0.0 } else { weight.to_f64().map_or(f64::NAN, f64::abs) };
            if !magnitude.is_finite() {
                let reason = if magnitude.is_nan() { "NaN" } else { "minus infinity" };
                return Err(Error::InvalidWeight { from, to, reason });
            }
            arcs += usize::from(is_arc(weight) && from != to);
            if magnitude > greatest && from != to {
                greatest = magnitude;
            }
        }
        survey.longest += greatest;
        (survey.arcs, survey.tails) = (survey.arcs + arcs, survey.tails + usize::from(arcs > 0));
    }
    if survey.longest < f64::INFINITY {
        Ok(survey)
    } else {
        Err(Error::Overflow { what: "the greatest possible length of a path" })
    }
}

/// The lengths of the paths of at most one arc.
pub(super) struct Weights<'a, W: Weight, M: Memory>(pub &'a Matrix<W, M>);

impl<W: Weight, L: Length, M: Memory> Source<L> for Weights<'_, W, M> {
    fn read(&self, row: usize, column: usize, target: &mut [L]) {
        let weights = self.0.row(row);
        for (length, weight) in target.iter_mut().zip(weights.view(column..)) {
            *length = L::of(weight);
        }
        if let Some(diagonal) = row.checked_sub(column).and_then(|index| target.get_mut(index)) {
            *diagonal = L::ZERO.or_less(*diagonal);
        }
    }
}

/// The length from `from` to `to` in `source`.
#[inline]
pub(super) fn entry<L: Length>(source: &dyn Source<L>, from: usize, to: usize) -> L {
    let mut entry = [L::ZERO];
    source.read(from, to, &mut entry);
    entry[0]
}
