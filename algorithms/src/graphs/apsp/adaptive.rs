//! Tiles do the same work on every graph, while the plain loops skip each row that cannot reach the
//! pivot. So on a graph with few paths the loops are cheaper, and the count of arcs hints at that.

use super::{Length, Survey, textbook, tiled};
use crate::matrix::Matrix;
use crate::matrix::tile::{Room, Source};
use crate::planner::all_pairs::Estimates;
use crate::prelude::*;

/// The share of the reads of tiles that the loops may spend, so that a mistake costs under twice.
const ALLOWANCE: f64 = 0.75;

pub(super) fn solve<L: Length, M: Memory>(
    weights: &dyn Source<L>,
    survey: Survey,
    distances: &mut Matrix<L, M>,
) -> Result<()> {
    Room::require::<L>(distances.memory(), "adaptive")?;
    let allowance = ALLOWANCE * Estimates::new::<L>(distances.memory(), distances.rows()).rows_for_tiles();
    if likely_paths(survey, distances.rows()) < allowance
        && textbook::solve(weights, distances, allowance as usize)?
    {
        return Ok(());
    }
    tiled::solve(weights, distances)
}

/// The pairs joined by a path. Only tails of arcs start one, and in a random graph with d < 1 arcs
/// a vertex, a vertex reaches d + d² + … others.
fn likely_paths(Survey { arcs, tails, .. }: Survey, n: usize) -> f64 {
    let at_most = tails as f64 * arcs.min(n) as f64;
    if arcs < n { at_most.min(arcs as f64 * n as f64 / (n - arcs) as f64) } else { at_most }
}
