//! The paper's phased search. The queue lives in small memory and discards what it cannot hold, so
//! the only writes are results. When it runs dry, the arcs that leave settled vertices refill it.
//!
//! A phase that discards anything settles at least the M′ entries it kept, so there are at most
//! n / M′ refills, each of O(n + m) reads.

use aram_core::{Error, Memory};
use num_traits::Zero;

use super::{
    Ending, Hook, Offer, Region, Report, Search,
    queues::{Bounded, Entry, Least},
};
use crate::graph::{Graph, Ranked, Weight};

/// Settles the vertices that are not yet in `region`.
pub(crate) fn phased<W: Weight, M: Memory, S: Search<W, M>>(
    graph: &Graph<W, M>,
    search: &mut S,
    region: &mut Region<M>,
    mut queue: impl Bounded,
    hook: Hook<'_>,
) -> Result<Ending, Error> {
    let (mut has_lost_offers, mut has_fitted) = (region.len > 0, true);
    loop {
        let mut spent = None;
        if has_lost_offers {
            spent = Some(refill(graph, search, region, &mut queue)?);
        } else if let Some(root) = region.next_root(search) {
            queue.offer(Entry { rank: S::Key::zero().rank(), vertex: root }, root);
        } else {
            return Ok(Ending::Finished);
        }

        while settle_least(graph, search, region, &mut queue) {
            if has_fitted && queue.has_discarded() {
                has_fitted = false;
                if hook(Report::overflow(region.len, queue.offered())).is_break() {
                    return Ok(Ending::Stopped);
                }
            }
        }

        has_lost_offers = queue.lift_bound() && region.len < graph.vertex_count();
        if has_lost_offers
            && spent.is_some_and(|spent| hook(Report { settled: region.len, ..spent }).is_break())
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
    let Some(least @ Least { entry, parent, .. }) = queue.least() else { return false };
    let (tail, tail_key) = (entry.vertex, S::Key::from_rank(entry.rank));
    let arcs = graph.started_arcs(tail);
    queue.remove(least);
    search.settle(Offer { vertex: tail, key: tail_key, parent });
    region.add(tail, entry.rank);
    for (head, arc) in arcs {
        // The result is read only if small memory cannot tell whether the head is settled.
        if !region.known.has(head)
            && (region.known.is_exact() || queue.holds(head) || search.settled(head).is_none())
            && let Some(key) = search.key(tail, tail_key, &arc)
        {
            graph.expect_visit(tail, &arc, head);
            queue.offer(Entry { rank: key.rank(), vertex: head }, tail);
        }
    }
    true
}

/// Offers the queue every arc that leaves the region. It keeps the least.
fn refill<W: Weight, M: Memory, S: Search<W, M>>(
    graph: &Graph<W, M>,
    search: &mut S,
    region: &mut Region<M>,
    queue: &mut impl Bounded,
) -> Result<Report, Error> {
    graph.memory().progress(region.len, graph.vertex_count());
    queue.take_lowered();
    let scan = graph.memory().phase("refill", || {
        region.scan(graph, search, &mut |_, _, Offer { vertex, key, parent }| {
            queue.offer(Entry { rank: key.rank(), vertex }, parent);
            Ok(queue.bound().rank)
        })
    })?;
    Ok(Report { reads: scan.reads, waiting: scan.exits, lowered: queue.take_lowered(), ..Report::default() })
}
