//! Kahn's algorithm with its counts in small memory, taking the ready vertices in sweeps.
//!
//! Any ready vertex may come next, so it takes the first one after the last. A sweep then reads each page of
//! the graph at most once, and there are no more sweeps than a path has vertices.

use crate::graphs::{Packed, bits_for, packed};
use crate::pages::Appender;
use crate::planner::graph::Shape;
use crate::prelude::*;

const BITS: usize = u64::BITS as usize;
/// Enough for any graph: 64⁶ > 2³¹.
const LEVELS: usize = 6;
/// The order's buffer takes one part in so many of what is left.
const BUFFER_SHARE: usize = 16;
/// The spans and the arcs want a page of cache each, and the order a page and its buffer.
const SPARE_PAGES: usize = 4;

/// The small memory that it takes, with counts of so many bits.
pub(crate) fn bytes(vertices: usize, bits: u32) -> usize {
    packed::bytes(vertices, bits).saturating_add((starts(vertices)[LEVELS] + 1) * WORD_BYTES)
}

/// The bits of a count: log m if they fit, and otherwise as many as leave a few pages to the cache.
pub(crate) fn count_bits(machine: Machine, vertices: usize, arcs: usize) -> Option<u32> {
    let enough = bits_for(arcs as u64);
    let spare = |bits| if bits == enough { 0 } else { machine.page_bytes().saturating_mul(SPARE_PAGES) };
    (enough.min(1)..=enough)
        .rfind(|&bits| bytes(vertices, bits).saturating_add(spare(bits)) <= machine.free_bytes)
}

/// The vertices in order, unless there is a cycle, or more arcs enter a vertex than its count can hold.
#[aram]
pub(super) fn order<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Result<Option<Array<u32, M>>> {
    let (memory, vertices) = (graph.memory(), graph.vertex_count());
    let Some(bits) = count_bits(Machine::of(memory), vertices, graph.arc_count()) else { return Ok(None) };
    let mut counts = Packed::new(memory, vertices, bits)?;
    // The first arcs are counted last, so that the first sweep finds them in the cache. A fifth of that is left for
    // the spans and the order.
    let shape = Shape::of(graph);
    let cached = graph
        .arc_count()
        .min((0.8 * shape.cache_frames() as f64 / (shape.graph_pages() + 1.0) * shape.m) as usize);
    for head in (cached..graph.arc_count()).chain(0..cached).map(|position| graph.head(position)) {
        let count = counts.get(head);
        if count == counts.greatest() {
            return Ok(None);
        }
        counts.set(head, count + 1);
    }
    let mut ready = Ready { words: memory.small(starts(vertices)[LEVELS])?, starts: starts(vertices) };
    (0..vertices).filter(|&vertex| counts.get(vertex) == 0).for_each(|vertex| ready.add(vertex));

    let (mut order, mut last) = (memory.uncleared::<u32>(vertices)?.named("order"), 0);
    // The cache may be too small to keep the order's last page.
    let buffer = buffer_len::<u32>(memory.model()).min(free_bytes(memory) / BUFFER_SHARE / size_of::<u32>());
    let mut appender = Appender::with_buffer(&mut order, buffer)?;
    for _ in 0..vertices {
        let Some(tail) = ready.take_from(last).or_else(|| ready.take_from(0)) else { return Ok(None) };
        appender.push(tail as u32);
        for head in graph.span(tail).map(|position| graph.head(position)) {
            let count = counts.get(head) - 1;
            counts.set(head, count);
            if count == 0 {
                ready.add(head);
            }
        }
        last = tail;
    }
    drop(appender);
    Ok(Some(order))
}

/// Where each level of a [`Ready`] starts, and where the last ends.
fn starts(vertices: usize) -> [usize; LEVELS + 1] {
    let (mut starts, mut bits) = ([0; LEVELS + 1], vertices);
    for level in 0..LEVELS {
        bits = bits / BITS + 1;
        starts[level + 1] = starts[level] + bits;
    }
    starts
}

/// A set of vertices. Level 0 has a bit for each, and each further level a bit for each word below that is not zero.
struct Ready<M: Memory> {
    words: Small<u64, M>,
    starts: [usize; LEVELS + 1],
}

#[aram]
impl<M: Memory> Ready<M> {
    fn add(&mut self, mut bit: usize) {
        for level in 0..LEVELS {
            let word = self.starts[level] + bit / BITS;
            let old = self.words[word];
            self.words[word] = old | 1 << (bit % BITS);
            if old != 0 {
                return;
            }
            bit /= BITS;
        }
    }

    /// Removes the first vertex that is at least `bit`.
    fn take_from(&mut self, mut bit: usize) -> Option<usize> {
        let ahead = |level: usize, bit: usize| self.words[self.starts[level] + bit / BITS] >> (bit % BITS);
        let mut level = 0;
        while ahead(level, bit) == 0 {
            (level, bit) = (Some(level + 1).filter(|&above| above < LEVELS)?, bit / BITS + 1);
        }
        bit += ahead(level, bit).trailing_zeros() as usize;
        let vertex = (0..level)
            .rfold(bit, |bit, level| bit * BITS + ahead(level, bit * BITS).trailing_zeros() as usize);
        bit = vertex;
        for level in 0..LEVELS {
            let word = self.starts[level] + bit / BITS;
            self.words[word] &= !(1 << (bit % BITS));
            if self.words[word] != 0 {
                break;
            }
            bit /= BITS;
        }
        Some(vertex)
    }
}
