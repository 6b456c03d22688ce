//! Building a graph by a counting sort: one pass over the edges finds the degrees, and a second
//! puts each arc in its place. O(n + m) reads and writes, and no memory but the graph's own.
//!
//! With pages those writes would be scattered, so the arcs are [distributed](super::distribute) instead.

use super::source::{Edges, Listed, Rows, Source, Stream, too_many};
use super::{Arc, Direction, Span, distribute};
use crate::layer::passes_differ;
use crate::prelude::*;

impl<W: Weight, M: Memory> Graph<W, M> {
    /// A directed graph with these arcs, each `(from, to, weight)`.
    ///
    /// # Errors
    /// As for [`from_stream`](Self::from_stream).
    pub fn directed(
        memory: &M,
        vertices: usize,
        arcs: impl IntoIterator<Item = (usize, usize, W), IntoIter: Clone>,
    ) -> Result<Self> {
        Self::from_edges(memory, vertices, Direction::Directed, arcs)
    }

    /// An undirected graph with these edges, each `(one end, the other, weight)`.
    ///
    /// # Errors
    /// As for [`from_stream`](Self::from_stream).
    pub fn undirected(
        memory: &M,
        vertices: usize,
        edges: impl IntoIterator<Item = (usize, usize, W), IntoIter: Clone>,
    ) -> Result<Self> {
        Self::from_edges(memory, vertices, Direction::Undirected, edges)
    }

    /// [`directed`](Self::directed) or [`undirected`](Self::undirected), as `direction` says.
    ///
    /// # Errors
    /// As for [`from_stream`](Self::from_stream).
    pub fn from_edges(
        memory: &M,
        vertices: usize,
        direction: Direction,
        edges: impl IntoIterator<Item = (usize, usize, W), IntoIter: Clone>,
    ) -> Result<Self> {
        Self::build(memory, vertices, direction, Listed(edges.into_iter()))
    }

    /// A graph whose edges come from a source that can fail, such as a file. `stream` is called
    /// twice, and must pass the same edges to its argument both times.
    ///
    /// It writes at most n + 4m words. If the model has pages and six of them fit in small memory, it
    /// writes a log of 16 bytes an arc and then the graph, each in whole pages.
    ///
    /// # Errors
    /// Those of `stream` and of the storage; [`Error::UnknownVertex`] for an end that is not below
    /// `vertices`; [`Error::InvalidWeight`] for a NaN; [`Error::InvalidInput`] if the graph is too
    /// large, or the two passes give a vertex different degrees.
    pub fn from_stream<E: From<Error>>(
        memory: &M,
        vertices: usize,
        direction: Direction,
        mut stream: impl FnMut(&mut dyn FnMut(usize, usize, W) -> Result<()>) -> Result<(), E>,
    ) -> Result<Self, E> {
        // The stream's error waits here, so that its type is no part of the passes.
        let mut failure = None;
        let edges: Stream<W> = &mut |add| {
            stream(add).map_err(|error| {
                failure = Some(error);
                Error::invalid_input("the source of edges failed")
            })
        };
        Self::build(memory, vertices, direction, edges)
            .map_err(|error| failure.unwrap_or_else(|| error.into()))
    }

    fn build(memory: &M, vertices: usize, direction: Direction, edges: impl Edges<W>) -> Result<Self> {
        if vertices > Self::MAX_VERTICES {
            return Err(too_many("vertices", Self::MAX_VERTICES));
        }
        let mut source = Source::new(edges, vertices, direction);
        let (spans, arcs) = match distribute::suits(memory) {
            true => distribute::build(memory, vertices, &mut |visit| source.pass(true, visit).map(drop))?,
            false => count_and_place(memory, vertices, &mut source)?,
        };
        Ok(Self::from_parts(spans, arcs, direction, source.summary))
    }

    /// A copy in which every arc is an undirected edge.
    ///
    /// # Errors
    /// As for [`from_stream`](Self::from_stream).
    pub fn to_undirected(&self) -> Result<Self> {
        let directed = self.direction == Direction::Directed;
        let edges = self.arcs().filter(|&(from, to, _)| directed || from <= to);
        Self::undirected(self.memory(), self.vertex_count(), edges)
    }
}

fn count_and_place<W: Weight, M: Memory>(
    memory: &M,
    vertices: usize,
    source: &mut Source<W, impl Edges<W>>,
) -> Result<Rows<W, M>> {
    let mut spans = memory.zeroed::<Span>(vertices)?.named("graph spans");
    let arc_count = count(&mut spans, source)?;
    lay_out(&mut spans);
    let mut arcs = memory.uncleared(arc_count)?.named("graph arcs");
    place(&mut spans, &mut arcs, source)?;
    Ok((spans, arcs))
}

/// Counts each vertex's arcs in the end of its span.
#[aram]
#[inline(never)]
fn count<W: Weight, M: Memory>(
    spans: &mut Slice<Span, M>,
    source: &mut Source<W, impl Edges<W>>,
) -> Result<usize> {
    let mut spans = spans.view_mut(..source.vertices);
    source.pass(
        false,
        #[inline(always)]
        move |from, _| {
            // A pass that has too many arcs fails at its end.
            spans[from].end = spans[from].end.wrapping_add(1);
            Ok(())
        },
    )
}

/// Turns each degree into an empty span with that much room after it.
#[aram]
fn lay_out<M: Memory>(spans: &mut Slice<Span, M>) {
    let mut start = 0;
    for vertex in 0..spans.len() {
        let degree = spans[vertex].end;
        spans[vertex] = Span { start, end: start };
        start += degree;
    }
}

/// A vertex that has more arcs than in the first pass runs into the next one's span, which is checked at the end.
#[aram]
#[inline(never)]
fn place<W: Weight, M: Memory>(
    spans: &mut Slice<Span, M>,
    arcs: &mut Slice<Arc<W>, M>,
    source: &mut Source<W, impl Edges<W>>,
) -> Result<()> {
    let (mut spans, mut arcs) = (spans.view_mut(..source.vertices), arcs.view_mut(..));
    source.pass(
        true,
        #[inline(always)]
        |from, arc| {
            let position = spans[from].end;
            if position as usize >= arcs.len() {
                core::hint::cold_path();
                return Err(passes_differ());
            }
            arcs[position as usize] = arc;
            spans[from].end = position + 1;
            Ok(())
        },
    )?;
    let end = spans.iter().try_fold(0, |end, span| (span.start == end).then_some(span.end));
    end.map(drop).ok_or_else(passes_differ)
}
