//! What a computation cost.

/// Which way an access goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum AccessKind {
    /// From large memory.
    Read,
    /// To large memory.
    Write,
}

/// Accesses in words; from a cache, line fills as `reads` and write-backs as `writes`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// Reads of large memory.
    pub reads: u64,
    /// Writes to large memory.
    pub writes: u64,
    /// Reads and writes of small memory.
    pub small_accesses: u64,
    /// The most small memory in use at once, in words.
    pub small_peak: usize,
}

impl Counts {
    /// Q = reads + ω × writes, or `u64::MAX` if it is larger.
    pub fn cost(&self, omega: u64) -> u64 {
        self.reads.saturating_add(omega.saturating_mul(self.writes))
    }

    /// T = Q + accesses to small memory, or `u64::MAX` if it is larger.
    pub fn time(&self, omega: u64) -> u64 {
        self.cost(omega).saturating_add(self.small_accesses)
    }

    /// What was added to `earlier`.
    pub(crate) fn since(self, earlier: Self, small_peak: usize) -> Self {
        Self {
            reads: self.reads - earlier.reads,
            writes: self.writes - earlier.writes,
            small_accesses: self.small_accesses - earlier.small_accesses,
            small_peak,
        }
    }
}
