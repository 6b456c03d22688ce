//! The paper's phased search. The queue lives in small memory and discards what it cannot hold, so
//! the only writes are results. When it runs dry, the arcs that leave settled vertices refill it.
//!
//! A phase that discards anything settles at least the M′ entries it kept, so there are at most
//! n / M′ refills, each of O(n + m) reads.

use num_traits::Zero;

use super::{Bounded, Ending, Entry, Hook, Least, Offer, Region, Report, Search};
use crate::prelude::*;

/// Settles the vertices that are not yet in `region`.
pub(crate) fn phased<W: Weight, M: Memory, S: Search<W, M>>(
    graph: &Graph<W, M>,
    search: &mut S,
    region: &mut Region<M>,
    mut queue: impl Bounded,
    hook: Hook<'_>,
) -> Result<Ending> {
    // A search that takes over from another starts with no frontier.
    let (mut needs_refill, mut has_overflowed) = (region.len > 0, false);
    loop {
        let mut refilled = None;
        if needs_refill {
            refilled = Some(refill(graph, search, region, &mut queue)?);
        } else if let Some(root) = region.next_root(search) {
            queue.offer(Entry { rank: S::Key::zero().rank(), vertex: root }, root);
        } else {
            return Ok(Ending::Finished);
        }

        while settle_least(graph, search, region, &mut queue) {
            if !has_overflowed && queue.has_discarded() {
                has_overflowed = true;
                if hook(Report::overflow(region.len, queue.offered())).is_break() {
                    return Ok(Ending::Stopped);
                }
            }
        }

        // The queue is empty, which ends the phase.
        let has_discarded = queue.lift_bound();
        needs_refill = has_discarded && region.len < graph.vertex_count();
        if needs_refill
            && refilled.is_some_and(|report| hook(Report { settled: region.len, ..report }).is_break())
        {
            return Ok(Ending::Stopped);
        }
    }
}

/// A step of Dijkstra's algorithm, unless the queue is empty. Whatever the queue has discarded is greater than all
/// that it holds, so its least entry is the least of the whole frontier.
#[inline(always)]
fn settle_least<W: Weight, M: Memory, S: Search<W, M>>(
    graph: &Graph<W, M>,
    search: &mut S,
    region: &mut Region<M>,
    queue: &mut impl Bounded,
) -> bool {
    let Some(least @ Least { entry, parent, .. }) = queue.begin_pop() else { return false };
    let (tail, tail_key) = (entry.vertex, S::Key::from_rank(entry.rank));
    let arcs = graph.started_arcs(tail);
    queue.finish_pop(least);
    search.store(Offer { vertex: tail, key: tail_key, parent });
    region.add(tail, entry.rank);
    for (head, arc) in arcs {
        // The result is read only if small memory cannot tell whether the head is settled. One in the queue is not.
        if !region.known.has(head)
            && (region.known.is_exact() || queue.holds(head) || search.stored_key(head).is_none())
            && let Some(key) = search.key(tail, tail_key, &arc)
        {
            graph.expect_visit(tail, &arc, head);
            queue.offer(Entry { rank: key.rank(), vertex: head }, tail);
        }
    }
    true
}

/// Offers the queue the arcs that leave the region and are within its bound. It keeps the least.
fn refill<W: Weight, M: Memory, S: Search<W, M>>(
    graph: &Graph<W, M>,
    search: &mut S,
    region: &mut Region<M>,
    queue: &mut impl Bounded,
) -> Result<Report> {
    graph.memory().progress(region.len, graph.vertex_count());
    queue.take_lowered();
    let scan = graph.memory().phase("refill", || {
        region.scan(graph, search, &mut |_, _, Offer { vertex, key, parent }| {
            queue.offer(Entry { rank: key.rank(), vertex }, parent);
            Ok(queue.bound().rank)
        })
    })?;
    Ok(Report { lowered: queue.take_lowered(), ..scan })
}
