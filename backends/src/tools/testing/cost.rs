//! Cost regression tests.

use std::cmp::Reverse;

use aram_core::Memory;

use super::{HeapAudit, recorded};
use crate::Profiling;
use crate::profile::Profile;

/// How far writes may outgrow their bound, for lower-order terms and chance.
const GROWTH_SLACK: f64 = 1.1;

/// Limits on what a computation may cost. Those not set are not checked.
///
/// ```
/// use aram::{prelude::*, testing::Budget};
///
/// let memory = Profiling::new(Ram::default());
/// let mut values = memory.array_from(&[1u64, 2, 3, 4])?;
/// Budget::new().reads(4).writes(4).assert(&memory, || values.reverse());
/// # Ok::<(), aram::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Budget {
    reads: Option<u64>,
    writes: Option<u64>,
    cost: Option<u64>,
    small_peak: Option<u64>,
    uncounted_heap: Option<u64>,
    erases: Option<u64>,
    sector_erases: Option<u64>,
    page_reads: Option<u64>,
    page_writes: Option<u64>,
    /// The name of a record, and the percentage by which its figures may be passed.
    recorded: Option<(&'static str, u32)>,
}

impl Budget {
    /// No limits yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// At most this many reads.
    pub fn reads(self, most: u64) -> Self {
        Self { reads: Some(most), ..self }
    }

    /// At most this many writes.
    pub fn writes(self, most: u64) -> Self {
        Self { writes: Some(most), ..self }
    }

    /// At most this Q, at the memory's ω.
    pub fn cost(self, most: u64) -> Self {
        Self { cost: Some(most), ..self }
    }

    /// At most this many words of small memory at once.
    pub fn small_peak(self, most: usize) -> Self {
        Self { small_peak: Some(most as u64), ..self }
    }

    /// At most this many bytes at once on the heap, apart from arrays: a `Vec` that an algorithm hides makes
    /// its counts too low. Each live array has a header of about 100 bytes there, so allow a few thousand.
    /// The test program must install [`HeapAudit`], which sees the calling thread.
    pub fn uncounted_heap(self, most_bytes: usize) -> Self {
        Self { uncounted_heap: Some(most_bytes as u64), ..self }
    }

    /// At most this many erases of a flash sector.
    pub fn erases(self, most: u64) -> Self {
        Self { erases: Some(most), ..self }
    }

    /// At most this many erases of any one sector, which is what a chip's life depends on.
    pub fn sector_erases(self, most: u64) -> Self {
        Self { sector_erases: Some(most), ..self }
    }

    /// At most this many pages read, from an empty cache on. The memory must wrap `Paged` or `Cached`.
    pub fn page_reads(self, most: u64) -> Self {
        Self { page_reads: Some(most), ..self }
    }

    /// Like [`page_reads`](Self::page_reads), for pages written.
    pub fn page_writes(self, most: u64) -> Self {
        Self { page_writes: Some(most), ..self }
    }

    /// At most `percent` more reads, writes, pages and erases than were recorded under `name`.
    ///
    /// The record is a text file beside the test: `tests/sort.name.costs` for `tests/sort.rs`. With `ARAM_RECORD=1` in
    /// the environment it is written, and not checked.
    pub fn recorded(self, name: &'static str, percent: u32) -> Self {
        Self { recorded: Some((name, percent)), ..self }
    }

    /// Runs `work`, whose arrays must live in `memory`, and returns its result.
    ///
    /// # Panics
    /// If it passes a limit. The message shows the lines that wrote most.
    #[track_caller]
    pub fn assert<M: Memory, R>(self, memory: &Profiling<M>, work: impl FnOnce() -> R) -> R {
        let counts_pages = self.page_reads.or(self.page_writes).is_some();
        if counts_pages || self.recorded.is_some() {
            memory.flush();
        }
        let audited =
            || if self.uncounted_heap.is_some() { HeapAudit::peak_during(work) } else { (work(), 0) };
        let ((result, heap_bytes), profile) = memory.measure(audited);
        let counts = profile.totals();
        assert!(
            !counts_pages || profile.page_bytes().is_some(),
            "a budget in pages needs `Profiling` around `Paged` or `Cached`"
        );
        let checks = [
            ("writes", counts.writes, self.writes),
            ("reads", counts.reads, self.reads),
            ("Q", counts.cost(memory.model().omega()), self.cost),
            ("small-memory peak", counts.small_peak as u64, self.small_peak),
            ("uncounted heap", heap_bytes as u64, self.uncounted_heap),
            ("erases", profile.erases(), self.erases),
            ("erases of one sector", profile.most_sector_erases(), self.sector_erases),
            ("pages written", profile.sum().page_writes, self.page_writes),
            ("pages read", profile.sum().page_reads, self.page_reads),
        ];
        for (what, used, limit) in checks {
            if let Some(limit) = limit.filter(|&limit| used > limit) {
                panic!(
                    "over budget: {what} = {used}, but at most {limit} allowed\n{}",
                    worst_writers(&profile)
                );
            }
        }
        if let Some((name, percent)) = self.recorded {
            recorded::check(&profile, name, percent);
        }
        result
    }
}

/// Asserts that writes grow no faster than `bound(n)`: at each later size, writes over `bound` may
/// be at most 1.1 times what they are at the first. `run` profiles the algorithm at one size.
///
/// Spread the sizes widely, and start where the input no longer fits in small memory.
///
/// ```
/// use aram::{prelude::*, testing::assert_write_growth};
///
/// assert_write_growth(&[100, 1000, 10_000], |n| n, |n| {
///     let memory = Profiling::new(Ram::default());
///     let mut values = memory.zeroed::<u64>(n).unwrap();
///     memory.measure(|| values.reverse()).1
/// });
/// ```
///
/// # Panics
/// If they grow faster, with the lines that wrote most; or unless there are two or more sizes,
/// ascending, at each of which `bound` is positive.
#[track_caller]
pub fn assert_write_growth(
    sizes: &[usize],
    bound: impl Fn(f64) -> f64,
    mut run: impl FnMut(usize) -> Profile,
) {
    assert!(sizes.len() >= 2 && sizes.is_sorted_by(|a, b| a < b), "growth needs two or more ascending sizes");
    assert!(
        sizes.iter().all(|&n| bound(n as f64).is_normal() && bound(n as f64) > 0.0),
        "the bound must be positive and finite"
    );
    let (first, first_writes) = (sizes[0], run(sizes[0]).totals().writes);
    for &n in &sizes[1..] {
        let allowed = (GROWTH_SLACK * first_writes as f64 * bound(n as f64) / bound(first as f64)) as u64;
        let profile = run(n);
        let writes = profile.totals().writes;
        assert!(
            writes <= allowed,
            "writes outgrow their bound: {first_writes} at n = {first} allow {allowed} at n = {n}, but there were {writes}\n{}",
            worst_writers(&profile)
        );
    }
}

fn worst_writers(profile: &Profile) -> String {
    let mut lines: Vec<_> = profile.lines().iter().collect();
    lines.sort_by_key(|line| Reverse((line.page_writes, line.writes)));
    let mut table = String::new();
    profile.write_table(&mut table, "lines that wrote most", lines).expect("a string takes any text");
    table
}
