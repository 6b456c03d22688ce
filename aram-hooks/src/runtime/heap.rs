//! Gives each block of memory a logical place, which depends only on the order of allocations.
//!
//! A large block is an array of its own. Small blocks must share pages, as they do under any allocator. So those of one
//! site and size are packed into arrays, the *slabs* of a *pool*, and the slot that was freed last is used first.

use alloc::{collections::BTreeMap, vec, vec::Vec};
use core::{ffi::c_uint, ops::Range};

use crate::{
    protocol::MAPPED_SITE,
    shadow::{GRANULE_BYTES, NONE, PAGE_BYTES, Shadow},
    system, totals,
};

/// A pool's slabs double from one page to this, so that a rare pool is small and a busy one has few.
const MOST_SLAB_BYTES: u32 = 1 << 20;
/// Sizes of slots between one power of two and the next. At most an eighth is wasted.
const SLOT_SIZES_A_DOUBLING: usize = 8;

/// The array number that stands for small memory.
pub const SMALL: u32 = 0;

#[derive(Clone, Copy, Default)]
pub struct Block {
    pub start: usize,
    pub len: usize,
    pub array: u32,
    /// Where it starts in that array.
    pub offset: u32,
    /// The size of its slot, or 0 if it is in no slab.
    slot_bytes: u16,
    /// Whether it can be read until a hook hears that it is freed. Mapped memory may vanish unseen.
    pub stays_readable: bool,
}

#[derive(Clone, Copy, Default)]
pub struct Array {
    pub bytes: usize,
    pub site: u32,
}

#[derive(Default)]
struct Pool {
    /// The array and the offset of each slot that was freed.
    freed: Vec<(u32, u32)>,
    newest_slab: u32,
    /// The part of that slab which has never been used.
    unused: Range<u32>,
}

/// Values by number. The number 0 is never given, and a removed value's is given again.
pub struct Numbered<T> {
    pub values: Vec<T>,
    spare: Vec<u32>,
}

impl<T: Default + Clone> Numbered<T> {
    fn new() -> Self {
        Self { values: vec![T::default()], spare: Vec::new() }
    }

    fn insert(&mut self, value: T) -> u32 {
        let number = self.spare.pop().unwrap_or_else(|| {
            self.values.push(T::default());
            u32::try_from(self.values.len() - 1).expect("the heap has fewer than 2^32 blocks")
        });
        self.values[number as usize] = value;
        number
    }
}

pub struct Heap {
    shadow: Shadow,
    blocks: Numbered<Block>,
    pub arrays: Numbered<Array>,
    /// By site and by size of slot.
    pools: BTreeMap<(u32, u16), Pool>,
    /// Its destructor tells of the end of a thread.
    stack_key: c_uint,
}

impl Heap {
    pub fn new() -> Self {
        extern "C" fn remove_stack(start: usize) {
            crate::with_recorder(|recorder, _| recorder.heap.remove(start));
        }
        let mut stack_key = 0;
        system::pthread_key_create(&mut stack_key, remove_stack);
        let (blocks, arrays) = (Numbered::new(), Numbered::new());
        Self { shadow: Shadow::new(), blocks, arrays, pools: BTreeMap::new(), stack_key }
    }

    /// The block that holds `address`, or ends within its granule.
    #[inline(always)]
    pub fn find(&mut self, address: usize) -> Block {
        let number = match self.shadow.get(address) {
            NONE => self.add_unknown_page(address),
            number => number,
        };
        self.blocks.values[number as usize]
    }

    /// What is no stack, static or block of `malloc` is large memory too, and is placed as it is first touched.
    #[cold]
    fn add_unknown_page(&mut self, address: usize) -> u32 {
        let start = address / PAGE_BYTES * PAGE_BYTES;
        let block = Block { start, len: PAGE_BYTES, ..self.take_slot(MAPPED_SITE, PAGE_BYTES) };
        let number = self.blocks.insert(block);
        self.shadow.fill_page(address, number);
        number
    }

    pub fn add_small(&mut self, addresses: Range<usize>) {
        self.insert(Block { start: addresses.start, len: addresses.len(), ..Block::default() });
    }

    /// Other threads may borrow from this stack, which is small memory for them too.
    #[cold]
    pub fn add_stack(&mut self, stack: Range<usize>) {
        system::pthread_setspecific(self.stack_key, stack.start);
        self.add_small(stack);
    }

    /// Adds a block of large memory that was allocated at `site`.
    pub fn add(&mut self, addresses: Range<usize>, alignment: usize, site: u32) -> Block {
        let len = addresses.len();
        let step = (len.next_power_of_two() / 2 / SLOT_SIZES_A_DOUBLING).max(GRANULE_BYTES).max(alignment);
        let place = match len.max(1).next_multiple_of(step) {
            slot_bytes @ ..=PAGE_BYTES if len < PAGE_BYTES => self.take_slot(site, slot_bytes),
            _ => Block { array: self.arrays.insert(Array { bytes: len, site }), ..Block::default() },
        };
        self.insert(Block { start: addresses.start, len, stays_readable: true, ..place })
    }

    fn take_slot(&mut self, site: u32, slot_bytes: usize) -> Block {
        let slot_bytes = slot_bytes as u16;
        let pool = self.pools.entry((site, slot_bytes)).or_default();
        let (array, offset) = pool.freed.pop().unwrap_or_else(|| {
            if pool.unused.len() < slot_bytes.into() {
                pool.unused = 0..(2 * pool.unused.end).clamp(PAGE_BYTES as u32, MOST_SLAB_BYTES);
                pool.newest_slab = self.arrays.insert(Array { bytes: pool.unused.len(), site });
            }
            pool.unused.start += u32::from(slot_bytes);
            (pool.newest_slab, pool.unused.start - u32::from(slot_bytes))
        });
        Block { array, offset, slot_bytes, ..Block::default() }
    }

    /// Puts a block that has its place at its addresses.
    pub fn insert(&mut self, block: Block) -> Block {
        let number = self.blocks.insert(block);
        if block.array == SMALL {
            totals::exclude(block.start..block.start + block.len);
        }
        self.shadow.set(block.start..block.start + block.len.max(1), number);
        block
    }

    /// Takes the block that starts at `start` away from its addresses. It keeps its place.
    pub fn remove(&mut self, start: usize) -> Option<Block> {
        let number = self.shadow.get(start);
        let block = self.blocks.values[number as usize];
        // A library that is linked dynamically may have allocated it, unseen.
        let is_known =
            number != NONE && block.start == start && (block.stays_readable || block.array == SMALL);
        is_known.then(|| {
            self.shadow.set(start..start + block.len.max(1), NONE);
            self.blocks.spare.push(number);
            block
        })
    }

    /// Gives up the place of a removed block. Returns whether that ends its array.
    pub fn release(&mut self, block: Block) -> bool {
        if block.slot_bytes > 0 {
            let site = self.arrays.values[block.array as usize].site;
            self.pools.entry((site, block.slot_bytes)).or_default().freed.push((block.array, block.offset));
        }
        let ends_array = block.slot_bytes == 0 && block.array != SMALL;
        self.arrays.spare.extend(ends_array.then_some(block.array));
        ends_array
    }
}
