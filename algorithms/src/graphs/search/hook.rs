//! The one place where the [adaptive search](super::adaptive) meets the plain ones. Each tells a
//! hook what it spends, and stops if the hook says so.

use core::ops::ControlFlow;

pub(crate) type Hook<'a> = &'a mut dyn FnMut(Report) -> ControlFlow<()>;

/// The hook of a search that runs to its end.
pub(crate) fn never_stop(_: Report) -> ControlFlow<()> {
    ControlFlow::Continue(())
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ending {
    Finished,
    /// Some vertices are settled, and another search must do the rest.
    Stopped,
}

/// What a search has spent on its frontier since its last report, and how it stands. It reports nothing
/// while the frontier fits in small memory.
#[derive(Clone, Copy, Default)]
pub(crate) struct Report {
    /// In words.
    pub reads: u64,
    pub writes: u64,
    /// The keys that were lowered in small memory. Had they been stored, each would have been a write.
    pub lowered: u64,
    pub settled: usize,
    /// About how many offers wait, or zero if the search cannot tell.
    pub waiting: u64,
    /// The tentative keys in the result.
    pub stored: u64,
}

impl Report {
    /// The writes that are worth the time of a report.
    pub(crate) const BATCH: u64 = 64;

    /// The first report of a search: so many offers wait, and they do not fit.
    pub(crate) fn overflow(settled: usize, waiting: usize) -> Self {
        Self { settled, waiting: waiting as u64, ..Self::default() }
    }
}
