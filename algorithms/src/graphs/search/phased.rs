//! The paper's phased search. The queue lives in small memory and discards what it cannot hold, so
//! the only writes are results. When it runs dry, the arcs that leave settled vertices refill it.
//!
//! A phase that discards anything settles at least the M′ entries it kept, so there are at most
//! n / M′ refills, each of O(n + m) reads.

use aram_core::{Error, Memory};
use num_traits::Zero;

use super::{Entry, Least, Marks, Offer, Search, SmallQueue, Workspace};
use crate::graph::{Graph, Ranked, Weight};

/// Returns whether it finished. It gives up once refills have scanned more than `allowance`
/// vertices and arcs.
pub(crate) fn phased<W: Weight, M: Memory, S: Search<W, M>>(
    algorithm: &'static str,
    graph: &Graph<W, M>,
    search: &mut S,
    allowance: u64,
) -> Result<bool, Error> {
    let (memory, vertices) = (graph.memory(), graph.vertex_count());
    let workspace = Workspace::plan(algorithm, memory, vertices, search.keeps_parents())?;
    // A block is marked while an arc may lead from one of its settled vertices to an unsettled one.
    let (mut queue, mut marks) = workspace.allocate(memory)?;
    let (mut front, mut settled, mut scanned) = (0, 0, 0);

    while let Some(root) = search.next_root() {
        queue.offer(Entry { rank: S::Key::zero().rank(), vertex: root }, root);
        loop {
            while let Some(least @ Least { entry, parent, .. }) = queue.least() {
                let (tail, tail_key) = (entry.vertex, S::Key::from_rank(entry.rank));
                let arcs = graph.started_arcs(tail);
                queue.remove(least);
                search.settle(Offer { vertex: tail, key: tail_key, parent });
                marks.mark(tail);
                (front, settled) = (entry.rank, settled + 1);
                for (head, arc) in arcs {
                    if search.settled(head).is_none()
                        && let Some(key) = search.key(tail, tail_key, &arc)
                    {
                        graph.expect_visit(tail, &arc, head);
                        queue.offer(Entry { rank: key.rank(), vertex: head }, tail);
                    }
                }
            }
            if !queue.lift_bound() {
                break;
            }
            if scanned > allowance {
                return Ok(false);
            }
            memory.progress(settled, vertices);
            let front = if S::MONOTONE { front } else { 0 };
            scanned += memory.phase("refill", || refill(graph, search, &mut queue, &mut marks, front));
        }
    }
    Ok(true)
}

/// Offers the queue every arc from a settled vertex to an unsettled one. An arc whose key ranks
/// below `front` is known to end at a settled vertex. Returns the vertices and arcs scanned.
fn refill<W: Weight, M: Memory, S: Search<W, M>>(
    graph: &Graph<W, M>,
    search: &mut S,
    queue: &mut SmallQueue<M>,
    marks: &mut Marks<M>,
    front: u64,
) -> u64 {
    let (mut from, mut scanned) = (0, 0);
    while let Some(block) = marks.take_from(from) {
        (from, scanned) = (block.end, scanned + block.len() as u64);
        for tail in block {
            let Some(tail_key) = search.settled(tail) else { continue };
            if search.greatest_offer(graph, tail_key).is_some_and(|key| key.rank() < front) {
                continue;
            }
            let (arcs, mut open) = (graph.span(tail), false);
            scanned += arcs.len() as u64;
            for position in arcs {
                let arc = graph.arc(position);
                let Some(rank) = search.key(tail, tail_key, &arc).map(Ranked::rank) else { continue };
                // Most arcs are judged by their weight alone.
                if rank > queue.bound().rank {
                    open = true;
                } else if rank >= front {
                    let head = arc.head();
                    if search.settled(head).is_none() {
                        open = true;
                        queue.offer(Entry { rank, vertex: head }, tail);
                    }
                }
            }
            if open {
                marks.mark(tail);
            }
        }
    }
    scanned
}
