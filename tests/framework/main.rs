//! The core and the backends.

#[path = "../support/mod.rs"]
mod support;

mod arrays;
mod audit;
mod cache;
mod conformance;
mod cost_tests;
mod hostile;
mod lending;
mod methods;
mod page_profile;
mod paged;
mod profile;
mod programs;
mod sweep;
mod trace;
mod trace_tools;

use std::{
    cell::RefCell,
    io::{self, Write},
    rc::Rc,
};

/// A trace in memory.
#[derive(Clone, Default)]
struct Tape(Rc<RefCell<Vec<u8>>>);

impl Tape {
    fn bytes(&self) -> Vec<u8> {
        self.0.borrow().clone()
    }

    fn reader(&self) -> aram::trace::Reader {
        aram::trace::Reader::new(io::Cursor::new(self.bytes())).unwrap()
    }
}

impl Write for Tape {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The message that `work` panics with.
fn panic_message(work: impl FnOnce()) -> String {
    let payload =
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).expect_err("it should have panicked");
    payload
        .downcast::<String>()
        .map_or_else(|payload| payload.downcast_ref::<&str>().unwrap().to_string(), |text| *text)
}
