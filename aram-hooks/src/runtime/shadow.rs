//! Which block an address belongs to, in constant time: a table of pages, and within a page that blocks share, of granules.

use alloc::boxed::Box;
use core::ops::Range;

/// The alignment of `malloc`, so no two blocks share one.
pub const GRANULE_BYTES: usize = 16;
pub const PAGE_BYTES: usize = 4096;
const REGION_BYTES: usize = 1 << 26;
const PAGE_GRANULES: usize = PAGE_BYTES / GRANULE_BYTES;
const REGION_PAGES: usize = REGION_BYTES / PAGE_BYTES;
/// Linux gives a process no higher address unless it asks for one.
const ADDRESS_BITS: u32 = 48;

/// The number of no block.
pub const NONE: u32 = 0;

enum Page {
    Whole(u32),
    Shared(Box<[u32; PAGE_GRANULES]>),
}

pub struct Shadow {
    /// Nearly all of it stays untouched, and so takes no memory.
    regions: Box<[Option<Box<[Page; REGION_PAGES]>>]>,
}

impl Shadow {
    pub fn new() -> Self {
        // SAFETY: zeroes are `None`.
        let regions = unsafe { Box::new_zeroed_slice((1 << ADDRESS_BITS) / REGION_BYTES).assume_init() };
        Self { regions }
    }

    #[inline(always)]
    pub fn get(&self, address: usize) -> u32 {
        let Some(Some(region)) = self.regions.get(address / REGION_BYTES) else { return NONE };
        match &region[address / PAGE_BYTES % REGION_PAGES] {
            Page::Whole(block) => *block,
            Page::Shared(granules) => granules[address / GRANULE_BYTES % PAGE_GRANULES],
        }
    }

    /// Gives `block` every granule that `addresses` overlap.
    pub fn set(&mut self, addresses: Range<usize>, block: u32) {
        let (mut first, end) = (addresses.start / GRANULE_BYTES, addresses.end.div_ceil(GRANULE_BYTES));
        while first < end {
            let (page, skipped) = (self.page(first * GRANULE_BYTES), first % PAGE_GRANULES);
            let len = (end - first).min(PAGE_GRANULES - skipped);
            if len == PAGE_GRANULES {
                *page = Page::Whole(block);
            } else {
                page.granules()[skipped..][..len].fill(block);
            }
            first += len;
        }
    }

    /// Gives `block` whatever has no block in the page of `address`.
    pub fn fill_page(&mut self, address: usize, block: u32) {
        match self.page(address) {
            Page::Whole(owner) => *owner = block,
            Page::Shared(owners) => {
                owners.iter_mut().filter(|owner| **owner == NONE).for_each(|owner| *owner = block)
            }
        }
    }

    fn page(&mut self, address: usize) -> &mut Page {
        let region = self.regions[address / REGION_BYTES].get_or_insert_with(|| {
            let pages: Box<[Page]> = (0..REGION_PAGES).map(|_| Page::Whole(NONE)).collect();
            pages.try_into().unwrap_or_else(|_| unreachable!())
        });
        &mut region[address / PAGE_BYTES % REGION_PAGES]
    }
}

impl Page {
    fn granules(&mut self) -> &mut [u32; PAGE_GRANULES] {
        match *self {
            Self::Shared(ref mut granules) => granules,
            Self::Whole(block) => {
                *self = Self::Shared(Box::new([block; PAGE_GRANULES]));
                self.granules()
            }
        }
    }
}
