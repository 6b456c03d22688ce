//! A priority queue that never updates large memory in place, and so also a sort.
//!
//! New entries join a heap in small memory. When that is full, its greater part is appended to large
//! memory as a sorted run. When the head of a run is the least entry, a share of that run comes back.
//! An entry is written once, and again whenever the table of runs is full and its run is merged.

mod plan;
mod queue;

use crate::prelude::*;
pub(crate) use plan::{QueuePlan, bits_for};
use queue::Queue;

/// Three numbers, ordered by the first, then the second, then the third.
pub(crate) type Fields = [u64; 3];

/// A bit for each value of the second field. An entry whose bit is set may be dropped, and so may
/// all but the least entry with one value. If it is empty, nothing is dropped.
pub(crate) type Sieve<'a> = &'a mut [u64];

/// Entries take one word if their fields fit, and otherwise two.
pub(crate) enum RunQueue<M: Memory> {
    Narrow(Queue<u64, M>),
    Wide(Queue<u128, M>),
}

macro_rules! either {
    ($self:ident, $queue:ident => $action:expr) => {
        match $self {
            Self::Narrow($queue) => $action,
            Self::Wide($queue) => $action,
        }
    };
}

impl<M: Memory> RunQueue<M> {
    pub(crate) fn new(memory: &M, plan: QueuePlan) -> Result<Self> {
        Ok(match plan.entry_words {
            1 => Self::Narrow(Queue::new(memory, plan)?),
            _ => Self::Wide(Queue::new(memory, plan)?),
        })
    }

    pub(crate) fn push(&mut self, fields: Fields, sieve: Sieve<'_>) -> Result<()> {
        either!(self, queue => queue.push(fields, sieve))
    }

    pub(crate) fn pop(&mut self, sieve: Sieve<'_>) -> Result<Option<Fields>> {
        either!(self, queue => queue.pop(sieve))
    }

    /// Whether so many entries can be pushed, and then some, before a run is written.
    pub(crate) fn has_room(&mut self, entries: usize, sieve: Sieve<'_>) -> bool {
        either!(self, queue => queue.has_room(entries, sieve))
    }

    /// The entry that is likely to be popped next.
    pub(crate) fn hint(&self) -> Option<Fields> {
        either!(self, queue => queue.hint())
    }

    pub(crate) fn len(&self) -> usize {
        either!(self, queue => queue.len())
    }

    /// The words that have left small memory so far. Merges write some of them again.
    pub(crate) fn written(&self) -> u64 {
        either!(self, queue => queue.written())
    }
}
