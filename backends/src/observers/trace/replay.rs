//! A trace through a cache.

use aram_core::Error;

use super::{Reader, Record};
use crate::{Cache, CacheConfig, Counts, Transfer};

/// The fills and write-backs that the traced accesses cause in an empty cache, its final flush
/// included: what [`Cached::measure`](crate::Cached::measure) would have counted.
///
/// # Errors
/// As for [`Cache::new`] and [`Reader`].
pub fn replay(trace: Reader, config: CacheConfig) -> Result<Counts, Error> {
    replay_into(trace, config, |_| Ok(()))
}

/// Like [`replay`], and hands each line that moves to `sink`.
pub(super) fn replay_into(
    trace: Reader,
    config: CacheConfig,
    mut sink: impl FnMut(Transfer) -> Result<(), Error>,
) -> Result<Counts, Error> {
    let (mut cache, mut totals) = (Cache::new(config)?, Counts::default());
    for record in trace {
        let mut outcome = Ok(());
        let transfer = |transfer| {
            if outcome.is_ok() {
                outcome = sink(transfer);
            }
        };
        match record? {
            Record::Access(access) => {
                cache.access_run(access.kind, access.address, access.value_bytes, access.values, transfer)
            }
            Record::End(counts) => {
                cache.flush(transfer);
                totals = counts;
            }
            _ => {}
        }
        outcome?;
    }
    let simulated = cache.counts();
    let small_accesses = totals.small_accesses.saturating_add(simulated.small_accesses);
    Ok(Counts { small_accesses, small_peak: totals.small_peak, ..simulated })
}
