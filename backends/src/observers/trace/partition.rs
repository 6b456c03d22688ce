//! The partition lemma of the paper, on a real computation.

use std::collections::BTreeMap;

use aram_core::{Error, Model, WORD_BYTES};
use rustc_hash::FxHashMap;

use super::{Reader, Record, TracedAccess};
use crate::AccessKind;
use crate::observers::word_table::WordTable;

/// A stretch of a computation. Inputs and outputs are words of large memory: a trace does not show
/// the M words of small memory that may add to each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Subcomputation {
    /// Words read.
    pub reads: u64,
    /// Words written.
    pub writes: u64,
    /// Distinct words that it read before writing them itself: at most ωM.
    pub inputs: u64,
    /// Distinct words that it wrote, and that a later one read or that are still there when the
    /// trace ends: at most M.
    pub outputs: u64,
}

/// Subcomputations are numbered from 1 here, so that 0 is "none".
#[derive(Clone, Copy, Default)]
struct WordState {
    /// Who wrote the present value, until that value has been counted as its output.
    unclaimed_writer: usize,
    last_toucher: usize,
}

struct Partition {
    model: Model,
    parts: Vec<Subcomputation>,
    words: WordTable<WordState>,
}

/// Splits `trace` as the paper's Lemma 1 does: each subcomputation ends with the access that takes
/// its cost to ωM. With the small memory, each then has at most (ω + 1)M inputs and 2M outputs.
///
/// It needs memory in proportion to the words touched and the subcomputations found.
///
/// # Errors
/// As for [`Reader`].
pub fn partition(trace: Reader, model: Model) -> Result<Vec<Subcomputation>, Error> {
    let mut partition = Partition { model, parts: Vec::new(), words: WordTable::default() };
    let mut live = FxHashMap::default();
    for record in trace {
        match record? {
            Record::Access(access) => partition.add(&access),
            Record::Allocated { array, address, bytes } if bytes > 0 => {
                live.insert(array, (address, address + bytes));
            }
            Record::Freed { array } => _ = live.remove(&array),
            _ => {}
        }
    }
    let live: BTreeMap<u64, u64> = live.into_values().collect();
    for (word, state) in partition.words.iter().filter(|(_, state)| state.unclaimed_writer != 0) {
        let address = word * WORD_BYTES as u64;
        if live.range(..=address).next_back().is_some_and(|(_, &end)| address < end) {
            partition.parts[state.unclaimed_writer - 1].outputs += 1;
        }
    }
    Ok(partition.parts)
}

impl Partition {
    fn add(&mut self, access: &TracedAccess) {
        for start in (access.address..).step_by(access.value_bytes).take(access.values) {
            // As many words as the value costs, even if it is packed across one more.
            for word in (start / WORD_BYTES as u64..).take(access.value_bytes.div_ceil(WORD_BYTES)) {
                self.touch(access.kind, word);
            }
        }
    }

    fn touch(&mut self, kind: AccessKind, word: u64) {
        let omega = u128::from(self.model.omega());
        let is_full = |part: &Subcomputation| {
            u128::from(part.reads) + omega * u128::from(part.writes)
                >= omega * self.model.small_words() as u128
        };
        if self.parts.last().is_none_or(is_full) {
            self.parts.push(Subcomputation::default());
        }
        let (current, state) = (self.parts.len(), self.words.entry(word));
        if kind == AccessKind::Write {
            self.parts[current - 1].writes += 1;
            state.unclaimed_writer = current;
        } else {
            self.parts[current - 1].reads += 1;
            if state.last_toucher != current {
                self.parts[current - 1].inputs += 1;
                if let Some(writer) = std::mem::take(&mut state.unclaimed_writer).checked_sub(1) {
                    self.parts[writer].outputs += 1;
                }
            }
        }
        state.last_toucher = current;
    }
}
