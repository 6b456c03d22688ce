//! Weighted graphs in large memory.
//!
//! ```
//! use aram::{graph::Graph, prelude::*};
//!
//! let graph = Graph::undirected(&Ram::default(), 3, [(0, 1, 2.5), (1, 2, 4.0)])?;
//! assert_eq!((graph.vertex_count(), graph.edge_count(), graph.arc_count()), (3, 2, 4));
//! assert!(graph.arcs_from(1).eq([(0, 2.5), (2, 4.0)]));
//! # Ok::<(), aram::Error>(())
//! ```

mod build;
mod distribute;
#[cfg(feature = "petgraph")]
mod from_petgraph;
mod persist;
mod source;
mod weight;

use core::ops::RangeInclusive;

use crate::prelude::*;
pub use weight::Weight;
pub(crate) use weight::{Ranked, is_nan};

/// The spans that a scan reads at once.
pub(crate) const SPAN_BATCH: usize = 32;

/// Whether an edge leads one way or both.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    /// An edge is one arc, from its first end to its second.
    Directed,
    /// An edge is an arc each way, or one arc if it is a loop.
    Undirected,
}

/// A graph on the vertices `0..n`, as compressed sparse rows. Loops and parallel edges are kept.
///
/// A vertex takes one word. An arc takes 4 bytes and its weight, so reading one costs one word if
/// the weight has up to 32 bits, and otherwise one for its head and one for its weight.
/// Throughout, n is the number of vertices and m the number of arcs.
pub struct Graph<W: Weight, M: Memory> {
    spans: Array<Span, M>,
    arcs: Array<Arc<W>, M>,
    direction: Direction,
    summary: Summary<W>,
    /// In units of 2⁻¹⁶.
    mean_degree: i64,
}

/// Where the arcs of one vertex lie.
#[derive(Clone, Copy, Element)]
#[repr(C)]
struct Span {
    start: u32,
    end: u32,
}

#[derive(Clone, Copy, Element)]
#[repr(C, packed)]
struct Arc<W> {
    head: u32,
    weight: W,
}

/// What is noted while the graph is built, to spare algorithms a pass over the arcs.
#[derive(Clone, Copy)]
struct Summary<W> {
    edges: usize,
    heaviest: W,
    first_negative: Option<(usize, usize)>,
}

#[aram]
impl<W: Weight, M: Memory> Graph<W, M> {
    /// The most vertices that a graph can have. Two vertices and two flags fit in a word.
    pub const MAX_VERTICES: usize = (1 << 31) - 2;
    /// The most arcs that a graph can have.
    pub const MAX_ARCS: usize = source::MAX_ARCS;

    fn from_parts(
        spans: Array<Span, M>,
        arcs: Array<Arc<W>, M>,
        direction: Direction,
        summary: Summary<W>,
    ) -> Self {
        let mean_degree = ((arcs.len() as i64) << 16) / spans.len().max(1) as i64;
        Self { spans, arcs, direction, summary, mean_degree }
    }

    /// n.
    pub fn vertex_count(&self) -> usize {
        self.spans.len()
    }

    /// m: an undirected edge counts twice, unless it is a loop.
    pub fn arc_count(&self) -> usize {
        self.arcs.len()
    }

    /// The number of edges that the graph was built from.
    pub fn edge_count(&self) -> usize {
        self.summary.edges
    }

    /// Whether edges lead one way or both.
    pub fn direction(&self) -> Direction {
        self.direction
    }

    /// The memory that holds the graph.
    pub fn memory(&self) -> &M {
        self.spans.memory()
    }

    /// The head and weight of each arc that leaves `vertex`, in the order they were given.
    ///
    /// # Panics
    /// If there is no such vertex.
    #[inline]
    pub fn arcs_from(&self, vertex: usize) -> impl ExactSizeIterator<Item = (usize, W)> + Clone {
        let arcs = self.arcs.view(self.span(vertex));
        arcs.into_iter().map(|arc| (arc.head as usize, arc.weight))
    }

    /// Every arc as `(from, to, weight)`.
    pub fn arcs(&self) -> impl Iterator<Item = (usize, usize, W)> + Clone {
        (0..self.vertex_count())
            .flat_map(|from| self.arcs_from(from).map(move |(to, weight)| (from, to, weight)))
    }

    /// The least weight of an arc from `from` to `to`, if there is one. It reads the arcs of
    /// `from` or, in an undirected graph, of the end that has fewer.
    ///
    /// # Panics
    /// If either vertex does not exist.
    pub fn weight(&self, from: usize, to: usize) -> Option<W> {
        let (forward, backward) = (self.arcs_from(from), self.arcs_from(to));
        let reverse = self.direction == Direction::Undirected && backward.len() < forward.len();
        let (arcs, end) = if reverse { (backward, from) } else { (forward, to) };
        arcs.filter(|&(head, _)| head == end).map(|(_, weight)| weight).min_by_key(|weight| weight.rank())
    }

    /// The positions of the arcs that leave `vertex`.
    #[inline(always)]
    #[track_caller]
    pub(crate) fn span(&self, vertex: usize) -> Range<usize> {
        let span = self.spans[vertex];
        span.start as usize..span.end as usize
    }

    /// Each vertex with its [`span`](Self::span). They are read in batches, so that a scan needs only one page of cache.
    pub(crate) fn rows(&self) -> impl Iterator<Item = (usize, Range<usize>)> {
        let mut batch = [Span { start: 0, end: 0 }; SPAN_BATCH];
        (0..self.vertex_count()).map(move |vertex| {
            if vertex % SPAN_BATCH == 0 {
                let spans = self.spans.view(vertex..self.vertex_count().min(vertex + SPAN_BATCH));
                spans.copy_to_slice(&mut batch[..spans.len()]);
            }
            let Span { start, end } = batch[vertex % SPAN_BATCH];
            (vertex, start as usize..end as usize)
        })
    }

    #[inline(always)]
    #[track_caller]
    pub(crate) fn head(&self, position: usize) -> usize {
        self.arcs[position].head as usize
    }

    #[inline(always)]
    #[track_caller]
    pub(crate) fn arc(&self, position: usize) -> LazyArc<'_, W, M> {
        let whole = if LazyArc::<W, M>::IS_ONE_WORD { Some(self.arcs[position]) } else { None };
        LazyArc { graph: self, position, whole }
    }

    /// The arcs that leave `vertex`, with their heads. The first head is read at once, so that other
    /// work can hide the wait for it.
    pub(crate) fn started_arcs(&self, vertex: usize) -> impl Iterator<Item = (usize, LazyArc<'_, W, M>)> {
        self.located_arcs(vertex).1
    }

    /// [`started_arcs`](Self::started_arcs), after their positions.
    #[inline(always)]
    pub(crate) fn located_arcs(
        &self,
        vertex: usize,
    ) -> (Range<usize>, impl Iterator<Item = (usize, LazyArc<'_, W, M>)>) {
        let read = |position| {
            let arc = self.arc(position);
            (arc.head(), arc)
        };
        let mut positions = self.span(vertex);
        let (all, mut first) = (positions.clone(), positions.next().map(read));
        (all, core::iter::from_fn(move || first.take().or_else(|| positions.next().map(read))))
    }

    /// A hint that the arcs of `head`, reached from `tail` by `arc`, will soon be asked for.
    #[inline(always)]
    pub(crate) fn expect_visit(&self, tail: usize, arc: &LazyArc<'_, W, M>, head: usize) {
        self.spans.prefetch(head..head + 1);
        // Finding the arcs would cost a read, so guess from the mean degree. On a mesh that is right.
        let apart = ((head as i64 - tail as i64).wrapping_mul(self.mean_degree) >> 16) as isize;
        let guess = arc.position.wrapping_add_signed(apart);
        self.arcs.prefetch(guess.wrapping_sub(2)..guess.wrapping_add(4));
    }

    /// The words of their array that the arcs at these positions take.
    pub(crate) fn words_of_arcs(positions: Range<usize>) -> Range<usize> {
        positions.start * size_of::<Arc<W>>() / WORD_BYTES
            ..(positions.end * size_of::<Arc<W>>()).div_ceil(WORD_BYTES)
    }

    /// About where the arcs of `vertex` lie, in words of their array, as far as is known without a read.
    pub(crate) fn likely_words(&self, vertex: usize) -> Range<usize> {
        let position = |vertex: usize| ((vertex as i64 * self.mean_degree) >> 16) as usize;
        Self::words_of_arcs(position(vertex)..position(vertex + 1))
    }

    /// A hint that `vertex` will soon be visited.
    pub(crate) fn expect_span(&self, vertex: usize) {
        self.spans.prefetch(vertex..vertex + 1);
    }

    /// The vertex that the arc at `position` leaves, in O(log n) reads.
    pub(crate) fn tail(&self, position: usize) -> usize {
        self.spans.partition_point(|span| span.end as usize <= position)
    }

    /// No weight ranks outside these.
    pub(crate) fn ranks(&self) -> RangeInclusive<u64> {
        // A float's negative zero ranks just below zero.
        let least =
            if self.summary.first_negative.is_some() { 0 } else { W::zero().rank().saturating_sub(1) };
        least..=self.heaviest().rank()
    }

    /// No weight is greater.
    pub(crate) fn heaviest(&self) -> W {
        self.summary.heaviest
    }

    pub(crate) fn require_vertex(&self, vertex: usize) -> Result<()> {
        let vertices = self.vertex_count();
        if vertex < vertices { Ok(()) } else { Err(Error::UnknownVertex { vertex, vertices }) }
    }

    pub(crate) fn require_undirected(&self, problem: &str) -> Result<()> {
        match self.direction {
            Direction::Undirected => Ok(()),
            Direction::Directed => Err(Error::invalid_input(format!(
                "{problem} needs an undirected graph: see `Graph::to_undirected`"
            ))),
        }
    }

    pub(crate) fn require_no_negative_weight(&self) -> Result<()> {
        match self.summary.first_negative {
            Some((from, to)) => Err(Error::InvalidWeight { from, to, reason: "negative" }),
            None => Ok(()),
        }
    }
}

/// Shows the graph's size, and reads nothing.
impl<W: Weight, M: Memory> fmt::Debug for Graph<W, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Graph")
            .field("vertices", &self.vertex_count())
            .field("edges", &self.edge_count())
            .field("direction", &self.direction)
            .finish()
    }
}

/// An arc that is read at once if it fits a word, and otherwise a field at a time, on demand.
pub(crate) struct LazyArc<'a, W: Weight, M: Memory> {
    graph: &'a Graph<W, M>,
    position: usize,
    whole: Option<Arc<W>>,
}

#[aram]
impl<W: Weight, M: Memory> LazyArc<'_, W, M> {
    pub(crate) const IS_ONE_WORD: bool = words_of::<Arc<W>>() == 1;

    #[inline(always)]
    #[track_caller]
    pub(crate) fn head(&self) -> usize {
        match self.whole {
            Some(arc) => arc.head as usize,
            None => self.graph.head(self.position),
        }
    }

    #[inline(always)]
    #[track_caller]
    pub(crate) fn weight(&self) -> W {
        match self.whole {
            Some(arc) => arc.weight,
            None => self.graph.arcs[self.position].weight,
        }
    }
}
