//! What an expert in external memory would write for a graph whose vertices fit in RAM. These are baselines for
//! `compare`, so each is the plain program, with the same M as the library's algorithms.

pub mod boruvka;
pub mod logged;
pub mod sweeps;

use aram::{Error, Memory, WORD_BYTES};

/// The name of each program that scans.
pub const SCANS: &str = "scans";

/// Fails unless `bytes` fit beside a page each of the spans, the arcs and the result.
fn require_room(memory: &impl Memory, name: &'static str, bytes: usize) -> Result<(), Error> {
    let cache = 3 * memory.model().page_bytes();
    memory.require_small(name, bytes.saturating_add(cache).div_ceil(WORD_BYTES)).map(drop)
}
