//! Arrays in bytes that the user supplies.

#![allow(unsafe_code)]

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::alloc::Layout;
use core::cell::{RefCell, RefMut};
use core::ops::Range;
use core::ptr::NonNull;

use aram_core::__private::Arc;
use aram_core::{Block, Context, Error, Event, Memory, Model};

/// Arrays in a region of bytes, such as memory-mapped MRAM, FRAM or PSRAM, with nothing observed.
///
/// An array takes the first gap that holds it, and a dropped one leaves a gap. The region is not fresh
/// memory, so a new array costs a read for each word, and a write for each that was not zero; a wrapper such
/// as [`Counting`](crate::Counting) counts both. An array that is
/// [`uncleared`](Memory::uncleared) or made from values costs neither. The list of arrays lies on the heap, as small arrays do.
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

/// More than a token and its box take on the heap.
const TOKEN_BYTES: usize = 64;

type Taken = (Range<usize>, Arc<()>);

impl Region {
    /// A memory over `bytes`, whatever they hold.
    pub fn new(model: Model, bytes: &'static mut [u8]) -> Self {
        Self { context: Context::reusing_cells(model), bytes: NonNull::from(bytes), arrays: Rc::default() }
    }

    /// The bytes that no array holds.
    pub fn free_bytes(&self) -> usize {
        let arrays = self.live_arrays();
        (0..=arrays.len()).map(|position| self.gap(&arrays, position).len()).sum()
    }

    /// The longest run of free bytes. No larger array can be made.
    pub fn longest_free_bytes(&self) -> usize {
        let arrays = self.live_arrays();
        (0..=arrays.len()).map(|position| self.gap(&arrays, position).len()).max().unwrap_or(0)
    }

    /// The list, less the arrays that have been dropped.
    fn live_arrays(&self) -> RefMut<'_, Vec<Taken>> {
        let mut arrays = self.arrays.borrow_mut();
        arrays.retain_mut(|(_, token)| Arc::get_mut(token).is_none());
        arrays
    }

    /// The offsets that are free before the array at `position`.
    fn gap(&self, arrays: &[Taken], position: usize) -> Range<usize> {
        let start = position.checked_sub(1).map_or(0, |earlier| arrays[earlier].0.end);
        start..arrays.get(position).map_or(self.bytes.len(), |(later, _)| later.start)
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
        let (mut arrays, base) = (self.live_arrays(), self.bytes.cast::<u8>());
        let gap = |position: usize| {
            let (gap, alignment) = (self.gap(&arrays, position), layout.align().max(aram_core::WORD_BYTES));
            let start =
                (base.addr().get() + gap.start).checked_next_multiple_of(alignment)? - base.addr().get();
            Some((position, start..start.checked_add(layout.size()).filter(|&end| end <= gap.end)?))
        };
        let (position, offsets) =
            (0..=arrays.len()).find_map(gap).ok_or(Error::OutOfMemory { bytes: layout.size() as u128 })?;
        // The token and its box have no fallible constructors, so room for them is tried first.
        let mut trial = Vec::<u8>::new();
        arrays
            .try_reserve(1)
            .and_then(|()| trial.try_reserve_exact(TOKEN_BYTES))
            .map_err(|_| Error::HeapExhausted { bytes: TOKEN_BYTES })?;
        drop(core::hint::black_box(trial));
        let token = Arc::new(());
        // SAFETY: the offsets lie within the region, which is ours for good, and no live block has any of them.
        let block = unsafe {
            Block::from_raw(
                NonNull::slice_from_raw_parts(base.add(offsets.start), offsets.len()),
                token.clone(),
            )
        };
        arrays.insert(position, (offsets, token));
        Ok(block.to_be_cleared())
    }

    #[inline(always)]
    fn observe(&self, _: Event<'_>) {}
}
