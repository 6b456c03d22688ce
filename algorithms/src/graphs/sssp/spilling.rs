//! Phased Dijkstra that writes a discarded key to the array of distances. A refill then scans n
//! words instead of the graph, at the price of up to one write for each arc.
//!
//! No flag tells a spilled key from a final one, so settling a vertex whose key was spilled writes
//! nothing. Their order does: the front is the greatest (key, vertex) settled so far, and whatever
//! lies beyond it is still waiting. An entry discarded behind the front ties with it, so its key is
//! final: the vertex is settled at once, and waits on a stack to have its arcs relaxed.

use core::hint::select_unpredictable;

use aram_core::{Array, Error, Memory};
use aram_macros::aram;

use super::{Paths, dijkstra::Dijkstra};
use crate::{
    graph::{Graph, Weight},
    graphs::search::{Entry, Least, Marks, Search, SmallQueue, Workspace},
};

/// Where discarded entries are remembered.
struct Spills<M: Memory> {
    /// A block is marked while one of its vertices may hold a spilled key.
    marks: Marks<M>,
    behind: Array<u32, M>,
    waiting: usize,
}

#[aram]
impl<M: Memory> Spills<M> {
    /// Offers a new entry, better than its label, to a queue that may have to discard for it.
    #[cold]
    fn squeeze_in<W: Weight>(
        &mut self,
        queue: &mut SmallQueue<M>,
        paths: &mut Paths<W, M>,
        (offered, tail): (Entry, usize),
        front: Entry,
    ) {
        queue.squeeze_in(offered, tail, &mut |entry, parent| {
            if entry == offered || paths.label(entry.vertex) < !entry.rank {
                paths.reach(entry.vertex, !entry.rank, parent);
            }
            if entry < front {
                self.behind[self.waiting] = entry.vertex as u32;
                self.waiting += 1;
            } else {
                self.marks.mark(entry.vertex);
            }
        });
    }
}

/// Returns whether it finished. It gives up once refills have scanned more than `allowance` vertices.
#[aram]
pub(super) fn search<W: Weight, M: Memory>(
    algorithm: &'static str,
    graph: &Graph<W, M>,
    search: &mut Dijkstra<W, M>,
    allowance: u64,
) -> Result<bool, Error> {
    let (memory, vertices) = (graph.memory(), graph.vertex_count());
    let workspace = Workspace::plan(algorithm, memory, vertices, search.keeps_parents())?;
    let (mut queue, marks) = workspace.allocate(memory)?;
    let behind = memory.zeroed(vertices)?.named("vertices behind the front");
    let mut spills = Spills { marks, behind, waiting: 0 };
    let (mut settled, mut scanned) = (0, 0);

    let Some(source) = search.next_root() else { return Ok(true) };
    let mut front = Entry { rank: W::zero().rank(), vertex: source };
    queue.offer(front, source);
    loop {
        let (tail, arcs) = if spills.waiting > 0 {
            spills.waiting -= 1;
            let tail = spills.behind[spills.waiting] as usize;
            (tail, graph.started_arcs(tail))
        } else if let Some(least @ Least { entry, parent, .. }) = queue.least() {
            let arcs = graph.started_arcs(entry.vertex);
            queue.remove(least);
            // Only a refill brings in keys that are stored already.
            if scanned == 0 || search.paths.label(entry.vertex) != !entry.rank {
                search.paths.reach(entry.vertex, !entry.rank, parent);
            }
            // `front.max(entry)`, without a branch on ties.
            let tied = select_unpredictable(entry.rank == front.rank, front.vertex, 0);
            front = Entry { rank: entry.rank, vertex: entry.vertex.max(tied) };
            (entry.vertex, arcs)
        } else if queue.lift_bound() {
            if scanned > allowance {
                return Ok(false);
            }
            memory.progress(settled, vertices);
            scanned += memory.phase("refill", || refill(search, &mut queue, &mut spills.marks, front));
            continue;
        } else {
            return Ok(true);
        };

        settled += 1;
        for (head, arc) in arcs {
            let stored = search.paths.label(head);
            if stored < !front.rank
                && let Some(key) = search.key(tail, W::from_rank(front.rank), &arc)
                && stored < !key.rank()
            {
                let entry = Entry { rank: key.rank(), vertex: head };
                graph.expect_visit(tail, &arc, head);
                if !queue.try_offer(entry, tail) {
                    spills.squeeze_in(&mut queue, &mut search.paths, (entry, tail), front);
                }
            }
        }
    }
}

/// Offers the queue every stored key beyond `front`. Those that it discards are stored already.
/// Returns the vertices scanned.
fn refill<W: Weight, M: Memory>(
    search: &Dijkstra<W, M>,
    queue: &mut SmallQueue<M>,
    marks: &mut Marks<M>,
    front: Entry,
) -> u64 {
    let (mut from, mut scanned) = (0, 0);
    while let Some(block) = marks.take_from(from) {
        (from, scanned) = (block.end, scanned + block.len() as u64);
        for vertex in block {
            let entry = Entry { rank: !search.paths.label(vertex), vertex };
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
