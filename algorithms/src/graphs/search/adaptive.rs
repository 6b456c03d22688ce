//! The adaptive search: it changes its strategy for keeping its frontier as it learns what each strategy costs.
//!
//! n and m do not tell that. A road map and a random graph of one size have frontiers of √n and of n.
//!
//! 1. The search starts with its frontier in small memory, where it costs nothing.
//! 2. The plain search that is running reports what it spends to a [`Switcher`], through its
//!    [hook](super::Hook). It knows nothing of the other strategies.
//! 3. The switcher compares that with the [`Forecast`] for each other [`Strategy`], and may stop the search.
//! 4. The settled vertices stay settled, and the next strategy finds the frontier by one scan of their arcs.

use super::{Ending, Region, Search, SmallQueue, buffered, phased};
use crate::planner::frontier::Forecast;
use crate::planner::graph::Shape;
use crate::planner::switcher::Switcher;
use crate::prelude::*;

/// Where the frontier is kept, beyond what fits in small memory.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Strategy {
    /// Nowhere: it is found again from the arcs.
    Phased,
    /// Every offer, in sorted runs.
    Buffered,
    /// Each vertex's best key, in the result, which is scanned for them.
    Spilling,
    /// Each vertex's best key, in the result and in a queue.
    StoredKeys,
    /// There is none: an algorithm that is no search does the rest.
    NoSearch,
}

impl Strategy {
    pub const COUNT: usize = Self::NoSearch as usize + 1;
}

/// What the strategies are expected to cost a search that goes on from `region`.
pub(crate) fn forecast<W: Weight, M: Memory, S: Search<W, M>>(
    graph: &Graph<W, M>,
    search: &S,
    region: &Region<M>,
) -> Forecast {
    let (has_bits, block) = (region.known.is_exact(), region.marks.block());
    Forecast::new(Shape::of(graph), search.codec(graph).widths, has_bits, block, S::MONOTONE)
}

/// Runs the switcher's strategy, which must be one of the two that every search has: phased or buffered.
pub(crate) fn run_common_strategy<W: Weight, M: Memory>(
    graph: &Graph<W, M>,
    search: &mut impl Search<W, M>,
    region: &mut Region<M>,
    switcher: &mut Switcher,
) -> Result<Ending> {
    if switcher.strategy == Strategy::Buffered {
        return buffered(graph, search, region, &mut |report| switcher.on_report(report));
    }
    let queue = SmallQueue::new(graph.memory(), graph.vertex_count(), search.keeps_parents())?;
    phased(graph, search, region, queue, &mut |report| switcher.on_report(report))
}
