//! Collections that gather updates in small memory, and write them out as sorted runs.

mod heap;
mod map;
mod queue;
mod runs;

pub use map::BufferedMap;
pub use queue::BufferedQueue;
pub(super) use {map::plan as map_plan, queue::plan as queue_plan, runs::Plan};

/// What `new` takes of the free small memory. The rest is for the caller's streams, or caches pages.
pub(super) fn usual_share(free_words: usize) -> usize {
    free_words - free_words / 4
}
