//! Phased Dijkstra that writes a discarded key to the array of distances. A refill then scans n
//! words instead of the graph, at the price of up to one write for each arc.
//!
//! No flag tells a spilled key from a final one, so settling a vertex whose key was spilled writes
//! nothing. Their order does: vertices leave the queue in order of (key, vertex), and whatever
//! comes after the last to leave is still waiting. Only an arc of length zero can offer an entry
//! behind that front. Its key is final, so the vertex is settled at once and waits on a stack.

use aram_core::{Error, Memory};
use aram_macros::aram;

use super::dijkstra::Dijkstra;
use crate::{
    graph::{Graph, Weight},
    graphs::search::{Entry, Marks, Offer, Outcome, Search, SmallQueue, Workspace},
};

#[aram]
pub(super) fn search<W: Weight, M: Memory>(
    graph: &Graph<W, M>,
    search: &mut Dijkstra<W, M>,
) -> Result<(), Error> {
    let (memory, vertices) = (graph.memory(), graph.vertex_count());
    let workspace = Workspace::plan("spilling", memory, vertices, search.keeps_parents())?;
    // A block is marked while one of its vertices may hold a spilled key.
    let (mut queue, mut marks) = workspace.allocate(memory)?;
    let mut behind = memory.zeroed::<u32>(vertices)?.named("vertices behind the front");
    let (mut waiting, mut settled) = (0, 0);

    let Some(source) = search.next_root() else { return Ok(()) };
    let mut front = Entry::new(W::zero().rank(), source);
    queue.offer(front, source, |_, _| {});
    loop {
        let tail = if waiting > 0 {
            waiting -= 1;
            behind[waiting] as usize
        } else if let Some((entry, parent)) = queue.pop() {
            let (vertex, stored) = (entry.vertex as usize, search.paths.label(entry.vertex as usize));
            if stored > !entry.rank {
                continue;
            } else if stored < !entry.rank {
                search.settle(Offer { vertex, key: W::from_rank(entry.rank), parent });
            }
            front = entry;
            vertex
        } else if queue.lift_bound() {
            memory.progress(settled, vertices);
            memory.phase("refill", || refill(search, &mut queue, &mut marks, front));
            continue;
        } else {
            return Ok(());
        };

        settled += 1;
        for position in graph.span(tail) {
            let arc = graph.arc(position);
            let (head, tail_key) = (arc.head(), W::from_rank(front.rank));
            let stored = search.paths.label(head);
            if stored >= !front.rank {
                continue;
            }
            let Some(key) = search.key(tail, tail_key, &arc) else { continue };
            let entry = Entry::new(key.rank(), head);
            if entry.precedes(front) {
                search.settle(Offer { vertex: head, key, parent: tail });
                behind[waiting] = head as u32;
                waiting += 1;
            } else if stored < !entry.rank {
                queue.offer(entry, tail, |discarded, parent| {
                    let (vertex, key) = (discarded.vertex as usize, W::from_rank(discarded.rank));
                    let offer = Offer { vertex, key, parent };
                    // The label of `head` is at hand, and is known to be worse.
                    if vertex == head {
                        search.settle(offer);
                    } else {
                        let _: Outcome<W> = search.consider(offer);
                    }
                    marks.mark(vertex);
                });
            }
        }
    }
}

/// Offers the queue every stored key after `front`. Those that it discards are stored already.
fn refill<W: Weight, M: Memory>(
    search: &Dijkstra<W, M>,
    queue: &mut SmallQueue<M>,
    marks: &mut Marks<M>,
    front: Entry,
) {
    let mut from = 0;
    while let Some(block) = marks.take_from(from) {
        from = block.end;
        for vertex in block {
            let stored = search.paths.label(vertex);
            let entry = Entry::new(!stored, vertex);
            if stored != 0 && front.precedes(entry) {
                marks.mark(vertex);
                if !queue.bound().precedes(entry) {
                    queue.offer(entry, vertex, |_, _| {});
                }
            }
        }
    }
}
