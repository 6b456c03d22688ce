//! Phased Dijkstra that writes a discarded key to the array of distances. A refill then scans n
//! words instead of the graph, at the price of up to one write for each arc.
//!
//! No flag tells a spilled key from a final one, so settling a vertex whose key was spilled writes
//! nothing. Their order does: the front is the greatest (key, vertex) settled so far, and whatever
//! lies beyond it is still waiting. An entry discarded behind the front ties with it, so its key is
//! final: the vertex is settled at once, and waits on a stack to have its arcs relaxed.
//!
//! It works on the result's [labels](crate::graphs::paths::label) directly. A label is the complement of a
//! key's rank, so `!rank` turns either into the other, a *greater* label is a shorter distance, and the label
//! 0 means that no key is stored.

use core::mem::take;

use super::{Dijkstra, Paths};
use crate::graphs::search::queues::{Bounded, Entry, Least, SmallQueue};
use crate::graphs::{Ending, Hook, Marks, Outcome, Region, Report, Search, Tentative};
use crate::prelude::*;

/// Where discarded entries are remembered.
struct Spills<M: Memory> {
    /// A stack of the vertices that were discarded behind the front.
    behind: Array<u32, M>,
    waiting: usize,
    /// The keys in the result that have yet to settle, and the writes that replaced one since the last report.
    stored: u64,
    lowered: u64,
}

#[aram]
impl<M: Memory> Spills<M> {
    fn count(&mut self, first: bool) {
        *(if first { &mut self.stored } else { &mut self.lowered }) += 1;
    }

    fn hold_back(&mut self, vertex: usize) {
        self.behind[self.waiting] = vertex as u32;
        self.waiting += 1;
    }

    /// Offers a new entry, better than its label, to a queue that may have to discard for it.
    #[cold]
    fn squeeze_in<W: Weight>(
        &mut self,
        queue: &mut SmallQueue<M>,
        (paths, marks): (&mut Paths<W, M>, &mut Marks<M>),
        (offered, tail, old_label): (Entry, usize, u64),
        front: Entry,
    ) {
        queue.squeeze_in(offered, tail, &mut |entry, parent| {
            let label = if entry == offered { old_label } else { paths.label(entry.vertex) };
            if label < !entry.rank {
                paths.reach(entry.vertex, !entry.rank, parent);
                self.count(label == 0);
            }
            if entry < front {
                self.hold_back(entry.vertex);
            } else {
                marks.mark(entry.vertex);
            }
        });
    }
}

/// Settles the vertices that are not yet in `region`. While it runs, a block of the
/// region is marked if one of its vertices may hold a spilled key.
#[aram]
pub(super) fn search<W: Weight, M: Memory>(
    graph: &Graph<W, M>,
    search: &mut Dijkstra<W, M>,
    region: &mut Region<M>,
    hook: Hook<'_>,
) -> Result<Ending> {
    let (memory, vertices) = (graph.memory(), graph.vertex_count());
    let mut queue = SmallQueue::new(memory, vertices, search.keeps_parents())?;
    let behind = memory.zeroed(vertices)?.named("vertices behind the front");
    let mut spills = Spills { behind, waiting: 0, stored: 0, lowered: 0 };
    let mut front = Entry { rank: region.front, vertex: usize::MAX };
    // Only a refill brings keys into the queue that are stored already.
    let (mut refilled, mut reads) = (region.len > 0, 0);

    if let Some(source) = search.next_root() {
        front = Entry { rank: W::zero().rank(), vertex: source };
        queue.offer(front, source);
    } else {
        // Taking over from another search: its whole frontier is spilled.
        region.scan(graph, search, &mut |search, _, offer| {
            if let Outcome::Taken(old) = search.consider(offer) {
                spills.count(old.is_none());
                if offer.key.rank() == front.rank {
                    spills.hold_back(offer.vertex);
                }
            }
            Ok(u64::MAX)
        })?;
        region.marks.mark_all();
        reads = refill(search, &mut queue, region, front);
    }
    loop {
        if reads > 0 || spills.lowered >= Report::BATCH {
            let (reads, writes) = (take(&mut reads), take(&mut spills.lowered));
            if hook(Report { reads, writes, settled: region.len, stored: spills.stored, ..Report::default() })
                .is_break()
            {
                return Ok(Ending::Stopped);
            }
        }
        let (tail, arcs) = if spills.waiting > 0 {
            (spills.waiting, spills.stored) = (spills.waiting - 1, spills.stored.saturating_sub(1));
            let tail = spills.behind[spills.waiting] as usize;
            (tail, graph.started_arcs(tail))
        } else if let Some(least @ Least { entry, parent, .. }) = queue.begin_pop() {
            let arcs = graph.started_arcs(entry.vertex);
            queue.finish_pop(least);
            let label = if refilled { search.paths.label(entry.vertex) } else { 0 };
            if label != !entry.rank {
                search.paths.reach(entry.vertex, !entry.rank, parent);
                spills.lowered += u64::from(label != 0);
            }
            spills.stored = spills.stored.saturating_sub(u64::from(label != 0));
            // `front.max(entry)`, without a branch on ties.
            let tied = select_unpredictable(entry.rank == front.rank, front.vertex, 0);
            front = Entry { rank: entry.rank, vertex: entry.vertex.max(tied) };
            (entry.vertex, arcs)
        } else if queue.lift_bound() {
            memory.progress(region.len, vertices);
            reads += memory.phase("refill", || refill(search, &mut queue, region, front));
            refilled = true;
            continue;
        } else {
            return Ok(Ending::Finished);
        };

        region.known.add(tail);
        (region.front, region.len) = (front.rank, region.len + 1);
        for (head, arc) in arcs {
            // The head gains if it has no key or one beyond the front, and the arc offers a lesser one.
            if !region.known.has(head)
                && let stored = search.paths.label(head)
                && stored < !front.rank
                && let Some(key) = search.key(tail, W::from_rank(front.rank), &arc)
                && stored < !key.rank()
            {
                let entry = Entry { rank: key.rank(), vertex: head };
                graph.expect_visit(tail, &arc, head);
                if !queue.try_offer(entry, tail) {
                    let targets = (&mut search.paths, &mut region.marks);
                    spills.squeeze_in(&mut queue, targets, (entry, tail, stored), front);
                }
            }
        }
    }
}

/// Offers the queue every stored key beyond `front`. Those that it discards are stored already.
/// Returns the labels read.
fn refill<W: Weight, M: Memory>(
    search: &Dijkstra<W, M>,
    queue: &mut SmallQueue<M>,
    Region { known, marks, .. }: &mut Region<M>,
    front: Entry,
) -> u64 {
    let (mut from, mut scanned) = (0, 0);
    while let Some(block) = marks.take_from(from) {
        from = block.end;
        for vertex in block.filter(|&vertex| !(known.is_exact() && known.has(vertex))) {
            scanned += 1;
            let entry = Entry { rank: !search.paths.label(vertex), vertex };
            // The rank of the label 0 is no key.
            if entry > front && entry.rank != !0 {
                marks.mark(vertex);
                if entry < queue.bound() {
                    queue.offer(entry, vertex);
                }
            }
        }
    }
    scanned
}
