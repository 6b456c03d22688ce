//! Shortest paths with every vertex's tentative distance in small memory. It writes only the result, once
//! and in order.
//!
//! A vertex is *active* from when its distance falls until its arcs are relaxed. Vertices are grouped in
//! blocks of consecutive numbers, and the search always visits the block with the nearest active vertex.
//!
//! - If the block's arcs are at hand, it relaxes that vertex alone, as Dijkstra's algorithm does. With
//!   pages of one word that is all that ever happens, so it reads n + m words.
//! - If they must be fetched, it relaxes all of the block's active vertices, as Bellman and Ford's
//!   algorithm does. Some will be relaxed again, but many never need the page again.
//!
//! So it fetches a block only when Dijkstra's algorithm would visit it, and on a random graph it amounts
//! to a few sweeps in order. What it repeats takes time in proportion to the blocks fetched.

use num_traits::Zero;

use super::{Offer, Region, Search};
use crate::graphs::{Known, Packed, bits_for, packed};
use crate::planner::graph::Shape;
use crate::prelude::*;

const BITS: usize = u64::BITS as usize;

/// A label falls as its distance grows. These two are below every distance's.
const UNREACHED: u64 = 0;
const TOO_FAR: u64 = 1;

/// The cache that the labels leave: a page of spans, and one of arcs.
const SPARE_PAGES: usize = 2;
/// Few paths have 2¹⁰ arcs, so labels that are wider than that takes must leave a quarter of the room to the cache.
const USUAL_STEP_BITS: u32 = 10;
/// With fewer vertices in a page of arcs, relaxing them early fetches more pages than it saves.
const LEAST_SHARING: f64 = 4.0;
/// One visit relaxes each vertex of its block at most about this often.
const MOST_REPEATS: usize = 4;

/// How small memory is divided.
#[derive(Clone, Copy)]
pub(crate) struct Layout {
    label_bits: u32,
    parent_bits: u32,
    /// Of a node of the tournament: a whole word if there is room, which is faster.
    node_bits: u32,
    /// The vertices in a block: a power of two, and at least a word of bits.
    block: usize,
    /// The blocks that the cache holds, if relaxing early pays.
    cached_blocks: Option<u32>,
    /// The greatest distance that a label holds, as a [magnitude](Ranked::magnitude).
    pub reach: u64,
    pub bytes: usize,
}

impl Layout {
    /// Labels for distances up to `longest`, or as wide as fit if they hold one `step`.
    pub(crate) fn new<K: Weight>(shape: &Shape, [step, longest]: [K; 2], parents: bool) -> Option<Self> {
        let (machine, vertices) = (shape.machine, shape.vertices);
        let spare = if machine.has_pages() { machine.page_bytes().saturating_mul(SPARE_PAGES) } else { 0 };
        let (room, blocks) = (machine.without(spare)?.free_bytes, vertices.div_ceil(BITS));
        let parent_bits = if parents { bits_for(vertices as u64) } else { 0 };
        let size = |bits| {
            let per_block = packed::bytes(2 * blocks, bits) + blocks * (WORD_BYTES + size_of::<u32>());
            packed::bytes(vertices, bits)
                .saturating_add(packed::bytes(vertices, parent_bits))
                .saturating_add(per_block)
        };
        let needed = |key: K| bits_for(key.magnitude().saturating_add(TOO_FAR + 1));
        let is_wanted = |bits| bits <= needed(step) + USUAL_STEP_BITS || size(bits) <= room - room / 4;
        let fits = |bits| size(bits) <= room && (!machine.has_pages() || is_wanted(bits));
        let label_bits = (needed(step)..=needed(longest)).rfind(|&bits| fits(bits))?;
        let (bytes, reach) =
            (size(label_bits), u64::MAX.unbounded_shr(u64::BITS - label_bits) - (TOO_FAR + 1));

        // A block has at most a page of spans, and fits in the cache. Its pages are not visited alike, so only
        // half of the cache is counted on to hold blocks whole.
        let (pages_each, frames) = (shape.graph_pages() / vertices as f64, shape.frames(bytes) as f64);
        let block = 1 << ((frames / pages_each) as usize).min(machine.page_words()).max(BITS).ilog2();
        let cached_blocks = (machine.has_pages() && pages_each * LEAST_SHARING <= 1.0)
            .then(|| (0.5 * frames / (pages_each * block as f64).max(2.0)) as u32);
        let has_room = !machine.has_pages() && packed::bytes(2 * blocks, u64::BITS) <= room - bytes;
        let node_bits = if has_room { u64::BITS } else { label_bits };
        Some(Self { label_bits, parent_bits, node_bits, block, cached_blocks, reach, bytes })
    }
}

/// Settles every vertex within the layout's reach. If others can be reached, it returns the region for
/// another search to go on from.
#[aram]
pub(crate) fn semi_external<W: Weight, M: Memory, S: Search<W, M>>(
    graph: &Graph<W, M>,
    search: &mut S,
    layout: Layout,
) -> Result<Option<Region<M>>> {
    let (memory, vertices) = (graph.memory(), graph.vertex_count());
    let mut labels = Labels::new(memory, vertices, layout)?;
    // For each block, how many blocks had been fetched when it was last visited.
    let (mut visited, mut fetched) = (memory.small::<u32>(labels.blocks)?, 0u32);
    if let Some(source) = search.next_root() {
        labels.offer(source, S::Key::zero(), source);
    }
    while let Some((block, nearest)) = labels.nearest_block() {
        let is_evicted = |cached| visited[block] == 0 || fetched.wrapping_sub(visited[block]) >= cached;
        if layout.cached_blocks.is_some_and(is_evicted) {
            fetched = fetched.wrapping_add(1);
            let mut relaxed = 0;
            while labels.is_active(block) && relaxed < MOST_REPEATS * layout.block {
                relaxed += 1 + relax_block(graph, search, &mut labels, block, TOO_FAR);
            }
        } else {
            relax_block(graph, search, &mut labels, block, nearest);
        }
        visited[block] = fetched;
    }

    // No vertex is active now, so those bits can say which are settled.
    let (mut farthest, mut is_finished) = (u64::MAX, true);
    for vertex in 0..vertices {
        let label = labels.values.get(vertex);
        is_finished &= label != TOO_FAR;
        if label > TOO_FAR {
            search.store(Offer {
                vertex,
                key: labels.key(label),
                parent: labels.parents.get(vertex) as usize,
            });
            labels.active[vertex / BITS] |= 1 << (vertex % BITS);
            farthest = farthest.min(label);
        }
    }
    if is_finished {
        return Ok(None);
    }
    let front = labels.key::<S::Key>(farthest).rank();
    let Labels { active: settled, values, parents, nearest, .. } = labels;
    drop((values, parents, nearest, visited));
    Region::of(memory, vertices, Known::of_bits(memory, settled)?, front).map(Some)
}

/// Relaxes the arcs of the block's active vertices whose label is at least `floor`, in order of vertex.
/// Returns how many vertices those were.
fn relax_block<W: Weight, M: Memory, S: Search<W, M>>(
    graph: &Graph<W, M>,
    search: &mut S,
    labels: &mut Labels<M>,
    block: usize,
    floor: u64,
) -> usize {
    let (mut relaxed, mut nearest_left) = (0, UNREACHED);
    labels.nearest.set(labels.blocks + block, UNREACHED);
    let words = block << (labels.shift - BITS.ilog2())..(block + 1) << (labels.shift - BITS.ilog2());
    for word in words.start..words.end.min(labels.active.len()) {
        let mut ahead = labels.active[word];
        while ahead != 0 {
            let bit = ahead.trailing_zeros();
            let (tail, label) = (word * BITS + bit as usize, labels.values.get(word * BITS + bit as usize));
            ahead &= ahead - 1;
            if label < floor {
                nearest_left = nearest_left.max(label);
                continue;
            }
            labels.active.set(word, labels.active[word] & !(1 << bit));
            let tail_key = labels.key(label);
            for position in graph.span(tail) {
                let arc = graph.arc(position);
                // A head that is no farther than the tail cannot gain, so the weight is not read.
                if let head = arc.head()
                    && labels.values.get(head) < label
                    && let Some(key) = search.key(tail, tail_key, &arc)
                {
                    labels.offer(head, key, tail);
                }
            }
            (relaxed, ahead) = (relaxed + 1, labels.active[word] & (!1 << bit));
        }
    }
    labels.replay(block, nearest_left);
    relaxed
}

struct Labels<M: Memory> {
    values: Packed<M>,
    /// Of no width, unless parents are kept.
    parents: Packed<M>,
    active: Small<u64, M>,
    /// A tournament: node `blocks + b` is the greatest active label in block b, and node i the greater of nodes
    /// 2i and 2i + 1.
    nearest: Packed<M>,
    blocks: usize,
    shift: u32,
}

#[aram]
impl<M: Memory> Labels<M> {
    fn new(memory: &M, vertices: usize, layout: Layout) -> Result<Self> {
        let blocks = vertices.div_ceil(layout.block);
        Ok(Self {
            values: Packed::new(memory, vertices, layout.label_bits)?,
            parents: Packed::new(memory, vertices, layout.parent_bits)?,
            active: memory.small(vertices.div_ceil(BITS))?,
            nearest: Packed::new(memory, 2 * blocks, layout.node_bits)?,
            blocks,
            shift: layout.block.ilog2(),
        })
    }

    fn key<K: Weight>(&self, label: u64) -> K {
        K::from_magnitude(self.values.greatest() - label)
    }

    #[inline(always)]
    fn offer<K: Weight>(&mut self, vertex: usize, key: K, parent: usize) {
        let label = self.values.greatest().saturating_sub(key.magnitude()).max(TOO_FAR);
        if label <= self.values.get(vertex) {
            return;
        }
        self.values.set(vertex, label);
        if label == TOO_FAR {
            return;
        }
        if self.parents.greatest() > 0 {
            self.parents.set(vertex, parent as u64);
        }
        self.active[vertex / BITS] |= 1 << (vertex % BITS);
        let mut node = self.blocks + (vertex >> self.shift);
        while node > 0 && self.nearest.get(node) < label {
            self.nearest.set(node, label);
            node /= 2;
        }
    }

    fn is_active(&self, block: usize) -> bool {
        self.nearest.get(self.blocks + block) != UNREACHED
    }

    /// The block with the nearest active vertex, and that vertex's label.
    #[inline]
    fn nearest_block(&self) -> Option<(usize, u64)> {
        let (label, mut node) = (self.nearest.get(1), 1);
        while node < self.blocks {
            node = 2 * node + usize::from(self.nearest.get(2 * node) != label);
        }
        (label != UNREACHED).then_some((node - self.blocks, label))
    }

    /// Raises a block's leaf to at least `label`, and mends the nodes above it.
    #[inline]
    fn replay(&mut self, block: usize, label: u64) {
        let mut node = self.blocks + block;
        let mut winner = label.max(self.nearest.get(node));
        while node > 1 {
            let rival = self.nearest.get(node ^ 1);
            self.nearest.set(node, winner);
            (node, winner) = (node / 2, winner.max(rival));
        }
        self.nearest.set(1, winner);
    }
}
