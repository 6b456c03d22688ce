//! The paper's phased search. The queue lives in small memory and discards what it cannot hold, so
//! the only writes are results. When it runs dry, the arcs that leave settled vertices refill it.
//!
//! A phase that discards anything settles at least the M′ entries it kept, so there are at most
//! n / M′ refills, each of O(n + m) reads.

use aram_core::{Error, Memory};
use num_traits::Zero;

use super::{Bounded, Entry, Least, Offer, Pilot, Region, Report, Search, bounded::UNBOUNDED, region::Scan};
use crate::graph::{Graph, Ranked, Weight};

/// Returns whether it finished, rather than left the rest to another stage.
pub(crate) fn phased<W: Weight, M: Memory, S: Search<W, M>>(
    graph: &Graph<W, M>,
    search: &mut S,
    region: &mut Region<M>,
    mut queue: impl Bounded,
    mut pilot: Option<&mut Pilot>,
) -> Result<bool, Error> {
    let (mut incomplete, mut last_scan) = (region.len > 0, (region.len == 0).then(Scan::default));
    let mut hopeful = pilot.as_ref().is_some_and(|pilot| pilot.is_hopeful());
    loop {
        if incomplete {
            if let Some(Scan { reads, exits }) = last_scan
                && let Some(pilot) = &mut pilot
                && pilot.says_leave(Report { reads, writes: 0, settled: region.len, exits, stored: 0 })
            {
                return Ok(false);
            }
            graph.memory().progress(region.len, graph.vertex_count());
            queue.take_lowered();
            let scan = graph.memory().phase("refill", || {
                region.scan(graph, search, &mut |_, _, Offer { vertex, key, parent }| {
                    queue.offer(Entry { rank: key.rank(), vertex }, parent);
                    Ok(queue.bound().rank)
                })
            })?;
            last_scan = Some(scan);
            pilot.iter_mut().for_each(|pilot| pilot.note_lowered(queue.take_lowered()));
        } else if let Some(root) = region.next_root(search) {
            queue.offer(Entry { rank: S::Key::zero().rank(), vertex: root }, root);
        } else {
            return Ok(true);
        }

        while let Some(least @ Least { entry, parent, .. }) = queue.least() {
            let (tail, tail_key) = (entry.vertex, S::Key::from_rank(entry.rank));
            let (positions, arcs) = graph.located_arcs(tail);
            queue.remove(least);
            search.settle(Offer { vertex: tail, key: tail_key, parent });
            region.add(tail, entry.rank);
            for (head, arc) in arcs {
                if !region.known.has(head)
                    && (region.known.is_exact() || queue.holds(head) || search.settled(head).is_none())
                    && let Some(key) = search.key(tail, tail_key, &arc)
                {
                    graph.expect_visit(tail, &arc, head);
                    queue.offer(Entry { rank: key.rank(), vertex: head }, tail);
                }
            }
            if hopeful && queue.bound() != UNBOUNDED {
                hopeful = false;
                if pilot.as_mut().is_some_and(|pilot| {
                    pilot.says_leave_full(region.len, queue.capacity().max(positions.len()))
                }) {
                    return Ok(false);
                }
            }
        }
        incomplete = queue.lift_bound() && region.len < graph.vertex_count();
    }
}
