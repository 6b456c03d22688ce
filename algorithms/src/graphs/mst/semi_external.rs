//! Kruskal's algorithm with the components in small memory, and the edges found by scans.
//!
//! A scan keeps the lightest edges between components, as many as fit, and Kruskal's algorithm then takes
//! those. The first scan also adds each vertex's lightest edge, which at least halves the components. One to
//! three scans do for most graphs, and nothing is written but the forest. With room for 4n/3 edges
//! and a copy of the components, one scan always does: an edge that closes a cycle of lighter ones makes room.
//!
//! Many light edges between few components could take a scan for each join. So once the scans have cost
//! as much as sorting the other edges would, those are sorted.

use super::{Forest, Weights};
use crate::graphs::sets::{self, Sets};
use crate::graphs::{Codec, Offer, Packed, QueuePlan, RunQueue};
use crate::layer::{heap, plain};
use crate::planner::graph::Shape;
use crate::prelude::*;

/// The cache of a scan: two pages of spans, two of arcs, and one of the forest.
const SCAN_PAGES: usize = 5;
/// The first scan passes over a vertex with more arcs: between two such, the forest's page may leave the cache.
const MOST_DEGREE: usize = 128;

/// Enough that a quarter of them is some room.
const LEAST_EDGES: usize = 8;

#[derive(Clone, Copy, Element)]
#[repr(C, packed)]
struct Edge<V> {
    weight: V,
    ends: [u32; 2],
}

impl<V: Weight> Edge<V> {
    fn rank(&self) -> u64 {
        { self.weight }.rank()
    }
}

/// The bytes for edges that are left beside the components and the cache, if they are enough.
pub(crate) fn room(machine: Machine, vertices: usize) -> Option<usize> {
    let left = machine.without(sets::bytes(vertices))?;
    let cache =
        if machine.has_pages() { SCAN_PAGES.min(left.free_pages()) * machine.page_bytes() } else { 0 };
    let least = QueuePlan::LEAST_WORDS * WORD_BYTES;
    // The edges take half a page from the cache, rather than go without.
    (left.free_bytes >= least)
        .then(|| (left.free_bytes - cache).max(least).max(left.free_bytes.min(machine.page_bytes()) / 2))
}

/// How many edges of this size to hold in `room`, and whether beside a copy of the components.
pub(crate) fn capacity(shape: &Shape, room: usize, edge_bytes: usize) -> (usize, bool) {
    let (edges, beside_copy) =
        (shape.m as usize / 2, room.saturating_sub(sets::bytes(shape.vertices)) / edge_bytes);
    let most = edges + LEAST_EDGES;
    if most <= room / edge_bytes {
        return (most, false);
    }
    match beside_copy >= shape.vertices - shape.vertices / 4 + LEAST_EDGES {
        true => (beside_copy.min(most), true),
        false => ((room / edge_bytes).min(most), false),
    }
}

/// Completes a forest: an empty one, or one that Prim's search has `begun`. There must be [`room`].
pub(super) fn forest<W: Weight, M: Memory, S: Weights<W>>(
    graph: &Graph<W, M>,
    weights: &mut S,
    begun: Forest<S::Value, M>,
) -> Result<Forest<S::Value, M>> {
    let (memory, vertices, shape) = (graph.memory(), graph.vertex_count(), Shape::of(graph));
    let (room, is_fresh) = (room(shape.machine, vertices).unwrap_or(0), begun.edge_count() == 0);
    let (capacity, has_copy) = capacity(&shape, room, size_of::<Edge<S::Value>>());
    // Room is left over only if all edges fit.
    let holds_all = !has_copy && capacity > graph.edge_count();
    let spare = if holds_all { room - capacity * size_of::<Edge<S::Value>>() } else { 0 };
    let mut sets = Sets::small(memory, vertices, spare)?;
    if !is_fresh {
        begun.edges().for_each(|(from, to)| _ = sets.unite(from, to));
    }
    let mut kruskal = Kruskal { sets, forest: begun, done: None };

    let (mut spent, mut is_first) = (0.0, is_fresh);
    let codec = Codec::new(weights.ranks(graph), vertices, true);
    let plan = loop {
        let copy = has_copy.then(|| Sets::small(memory, vertices, 0)).transpose()?;
        let mut lightest =
            Lightest { edges: memory.small(capacity)?, copy, vertices, len: 0, bound: None, refused: 0 };
        let refused = kruskal
            .scan(graph, weights, is_first, &mut |sets, edge| Ok(lightest.offer(sets, edge)))?
            + lightest.refused;
        let edges = &mut lightest.edges.as_mut_slice()[..lightest.len];
        let joined = join(&mut kruskal.sets, edges, kruskal.forest.tree_count());
        edges[..joined].iter().for_each(|&Edge { weight, ends: [from, to] }| {
            kruskal.forest.add(from as usize, to as usize, weight)
        });
        if lightest.bound.is_none() || kruskal.forest.tree_count() <= 1 {
            return Ok(kruskal.forest);
        }
        (kruskal.done, is_first) = (lightest.bound, false);
        let (plan, left) =
            (QueuePlan::new(memory.model(), room / WORD_BYTES, codec.widths, refused), refused as f64);
        if refused > capacity && spent > shape.in_runs(plan, left * plan.entry_words as f64, left) {
            break plan;
        }
        spent += shape.scan(shape.frames(sets::bytes(vertices) + room));
    };

    let mut queue = RunQueue::new(memory, plan)?;
    kruskal.scan(graph, weights, false, &mut |sets, Edge { weight, ends }| {
        let [vertex, parent] = ends.map(|end| end as usize);
        let is_between = sets.find(vertex) != sets.find(parent);
        if is_between {
            queue.push(codec.encode(Offer { vertex, key: weight, parent }), &mut [])?;
        }
        Ok(None)
    })?;
    while let Some(Offer { vertex, key, parent }) = queue.pop(&mut [])?.map(|fields| codec.decode(fields)) {
        kruskal.try_edge(Edge { weight: key, ends: [vertex as u32, parent as u32] });
    }
    Ok(kruskal.forest)
}

struct Kruskal<V, M: Memory> {
    sets: Sets<Packed<M>>,
    forest: Forest<V, M>,
    /// No edge of a lesser rank lies between components, so one of this rank can be added at once.
    done: Option<u64>,
}

impl<V: Weight, M: Memory> Kruskal<V, M> {
    #[inline]
    fn try_edge(&mut self, Edge { weight, ends }: Edge<V>) {
        let [from, to] = ends.map(|end| end as usize);
        if self.sets.unite(from, to) {
            self.forest.add(from, to, weight);
        }
    }

    /// Gives `take` each edge that is too heavy to be added at once, and lighter than the rank that it last returned.
    /// Returns about how many were not. It also adds each vertex's lightest edge if `adds_lightest`, for which the
    /// forest must be empty.
    #[inline]
    fn scan<W: Weight>(
        &mut self,
        graph: &Graph<W, M>,
        weights: &mut impl Weights<W, Value = V>,
        adds_lightest: bool,
        take: &mut impl FnMut(&mut Sets<Packed<M>>, Edge<V>) -> Result<Option<u64>>,
    ) -> Result<usize> {
        let (mut bound, mut refused) = (None, 0);
        for (tail, positions) in graph.rows() {
            let wants_lightest = adds_lightest && positions.len() <= MOST_DEGREE;
            // The head breaks ties, so that all these edges are in one and the same minimum forest.
            let mut lightest = (if wants_lightest { u64::MAX } else { 0 }, usize::MAX);
            for arc in positions.map(|position| graph.arc(position)) {
                let Some(weight) = weights.of(tail, &arc) else { continue };
                let is_wanted = bound.is_none_or(|bound| weight.rank() < bound);
                refused += usize::from(!is_wanted);
                if !is_wanted && weight.rank() > lightest.0 {
                    continue;
                }
                let head = arc.head();
                lightest = select_unpredictable(
                    head != tail && (weight.rank(), head) < lightest,
                    (weight.rank(), head),
                    lightest,
                );
                let edge = Edge { weight, ends: [tail as u32, head as u32] };
                if head > tail && Some(weight.rank()) <= self.done {
                    self.try_edge(edge);
                } else if head > tail && is_wanted {
                    bound = take(&mut self.sets, edge)?;
                }
            }
            if wants_lightest && let (rank, head @ ..usize::MAX) = lightest {
                self.try_edge(Edge { weight: V::from_rank(rank), ends: [tail as u32, head as u32] });
            }
        }
        Ok(refused / 2)
    }
}

fn by_rank<V: Weight>(a: &Edge<V>, b: &Edge<V>) -> Ordering {
    a.rank().cmp(&b.rank())
}

/// Kruskal's algorithm, for up to so many `trees`. It moves the edges that join two to the front, lightest first, and
/// returns their number.
///
/// It sorts only the lightest edges, and then drops the many others that those have put within one component.
fn join<V: Weight, M: Memory>(sets: &mut Sets<Packed<M>>, edges: &mut [Edge<V>], trees: usize) -> usize {
    let (mut joined, mut rest, mut batch) = (0, 0..edges.len(), trees.max(LEAST_EDGES));
    while !rest.is_empty() {
        let end = if rest.len() > 2 * batch { rest.start + batch } else { rest.end };
        sets.0
            .memory()
            .charge_small((6 * rest.len() + (end - rest.start) * heap::steps(batch)) * words_of::<Edge<V>>());
        if end < rest.end {
            plain::select(&mut edges[rest.clone()], batch, by_rank);
        }
        plain::sort(&mut edges[rest.start..end], by_rank);
        for index in rest.start..end {
            edges[joined] = edges[index];
            joined += usize::from(sets.unite(edges[index].ends[0] as usize, edges[index].ends[1] as usize));
        }
        rest = end..end + retain_between(sets, &mut edges[end..rest.end]);
        batch *= 2;
    }
    joined
}

/// Moves the edges that lie between components to the front, and returns their number.
fn retain_between<V: Weight, M: Memory>(sets: &mut Sets<Packed<M>>, edges: &mut [Edge<V>]) -> usize {
    let mut len = 0;
    for index in 0..edges.len() {
        let [from, to] = edges[index].ends;
        edges[len] = edges[index];
        len += usize::from(sets.find(from as usize) != sets.find(to as usize));
    }
    len
}

/// The lightest of the edges between components that it is offered.
struct Lightest<V: Weight, M: Memory> {
    edges: Small<Edge<V>, M>,
    len: usize,
    /// Room to try the edges on, without changing the components.
    copy: Option<Sets<Packed<M>>>,
    vertices: usize,
    /// Once it has overflowed: no edge that it holds has a greater rank, and none that it refused a lesser.
    bound: Option<u64>,
    refused: usize,
}

impl<V: Weight, M: Memory> Lightest<V, M> {
    /// Takes an edge that is below the bound, and returns the new bound.
    #[inline(always)]
    fn offer(&mut self, sets: &mut Sets<Packed<M>>, edge: Edge<V>) -> Option<u64> {
        self.edges.set(self.len, edge);
        self.len += 1;
        if self.len == self.edges.len() {
            self.make_room(sets);
        }
        self.bound
    }

    /// Frees a quarter of the room. It drops the edges that close a cycle of lighter ones, as far as it can tell, and
    /// then the heaviest.
    #[cold]
    fn make_room(&mut self, sets: &mut Sets<Packed<M>>) {
        let (edges, kept) = (self.edges.as_mut_slice(), self.len - self.len.div_ceil(4));
        sets.0.memory().charge_small(8 * self.len * words_of::<Edge<V>>());
        if let Some(copy) = &mut self.copy {
            copy.0.copy_from(&sets.0);
            self.len = join(copy, edges, self.vertices);
        } else {
            self.len = retain_between(sets, edges);
        }
        if self.len > kept {
            self.bound = Some(plain::select(&mut edges[..self.len], kept, by_rank).rank());
            (self.refused, self.len) = (self.refused + self.len - kept, kept);
        }
    }
}
