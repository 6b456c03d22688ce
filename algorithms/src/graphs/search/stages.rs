//! The searches that keep to one stage from start to end.

use aram_core::{Error, Memory};

use super::{
    Pilot, Region, Search, SmallFibonacci, SmallQueue, buffered, fibonacci_heap, phased, small_queue,
};
use crate::graph::{Graph, Weight};

pub(crate) fn only_phased<W: Weight, M: Memory>(
    name: &'static str,
    graph: &Graph<W, M>,
    search: &mut impl Search<W, M>,
) -> Result<(), Error> {
    let (memory, vertices) = (graph.memory(), graph.vertex_count());
    let mut region = Region::new(name, memory, vertices, small_queue::LEAST_WORDS)?;
    let queue = SmallQueue::new(memory, vertices, search.keeps_parents())?;
    phased(graph, search, &mut region, queue, None).map(drop)
}

pub(crate) fn only_phased_fibonacci<W: Weight, M: Memory>(
    name: &'static str,
    graph: &Graph<W, M>,
    search: &mut impl Search<W, M>,
) -> Result<(), Error> {
    let (memory, vertices) = (graph.memory(), graph.vertex_count());
    let mut region = Region::new(name, memory, vertices, fibonacci_heap::SMALL_WORDS)?;
    phased(graph, search, &mut region, SmallFibonacci::new(memory, vertices)?, None).map(drop)
}

pub(crate) fn only_buffered<W: Weight, M: Memory>(
    name: &'static str,
    graph: &Graph<W, M>,
    search: &mut impl Search<W, M>,
) -> Result<(), Error> {
    let mut region = Region::unmarked(name, graph.memory(), graph.vertex_count(), buffered::LEAST_WORDS)?;
    buffered(graph, search, &mut region, None).map(drop)
}

/// Runs [`phased`] or [`buffered`], whichever is the pilot's stage. Returns whether it finished.
pub(crate) fn piloted<W: Weight, M: Memory>(
    graph: &Graph<W, M>,
    search: &mut impl Search<W, M>,
    region: &mut Region<M>,
    pilot: &mut Pilot,
) -> Result<bool, Error> {
    if pilot.stage == super::Stage::Buffered {
        return buffered(graph, search, region, Some(pilot));
    }
    let queue = SmallQueue::new(graph.memory(), graph.vertex_count(), search.keeps_parents())?;
    phased(graph, search, region, queue, Some(pilot))
}

/// Whether the whole frontier is sure to fit in a small queue.
pub(crate) fn always_fits<W: Weight, M: Memory>(graph: &Graph<W, M>) -> bool {
    let (free, vertices) = (graph.memory().small_free(), graph.vertex_count());
    free >= small_queue::LEAST_WORDS && small_queue::slots(free - free / 16, vertices, true) > vertices
}
