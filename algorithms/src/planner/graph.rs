//! What the graph problems predict Q from: n, m, the machine, and how far apart the heads of arcs lie.
//!
//! In words there is taken to be no cache.

use core::f64::consts::LN_2;

use super::fitted::*;
use crate::graph::SPAN_BATCH;
use crate::graphs::known::hash;
use crate::graphs::runs::{QueuePlan, bits_for};
use crate::layer;
use crate::prelude::*;

/// The heads of so many stretches of so many arcs are read, if the choice depends on them.
const SAMPLES: usize = 4;
const SAMPLE_ARCS: usize = 48;

/// The width that the samples give for a path.
const PATH_WIDTH: f64 = 4.0;
/// The widest gap in a thin band, such as a ring whose vertices each have a few neighbours on either side.
const BAND_GAP: usize = 24;

/// A sample of a grid has three stretches of heads, of which some straddle a boundary. Its rows are a few times its mean gap,
/// or more if it has diagonals.
const GRID_STRETCHES: usize = 5;
const GRID_GAP_RATIO: usize = 32;

#[derive(Clone, Copy)]
pub struct Shape {
    pub machine: Machine,
    pub vertices: usize,
    pub edges: usize,
    pub arc_bytes: usize,
    /// The vertices that can have an arc, and the arcs.
    pub n: f64,
    pub m: f64,
    /// From 0 if neighbours have nearby numbers, as on a grid or most road maps, to 1 for a random graph.
    pub scatter: f64,
    /// How far the numbers of a vertex's neighbours lie apart: 1 on a path, the width of a grid, and about n at most.
    pub width: f64,
    /// The rows of a grid, if each is longer than a page and the cache can follow them all. Otherwise infinite.
    pub rows: f64,
    /// The degree of the tail of a typical arc.
    pub hub: f64,
}

/// The algorithm whose cost is least. It samples the graph only if that could change the answer.
pub fn cheapest<W: Weight, M: Memory, A: PartialEq, const N: usize>(
    graph: &Graph<W, M>,
    costs: &dyn Fn(&Shape) -> [(A, f64); N],
) -> A {
    let shape = Shape::of(graph);
    let best = |shape: &Shape| super::cheapest(costs(shape)).expect("there is an algorithm").0;
    let random = best(&shape);
    // A path, a star, and a grid of long rows if there can be one.
    let rows = shape.most_rows();
    let extremes = [(1.0, 1.0, f64::INFINITY), (1.0, shape.n, f64::INFINITY), (shape.n / rows, 1.0, rows)];
    let agrees = |&(width, hub, rows): &(f64, f64, f64)| {
        rows < 2.0 || best(&Shape { scatter: 0.0, width, hub, rows, ..shape }) == random
    };
    if extremes.iter().all(agrees) { random } else { best(&sampled(graph, shape)) }
}

/// The `shape`, with what some stretches of arcs show.
pub fn sampled<W: Weight, M: Memory>(graph: &Graph<W, M>, shape: Shape) -> Shape {
    // The vertices fall in at most 64 ranges, so that a word has a bit for each.
    let range = graph.vertex_count().div_ceil(64).max(1);
    let (len, mut ranges, mut gaps, mut gap_bits) = (SAMPLE_ARCS.min(graph.arc_count()), 0, 0, 0);
    let (mut stretches, mut widest_gap) = (0, 0);
    for sample in 1..=SAMPLES {
        let start = hash(sample, graph.arc_count() - len + 1);
        let (mut seen, mut seen_stretches, mut last) = (0u64, 0u64, None);
        for head in (start..start + len).map(|position| graph.head(position)) {
            seen |= 1 << (head / range % 64);
            seen_stretches |= 1 << (head / SAMPLE_ARCS % 64);
            let gap = head.abs_diff(last.replace(head).unwrap_or(head));
            (gaps, gap_bits) = (gaps + u32::from(gap > 0), gap_bits + bits_for(gap as u64));
            widest_gap = widest_gap.max(gap);
        }
        (ranges, stretches) = (ranges + seen.count_ones(), stretches + seen_stretches.count_ones());
    }
    // 48 random heads lie in about 34 ranges, and those of a grid in up to 3. The geometric mean of a grid's gaps
    // is about half of its width.
    let scatter =
        (ranges as usize).saturating_sub(3 * SAMPLES).min(31 * SAMPLES) as f64 / (31 * SAMPLES) as f64;
    let mean_gap = 1usize << (gap_bits / gaps.max(1)).min(usize::BITS - 1);
    let hub = if len == 0 { 1 } else { graph.span(graph.tail(graph.arc_count() / 4)).len() };
    // A grid's heads lie in three short stretches, a row apart. A lone far arc is told from that by the mean gap.
    let row = widest_gap / 2;
    let is_grid = stretches as usize <= GRID_STRETCHES * SAMPLES && row / GRID_GAP_RATIO <= mean_gap;
    let rows = Some(shape.n / row as f64)
        .filter(|&rows| is_grid && rows <= shape.most_rows())
        .unwrap_or(f64::INFINITY);
    // A thin band, with no far arc, is as good as a path.
    let width =
        if widest_gap <= BAND_GAP { PATH_WIDTH } else { (2.0 * mean_gap as f64).max(scatter * shape.n) };
    Shape { scatter, width, rows, hub: hub.max(1) as f64, ..shape }
}

impl Shape {
    /// The shape of a random graph of this one's size.
    pub fn of<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Self {
        Self {
            machine: Machine::of(graph.memory()),
            vertices: graph.vertex_count(),
            edges: graph.edge_count(),
            arc_bytes: size_of::<u32>() + size_of::<W>(),
            n: graph.vertex_count().clamp(1, graph.arc_count() + 1) as f64,
            m: graph.arc_count() as f64,
            scatter: 1.0,
            hub: 1.0,
            rows: f64::INFINITY,
            width: graph.vertex_count().max(1) as f64,
        }
    }

    /// The most rows of a grid of this size that are longer than a page, and that the cache can follow.
    fn most_rows(&self) -> f64 {
        (self.cache_frames() as f64 / ROW_PAGES).min(self.n / self.machine.page_words() as f64)
    }

    /// The shape for a search that takes a hub's neighbours in any order.
    pub fn by_weight(&self) -> Self {
        Self { width: self.width.max(self.hub), ..*self }
    }

    /// The shape for a search that wanders, rather than spreads evenly. Only a path or a thin band keeps that to a few
    /// pages.
    pub fn wandering(&self) -> Self {
        let least = if self.is_thin() { 0.0 } else { self.machine.page_words() as f64 };
        Self { width: self.width.max(least), rows: f64::INFINITY, ..*self }
    }

    /// Whether the graph is a path or a thin band.
    pub fn is_thin(&self) -> bool {
        self.width <= PATH_WIDTH
    }

    /// How many heads in a row lie in one page, when a vertex's arcs are taken in order.
    pub fn run_of_heads(&self) -> f64 {
        if self.is_thin() { self.hub.min(self.machine.page_words() as f64) } else { 1.0 }
    }

    pub fn omega(&self) -> f64 {
        self.machine.omega()
    }

    pub fn cost(&self, reads: f64, writes: f64) -> f64 {
        reads + self.omega() * writes
    }

    pub fn pages(&self, bytes: f64) -> f64 {
        bytes / self.machine.page_bytes() as f64
    }

    pub fn graph_pages(&self) -> f64 {
        self.pages(WORD_BYTES as f64 * self.vertices as f64 + self.arc_bytes as f64 * self.m)
    }

    /// The cache that is left beside `bytes` of small arrays, if those fit.
    pub fn frames_beside(&self, bytes: usize) -> Option<usize> {
        self.machine.without(bytes).map(|left| if left.has_pages() { left.free_pages() } else { 0 })
    }

    /// The same, or none if they do not fit.
    pub fn frames(&self, bytes: usize) -> usize {
        self.frames_beside(bytes).unwrap_or(0)
    }

    /// The cache, if all of small memory is one.
    pub fn cache_frames(&self) -> usize {
        self.frames(0)
    }

    /// Reading the graph by [`rows`](Graph::rows). With one frame, the spans and the arcs take turns in it.
    pub fn scan(&self, frames: usize) -> f64 {
        match frames {
            0 => self.vertices as f64 + self.m,
            1 => self.graph_pages() + 2.0 * self.n / SPAN_BATCH as f64,
            _ => self.graph_pages(),
        }
    }

    /// About how many vertices wait in a search's frontier.
    pub fn frontier(&self) -> f64 {
        self.width.max(self.hub).min(self.n)
    }

    /// More arcs than a shortest path is likely to have: up to four times as many.
    pub fn depth(&self) -> f64 {
        2.0 * self.log_n() + PATH_WIDTH * self.n / self.frontier()
    }

    /// How often a search misses in so many pages, which are laid out by vertex.
    fn frontier_miss_rate(&self, pages: f64, frames: usize) -> f64 {
        // A frontier crosses each row of a grid, as a diagonal does.
        let diagonal = self.width * self.width.min(self.machine.page_words() as f64) / self.n;
        let crossed = diagonal.min(self.rows * ROW_PAGES / self.graph_pages()).min(1.0);
        // Unless the graph is random, the pages that stay in the cache are those most in use.
        let rate = self.miss_rate(pages * crossed, frames);
        rate * rate.max(self.scatter)
    }

    /// Reading each vertex's arcs once, in the order of a search.
    pub fn visits(&self, frames: usize) -> f64 {
        let misses = 2.0 * self.n * self.frontier_miss_rate(self.graph_pages(), frames);
        match frames {
            0 => self.scan(0),
            1 => self.graph_pages() + 2.0 * self.n,
            _ => self.graph_pages() + misses,
        }
    }

    /// So many reads and writes at the frontier of a search, in a result of a word a vertex. It shares the cache
    /// with the graph, which takes at least two frames.
    pub fn at_frontier(&self, reads: f64, writes: f64, frames: usize) -> f64 {
        let pages = self.graph_pages() + self.pages(self.vertices as f64 * WORD_BYTES as f64);
        match frames {
            0..=2 => self.cost(reads, writes),
            _ => {
                self.cost(reads, writes) * self.frontier_miss_rate(pages, frames)
                    + self.written_in_order(WORD_BYTES, 1)
            }
        }
    }

    /// Writing so many words to runs and reading them back, with the merges that `waiting` entries need.
    pub fn in_runs(&self, plan: QueuePlan, words: f64, waiting: f64) -> f64 {
        let heap_words = (plan.capacity * plan.entry_words) as f64;
        let transfers = |piece: f64| match self.machine.has_pages() {
            true => 1.0 / self.machine.page_words() as f64 + 1.0 / piece.max(1.0),
            false => 1.0,
        };
        words
            * plan.writes_of_each(waiting)
            * self.cost(transfers(heap_words / RUN_READ_PIECES), transfers(heap_words / RUN_WRITE_PIECES))
    }

    /// Passing so many entries through a queue of runs, while `waiting` wait. Its heap is half full on average.
    pub fn through_queue(&self, plan: QueuePlan, entries: f64, waiting: f64) -> f64 {
        let spilled = (1.0 - 0.5 * plan.capacity as f64 / waiting).max(0.0);
        self.in_runs(plan, entries * spilled * plan.entry_words as f64, waiting)
    }

    /// Setting a result aside for each vertex, in a queue with this plan, and then writing them in order.
    pub fn deferred_results(&self, plan: QueuePlan) -> f64 {
        self.in_runs(plan, self.n, self.n) + DEFERRED_WRITES * self.written_in_order(WORD_BYTES, 1)
    }

    /// Writing so many bytes for each vertex in order, with `frames` to spare.
    pub fn written_in_order(&self, bytes: usize, frames: usize) -> f64 {
        let pages = if frames == 0 { self.n } else { self.pages(self.vertices as f64 * bytes as f64) };
        self.cost(if self.machine.has_pages() { pages } else { 0.0 }, pages)
    }

    /// So many reads and writes at the heads of arcs that are read in order, in an array of `bytes` a vertex. The graph
    /// takes two frames.
    pub fn at_heads(&self, reads: f64, writes: f64, bytes: usize, frames: usize) -> f64 {
        match frames {
            0 => self.cost(reads, writes),
            1 | 2 => self.cost(reads, writes) * self.scatter.max(0.5),
            _ => {
                let rate = self.miss_rate(self.pages(self.vertices as f64 * bytes as f64), frames - 2);
                self.cost(reads, writes) * rate * (2.0 * self.scatter).min(1.0)
                    + 2.0 * self.written_in_order(bytes, 1)
            }
        }
    }

    /// How often a page that is drawn at random from so many is not in the cache.
    pub fn miss_rate(&self, pages: f64, frames: usize) -> f64 {
        (1.0 - frames as f64 / pages.max(1.0)).max(0.0)
    }

    pub fn log_n(&self) -> f64 {
        layer::log2((self.n as usize).max(2))
    }

    /// How many keys a vertex is offered before it settles.
    pub fn offers(&self) -> f64 {
        (0.5 * self.m / self.n).max(1.0)
    }

    /// How often a vertex's key is lowered.
    pub fn lowerings(&self) -> f64 {
        // The logarithm is of whole numbers, so the offers are counted in sixteenths.
        LOWERING_SHARE * LN_2 * (layer::log2((16.0 * self.offers()) as usize) - 4.0)
    }

    fn updates(&self) -> f64 {
        self.n * (1.0 + self.lowerings())
    }

    /// The words in an arc, or in a key with its vertex.
    fn arc_words(&self) -> f64 {
        self.arc_bytes.div_ceil(WORD_BYTES) as f64
    }

    /// One pass over the graph with no cache, and a look at the head of each arc.
    fn pass(&self) -> f64 {
        self.n + (1.0 + self.arc_words()) * self.m
    }

    /// What a search pays with no cache and no bits, beside its queue: a pass, and the result.
    pub fn base_cost(&self) -> f64 {
        self.cost(self.pass(), self.n)
    }

    /// A whole search on a binary heap, with no cache.
    pub fn binary_heap(&self) -> f64 {
        let moved = self.updates() * self.arc_words() * self.log_n();
        self.cost(self.pass() + HEAP_READS * moved, moved)
    }

    /// A whole search on a search tree, with no cache.
    pub fn search_tree(&self) -> f64 {
        self.cost(self.pass() + TREE_READS * self.updates() * self.log_n(), TREE_WRITES * self.updates())
    }
}
