//! Takes page faults out of a comparison.

use std::{alloc::Layout, cell::RefCell, collections::VecDeque, rc::Rc};

use aram::{Block, Context, Error, Event, Memory};

/// A memory whose blocks were allocated and touched ahead, as a rehearsal showed them to be needed.
#[derive(Clone)]
pub struct Warm<M> {
    inner: M,
    asked: Rc<RefCell<Vec<Layout>>>,
    ready: Rc<RefCell<VecDeque<Block>>>,
}

impl<M: Memory> Warm<M> {
    pub fn new(inner: M) -> Self {
        Self { inner, asked: Rc::default(), ready: Rc::default() }
    }

    /// Prepares the blocks that were asked for since the last call, to be asked for again.
    pub fn prepare(&self) {
        for layout in self.asked.take() {
            let mut block = self.inner.allocate(layout).unwrap();
            std::hint::black_box(block.as_mut()).fill(0);
            self.ready.borrow_mut().push_back(block);
        }
    }
}

impl<M: Memory> Memory for Warm<M> {
    fn context(&self) -> &Context {
        self.inner.context()
    }

    fn allocate(&self, layout: Layout) -> Result<Block, Error> {
        self.asked.borrow_mut().push(layout);
        self.ready.borrow_mut().pop_front().map_or_else(|| self.inner.allocate(layout), Ok)
    }

    #[inline(always)]
    fn observe(&self, event: Event<'_>) {
        self.inner.observe(event);
    }
}
