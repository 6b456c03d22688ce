//! Collections that gather updates in small memory, and write them out as sorted runs.

mod map;
mod plan;
mod queue;

use aram_core::Memory;
pub use map::BufferedMap;
pub use queue::BufferedQueue;
pub(super) use {map::plan as map_plan, plan::BufferPlan, queue::plan as queue_plan};

use crate::layer::Machine;

/// What `new` takes of the free small memory. The rest is for the caller's streams, or caches pages, so
/// it is a whole page if there are two.
pub(super) fn usual_share(memory: &impl Memory) -> usize {
    let (free, page) = (memory.small_free(), Machine::of(memory).page_words());
    free - if page <= free / 2 { page.max(free / 4) } else { free / 4 }
}
