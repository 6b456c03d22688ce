//! Arrays in bytes that the user supplies.

#![allow(unsafe_code)]

use alloc::{rc::Rc, vec::Vec};
use core::{alloc::Layout, cell::RefCell, ops::Range, ptr::NonNull};

use aram_core::{__private::Arc, Block, Context, Error, Event, Memory, Model};

/// Arrays in a region of bytes, such as memory-mapped MRAM, FRAM or PSRAM, with nothing observed.
///
/// An array takes the first gap that holds it, and a dropped one leaves a gap. The region is not fresh
/// memory, so a new array costs a read for each word, and a write for each that was not zero; a wrapper such
/// as [`Counting`](crate::Counting) counts both. The list of arrays lies on the heap, as small arrays do.
///
/// ```
/// use aram::{Region, prelude::*};
///
/// let bytes = vec![0u8; 1024].leak(); // on a device, the chip's addresses
/// let memory = Counting::new(Region::new(Model::default(), bytes));
/// memory.zeroed::<u64>(100)?.view_mut(..3).fill(7);
/// let (again, counts) = memory.measure(|| memory.zeroed::<u64>(100));
/// assert_eq!((again?[0], counts.reads, counts.writes), (0, 100, 3));
/// # Ok::<(), aram::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Region {
    context: Context,
    bytes: NonNull<[u8]>,
    /// The offsets of each array, in order, and a token that its block shares.
    arrays: Rc<RefCell<Vec<Taken>>>,
}

type Taken = (Range<usize>, Arc<()>);

impl Region {
    /// A memory over `bytes`, whatever they hold.
    pub fn new(model: Model, bytes: &'static mut [u8]) -> Self {
        Self { context: Context::new(model), bytes: NonNull::from(bytes), arrays: Rc::default() }
    }
}

impl Memory for Region {
    const OBSERVES: bool = false;

    fn context(&self) -> &Context {
        &self.context
    }

    fn allocate(&self, layout: Layout) -> Result<Block, Error> {
        if layout.size() == 0 {
            return Block::heap(layout);
        }
        let (mut arrays, base) = (self.arrays.borrow_mut(), self.bytes.cast::<u8>());
        arrays.retain_mut(|(_, token)| Arc::get_mut(token).is_none());
        let gap = |position: usize| {
            let after = position.checked_sub(1).map_or(0, |earlier| arrays[earlier].0.end);
            let before = arrays.get(position).map_or(self.bytes.len(), |(later, _)| later.start);
            let alignment = layout.align().max(aram_core::WORD_BYTES);
            let start = (base.addr().get() + after).checked_next_multiple_of(alignment)? - base.addr().get();
            Some((position, start..start.checked_add(layout.size()).filter(|&end| end <= before)?))
        };
        let (position, offsets) =
            (0..=arrays.len()).find_map(gap).ok_or(Error::OutOfMemory { bytes: layout.size() as u128 })?;
        let token = Arc::new(());
        // SAFETY: the offsets lie within the region, which is ours for good, and no live block has any of them.
        let block = unsafe {
            Block::__from_raw(
                NonNull::slice_from_raw_parts(base.add(offsets.start), offsets.len()),
                token.clone(),
            )
        };
        arrays.insert(position, (offsets, token));
        Ok(block.__to_be_cleared())
    }

    #[inline(always)]
    fn observe(&self, _: Event<'_>) {}
}
