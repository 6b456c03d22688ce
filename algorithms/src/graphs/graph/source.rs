//! Passes over the edges that a graph is built from: each is checked, and compared with the first.

use alloc::format;

use aram_core::{Array, Error};

use super::{Arc, Direction, Span, Summary, Weight, is_nan};
use crate::layer::distribute::passes_differ;

/// Shows every arc to its argument, with its tail.
pub(super) type Pass<'a, W> =
    dyn FnMut(&mut dyn FnMut(usize, Arc<W>) -> Result<(), Error>) -> Result<(), Error> + 'a;

pub(super) type Rows<W, M> = (Array<Span, M>, Array<Arc<W>, M>);

/// Edges that can be gone through again.
pub(super) trait Edges<W> {
    fn for_each(&mut self, add: impl FnMut(usize, usize, W) -> Result<(), Error>) -> Result<(), Error>;
}

/// The edges of an iterator. A pass over them is one loop, with no call for each.
pub(super) struct Listed<I>(pub I);

impl<W, I: Iterator<Item = (usize, usize, W)> + Clone> Edges<W> for Listed<I> {
    #[inline(always)]
    fn for_each(&mut self, mut add: impl FnMut(usize, usize, W) -> Result<(), Error>) -> Result<(), Error> {
        for (from, to, weight) in self.0.clone() {
            add(from, to, weight)?;
        }
        Ok(())
    }
}

/// The edges of any stream. The passes are compiled once for all of those.
pub(super) type Stream<'a, W> =
    &'a mut dyn FnMut(&mut dyn FnMut(usize, usize, W) -> Result<(), Error>) -> Result<(), Error>;

impl<W> Edges<W> for Stream<'_, W> {
    fn for_each(&mut self, mut add: impl FnMut(usize, usize, W) -> Result<(), Error>) -> Result<(), Error> {
        self(&mut add)
    }
}

pub(super) struct Source<W, E> {
    edges: E,
    vertices: usize,
    direction: Direction,
    most_arcs: usize,
    /// Of the last pass.
    pub summary: Summary<W>,
    /// The arcs of the first pass.
    arcs: Option<usize>,
}

impl<W: Weight, E: Edges<W>> Source<W, E> {
    pub fn new(edges: E, vertices: usize, direction: Direction, most_arcs: usize) -> Self {
        Self { edges, vertices, direction, most_arcs, summary: Summary::empty(), arcs: None }
    }

    /// Shows every arc to `visit`, with its tail, and returns their number.
    #[inline(always)]
    pub fn pass(
        &mut self,
        mut visit: impl FnMut(usize, Arc<W>) -> Result<(), Error>,
    ) -> Result<usize, Error> {
        let Self { vertices, direction, most_arcs, .. } = *self;
        let (mut summary, mut arcs) = (Summary::empty(), 0);
        self.edges.for_each(
            #[inline(always)]
            |from, to, weight| {
                let is_both_ways = direction == Direction::Undirected && from != to;
                let added = 1 + usize::from(is_both_ways);
                if from.max(to) >= vertices || is_nan(weight) || added > most_arcs - arcs {
                    return Err(refusal([from, to], is_nan(weight), vertices, most_arcs));
                }
                (summary.edges, arcs) = (summary.edges + 1, arcs + added);
                if weight > summary.heaviest {
                    summary.heaviest = weight;
                } else if weight < W::zero() {
                    summary.first_negative.get_or_insert((from, to));
                }
                visit(from, Arc { head: to as u32, weight })?;
                if is_both_ways { visit(to, Arc { head: from as u32, weight }) } else { Ok(()) }
            },
        )?;
        self.summary = summary;
        if *self.arcs.get_or_insert(arcs) == arcs { Ok(arcs) } else { Err(passes_differ()) }
    }
}

impl<W: Weight> Summary<W> {
    fn empty() -> Self {
        Self { edges: 0, heaviest: W::zero(), first_negative: None }
    }
}

#[cold]
fn refusal([from, to]: [usize; 2], is_nan: bool, vertices: usize, most_arcs: usize) -> Error {
    match [from, to].into_iter().find(|&end| end >= vertices) {
        Some(vertex) => Error::UnknownVertex { vertex, vertices },
        None if is_nan => Error::InvalidWeight { from, to, reason: "NaN" },
        None => too_many("arcs", most_arcs),
    }
}

pub(super) fn too_many(what: &str, limit: usize) -> Error {
    Error::invalid_input(format!("a graph can have at most {limit} {what}"))
}
