//! Any backend behind one type.

use std::{alloc::Layout, any::Any, rc::Rc};

use aram::{Block, Context, Error, Event, Memory};

/// A backend reached through a virtual call. Tracing and cache simulation do enough work per
/// access to hide that call, and each algorithm is then compiled once for all of them.
#[derive(Clone)]
pub struct Observed(Rc<dyn AnyMemory>);

trait AnyMemory {
    fn any_context(&self) -> &Context;
    fn any_allocate(&self, layout: Layout) -> Result<Block, Error>;
    fn any_observe(&self, event: &Event<'_>);
    fn any_cache(&self) -> Option<&dyn Any>;
}

impl<M: Memory> AnyMemory for M {
    fn any_context(&self) -> &Context {
        self.context()
    }

    fn any_allocate(&self, layout: Layout) -> Result<Block, Error> {
        self.allocate(layout)
    }

    fn any_observe(&self, event: &Event<'_>) {
        self.observe(*event);
    }

    fn any_cache(&self) -> Option<&dyn Any> {
        self.__cache()
    }
}

impl Observed {
    pub fn new(memory: impl Memory + 'static) -> Self {
        Self(Rc::new(memory))
    }
}

impl Memory for Observed {
    fn context(&self) -> &Context {
        (*self.0).any_context()
    }

    fn allocate(&self, layout: Layout) -> Result<Block, Error> {
        (*self.0).any_allocate(layout)
    }

    fn __cache(&self) -> Option<&dyn Any> {
        (*self.0).any_cache()
    }

    #[inline(always)]
    fn observe(&self, event: Event<'_>) {
        (*self.0).any_observe(&event);
    }
}
