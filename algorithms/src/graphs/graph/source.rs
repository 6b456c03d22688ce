//! Passes over the edges that a graph is built from: each is checked, and compared with the first.

use alloc::format;

use aram_core::{Array, Error};

use super::{Arc, Direction, Span, Summary, Weight, is_nan};
use crate::layer::{distribute::passes_differ, mix::scramble};

/// Takes an arc with its tail.
type Visit<'a, W> = dyn FnMut(usize, Arc<W>) -> Result<(), Error> + 'a;

/// Takes an edge.
type Add<'a, W> = dyn FnMut(usize, usize, W) -> Result<(), Error> + 'a;

/// Shows every arc to its argument, and returns their number.
pub(super) type Pass<'a, W> =
    dyn FnMut(&mut dyn FnMut(usize, Arc<W>) -> Result<(), Error>) -> Result<usize, Error> + 'a;

pub(super) type Rows<W, M> = (Array<Span, M>, Array<Arc<W>, M>);

pub(super) struct Source<W> {
    vertices: usize,
    direction: Direction,
    most_arcs: usize,
    /// Of the last pass.
    pub summary: Summary<W>,
    /// The arcs of the first pass, and the sum of a hash of their tails.
    first: Option<(usize, u64)>,
}

impl<W: Weight> Source<W> {
    pub fn new(vertices: usize, direction: Direction, most_arcs: usize) -> Self {
        let summary = Summary { edges: 0, heaviest: W::zero(), first_negative: None };
        Self { vertices, direction, most_arcs, summary, first: None }
    }

    pub fn pass(
        &mut self,
        visit: &mut Visit<'_, W>,
        stream: &mut dyn FnMut(&mut Add<'_, W>) -> Result<(), Error>,
    ) -> Result<usize, Error> {
        let Self { vertices, direction, most_arcs, mut summary, .. } =
            Self::new(self.vertices, self.direction, self.most_arcs);
        let (mut arcs, mut tails) = (0, 0u64);
        let mut add_arc = |from: usize, to: usize, weight| {
            if arcs == most_arcs {
                return Err(too_many("arcs", most_arcs));
            }
            (arcs, tails) = (arcs + 1, tails.wrapping_add(scramble(from as u64)));
            visit(from, Arc { head: to as u32, weight })
        };
        stream(&mut |from, to, weight| {
            if let Some(vertex) = [from, to].into_iter().find(|&end| end >= vertices) {
                return Err(Error::UnknownVertex { vertex, vertices });
            }
            if is_nan(weight) {
                return Err(Error::InvalidWeight { from, to, reason: "NaN" });
            }
            summary.edges += 1;
            if weight > summary.heaviest {
                summary.heaviest = weight;
            } else if weight < W::zero() {
                summary.first_negative.get_or_insert((from, to));
            }
            add_arc(from, to, weight)?;
            if direction == Direction::Undirected && from != to { add_arc(to, from, weight) } else { Ok(()) }
        })?;
        self.summary = summary;
        if *self.first.get_or_insert((arcs, tails)) == (arcs, tails) {
            Ok(arcs)
        } else {
            Err(passes_differ())
        }
    }
}

pub(super) fn too_many(what: &str, limit: usize) -> Error {
    Error::invalid_input(format!("a graph can have at most {limit} {what}"))
}
