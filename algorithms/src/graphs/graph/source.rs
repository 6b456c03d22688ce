//! Passes over the edges that a graph is built from: each is checked, and compared with the first.

use super::{Arc, Direction, Span, Summary, is_nan};
use crate::layer::passes_differ;
use crate::prelude::*;

pub(super) const MAX_ARCS: usize = u32::MAX as usize - 1;

/// Shows every arc to its argument, with its tail.
pub(super) type Pass<'a, W> = dyn FnMut(&mut dyn FnMut(usize, Arc<W>) -> Result<()>) -> Result<()> + 'a;

pub(super) type Rows<W, M> = (Array<Span, M>, Array<Arc<W>, M>);

/// Edges that can be gone through again.
pub(super) trait Edges<W> {
    fn for_each(&mut self, add: impl FnMut(usize, usize, W) -> Result<()>) -> Result<()>;
}

/// The edges of an iterator. A pass over them is one loop, with no call for each.
pub(super) struct Listed<I>(pub I);

impl<W, I: Iterator<Item = (usize, usize, W)> + Clone> Edges<W> for Listed<I> {
    #[inline(always)]
    fn for_each(&mut self, mut add: impl FnMut(usize, usize, W) -> Result<()>) -> Result<()> {
        for (from, to, weight) in self.0.clone() {
            add(from, to, weight)?;
        }
        Ok(())
    }
}

/// The edges of any stream. The passes are compiled once for all of those.
pub(super) type Stream<'a, W> =
    &'a mut dyn FnMut(&mut dyn FnMut(usize, usize, W) -> Result<()>) -> Result<()>;

impl<W> Edges<W> for Stream<'_, W> {
    fn for_each(&mut self, mut add: impl FnMut(usize, usize, W) -> Result<()>) -> Result<()> {
        self(&mut add)
    }
}

pub(super) struct Source<W, E> {
    edges: E,
    pub vertices: usize,
    direction: Direction,
    /// Of the last pass.
    pub summary: Summary<W>,
    /// The arcs of the first pass.
    arcs: Option<usize>,
}

impl<W: Weight, E: Edges<W>> Source<W, E> {
    pub fn new(edges: E, vertices: usize, direction: Direction) -> Self {
        Self { edges, vertices, direction, summary: Summary::empty(), arcs: None }
    }

    /// Shows every arc to `visit`, with its tail, and returns their number. The last pass must be one that `sums_up`.
    #[inline(always)]
    pub fn pass(&mut self, sums_up: bool, visit: impl FnMut(usize, Arc<W>) -> Result<()>) -> Result<usize> {
        // A loop for each direction is a third faster.
        let arcs = match self.direction {
            Direction::Directed if !SAVES_CODE => self.arcs_of_edges(false, sums_up, visit)?,
            direction => self.arcs_of_edges(direction == Direction::Undirected, sums_up, visit)?,
        };
        if *self.arcs.get_or_insert(arcs) == arcs { Ok(arcs) } else { Err(passes_differ()) }
    }

    #[inline(always)]
    fn arcs_of_edges(
        &mut self,
        is_undirected: bool,
        sums_up: bool,
        mut visit: impl FnMut(usize, Arc<W>) -> Result<()>,
    ) -> Result<usize> {
        let vertices = self.vertices;
        let (mut summary, mut arcs) = (Summary::empty(), 0u64);
        self.edges.for_each(
            #[inline(always)]
            |from, to, weight| {
                let is_both_ways = is_undirected && from != to;
                (summary.edges, arcs) = (summary.edges + 1, arcs + 1 + u64::from(is_both_ways));
                if from >= vertices || to >= vertices || is_nan(weight) {
                    return Err(refusal([from, to], vertices));
                }
                if sums_up && weight > summary.heaviest {
                    summary.heaviest = weight;
                } else if sums_up && weight < W::zero() {
                    summary.first_negative.get_or_insert((from, to));
                }
                visit(from, Arc { head: to as u32, weight })?;
                if is_both_ways { visit(to, Arc { head: from as u32, weight }) } else { Ok(()) }
            },
        )?;
        self.summary = summary;
        if arcs > MAX_ARCS as u64 { Err(too_many("arcs", MAX_ARCS)) } else { Ok(arcs as usize) }
    }
}

impl<W: Weight> Summary<W> {
    fn empty() -> Self {
        Self { edges: 0, heaviest: W::zero(), first_negative: None }
    }
}

#[cold]
fn refusal([from, to]: [usize; 2], vertices: usize) -> Error {
    match [from, to].into_iter().find(|&end| end >= vertices) {
        Some(vertex) => Error::UnknownVertex { vertex, vertices },
        None => Error::InvalidWeight { from, to, reason: "NaN" },
    }
}

pub(super) fn too_many(what: &str, limit: usize) -> Error {
    Error::invalid_input_with(
        "the graph is too large",
        format_args!("a graph can have at most {limit} {what}"),
    )
}
