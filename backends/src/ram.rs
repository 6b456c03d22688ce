//! Plain RAM.

use std::alloc::Layout;

use aram_core::{Block, Context, Error, Event, Memory, Model};

/// Arrays on the heap, with nothing observed: indexing compiles to what it does on a slice.
#[derive(Clone, Debug, Default)]
pub struct Ram(Context);

impl Ram {
    /// A memory with this model. Algorithms tune themselves to it, and M is enforced.
    pub fn new(model: Model) -> Self {
        Self(Context::new(model))
    }
}

impl Memory for Ram {
    fn context(&self) -> &Context {
        &self.0
    }

    fn allocate(&self, layout: Layout) -> Result<Block, Error> {
        Block::heap(layout)
    }

    #[inline(always)]
    fn observe(&self, _: Event<'_>) {}
}
