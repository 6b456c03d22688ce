//! The model against a real device: `cargo bench --bench device -- [MIB]`.
//!
//! It sorts 512 MiB of random keys, or as many as given, in files under `target/`, with a
//! sixteenth of that in RAM: all of it as resident pages for `textbook`, and half of it as small
//! memory for `auto`. `Cached` with 4 KiB lines predicts what the system then counts. Linux only.

use aram::{CacheConfig, Error, Resident, WORD_BYTES, prelude::*, sort};
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

const MIB: usize = 1 << 20;
const PAGE_BYTES: usize = 4096;
/// A write to flash, in reads. It only steers `auto`.
const OMEGA: u64 = 10;

/// Sorts `len` keys inside `measure`, checks the result, and returns the measurement.
fn sort_keys<M: Memory>(
    memory: &M,
    len: usize,
    algorithm: Option<sort::Algorithm>,
    measure: impl FnOnce(&mut dyn FnMut()) -> Result<u64, Error>,
) -> Result<u64, Error> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let (input, mut output) = (memory.array_from_fn(len, |_| rng.random::<u64>())?, memory.zeroed(len)?);
    let algorithm = algorithm.unwrap_or_else(|| sort::choose(&input));
    let bytes = measure(&mut || sort::run(algorithm, &input, &mut output).unwrap())?;
    let digest = |keys: &Slice<u64, M>| {
        keys.iter().map(|key| key.wrapping_mul(key ^ key >> 29)).fold(0, u64::wrapping_add)
    };
    assert!(output.iter().is_sorted() && digest(&input) == digest(&output), "{algorithm:?} did not sort");
    Ok(bytes)
}

fn main() -> Result<(), Error> {
    let bytes = std::env::args().find_map(|argument| argument.parse().ok()).unwrap_or(512) * MIB;
    let (len, ram_bytes) = (bytes / WORD_BYTES, bytes / 16);
    let system_count = || Mmap::device_write_bytes().expect("the system does not count written bytes");
    println!(
        "{:<10}{:>14}{:>14}{:>14}{:>12}{:>10}",
        "", "resident MiB", "predicted MiB", "written MiB", "pred./wr.", "seconds"
    );
    let mut totals = Vec::new();
    for (name, algorithm, small_bytes) in
        [("textbook", Some(sort::Algorithm::Textbook), 0), ("auto", None, ram_bytes / 2)]
    {
        let (model, resident_bytes) =
            (Model::new((small_bytes / WORD_BYTES).max(256), OMEGA)?, ram_bytes - small_bytes);

        let pages = CacheConfig::new(Model::new(resident_bytes / WORD_BYTES, OMEGA)?).line_bytes(PAGE_BYTES);
        let cached = Cached::with_config(Ram::new(model), pages)?;
        let predicted =
            sort_keys(&cached, len, algorithm, |work| Ok(cached.measure(work).1.writes * PAGE_BYTES as u64))?;

        let resident =
            Resident::new(Mmap::temporary_in(model, env!("CARGO_TARGET_TMPDIR"))?, resident_bytes)?;
        let mut seconds = 0.0;
        let written = sort_keys(&resident, len, algorithm, |work| {
            resident.flush()?;
            let (before, start) = (system_count(), std::time::Instant::now());
            work();
            resident.flush()?;
            seconds = start.elapsed().as_secs_f64();
            Ok(system_count() - before)
        })?;

        let [predicted, written] = [predicted, written].map(|bytes| bytes as f64 / MIB as f64);
        println!(
            "{name:<10}{:>14}{predicted:>14.0}{written:>14.0}{:>12.3}{seconds:>10.1}",
            resident_bytes / MIB,
            predicted / written
        );
        totals.push(written);
    }
    println!("auto writes {:.3} of what textbook does", totals[1] / totals[0]);
    Ok(())
}
