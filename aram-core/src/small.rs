//! Small memory: the M words whose accesses add to T but not to Q.

use core::alloc::Layout;

use aram_hooks::paused;

use crate::{
    Array, Block, Context, Element, Error, Event, Memory,
    context::{Lease, Placement},
    memory::Unobserved,
    storage::untyped::{Shape, Untyped},
};

/// Zeroing so much takes no longer than allocating it.
const FIRST_BYTES: usize = 512;
/// A partial array grows so many times over at once, which keeps its copies few.
const GROWTH: usize = 8;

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

    /// A small array of `memory`, which draws on the budget for `room` elements.
    #[inline(never)]
    pub(crate) fn untyped(memory: &M, shape: Shape, room: usize) -> Result<Untyped<Self>, Error> {
        let drawn = room.saturating_mul(shape.element.size());
        if drawn > 0 {
            memory.context().draw(drawn)?;
        }
        // An audit of the heap knows the next allocation for a small array by this event.
        Event::SmallAllocated { bytes: drawn }.tell(memory);
        let (block, placement) =
            (shape.layout().and_then(heap_block), Placement { drawn, ..Placement::default() });
        block
            .and_then(|block| Untyped::placed(Self::new(memory), block, shape, placement))
            .inspect_err(|_| memory.context().give_back(drawn))
    }
}

/// A block that is no array's yet, and so holds its own part of the budget.
struct Leased {
    block: Block,
    _lease: Lease,
}

impl AsMut<[u8]> for Leased {
    fn as_mut(&mut self) -> &mut [u8] {
        self.block.as_mut()
    }
}

#[inline]
fn heap_block(layout: Layout) -> Result<Block, Error> {
    paused(|| Block::heap(layout)).map_err(|_| Error::HeapExhausted { bytes: layout.size() })
}

/// Zeroing all of small memory takes microseconds, which a collection that stays short should not wait for.
impl<T: Element, M: Memory> Small<T, M> {
    /// A small array that draws on the budget for `len` elements, but starts with few. It gets the others from
    /// [`enlarge`](Self::enlarge).
    ///
    /// # Errors
    /// As for [`Memory::small`].
    pub fn partial(memory: &M, len: usize) -> Result<Self, Error> {
        let first = if size_of::<T>() == 0 { len } else { len.min(FIRST_BYTES.div_ceil(size_of::<T>())) };
        Array::made(first, |shape| SmallMemory::untyped(memory, shape, len))
    }

    /// Gives an array from [`partial`](Self::partial) more of its elements, and says whether it lacked any.
    ///
    /// # Errors
    /// [`Error::HeapExhausted`] if the heap cannot hold them.
    pub fn enlarge(&mut self) -> Result<bool, Error> {
        let Some(len) = self.drawn().checked_div(size_of::<T>()).filter(|&len| len > self.capacity()) else {
            return Ok(false);
        };
        let len = len.min(self.capacity().saturating_mul(GROWTH));
        let mut larger = Array::made(len, |shape| SmallMemory::untyped(&self.memory().0, shape, 0))?;
        larger.as_mut_slice()[..self.len()].copy_from_slice(self.as_slice());
        core::mem::swap(larger.drawn(), self.drawn());
        *self = larger;
        Ok(true)
    }
}

impl<M: Memory> Memory for SmallMemory<M> {
    const OBSERVES: bool = M::OBSERVES;

    fn context(&self) -> &Context {
        self.0.context()
    }

    fn allocate(&self, layout: Layout) -> Result<Block, Error> {
        let lease = self.context().lease(layout.size())?;
        Event::SmallAllocated { bytes: layout.size() }.tell(&self.0);
        Ok(Block::new(Leased { block: heap_block(layout)?, _lease: lease }))
    }

    #[inline(always)]
    fn observe(&self, event: Event<'_>) {
        match event {
            Event::Read(access) | Event::Write(access) => self.0.observe(Event::Small(access.words())),
            Event::Allocated { .. } | Event::Named { .. } | Event::Freed { .. } | Event::Exposed { .. } => {}
            other => self.0.observe(other),
        }
    }

    fn uncleared<T: Element>(&self, len: usize) -> Result<Array<T, Self>, Error> {
        self.zeroed(len)
    }

    // Small arrays take no logical addresses, so those of large arrays do not depend on M.
    fn zeroed<T: Element>(&self, len: usize) -> Result<Array<T, Self>, Error> {
        Array::made(len, |shape| Self::untyped(&self.0, shape, len))
    }
}

impl<M: Memory> Unobserved for SmallMemory<M> {}
