//! Sorts and finds shortest paths in a region of external memory, with 8 KiB of small memory. It prints the
//! same answers and counts on a Cortex-M4 and on the host.

#![cfg_attr(target_os = "none", no_std, no_main)]

#[cfg(target_os = "none")]
mod board;

use aram::{
    Error, Region,
    graph::{Direction, Graph},
    prelude::*,
    sort, sssp,
};
#[cfg(target_os = "none")]
use semihosting::println;

const REGION_BYTES: usize = 4 << 20;
const SMALL_WORDS: usize = 1024;
const KEYS: usize = 140_000;
const VERTICES: usize = 2000;

fn scrambled(i: usize) -> u32 {
    ((i as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29).wrapping_mul(0xbf58_476d_1ce4_e5b9)
        >> 32) as u32
}

fn run(region: &'static mut [u8]) -> Result<(), Error> {
    let memory = Counting::new(Region::new(Model::new(SMALL_WORDS, 10)?, region));

    let (keys, mut sorted) = (memory.array_from_fn(KEYS, scrambled)?, memory.zeroed(KEYS)?);
    let (result, counts) = memory.measure(|| sort::auto(&keys, &mut sorted));
    result?;
    let digest = sorted.iter().fold(0u32, |digest, key| digest.rotate_left(5) ^ key);
    println!(
        "sorted {}, digest {digest:#x}: {} reads, {} writes",
        sorted.is_sorted(),
        counts.reads,
        counts.writes
    );
    drop((keys, sorted));

    let arcs =
        (0..4 * VERTICES).map(|i| (i / 4, scrambled(i) as usize % VERTICES, scrambled(i + KEYS) % 1000));
    let graph = Graph::from_edges(&memory, VERTICES, Direction::Directed, arcs)?;
    let (distances, counts) = memory.measure(|| sssp::auto(&graph, 0));
    let (reached, sum) =
        distances?.iter().flatten().fold((0, 0), |(reached, sum), distance| (reached + 1, sum + distance));
    println!("reached {reached}, distances {sum}: {} reads, {} writes", counts.reads, counts.writes);
    Ok(())
}

#[cfg(not(target_os = "none"))]
fn main() -> Result<(), Error> {
    run(vec![0; REGION_BYTES].leak())
}
