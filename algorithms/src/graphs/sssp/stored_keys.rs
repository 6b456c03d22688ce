//! The classical search, taking over from another strategy: each vertex's best key is stored among the
//! distances, and joins a queue. That is a queue of sorted runs, unless small memory is too small.

use super::Dijkstra;
use crate::graphs::search::queues::{BinaryHeap, Queue, SearchTree};
use crate::graphs::{
    Codec, Ending, Hook, Known, Offer, Outcome, QueuePlan, Region, Report, RunQueue, Search, Tentative,
};
use crate::planner::graph::Shape;
use crate::prelude::*;

/// What an update of a search tree writes. A heap is chosen only where it costs no more.
const UPDATE_WRITES: u64 = 9;

/// A queue for stored keys.
#[allow(clippy::large_enum_variant, reason = "there is only one")]
enum Frontier<'a, W, M: Memory> {
    Runs(RunQueue<M>, Codec),
    /// With the number of updates.
    Large(&'a mut dyn Queue<W>, u64),
}

impl<W: Weight, M: Memory> Frontier<'_, W, M> {
    #[inline]
    fn update(&mut self, known: &mut Known<M>, offer: Offer<W>, old: Option<W>) -> Result<()> {
        match self {
            Self::Runs(queue, codec) => queue.push(codec.encode(offer), known.sieve()),
            Self::Large(queue, updates) => {
                *updates += 1;
                queue.update(offer.vertex, old, offer.key)
            }
        }
    }

    #[inline]
    fn pop(&mut self, known: &mut Known<M>) -> Result<Option<(usize, W)>> {
        Ok(match self {
            Self::Runs(queue, codec) => queue
                .pop(known.sieve())?
                .map(|fields| codec.decode(fields))
                .map(|offer| (offer.vertex, offer.key)),
            Self::Large(queue, ..) => queue.pop(),
        })
    }

    fn written(&self) -> u64 {
        match self {
            Self::Runs(queue, _) => queue.written(),
            Self::Large(_, updates) => updates * UPDATE_WRITES,
        }
    }
}

/// Settles the vertices that are not yet in `region`, with a queue of runs if there is a `plan` for one.
pub(super) fn search<W: Weight, M: Memory>(
    graph: &Graph<W, M>,
    dijkstra: &mut Dijkstra<W, M>,
    region: &mut Region<M>,
    plan: Option<QueuePlan>,
    hook: Hook<'_>,
) -> Result<Ending> {
    let (memory, shape) = (graph.memory(), Shape::of(graph));
    let (mut heap, mut tree);
    let mut frontier = if let Some(plan) = plan {
        Frontier::Runs(RunQueue::new(memory, plan)?, dijkstra.codec(graph).without_parents())
    } else if shape.binary_heap() < shape.search_tree() {
        heap = BinaryHeap::new(memory, graph.arc_count())?;
        Frontier::Large(&mut heap, 0)
    } else {
        tree = SearchTree::new(memory, graph.vertex_count())?;
        Frontier::Large(&mut tree, 0)
    };
    let (mut stored, mut lowered, mut reported) = (0, 0, 0);
    region.scan(graph, dijkstra, &mut |dijkstra, known, offer| {
        relax(dijkstra, &mut frontier, known, offer, [&mut stored, &mut lowered]).map(|()| u64::MAX)
    })?;

    while let Some((tail, tail_key)) = frontier.pop(&mut region.known)? {
        if region.known.has(tail) || !dijkstra.confirm(tail, tail_key) {
            continue;
        }
        region.add(tail, tail_key.rank());
        stored -= 1;
        for (head, arc) in graph.started_arcs(tail) {
            if !region.known.has(head)
                && let Some(key) = dijkstra.key(tail, tail_key, &arc)
            {
                let offer = Offer { vertex: head, key, parent: tail };
                relax(dijkstra, &mut frontier, &mut region.known, offer, [&mut stored, &mut lowered])?;
            }
        }
        let writes = lowered + frontier.written() - reported;
        if writes >= Report::BATCH {
            reported += writes;
            memory.progress(region.len, graph.vertex_count());
            if hook(Report { reads: writes, writes, settled: region.len, stored, ..Report::default() })
                .is_break()
            {
                return Ok(Ending::Stopped);
            }
        }
    }
    Ok(Ending::Finished)
}

/// Stores and queues an offer if it is the best yet, and counts it as a first key or a lowered one.
#[inline]
fn relax<W: Weight, M: Memory>(
    dijkstra: &mut Dijkstra<W, M>,
    frontier: &mut Frontier<'_, W, M>,
    known: &mut Known<M>,
    offer: Offer<W>,
    [stored, lowered]: [&mut u64; 2],
) -> Result<()> {
    let Outcome::Taken(old) = dijkstra.consider(offer) else { return Ok(()) };
    *(if old.is_none() { stored } else { lowered }) += 1;
    frontier.update(known, offer, old)
}
