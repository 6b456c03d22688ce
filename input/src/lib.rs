//! Reads and generates the inputs of the `aram` command.
//!
//! **This crate makes no promise of stability.** It is a part of the command, and any release may change or remove
//! any item.
//!
//! A format is known by its content, never by its name. Each reader first works out a [`Layout`], then reads by it,
//! and leaves it with its doubts in the [`Findings`]. Nothing here prints.
//! [`Lines`] undoes compression and encodings for every format, and `table` finds the rows and
//! columns of CSV and plain text. The other modules read one kind of input each.

#![allow(missing_debug_implementations, clippy::len_without_is_empty, reason = "the command needs neither")]

pub mod complex;
mod format;
pub mod generate;
pub mod graph;
mod gzip;
mod layout;
mod lines;
mod matrix_market;
mod message;
mod npy;
pub mod numbers;
pub mod points;
mod separator;
pub mod sequences;
mod spelling;
pub mod storage;
mod table;
#[cfg(test)]
mod tests;
mod zstd;

use std::io::Read;
use std::sync::OnceLock;

use anyhow::{Result, ensure};

use crate::spelling::Spelling;
use crate::storage::Storage;
pub use format::{Format, OwnFormat};
pub use layout::{Direction, Findings, Found, Layout};
pub use lines::{Lines, as_text, decompress, is_compressed};
pub use message::{UsageError, quoted, usage};
pub use separator::Separator;
pub use spelling::{DecimalMark, Number};
pub use table::{Dialect, names::called};

/// Takes the name, any size and the bytes of an input, and returns a reader of the same bytes.
pub type WrapReader = fn(&str, Option<u64>, Box<dyn Read>) -> Box<dyn Read>;

/// If it is set, [`Lines::open`] reads through it, so that the caller can show progress.
pub static ON_OPEN: OnceLock<WrapReader> = OnceLock::new();

/// If it is set, it is told the steps done and the steps in all of an algorithm that runs on a [`Storage`].
pub static ON_PROGRESS: OnceLock<fn(u64, u64)> = OnceLock::new();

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
    /// The format, in place of the one that is detected.
    pub format: Option<Format>,
    /// What separates the cells of a table.
    pub separator: Option<Separator>,
    /// The characters that open a comment in a table.
    pub comment: Option<String>,
    /// The direction of a graph, in place of the one that its file states.
    pub direction: Option<Direction>,
    /// Whether a table has a header.
    pub header: Option<bool>,
    /// The decimal mark of numbers.
    pub decimal_mark: Option<DecimalMark>,
    /// The most vertices, arcs, points, numbers or letters to accept.
    pub limit: usize,
    /// Where the readers leave their layouts and warnings.
    pub findings: Findings,
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self {
            storage: Storage::default(),
            columns: Vec::new(),
            records: Vec::new(),
            format: None,
            separator: None,
            comment: None,
            direction: None,
            header: None,
            decimal_mark: None,
            limit: DEFAULT_LIMIT,
            findings: Findings::default(),
        }
    }
}

impl ReadOptions {
    /// The format that was asked for, which must be one of those `known` for this input, or else what `detect` finds.
    fn format(&self, known: &[Format], detect: impl FnOnce() -> Result<Format>) -> Result<Format> {
        self.findings.applies(&["--format"]);
        let Some(format) = self.format else { return detect() };
        let names = || known.iter().map(Format::to_string).collect::<Vec<_>>().join(", ");
        ensure!(
            known.contains(&format),
            usage(format!("this problem cannot read --format {format}: choose from {}", names()))
        );
        Ok(format)
    }

    /// What follows the mark, if `line` is a comment.
    #[inline]
    fn comment_in<'a>(&self, line: &'a str) -> Option<&'a str> {
        let line = line.trim_start();
        match &self.comment {
            Some(marks) => line.strip_prefix(|first| marks.contains(first)),
            None => line.strip_prefix(['#', '%']).filter(|_| !table::opens_with_spreadsheet_error(line)),
        }
    }

    /// Whether `line` is neither blank nor a comment.
    fn is_data(&self, line: &str) -> bool {
        !line.trim().is_empty() && self.comment_in(line).is_none()
    }

    /// How numbers are spelled in a format that prescribes a decimal point, which `--decimal` overrides.
    fn spelling(&self) -> Spelling {
        self.findings.applies(&["--decimal"]);
        Spelling::standard(self.decimal_mark)
    }

    /// The direction that was asked for, or else the one that the file has `stated`.
    fn direction_given(&self, stated: Option<Direction>) -> Direction {
        match (self.direction, stated) {
            (Some(Direction::Undirected), Some(Direction::Bipartite)) => Direction::Bipartite,
            (asked, stated) => asked.or(stated).unwrap_or(Direction::Directed),
        }
    }

    /// Refuses `count` of `what` if it is past the limit.
    #[inline]
    pub fn admit(&self, count: usize, what: &str) -> Result<usize> {
        ensure!(count <= self.limit, "{count} {what} are more than the limit of {}; see --limit", self.limit);
        Ok(count)
    }
}
