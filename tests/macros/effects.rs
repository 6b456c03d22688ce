//! The effects and the charges that generated bodies record.

use std::{
    alloc::Layout,
    cell::{Cell, RefCell},
    collections::HashMap,
    panic::resume_unwind,
    rc::Rc,
};

use aram::{Block, Context, Error, Event, prelude::*};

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

/// Makes each reported write on a copy of memory, which knows nothing of the macro.
#[derive(Clone, Default)]
pub struct Replay {
    ram: Ram,
    copy: Rc<RefCell<HashMap<u64, u8>>>,
}

impl Memory for Replay {
    fn context(&self) -> &Context {
        self.ram.context()
    }

    fn allocate(&self, layout: Layout) -> Result<Block, Error> {
        self.ram.allocate(layout)
    }

    fn observe(&self, event: Event<'_>) {
        if let Event::Write(access) = event {
            self.copy.borrow_mut().extend((access.address()..).zip(access.after().iter().copied()));
        }
    }
}

impl Replay {
    /// Whether the copy has what `array` has. All of that must have been written here.
    pub fn agrees_with<T: Element, M: Memory>(&self, array: &Slice<T, M>) -> bool {
        let memory = Self::default();
        let again = memory.array_from(&array.to_vec()).unwrap();
        let bytes = |replay: &Self, start: u64| {
            Vec::from_iter(
                (0..array.len() * size_of::<T>())
                    .map(|offset| replay.copy.borrow()[&(start + offset as u64)]),
            )
        };
        bytes(self, array.address()) == bytes(&memory, again.address())
    }
}
