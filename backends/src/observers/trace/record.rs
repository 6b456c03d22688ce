//! What a trace holds.

use std::rc::Rc;

use aram_core::WORD_BYTES;

use crate::{AccessKind, Counts};

/// One entry of a trace. Most mirror an [`Event`](aram_core::Event).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Record {
    /// Large memory was read or written.
    Access(TracedAccess),
    /// An array was created.
    #[non_exhaustive]
    Allocated {
        /// The array's number.
        array: u64,
        /// Its logical address.
        address: u64,
        /// Its size.
        bytes: u64,
    },
    /// An array was given a name.
    #[non_exhaustive]
    Named {
        /// The array's number.
        array: u64,
        /// Its name from now on.
        name: String,
    },
    /// An array was dropped.
    #[non_exhaustive]
    Freed {
        /// The array's number.
        array: u64,
    },
    /// A named phase began.
    PhaseStarted(String),
    /// The innermost phase ended.
    PhaseEnded,
    /// The last record, with the totals.
    End(Counts),
}

/// A read or write of consecutive values; of just one, unless it was a bulk operation.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TracedAccess {
    /// Read or write.
    pub kind: AccessKind,
    /// The array's number.
    pub array: u64,
    /// The logical address of the first byte.
    pub address: u64,
    /// The size of each value.
    pub value_bytes: usize,
    /// The number of values.
    pub values: usize,
    /// The words of a write that stored what was there already.
    pub unchanged_words: u64,
    pub(crate) file: Rc<str>,
    /// The line in the source [`file`](Self::file).
    pub line: u32,
    /// A small number that is the same only for accesses from one line.
    pub(crate) site: usize,
}

impl TracedAccess {
    /// The source file that made the access.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The cost in the model: each value's size in words, rounded up.
    pub fn words(&self) -> u64 {
        self.values as u64 * self.value_bytes.div_ceil(WORD_BYTES) as u64
    }
}
