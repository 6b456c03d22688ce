//! What a profile needs to know of [`Paged`](crate::Paged) and [`Cached`](crate::Cached).

use std::cell::RefCell;
use std::fmt;
use std::rc::Rc;

use aram_core::Memory;

use crate::Transfer;

/// A write-back cache of pages, or of lines.
pub trait Simulator: fmt::Debug {
    fn page_bytes(&self) -> usize;
    /// The list to which it appends each transfer from now on.
    fn transfers(&mut self) -> Transfers;
    /// Whether the page at `address`, which lies or lay in `array`, is cached and dirty.
    fn is_dirty(&self, array: u64, address: u64) -> bool;
    fn flush(&mut self);
}

/// What [`Memory::simulated_cache`] gives.
pub type Shared = Rc<RefCell<dyn Simulator>>;

/// The outermost cache in `memory`.
pub fn simulator_of(memory: &impl Memory) -> Option<Shared> {
    memory.simulated_cache()?.downcast_ref().cloned()
}

/// The transfers that a profile has yet to see.
pub type Transfers = Rc<RefCell<Vec<Transfer>>>;

/// A cache's end of those. It keeps none unless there is a profile.
#[derive(Debug, Default)]
pub struct Unseen(Option<Transfers>);

impl Unseen {
    #[inline(always)]
    pub fn push(&mut self, transfer: impl FnOnce() -> Transfer) {
        if let Some(transfers) = &self.0 {
            transfers.borrow_mut().push(transfer());
        }
    }

    pub fn share(&mut self) -> Transfers {
        self.0.get_or_insert_default().clone()
    }
}

/// A cache just after an event.
pub struct CacheView<'a> {
    pub simulator: &'a Shared,
    pub page_bytes: u64,
    /// What the event has made it move.
    pub transfers: &'a [Transfer],
}

impl CacheView<'_> {
    pub fn is_dirty(&self, array: u64, address: u64) -> bool {
        self.simulator.borrow().is_dirty(array, address)
    }
}
