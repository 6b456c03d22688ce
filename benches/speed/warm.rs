//! Takes page faults and unmapping out of a comparison.

use std::{
    alloc::Layout,
    cell::RefCell,
    collections::VecDeque,
    rc::Rc,
    sync::{Arc, Mutex},
};

use aram::{Block, Context, Error, Event, Memory};

/// A memory whose blocks were allocated and touched ahead, as a rehearsal showed them to be needed.
/// They are freed before the next run.
#[derive(Clone)]
pub struct Warm<M> {
    inner: M,
    asked: Rc<RefCell<Vec<Layout>>>,
    ready: Rc<RefCell<VecDeque<Block>>>,
    returned: Arc<Mutex<Vec<Block>>>,
}

struct Loan {
    block: Option<Block>,
    returned: Arc<Mutex<Vec<Block>>>,
}

impl AsMut<[u8]> for Loan {
    fn as_mut(&mut self) -> &mut [u8] {
        self.block.as_mut().map_or(&mut [], Block::as_mut)
    }
}

impl Drop for Loan {
    fn drop(&mut self) {
        self.returned.lock().unwrap().extend(self.block.take());
    }
}

impl<M: Memory> Warm<M> {
    pub fn new(inner: M) -> Self {
        Self { inner, asked: Rc::default(), ready: Rc::default(), returned: Arc::default() }
    }

    /// Prepares the blocks that were asked for since the last call, to be asked for again.
    pub fn prepare(&self) {
        self.returned.lock().unwrap().clear();
        for layout in self.asked.take() {
            let mut block = self.inner.allocate(layout).unwrap();
            std::hint::black_box(block.as_mut()).fill(0);
            let loan = Loan { block: Some(block), returned: Arc::clone(&self.returned) };
            self.ready.borrow_mut().push_back(Block::new(loan));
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
