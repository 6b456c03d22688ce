//! Making and freeing an array. Nothing here depends on the type of the elements, so a program has one copy of it
//! for each memory, and not one for each type.

use alloc::{alloc::alloc, boxed::Box};
use core::{alloc::Layout, mem::ManuallyDrop, panic::Location, ptr::NonNull};

use aram_hooks::paused;

use super::window::Home;
use crate::{Block, Error, Memory, WORD_BYTES, context::Placement};

/// How many elements an array has, and the layout of one.
#[derive(Clone, Copy)]
pub(crate) struct Shape {
    pub len: usize,
    pub element: Layout,
}

impl Shape {
    #[inline(always)]
    pub fn of<T>(len: usize) -> Self {
        Self { len, element: Layout::new::<T>() }
    }

    #[inline]
    pub fn layout(self) -> Result<Layout, Error> {
        let bytes = self.len.checked_mul(self.element.size());
        bytes
            .and_then(|bytes| Layout::from_size_align(bytes, self.element.align()).ok())
            .ok_or_else(|| Error::OutOfMemory { bytes: self.len as u128 * self.element.size() as u128 })
    }
}

/// A boxed home whose block holds the shape that it was made for, from `start` on.
pub(crate) struct Untyped<M: Memory> {
    home: NonNull<Home<M>>,
    start: NonNull<u8>,
}

impl<M: Memory> Untyped<M> {
    /// A new large array. Unless it `clears`, it may hold what its block held before.
    #[inline(never)]
    pub fn allocated(memory: &M, shape: Shape, clears: bool) -> Result<Self, Error> {
        let mut block = memory.allocate(shape.layout()?)?;
        if !clears {
            block.take_staleness();
        }
        Self::announced(memory, block, shape, false)
    }

    /// A large array, of which `memory` is told.
    pub fn announced(memory: &M, mut block: Block, shape: Shape, kept: bool) -> Result<Self, Error> {
        let placement = memory.context().place(shape.layout()?.size(), kept);
        let is_stale = block.take_staleness();
        let mut created = Self::placed(memory.clone(), block, shape, placement)?;
        placement.announce(memory, created.start.addr().get());
        if is_stale {
            created.clear(shape.len * shape.element.size());
        }
        Ok(created)
    }

    #[inline]
    pub fn placed(memory: M, block: Block, shape: Shape, placement: Placement) -> Result<Self, Error> {
        let (layout, bytes) = (shape.layout()?, block.bytes());
        let start = if layout.size() == 0 { layout.dangling_ptr() } else { bytes.cast() };
        if bytes.len() < layout.size() || !start.addr().get().is_multiple_of(layout.align()) {
            return Err(misfit(bytes, layout));
        }
        // `Box::new` would abort where the heap is full.
        // SAFETY: a home is not zero-sized.
        let home = NonNull::new(paused(|| unsafe { alloc(Layout::new::<Home<M>>()) }).cast::<Home<M>>())
            .ok_or(Error::HeapExhausted { bytes: size_of::<Home<M>>() })?;
        // SAFETY: it was just allocated for one.
        unsafe { home.write(Home::new(memory, block, start, shape.len, placement)) };
        Ok(Self { home, start })
    }

    /// Reads each word, and writes it unless it is zero.
    fn clear(&mut self, len: usize) {
        // SAFETY: `placed` checked that the block holds `len` bytes, and there is no window on it yet.
        let (bytes, home) =
            unsafe { (core::slice::from_raw_parts_mut(self.start.as_ptr(), len), self.home.as_ref()) };
        for word in bytes.chunks_mut(WORD_BYTES) {
            home.report_part_read(word, Location::caller());
            if word.iter().any(|&byte| byte != 0) {
                let mut before = [0; WORD_BYTES];
                before[..word.len()].swap_with_slice(word);
                home.report_part_written(&before[..word.len()], word, Location::caller());
            }
        }
    }

    #[inline(always)]
    pub fn into_parts(self) -> (Box<Home<M>>, NonNull<u8>) {
        let this = ManuallyDrop::new(self);
        // SAFETY: the global allocator made it with the layout of a home, and `drop` does not run.
        (unsafe { Box::from_raw(this.home.as_ptr()) }, this.start)
    }
}

impl<M: Memory> Drop for Untyped<M> {
    fn drop(&mut self) {
        // SAFETY: as in `into_parts`.
        release(unsafe { Box::from_raw(self.home.as_ptr()) });
    }
}

#[cold]
fn misfit(bytes: NonNull<[u8]>, layout: Layout) -> Error {
    let (len, start, size, alignment) = (bytes.len(), bytes.addr(), layout.size(), layout.align());
    Error::invalid_input_with(
        "a block is too short or misaligned for its array",
        format_args!("a block of {len} bytes at {start:#x} cannot hold {size} bytes aligned to {alignment}"),
    )
}

#[inline(never)]
#[expect(clippy::boxed_local, reason = "freeing it is part of what stays out of line")]
pub(super) fn release<M: Memory>(home: Box<Home<M>>) {
    let Placement { address, is_alias, drawn, .. } = home.placement;
    if !is_alias {
        if drawn > 0 {
            home.memory.context().give_back(drawn);
        }
        home.placement.retire(&home.memory, address.wrapping_sub(home.address_shift) as usize);
    }
}
