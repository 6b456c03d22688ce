//! Small memory: the M words whose accesses add to T but not to Q.

use core::alloc::Layout;

use crate::{
    Array, Block, Context, Element, Error, Event, Memory,
    context::Placement,
    memory::Unobserved,
    storage::untyped::{Shape, Untyped},
};

/// An array in small memory, from [`Memory::small`].
///
/// It has everything that a large array has. A tuned kernel can also take it
/// [`as_mut_slice`](crate::Slice::as_mut_slice).
pub type Small<T, M> = Array<T, SmallMemory<M>>;

/// The small memory of `M`, as a memory of its own: any structure that is generic over
/// [`Memory`] can live in it, within the budget.
#[derive(Clone, Debug)]
pub struct SmallMemory<M>(M);

impl<M: Memory> SmallMemory<M> {
    /// The small memory of `memory`.
    pub fn new(memory: &M) -> Self {
        Self(memory.clone())
    }

    #[inline(never)]
    fn untyped(&self, shape: Shape) -> Result<Untyped<Self>, Error> {
        let layout = shape.layout().map_err(|_| Error::SmallMemoryExhausted {
            requested: shape.len.saturating_mul(shape.element.size()),
            available: self.context().small_free_bytes(),
        })?;
        Untyped::placed(self, self.allocate(layout)?, shape, Placement::default())
    }
}

impl<M: Memory> Memory for SmallMemory<M> {
    const OBSERVES: bool = M::OBSERVES;

    fn context(&self) -> &Context {
        self.0.context()
    }

    fn allocate(&self, layout: Layout) -> Result<Block, Error> {
        let lease = self.context().lease(layout.size())?;
        self.0.observe(Event::SmallAllocated { bytes: layout.size() });
        Ok(Block::heap(layout).map_err(|_| Error::HeapExhausted { bytes: layout.size() })?.holding(lease))
    }

    #[inline(always)]
    fn observe(&self, event: Event<'_>) {
        match event {
            Event::Read(access) | Event::Write(access) => self.0.observe(Event::Small(access.words())),
            Event::Allocated { .. } | Event::Named { .. } | Event::Freed { .. } => {}
            other => self.0.observe(other),
        }
    }

    fn uncleared<T: Element>(&self, len: usize) -> Result<Array<T, Self>, Error> {
        self.zeroed(len)
    }

    // Small arrays take no logical addresses, so those of large arrays do not depend on M.
    fn zeroed<T: Element>(&self, len: usize) -> Result<Array<T, Self>, Error> {
        Array::made(len, |shape| self.untyped(shape))
    }
}

impl<M: Memory> Unobserved for SmallMemory<M> {}
