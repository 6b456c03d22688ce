//! The shape of a cache.

use aram_core::{Error, Model, WORD_BYTES};

/// Which line a full set gives up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Eviction {
    /// The least recently used.
    #[default]
    Lru,
    /// The least recently used clean line; a dirty one only if the whole set is dirty. This trades
    /// fills for write-backs.
    CleanFirst,
}

/// The capacity, line size, associativity and policy of a [`Cache`](crate::Cache).
///
/// It starts as the model's own cache: one-word lines, fully associative, LRU.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct CacheConfig {
    bytes: usize,
    pub(crate) line_bytes: usize,
    ways: Option<usize>,
    pub(super) eviction: Eviction,
    pub(super) discards_freed: bool,
}

impl CacheConfig {
    /// A cache of M words.
    pub fn new(model: Model) -> Self {
        Self {
            bytes: model.small_words() * WORD_BYTES,
            line_bytes: WORD_BYTES,
            ways: None,
            eviction: Eviction::Lru,
            discards_freed: false,
        }
    }

    /// Sets the line size: a power of two, from 8 bytes up, that divides the capacity.
    pub fn line_bytes(self, line_bytes: usize) -> Self {
        Self { line_bytes, ..self }
    }

    /// Sets the lines in a set, which must divide the lines in all. Line `i` goes to set
    /// `i mod sets`.
    pub fn ways(self, ways: usize) -> Self {
        Self { ways: Some(ways), ..self }
    }

    /// Sets the eviction policy.
    pub fn eviction(self, eviction: Eviction) -> Self {
        Self { eviction, ..self }
    }

    /// Sets whether [`Cached`](crate::Cached) drops the lines of a freed array unwritten. Hardware does
    /// not, and neither does the default. A baseline should, since small arrays vanish for nothing too.
    pub fn discard_freed(self, discards_freed: bool) -> Self {
        Self { discards_freed, ..self }
    }

    /// The number of sets, and of lines in each.
    pub(super) fn geometry(&self) -> Result<(usize, usize), Error> {
        let Self { bytes, line_bytes, .. } = *self;
        if !line_bytes.is_power_of_two() || line_bytes < WORD_BYTES {
            let reason = format!("a cache line must be a power of two of at least 8 bytes, not {line_bytes}");
            return Err(Error::invalid_input(reason));
        }
        if !bytes.is_multiple_of(line_bytes) {
            let reason =
                format!("a cache of {bytes} bytes (8·M) is no whole number of {line_bytes}-byte lines");
            return Err(Error::invalid_input(reason));
        }
        let lines = bytes / line_bytes;
        let ways = self.ways.unwrap_or(lines);
        if !lines.is_multiple_of(ways) {
            return Err(Error::invalid_input(format!(
                "a cache of {lines} lines is no whole number of {ways}-way sets"
            )));
        }
        Ok((lines / ways, ways))
    }
}
