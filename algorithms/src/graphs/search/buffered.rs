//! The search that updates nothing in place, and so writes few pages.
//!
//! Every arc to an unsettled vertex joins a queue of sorted runs, which drops repeated and settled
//! vertices where it can. With a bit for each vertex in small memory, the result is never read, and so
//! can be written last.

use num_traits::Zero;

use super::{Ending, Hook, Offer, Region, Report, Search};
use crate::graphs::{Known, QueuePlan, Results, RunQueue, bits_fit, buffer_words};
use crate::prelude::*;

/// What the region may take, and a queue.
pub(crate) const LEAST_WORDS: usize = 24;

/// Whether a search that starts on this machine will have a bit for each vertex.
pub(crate) fn has_bits(machine: Machine, vertices: usize) -> bool {
    machine.free_words() >= LEAST_WORDS && bits_fit(machine, vertices, QueuePlan::LEAST_WORDS + 1)
}

/// The small memory of a queue of runs. With pages it leaves some to the results, and some to cache the graph.
pub(crate) fn queue_words(machine: Machine) -> usize {
    let free = machine.free_words();
    if machine.has_pages() && machine.free_pages() > 0 {
        (buffer_words(machine) / 3 * 2).max(free.min(QueuePlan::LEAST_WORDS))
    } else {
        free
    }
}

/// Settles the vertices that are not yet in `region`.
pub(crate) fn buffered<W: Weight, M: Memory, S: Search<W, M>>(
    graph: &Graph<W, M>,
    search: &mut S,
    region: &mut Region<M>,
    hook: Hook<'_>,
) -> Result<Ending> {
    let (memory, vertices, codec) = (graph.memory(), graph.vertex_count(), search.codec(graph));
    let [key_bits, _, parent_bits] = codec.widths;
    let mut results = if region.known.is_exact() {
        Results::deferrable(graph, [key_bits, parent_bits])?
    } else {
        Results::Direct
    };
    let most = if S::FIRST_OFFER_WINS { vertices } else { graph.edge_count() + 1 };
    let mut queue = RunQueue::new(
        memory,
        QueuePlan::new(memory.model(), queue_words(Machine::of(memory)), codec.widths, most),
    )?;
    let push = |queue: &mut RunQueue<M>, known: &mut Known<M>, offer: Offer<S::Key>| {
        if S::FIRST_OFFER_WINS {
            // The vertex is as good as settled, so it is never offered again.
            known.add(offer.vertex);
        }
        queue.push(codec.encode(offer), sieve::<W, M, S>(known))
    };
    region.scan(graph, search, &mut |_, known, offer| push(&mut queue, known, offer).map(|()| u64::MAX))?;

    let (mut reported, mut has_fitted) = (0, true);
    let ending = loop {
        if region.len == vertices {
            break Ending::Finished;
        }
        let offer = match queue.pop(sieve::<W, M, S>(&mut region.known))?.map(|fields| codec.decode(fields)) {
            Some(offer) if !S::FIRST_OFFER_WINS && region.has(search, offer.vertex) => continue,
            Some(offer) => offer,
            None => match region.next_root(search) {
                Some(root) => Offer { vertex: root, key: S::Key::zero(), parent: root },
                None => break Ending::Finished,
            },
        };
        let Offer { vertex: tail, key: tail_key, .. } = offer;
        let (positions, arcs) = graph.located_arcs(tail);
        let degree = positions.len();
        if let Some([_, next, _]) = queue.hint() {
            graph.expect_span(next as usize);
        }
        let [key, _, parent] = codec.encode(offer);
        results.note_visit(tail, Graph::<W, M>::words_of_arcs(positions));
        if !results.set_aside(tail, [key, parent])? {
            search.store(offer);
        }
        region.add(tail, tail_key.rank());
        if has_fitted && !queue.has_room(degree, sieve::<W, M, S>(&mut region.known)) {
            has_fitted = false;
            if hook(Report::overflow(region.len, queue.len() + degree)).is_break() {
                break Ending::Stopped;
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
            let (settled, waiting) = (region.len, queue.len() as u64);
            if hook(Report { reads: words, writes: words, settled, waiting, ..Report::default() }).is_break()
            {
                break Ending::Stopped;
            }
        }
    };
    drop(queue);
    let mut settle =
        |vertex, [key, parent]: [u64; 2]| search.store(codec.decode([key, vertex as u64, parent]));
    memory.phase("results", || results.finish(&mut settle))?;
    Ok(ending)
}

/// The vertices whose entries are out of date.
fn sieve<W: Weight, M: Memory, S: Search<W, M>>(known: &mut Known<M>) -> &mut [u64] {
    if S::FIRST_OFFER_WINS { &mut [] } else { known.sieve() }
}
