//! The search that updates nothing in place, and so writes few pages.
//!
//! Every arc to an unsettled vertex joins a queue of sorted runs, which drops repeated and settled
//! vertices where it can. With a bit for each vertex in small memory, the result is never read, and so
//! can be written last.

use aram_core::{Error, Memory, WORD_BYTES};
use num_traits::Zero;

use super::{Known, Offer, Pilot, Region, Report, Search, known::bits_fit, results::Results};
use crate::{
    graph::{Graph, Ranked, Weight},
    graphs::runs::{Plan, RunQueue},
};

/// What the region may take, and a queue.
pub(crate) const LEAST_WORDS: usize = 24;

/// Below these, the buffers crowd out the few pages of the graph that are in use.
const LEAST_PAGES: usize = 16;
const LEAST_PAGED_WORDS: usize = 256;

/// Whether the model has pages, and room for the buffered search to save some.
pub(crate) fn suits_pages<M: Memory>(memory: &M) -> bool {
    let (page, free) = (memory.model().page_bytes() / WORD_BYTES, memory.small_free());
    page > 1 && free >= LEAST_PAGED_WORDS.max(LEAST_PAGES.saturating_mul(page))
}

/// Whether a search that starts now will have a bit for each vertex.
pub(crate) fn has_bits<M: Memory>(memory: &M, vertices: usize) -> bool {
    bits_fit(memory.model(), memory.small_free(), vertices)
}

/// Whether a search with the bits can sort an entry for each vertex without a merge.
pub(crate) fn sorts_in_one_pass<M: Memory>(memory: &M, vertices: usize) -> bool {
    let words = (memory.small_free() - vertices.div_ceil(64)) / 2;
    Plan::new(memory.model(), words, [0; 3], vertices).writes_of_each(vertices as f64) <= 1.0
}

/// The small memory of a queue of runs. With pages, half is left to the results and to caching the graph.
pub(crate) fn queue_words<M: Memory>(memory: &M) -> usize {
    let free = memory.small_free();
    if memory.model().page_bytes() > WORD_BYTES { (free / 2).max(free.min(Plan::LEAST_WORDS)) } else { free }
}

/// Returns whether it finished, rather than left the rest to another stage.
pub(crate) fn buffered<W: Weight, M: Memory, S: Search<W, M>>(
    graph: &Graph<W, M>,
    search: &mut S,
    region: &mut Region<M>,
    mut pilot: Option<&mut Pilot>,
) -> Result<bool, Error> {
    let (memory, vertices, codec) = (graph.memory(), graph.vertex_count(), search.codec(graph));
    let mut results =
        if region.known.is_exact() { Results::deferrable(graph, codec)? } else { Results::Direct };
    let most = if S::FIRST_OFFER_WINS { vertices } else { graph.edge_count() + 1 };
    let mut queue =
        RunQueue::new(memory, Plan::new(memory.model(), queue_words(memory), codec.widths, most))?;
    let push = |queue: &mut RunQueue<M>, known: &mut Known<M>, offer: Offer<S::Key>| {
        if S::FIRST_OFFER_WINS {
            known.add(offer.vertex);
        }
        queue.push(codec.encode(offer), sieve::<W, M, S>(known))
    };
    region.scan(graph, search, &mut |_, known, offer| push(&mut queue, known, offer).map(|()| u64::MAX))?;

    let (mut reported, mut hopeful) = (0, pilot.as_ref().is_some_and(|pilot| pilot.is_hopeful()));
    let finished = loop {
        if region.len == vertices {
            break true;
        }
        let offer = match queue.pop(sieve::<W, M, S>(&mut region.known))?.map(|fields| codec.decode(fields)) {
            Some(offer) if !S::FIRST_OFFER_WINS && region.has(search, offer.vertex) => continue,
            Some(offer) => offer,
            None => match region.next_root(search) {
                Some(root) => Offer { vertex: root, key: S::Key::zero(), parent: root },
                None => break true,
            },
        };
        let Offer { vertex: tail, key: tail_key, .. } = offer;
        let (positions, arcs) = graph.located_arcs(tail);
        let degree = positions.len();
        if let Some([_, next, _]) = queue.hint() {
            graph.expect_span(next as usize);
        }
        results.record(memory, search, codec, (offer, positions))?;
        region.add(tail, tail_key.rank());
        if hopeful && !queue.has_room(degree, region.known.sieve()) {
            hopeful = false;
            let waiting = queue.len() + degree;
            if pilot.as_mut().is_some_and(|pilot| pilot.says_leave_full(region.len, waiting)) {
                break false;
            }
        }
        for (head, arc) in arcs {
            if !region.has(search, head)
                && let Some(key) = search.key(tail, tail_key, &arc)
            {
                if !S::MONOTONE {
                    // A light edge is taken at once.
                    graph.expect_visit(tail, &arc, head);
                }
                push(&mut queue, &mut region.known, Offer { vertex: head, key, parent: tail })?;
            }
        }
        if queue.written() > reported {
            memory.progress(region.len, vertices);
            let words = queue.written() - core::mem::replace(&mut reported, queue.written());
            let report = Report {
                reads: words,
                writes: words,
                settled: region.len,
                exits: queue.len() as u64,
                stored: 0,
            };
            if pilot.as_mut().is_some_and(|pilot| pilot.says_leave(report)) {
                break false;
            }
        }
    };
    drop(queue);
    memory.phase("results", || results.finish(search, codec))?;
    Ok(finished)
}

/// The vertices whose entries are out of date.
#[inline(always)]
fn sieve<W: Weight, M: Memory, S: Search<W, M>>(known: &mut Known<M>) -> &mut [u64] {
    if S::FIRST_OFFER_WINS { &mut [] } else { known.sieve() }
}
