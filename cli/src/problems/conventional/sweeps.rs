//! Distances in small memory with a bit for each active vertex, and sweeps in order of vertex until none is.

use aram::{Small, WORD_BYTES};

use super::{SCANS, require_room};
use crate::problems::prelude::*;

/// Sweeps can take quadratic time on a graph that is long and thin, so they stop after so many times its size.
const MOST_WORK: u64 = 500;

/// Breadth-first search with a sweep for each level, and depths of the type `D`, which must hold them all. The
/// result has one more than each depth, or zero.
pub fn levels<D: Weight, M: Memory>(graph: &Graph<u8, M>, source: usize) -> Result<Array<u64, M>> {
    let depths = sweep(graph, source, true, |_| D::one())?;
    let label = |vertex: usize| Some(depths[vertex]).filter(|&depth| depth < D::max_value())?.to_u64();
    Ok(graph.memory().array_from_fn(depths.len(), |vertex| label(vertex).map_or(0, |depth| depth + 1))?)
}

/// Bellman and Ford's algorithm. It returns a look-up in a result that has a word for each vertex, as the library's has.
pub fn distances<W: Weight, M: Memory>(
    graph: &Graph<W, M>,
    source: usize,
) -> Result<impl Fn(usize) -> Option<W>> {
    let (distances, stride) = (sweep(graph, source, false, |weight| weight)?, WORD_BYTES / size_of::<W>());
    let result = graph.memory().array_from_fn(stride * distances.len(), |index| distances[index / stride])?;
    Ok(move |vertex: usize| Some(result[stride * vertex]).filter(|&distance| distance < W::max_value()))
}

/// If it goes `by_level`, a vertex that is reached waits for the next sweep even if this one has yet to pass it.
#[aram]
fn sweep<W: Weight, D: Weight, M: Memory>(
    graph: &Graph<W, M>,
    source: usize,
    by_level: bool,
    length: impl Fn(W) -> D,
) -> Result<Small<D, M>> {
    let (memory, vertices) = (graph.memory(), graph.vertex_count());
    require_room(memory, SCANS, vertices * size_of::<D>() + vertices.div_ceil(64) * 8)?;
    let (mut distances, mut active) =
        (memory.small::<D>(vertices)?, memory.small::<u64>(vertices.div_ceil(64))?);
    distances.fill(D::max_value());
    (distances[source], active[source / 64]) = (D::zero(), 1 << (source % 64));
    let (mut waiting, mut level, mut work) = (1usize, D::zero(), 0);
    while waiting > 0 {
        for word in 0..active.len() {
            let mut ahead = active[word];
            while ahead != 0 {
                let (bit, tail) = (ahead & ahead.wrapping_neg(), 64 * word + ahead.trailing_zeros() as usize);
                if !by_level || distances[tail] == level {
                    (active[word], waiting) = (active[word] ^ bit, waiting - 1);
                    for (head, weight) in graph.arcs_from(tail) {
                        ensure!(weight >= W::zero(), GaveUp("a weight is negative"));
                        let sum =
                            distances[tail].checked_sum(length(weight)).filter(|&sum| sum < D::max_value());
                        let sum = sum.ok_or(GaveUp("a path is too long for its number type"))?;
                        if sum < distances[head] {
                            waiting += usize::from(active[head / 64] >> (head % 64) & 1 == 0);
                            (distances[head], active[head / 64]) =
                                (sum, active[head / 64] | 1 << (head % 64));
                        }
                        work += 1;
                    }
                }
                ahead = active[word] & !(bit | (bit - 1));
            }
        }
        work += active.len() as u64;
        let size = (vertices + graph.arc_count()) as u64;
        ensure!(work <= MOST_WORK * size, GaveUp("its sweeps would take too long on this graph"));
        level = level.checked_sum(D::one()).unwrap_or(level);
    }
    Ok(distances)
}
