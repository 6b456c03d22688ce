//! What a profile needs to know of [`Paged`](crate::Paged) and [`Cached`](crate::Cached).

use std::{cell::RefCell, fmt, rc::Rc};

use aram_core::Memory;

use crate::Transfer;

/// A write-back cache of pages, or of lines.
pub trait Simulator: fmt::Debug {
    fn page_bytes(&self) -> usize;
    /// Appends the transfers since the last call. Until the first, none are kept.
    fn take_transfers(&mut self, transfers: &mut Vec<Transfer>);
    /// Whether the page at `address`, which lies or lay in `array`, is cached and dirty.
    fn is_dirty(&self, array: u64, address: u64) -> bool;
    fn flush(&mut self);
}

/// What [`Memory::__cache`] gives.
pub type Shared = Rc<RefCell<dyn Simulator>>;

/// The outermost cache in `memory`.
pub fn simulator_of(memory: &impl Memory) -> Option<Shared> {
    memory.__cache()?.downcast_ref().cloned()
}

/// The transfers that a profile has yet to see.
#[derive(Debug, Default)]
pub struct Unseen(Option<Vec<Transfer>>);

impl Unseen {
    #[inline(always)]
    pub fn push(&mut self, transfer: impl FnOnce() -> Transfer) {
        if let Some(transfers) = &mut self.0 {
            transfers.push(transfer());
        }
    }

    pub fn take(&mut self, transfers: &mut Vec<Transfer>) {
        transfers.append(self.0.get_or_insert_default());
    }
}
