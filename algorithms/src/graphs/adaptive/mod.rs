//! The adaptive search: it changes the way of keeping its frontier as it learns what each way costs.
//!
//! n and m do not tell that. A road map and a random graph of one size have frontiers of √n and of n.
//!
//! 1. The search starts with its frontier in small memory, where it costs nothing.
//! 2. The plain search that is running reports what it spends to a [`Switcher`], through its
//!    [hook](super::search::Hook). It knows nothing else of this folder.
//! 3. The switcher compares that with the [`Forecast`] for each other [`Way`], and may stop the search.
//! 4. The settled vertices stay settled, and the next way finds the frontier by one scan of their arcs.

mod forecast;
mod switcher;

use aram_core::{Error, Memory};
pub(super) use forecast::Forecast;
pub(super) use switcher::Switcher;

use super::search::{self, Ending, Region, Search, queues::SmallQueue};
use crate::graph::{Graph, Weight};

/// Where the frontier is kept, beyond what fits in small memory.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Way {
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

impl Way {
    const COUNT: usize = Self::NoSearch as usize + 1;
}

/// Runs the switcher's way, which must be one of the two that every search has: phased or buffered.
pub(super) fn run_common_way<W: Weight, M: Memory>(
    graph: &Graph<W, M>,
    search: &mut impl Search<W, M>,
    region: &mut Region<M>,
    switcher: &mut Switcher,
) -> Result<Ending, Error> {
    if switcher.way == Way::Buffered {
        return search::buffered(graph, search, region, &mut |report| switcher.hear(report));
    }
    let queue = SmallQueue::new(graph.memory(), graph.vertex_count(), search.keeps_parents())?;
    search::phased(graph, search, region, queue, &mut |report| switcher.hear(report))
}
