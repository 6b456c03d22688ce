//! Collections that gather updates in small memory, and write them out as sorted runs.

mod map;
mod plan;
mod queue;

use crate::planner::words_to_buffer_in;
use crate::prelude::*;
pub use map::BufferedMap;
pub(crate) use map::usual_plan as map_plan;
pub(crate) use plan::BufferPlan;
pub use queue::BufferedQueue;
pub(crate) use queue::usual_plan as queue_plan;

/// How many times the M in proportion an error advises, since shares round down and leave pages.
const ADVICE_MARGIN: usize = 2;

/// What `new` takes of the free small memory, for a collection that needs `least` words. The rest is for the
/// caller's streams, or caches pages, so it is a whole page if there are two.
fn usual_share(memory: &impl Memory, name: &'static str, least: usize) -> Result<usize> {
    let (free, page) =
        (words_to_buffer_in(memory).max(least.min(memory.small_free())), Machine::of(memory).page_words());
    let actual = memory.model().small_words();
    if free < least && free < actual {
        // What is held may be other shares, which grow with M. So adding what is missing would not do.
        let least = (ADVICE_MARGIN * least).saturating_mul(actual) / free.max(1);
        return Err(Error::SmallMemoryTooSmall { algorithm: name, least, actual });
    }
    memory.require_small(name, least)?;
    Ok(least.max(free - if page <= free / 2 { page.max(free / 4) } else { free / 4 }))
}
