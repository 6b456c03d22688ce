//! Building a graph by a counting sort: one pass over the edges finds the degrees, and a second
//! puts each arc in its place. O(n + m) reads and writes, and no memory but the graph's own.

use aram_core::{Error, Memory, Slice};
use aram_macros::aram;

use super::{Arc, Direction, Graph, Span, Summary, Weight, is_nan};

impl<W: Weight, M: Memory> Graph<W, M> {
    /// A directed graph with these arcs, each `(from, to, weight)`.
    ///
    /// # Errors
    /// As for [`from_stream`](Self::from_stream).
    pub fn directed(
        memory: &M,
        vertices: usize,
        arcs: impl IntoIterator<Item = (usize, usize, W), IntoIter: Clone>,
    ) -> Result<Self, Error> {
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
    ) -> Result<Self, Error> {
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
    ) -> Result<Self, Error> {
        let edges = edges.into_iter();
        Self::from_stream(memory, vertices, direction, |add| {
            edges.clone().try_for_each(|(from, to, weight)| add(from, to, weight))
        })
    }

    /// A graph whose edges come from a source that can fail, such as a file. `stream` is called
    /// twice, and must pass the same edges to its argument both times.
    ///
    /// It writes at most n + 4m words.
    ///
    /// # Errors
    /// Those of `stream` and of the storage; [`Error::UnknownVertex`] for an end that is not below
    /// `vertices`; [`Error::InvalidWeight`] for a NaN; [`Error::InvalidInput`] if the graph is too
    /// large, or the two passes give a vertex different degrees.
    pub fn from_stream<E: From<Error>>(
        memory: &M,
        vertices: usize,
        direction: Direction,
        mut stream: impl FnMut(&mut dyn FnMut(usize, usize, W) -> Result<(), Error>) -> Result<(), E>,
    ) -> Result<Self, E> {
        if vertices > Self::MAX_VERTICES {
            return Err(too_many("vertices", Self::MAX_VERTICES).into());
        }
        let mut spans = memory.zeroed::<Span>(vertices)?.named("graph spans");
        let mut arc_count = 0;
        each_arc(vertices, direction, &mut stream, |from, _| {
            if arc_count == Self::MAX_ARCS {
                return Err(too_many("arcs", Self::MAX_ARCS));
            }
            arc_count += 1;
            count_arc(&mut spans, from);
            Ok(())
        })?;
        lay_out(&mut spans);

        let mut arcs = memory.zeroed(arc_count)?.named("graph arcs");
        let mut placed = 0;
        let summary = each_arc(vertices, direction, &mut stream, |from, arc| {
            placed += 1;
            place_arc(&mut spans, &mut arcs, from, arc)
        })?;
        if placed != arc_count {
            return Err(passes_differ().into());
        }
        Ok(Self {
            mean_degree: ((arcs.len() as i64) << 16) / spans.len().max(1) as i64,
            spans,
            arcs,
            direction,
            summary,
        })
    }

    /// A copy in which every arc is an undirected edge.
    ///
    /// # Errors
    /// As for [`from_stream`](Self::from_stream).
    pub fn to_undirected(&self) -> Result<Self, Error> {
        let directed = self.direction == Direction::Directed;
        let edges = self.arcs().filter(|&(from, to, _)| directed || from <= to);
        Self::undirected(self.memory(), self.vertex_count(), edges)
    }
}

/// Runs one pass: checks each edge, and gives `visit` its arcs with their tails.
fn each_arc<W: Weight, E>(
    vertices: usize,
    direction: Direction,
    stream: &mut impl FnMut(&mut dyn FnMut(usize, usize, W) -> Result<(), Error>) -> Result<(), E>,
    mut visit: impl FnMut(usize, Arc<W>) -> Result<(), Error>,
) -> Result<Summary<W>, E> {
    let mut summary = Summary { edges: 0, heaviest: W::zero(), first_negative: None };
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
        visit(from, Arc { head: to as u32, weight })?;
        if direction == Direction::Undirected && from != to {
            visit(to, Arc { head: from as u32, weight })?;
        }
        Ok(())
    })?;
    Ok(summary)
}

#[aram]
fn count_arc<M: Memory>(spans: &mut Slice<Span, M>, from: usize) {
    spans[from].end += 1;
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

#[aram]
fn place_arc<W: Weight, M: Memory>(
    spans: &mut Slice<Span, M>,
    arcs: &mut Slice<Arc<W>, M>,
    from: usize,
    arc: Arc<W>,
) -> Result<(), Error> {
    let position = spans[from].end;
    let limit = spans.get(from + 1).map_or(arcs.len() as u32, |next| next.start);
    if position == limit {
        return Err(passes_differ());
    }
    arcs[position as usize] = arc;
    spans[from].end = position + 1;
    Ok(())
}

fn too_many(what: &str, limit: usize) -> Error {
    Error::invalid_input(format!("a graph can have at most {limit} {what}"))
}

fn passes_differ() -> Error {
    Error::invalid_input("the source of edges changed between the two passes over it")
}
