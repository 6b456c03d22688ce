//! Reads users' files. A format is known by its content, never by its name.
//!
//! [`lines`] undoes compression and encodings for every format; [`table`] finds the rows and
//! columns of CSV and plain text. The other modules read one kind of input each.

pub mod graph;
mod lines;
pub mod numbers;
pub mod points;
pub mod sequences;
mod spelling;
mod table;
#[cfg(test)]
mod tests;

use anyhow::{Result, ensure};
pub use lines::Lines;
pub use spelling::{DecimalMark, Number};

use crate::storage::Storage;

/// The default of `--limit`.
pub const DEFAULT_LIMIT: usize = 1 << 28;

/// How to read, where a file does not say.
#[derive(Clone, Debug)]
pub struct ReadOptions {
    /// Where the input goes.
    pub storage: Storage,
    /// Names or 1-based numbers of the columns to use.
    pub columns: Vec<String>,
    /// Names or 1-based numbers of the FASTA records to use.
    pub records: Vec<String>,
    pub header: Option<bool>,
    pub decimal_mark: Option<DecimalMark>,
    /// The most vertices, arcs, points, numbers or letters to accept.
    pub limit: usize,
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self {
            storage: Storage::default(),
            columns: Vec::new(),
            records: Vec::new(),
            header: None,
            decimal_mark: None,
            limit: DEFAULT_LIMIT,
        }
    }
}

impl ReadOptions {
    /// Refuses `count` of `what` if it is past the limit.
    pub fn admit(&self, count: usize, what: &str) -> Result<usize> {
        ensure!(count <= self.limit, "{count} {what} are more than the limit of {}; see --limit", self.limit);
        Ok(count)
    }
}
