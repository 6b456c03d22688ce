//! Where the reads and writes of a computation come from.
//!
//! Get a [`Profile`] from the [`Profiling`](crate::Profiling) backend, or from a trace.

pub(crate) mod backend;
mod tally;
mod wear;

use std::fmt;

use aram_core::{Error, Model};
use tally::Tally;
pub use wear::Wear;

use crate::{
    Counts,
    trace::{Reader, Record},
};

/// Reads and writes by source line, by array and by phase. Each of the three lists adds up to the
/// totals, and has its dearest entry first. `Display` prints the top of each.
#[derive(Clone, Debug, PartialEq)]
pub struct Profile {
    model: Model,
    totals: Counts,
    lines: Vec<Entry>,
    arrays: Vec<Entry>,
    phases: Vec<Entry>,
    wear: Option<Wear>,
    erases: u64,
}

/// The share of one line, array or phase, in words.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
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
}

impl Entry {
    /// Q = reads + ω × writes, or `u64::MAX` if it is larger.
    pub fn cost(&self, omega: u64) -> u64 {
        self.reads.saturating_add(omega.saturating_mul(self.writes))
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

    fn tally(trace: Reader, mut tally: Tally) -> Result<Self, Error> {
        let (model, mut totals) = (trace.model(), Counts::default());
        for record in trace {
            match record? {
                Record::Access(access) => {
                    let touch = tally::Touch {
                        kind: access.kind,
                        array: access.array,
                        address: access.address,
                        value_bytes: access.value_bytes,
                        values: access.values,
                        unchanged_words: access.unchanged_words,
                    };
                    tally.add(access.site, || format!("{}:{}", access.file, access.line), touch);
                }
                Record::Allocated { array, address, .. } => tally.allocate(array, address),
                Record::Named { array, name } => tally.name(array, &name),
                Record::Freed { array } => tally.free(array),
                Record::PhaseStarted(name) => tally.start_phase(&name),
                Record::PhaseEnded => tally.end_phase(),
                Record::End(counts) => totals = counts,
            }
        }
        tally.small_accesses = totals.small_accesses;
        Ok(tally.profile(model, totals.small_peak))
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
        writeln!(out, "{:>14} {:>12} {:>12} {:>12}  {title}", "Q", "reads", "writes", "unchanged")?;
        for entry @ Entry { name, reads, writes, unchanged_writes } in entries.into_iter().take(ROWS) {
            let (cost, name) = (entry.cost(self.model.omega()), name.replace(char::is_control, "\u{fffd}"));
            writeln!(out, "{cost:>14} {reads:>12} {writes:>12} {unchanged_writes:>12}  {name}")?;
        }
        Ok(())
    }
}

impl fmt::Display for Profile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Counts { reads, writes, .. }, omega) = (self.totals, self.model.omega());
        writeln!(f, "Q = {} at ω = {omega}: {reads} reads, {writes} writes", self.totals.cost(omega))?;
        for (title, entries) in [("line", &self.lines), ("array", &self.arrays), ("phase", &self.phases)] {
            writeln!(f)?;
            self.write_table(f, title, entries)?;
        }
        self.wear.iter().try_for_each(|wear| writeln!(f, "\n{wear}"))
    }
}
