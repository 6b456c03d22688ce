//! A backend that remembers what a wrapper passes on to it.

use std::alloc::Layout;
use std::cell::RefCell;
use std::rc::Rc;

use aram_core::{Access, Block, Context, Error, Event, Memory, Model};

/// The backend that [`assert_wrapper_conforms`](super::assert_wrapper_conforms) hands to a wrapper.
#[derive(Clone, Debug)]
pub struct Probe {
    context: Context,
    calls: Rc<RefCell<Vec<String>>>,
}

impl Probe {
    pub(super) fn new(model: Model) -> Self {
        Self { context: Context::new(model), calls: Rc::default() }
    }

    /// Each allocation and event so far, as text that repeats from run to run.
    pub(super) fn calls(&self) -> Vec<String> {
        self.calls.borrow().clone()
    }
}

impl Memory for Probe {
    fn context(&self) -> &Context {
        &self.context
    }

    fn allocate(&self, layout: Layout) -> Result<Block, Error> {
        self.calls.borrow_mut().push(format!("an allocation of {} bytes", layout.size()));
        Block::heap(layout)
    }

    fn observe(&self, event: Event<'_>) {
        let describe = |kind: &str, access: Access<'_>| {
            let (values, bytes, address) = (access.values(), access.value_bytes(), access.address());
            format!("a {kind} of {values} × {bytes} bytes at {address}")
        };
        self.calls.borrow_mut().push(match event {
            Event::Read(access) => describe("read", access),
            Event::Write(access) => describe("write", access),
            other => format!("{other:?}"),
        });
    }
}
