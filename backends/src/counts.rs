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
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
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

    /// The ω at which `self` and `other` cost the same, if one reads less and the other writes
    /// less. Above it, the one with fewer writes wins. For algorithms that tune themselves to ω,
    /// use a [`sweep`](crate::sweep).
    pub fn crossover(&self, other: &Self) -> Option<f64> {
        let omega = (self.reads as f64 - other.reads as f64) / (other.writes as f64 - self.writes as f64);
        (omega.is_finite() && omega > 0.0).then_some(omega)
    }

    #[cfg(not(target_os = "none"))]
    #[inline(always)]
    pub(crate) fn add(&mut self, kind: AccessKind, words: u64) {
        let counter = if kind == AccessKind::Read { &mut self.reads } else { &mut self.writes };
        *counter = counter.saturating_add(words);
    }

    /// Runs `work`, and returns its result and what it added to the `current` counts.
    pub(crate) fn during<R>(
        context: &aram_core::Context,
        work: impl FnOnce() -> R,
        current: impl Fn() -> Self,
    ) -> (R, Self) {
        let before = current();
        let (result, small_peak) = context.small_peak_during(work);
        let after = current();
        let (reads, writes) = (after.reads - before.reads, after.writes - before.writes);
        (
            result,
            Self { reads, writes, small_accesses: after.small_accesses - before.small_accesses, small_peak },
        )
    }
}

/// The words of a write that stored what was there already.
#[cfg(not(target_os = "none"))]
#[inline(always)]
pub(crate) fn unchanged_words(write: &aram_core::Access<'_>) -> u64 {
    use aram_core::WORD_BYTES;

    #[inline(never)]
    fn word_by_word(before: &[u8], after: &[u8], value_bytes: usize) -> u64 {
        let values = before.chunks(value_bytes.max(1)).zip(after.chunks(value_bytes.max(1)));
        let words =
            values.flat_map(|(before, after)| before.chunks(WORD_BYTES).zip(after.chunks(WORD_BYTES)));
        words.filter(|(before, after)| before == after).count() as u64
    }
    if write.words() == 1 {
        // A whole word is compared with no call.
        u64::from(match (write.before().as_array::<WORD_BYTES>(), write.after().as_array()) {
            (Some(before), Some(after)) => before == after,
            _ => write.before() == write.after(),
        })
    } else {
        word_by_word(write.before(), write.after(), write.value_bytes())
    }
}
