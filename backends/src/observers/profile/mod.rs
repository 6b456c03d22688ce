//! Where the reads and writes of a computation come from.
//!
//! Get a [`Profile`] from the [`Profiling`](crate::Profiling) backend, or from a trace.

pub(crate) mod backend;
mod pages;
mod rows;
#[cfg(feature = "flamegraph")]
mod stacks;
mod tally;
mod wear;

use std::fmt;

use aram_core::{Error, Model};

use crate::Counts;
use crate::trace::{Reader, Record};
#[cfg(feature = "flamegraph")]
pub use stacks::Width;
use tally::Tally;
pub use wear::Wear;

/// Reads and writes by source line, by array and by phase. Each of the three lists adds up to the
/// totals, and has its dearest entry first. `Display` prints the top of each. With the feature `serde` it is
/// serialised whole, but for its call stacks.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Profile {
    model: Model,
    totals: Counts,
    lines: Vec<Entry>,
    arrays: Vec<Entry>,
    phases: Vec<Entry>,
    wear: Option<Wear>,
    /// The sum of each list.
    total: Entry,
    page_bytes: Option<usize>,
    erases: u64,
    most_sector_erases: u64,
    #[cfg(feature = "flamegraph")]
    #[cfg_attr(feature = "serde", serde(skip))]
    samples: stacks::Samples,
}

/// The share of one line, array or phase, in words unless a field says otherwise.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Entry {
    /// `file:line`, the array's name, or the phase's path, such as `sort/merge`.
    pub name: String,
    /// Reads of large memory.
    pub reads: u64,
    /// Writes to large memory.
    pub writes: u64,
    /// The writes that stored what was there already, which a test first would have saved.
    pub unchanged_writes: u64,
    /// The pages, or lines, that a cache filled for it. See [`Profile::page_bytes`].
    pub page_reads: u64,
    /// The pages, or lines, that it dirtied, and that the cache writes back.
    pub page_writes: u64,
    /// The distinct bytes that anyone wrote in those before they left the cache.
    pub page_bytes_written: u64,
    /// The sectors of flash that it erased.
    pub erases: u64,
    /// The part of `writes` that is those erases.
    pub erased_words: u64,
}

impl Entry {
    /// Q = reads + ω × writes, or `u64::MAX` if it is larger.
    pub fn cost(&self, omega: u64) -> u64 {
        self.reads.saturating_add(omega.saturating_mul(self.writes))
    }

    /// Like [`cost`](Self::cost), in pages.
    pub fn page_cost(&self, omega: u64) -> u64 {
        self.page_reads.saturating_add(omega.saturating_mul(self.page_writes))
    }
}

impl Profile {
    /// The profile of a trace, without wear, in memory that does not grow with its length.
    ///
    /// # Errors
    /// As for [`Reader`].
    pub fn of_trace(trace: Reader) -> Result<Self, Error> {
        Self::tally(trace, Tally::new(false))
    }

    /// Like [`of_trace`](Self::of_trace) with wear, which takes a word for each word written.
    ///
    /// # Errors
    /// As for [`Reader`].
    pub fn of_trace_with_wear(trace: Reader) -> Result<Self, Error> {
        Self::tally(trace, Tally::new(true))
    }

    /// The sectors of flash that were erased. A trace does not hold this.
    pub fn erases(&self) -> u64 {
        self.erases
    }

    /// The erases of the sector that had the most.
    pub(crate) fn most_sector_erases(&self) -> u64 {
        self.most_sector_erases
    }

    /// The size of a page or a line, if the profile was taken around a cache. Then its lists are in order of
    /// their cost in pages.
    pub fn page_bytes(&self) -> Option<usize> {
        self.page_bytes
    }

    /// What each of the three lists adds up to.
    pub fn sum(&self) -> &Entry {
        &self.total
    }

    /// How full the pages were that `entry` had written back, from 0 to 1. Low means scattered writes.
    pub fn fullness(&self, entry: &Entry) -> Option<f64> {
        let bytes = entry.page_writes as f64 * self.page_bytes? as f64;
        (entry.page_writes > 0).then(|| entry.page_bytes_written as f64 / bytes)
    }

    /// The sampled call stacks as an SVG flame graph, in pages if there are any and otherwise in words. `None` unless
    /// the memory was made by [`Profiling::with_stacks`](crate::Profiling::with_stacks) and has something to show.
    ///
    /// A function that was inlined shows only in a program with debug information.
    #[cfg(feature = "flamegraph")]
    pub fn flame_graph(&self, title: &str, width: Width) -> Option<String> {
        self.samples.flame_graph(
            title,
            width,
            self.model.omega(),
            if self.page_bytes.is_some() { "pages" } else { "words" },
        )
    }

    fn tally(trace: Reader, mut tally: Tally) -> Result<Self, Error> {
        let (model, mut totals) = (trace.model(), Counts::default());
        for record in trace {
            match record? {
                Record::Access(access) => {
                    let touch = tally::Touch {
                        kind: access.kind,
                        array: access.array,
                        address: access.address,
                        cell: access.address,
                        value_bytes: access.value_bytes,
                        values: access.values,
                        unchanged_words: access.unchanged_words,
                    };
                    tally.add(&access, touch, None);
                }
                Record::Allocated { array, address, bytes } => {
                    tally.allocate(array, address..address + bytes)
                }
                Record::Named { array, name } => tally.name(array, &name),
                Record::Freed { array } => tally.free(array, false),
                Record::PhaseStarted(name) => tally.start_phase(&name),
                Record::PhaseEnded => tally.end_phase(),
                Record::End(counts) => totals = counts,
            }
        }
        tally.small_accesses = totals.small_accesses;
        Ok(tally.profile(model, totals.small_peak, None))
    }

    /// The model that the computation ran in.
    pub fn model(&self) -> Model {
        self.model
    }

    /// What [`Counting`](crate::Counting) would have said.
    pub fn totals(&self) -> Counts {
        self.totals
    }

    /// The writes that stored what was there already.
    pub fn unchanged_writes(&self) -> u64 {
        self.lines.iter().map(|line| line.unchanged_writes).sum()
    }

    /// The cost of each source line.
    pub fn lines(&self) -> &[Entry] {
        &self.lines
    }

    /// The cost of each array. Arrays of one name share an entry, as do all without a name.
    pub fn arrays(&self) -> &[Entry] {
        &self.arrays
    }

    /// The cost of each phase, without that of the phases inside it.
    pub fn phases(&self) -> &[Entry] {
        &self.phases
    }

    /// How evenly the writes are spread; `None` if there were none, or wear was left out.
    pub fn wear(&self) -> Option<&Wear> {
        self.wear.as_ref()
    }

    /// The first entries as a table.
    pub(crate) fn write_table<'a>(
        &self,
        out: &mut dyn fmt::Write,
        title: &str,
        entries: impl IntoIterator<Item = &'a Entry>,
    ) -> fmt::Result {
        const ROWS: usize = 8;
        let (omega, has_erases) = (self.model.omega(), self.erases > 0);
        let mut row = |cells: [String; 4], erases: &dyn fmt::Display, name: &str| {
            let [cost, reads, writes, other] = cells;
            let erases = if has_erases { format!(" {erases:>8}") } else { String::new() };
            writeln!(
                out,
                "{cost:>14} {reads:>12} {writes:>12} {other:>12}{erases}  {}",
                name.replace(char::is_control, "\u{fffd}")
            )
        };
        let headings = match self.page_bytes {
            Some(_) => ["Q in pages", "pages read", "written", "full"],
            None => ["Q in words", "reads", "writes", "unchanged"],
        };
        row(headings.map(String::from), &"erases", title)?;
        for entry in entries.into_iter().take(ROWS) {
            let cells = if self.page_bytes.is_some() {
                let full = self.fullness(entry).map_or("-".into(), |share| format!("{:.1}%", 100.0 * share));
                [
                    entry.page_cost(omega).to_string(),
                    entry.page_reads.to_string(),
                    entry.page_writes.to_string(),
                    full,
                ]
            } else {
                let programmed = entry.writes - entry.erased_words;
                [entry.cost(omega), entry.reads, programmed, entry.unchanged_writes.min(programmed)]
                    .map(|figure| figure.to_string())
            };
            row(cells, &entry.erases, &entry.name)?;
        }
        Ok(())
    }
}

impl fmt::Display for Profile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (total @ Entry { reads, writes, page_reads, page_writes, erased_words, .. }, omega) =
            (&self.total, self.model.omega());
        write!(f, "Q = {} at ω = {omega}: {reads} reads, {writes} writes", total.cost(omega))?;
        if self.erases > 0 {
            write!(f, ", of which {erased_words} are {} erases", self.erases)?;
        }
        if let Some(bytes) = self.page_bytes {
            write!(
                f,
                " of words\nQ = {} in pages of {bytes} bytes: {page_reads} read, {page_writes} written",
                total.page_cost(omega)
            )?;
        }
        writeln!(f)?;
        for (title, entries) in [("line", &self.lines), ("array", &self.arrays), ("phase", &self.phases)] {
            writeln!(f)?;
            self.write_table(f, title, entries)?;
        }
        self.wear.iter().try_for_each(|wear| writeln!(f, "\n{wear}"))
    }
}
