//! The effects and the charges that generated bodies record.

use std::{
    cell::{Cell, RefCell},
    panic::resume_unwind,
};

pub const LEN: usize = 4;

thread_local! {
    pub static EFFECTS: RefCell<Vec<(&'static str, u64)>> = const { RefCell::new(Vec::new()) };
    pub static CHARGES: Cell<(u64, u64)> = const { Cell::new((0, 0)) };
    /// The chances to leave that will be passed over.
    pub static STAY: Cell<u32> = const { Cell::new(0) };
}

pub fn effect(what: &'static str, value: u64) -> u64 {
    EFFECTS.with_borrow_mut(|effects| effects.push((what, value)));
    value
}

pub fn note(value: u64) -> u64 {
    effect("note", value)
}

pub fn at(value: u64) -> usize {
    effect("at", value) as usize % (LEN - 1)
}

pub fn read() {
    CHARGES.set((CHARGES.get().0 + 1, CHARGES.get().1));
}

pub fn wrote() {
    CHARGES.set((CHARGES.get().0, CHARGES.get().1 + 1));
}

pub fn read_at(value: u64) -> usize {
    read();
    at(value)
}

pub fn leaves() -> bool {
    STAY.replace(STAY.get().wrapping_sub(1)) == 0
}

pub fn or_none(value: u64) -> Option<u64> {
    (!leaves()).then_some(value)
}

pub fn fail() -> u64 {
    resume_unwind(Box::new(()))
}
