//! An LRU cache of pages whose capacity may change at any time.

use aram_core::{Access, WORD_BYTES};
use rustc_hash::FxHashMap;

use crate::observers::simulator::{Simulator, Transfers, Unseen};
use crate::{AccessKind, Counts, Transfer};

/// The frame that starts and ends the circular list. In a page table it means "not cached".
const NONE: u32 = 0;
const RECENT_ARRAYS: usize = 64;

#[derive(Debug)]
pub struct Frames {
    page_shift: u32,
    /// A list in order of last use, and the frames that `spare` names.
    list: Vec<Frame>,
    spare: Vec<u32>,
    tables: Vec<PageTable>,
    spare_tables: Vec<u32>,
    table_of: FxHashMap<u64, u32>,
    /// The entries of `table_of` last used, by the array's number.
    recent: [(u64, u32); RECENT_ARRAYS],
    pub counts: Counts,
    unseen: Unseen,
}

#[derive(Clone, Copy, Debug, Default)]
struct Frame {
    page: usize,
    table: u32,
    newer: u32,
    older: u32,
    dirty: bool,
}

/// The frame of each page of an array.
#[derive(Debug, Default)]
struct PageTable {
    address: u64,
    bytes: u64,
    frames: Vec<u32>,
}

impl Frames {
    pub fn new(page_bytes: usize) -> Self {
        Self {
            page_shift: page_bytes.ilog2(),
            list: vec![Frame::default()],
            spare: Vec::new(),
            tables: Vec::new(),
            spare_tables: Vec::new(),
            table_of: FxHashMap::default(),
            recent: [(u64::MAX, 0); RECENT_ARRAYS],
            counts: Counts::default(),
            unseen: Unseen::default(),
        }
    }

    pub fn add(&mut self, array: u64, address: u64, bytes: u64) {
        let table = self.spare_tables.pop().unwrap_or_else(|| {
            self.tables.push(PageTable::default());
            self.tables.len() as u32 - 1
        });
        let pages = bytes.div_ceil(1 << self.page_shift) as usize;
        self.tables[table as usize] = PageTable { address, bytes, frames: vec![NONE; pages] };
        self.table_of.insert(array, table);
    }

    /// Forgets an array, whose dirty pages are written only if its contents are `kept`.
    pub fn remove(&mut self, array: u64, kept: bool) {
        let Some(table) = self.table_of.remove(&array) else { return };
        let pages = std::mem::take(&mut self.tables[table as usize].frames);
        for frame in pages.into_iter().filter(|&frame| frame != NONE) {
            let contents = unlink(&mut self.list, frame);
            if contents.dirty && kept {
                self.counts.writes += 1;
                self.note(AccessKind::Write, contents);
            }
            self.spare.push(frame);
        }
        self.spare_tables.push(table);
    }

    /// Evicts pages until the others fit in `bytes`.
    #[inline]
    pub fn shrink_to(&mut self, bytes: usize) {
        while self.cached() > bytes >> self.page_shift
            && let Some((oldest, dirty)) = self.evict_oldest()
        {
            self.counts.writes += u64::from(dirty);
            self.spare.push(oldest);
        }
    }

    fn cached(&self) -> usize {
        self.list.len() - 1 - self.spare.len()
    }

    #[inline(always)]
    pub fn access(&mut self, kind: AccessKind, access: &Access<'_>, free_bytes: impl Fn() -> usize) {
        let (array, bytes, dirty) = (access.array(), access.after().len() as u64, kind == AccessKind::Write);
        let (known, table) = self.recent[array as usize % RECENT_ARRAYS];
        if known == array && bytes > 0 {
            let table = &self.tables[table as usize];
            let start = access.address() - table.address;
            let page = start >> self.page_shift;
            let frame = table.frames[page as usize];
            if frame != NONE && page == (start + bytes - 1) >> self.page_shift {
                self.counts.small_accesses += access.words();
                return refresh(&mut self.list, frame, dirty);
            }
        }
        self.access_pages(array, access.address(), bytes, dirty, free_bytes());
    }

    #[inline(never)]
    fn access_pages(&mut self, array: u64, address: u64, bytes: u64, dirty: bool, free_bytes: usize) {
        let recent = &mut self.recent[array as usize % RECENT_ARRAYS];
        if recent.0 != array {
            *recent =
                (array, *self.table_of.get(&array).expect("a memory hears of each array that it makes"));
        }
        let table = recent.1;
        self.shrink_to(free_bytes);
        let PageTable { address: base, bytes: array_bytes, .. } = self.tables[table as usize];
        let (mut start, end, shift) = (address - base, address - base + bytes, self.page_shift);
        let (mut room, mut counts) = ((free_bytes >> shift) - self.cached(), self.counts);
        while start < end {
            let page = (start >> shift) as usize;
            let page_start = (page as u64) << shift;
            let page_end = array_bytes.min(page_start + (1 << shift));
            match self.tables[table as usize].frames[page] {
                NONE => {
                    let contents = Frame { page, table, dirty, ..Frame::default() };
                    if !(dirty && start == page_start && end >= page_end) {
                        counts.reads += 1;
                        self.note(AccessKind::Read, contents);
                    }
                    let written = self.admit(contents, &mut room);
                    counts.writes += u64::from(written);
                }
                frame => {
                    counts.small_accesses += (end.min(page_end) - start).div_ceil(WORD_BYTES as u64);
                    refresh(&mut self.list, frame, dirty);
                }
            }
            start = page_end;
        }
        self.counts = counts;
    }

    /// Caches a page, in one of the `room` free frames or else in the oldest. Says whether that wrote a page.
    #[inline(always)]
    fn admit(&mut self, contents: Frame, room: &mut usize) -> bool {
        let (frame, written) = if *room > 0 {
            *room -= 1;
            (self.unused_frame(), false)
        } else if let Some(evicted) = self.evict_oldest() {
            evicted
        } else {
            if contents.dirty {
                self.note(AccessKind::Write, contents);
            }
            return contents.dirty;
        };
        self.tables[contents.table as usize].frames[contents.page] = frame;
        link(&mut self.list, frame, contents);
        written
    }

    /// The frame that this frees, and whether it was dirty.
    #[inline(always)]
    fn evict_oldest(&mut self) -> Option<(u32, bool)> {
        let oldest = Some(self.list[NONE as usize].newer).filter(|&frame| frame != NONE)?;
        let contents @ Frame { page, table, dirty, .. } = unlink(&mut self.list, oldest);
        if dirty {
            self.note(AccessKind::Write, contents);
        }
        self.tables[table as usize].frames[page] = NONE;
        Some((oldest, dirty))
    }

    #[inline(always)]
    fn note(&mut self, kind: AccessKind, Frame { page, table, .. }: Frame) {
        let Self { unseen, tables, page_shift, .. } = self;
        unseen.push(|| Transfer {
            kind,
            address: tables[table as usize].address + ((page as u64) << *page_shift),
        });
    }

    fn unused_frame(&mut self) -> u32 {
        self.spare.pop().unwrap_or_else(|| {
            self.list.push(Frame::default());
            u32::try_from(self.list.len() - 1).expect("fewer than 2^32 pages are cached")
        })
    }
}

impl Simulator for Frames {
    fn page_bytes(&self) -> usize {
        1 << self.page_shift
    }

    fn transfers(&mut self) -> Transfers {
        self.unseen.share()
    }

    fn is_dirty(&self, array: u64, address: u64) -> bool {
        let Some(table) = self.table_of.get(&array).map(|&table| &self.tables[table as usize]) else {
            return false;
        };
        let frame = table.frames[((address - table.address) >> self.page_shift) as usize];
        frame != NONE && self.list[frame as usize].dirty
    }

    fn flush(&mut self) {
        self.shrink_to(0);
    }
}

#[inline(always)]
fn refresh(list: &mut [Frame], frame: u32, dirty: bool) {
    // Field by field: to load a whole frame just after a store to a part of it would stall the processor.
    let Frame { newer, older, .. } = list[frame as usize];
    if dirty {
        list[frame as usize].dirty = true;
    }
    if newer != NONE {
        (list[newer as usize].older, list[older as usize].newer) = (older, newer);
        let newest = std::mem::replace(&mut list[NONE as usize].older, frame);
        (list[frame as usize].newer, list[frame as usize].older) = (NONE, newest);
        list[newest as usize].newer = frame;
    }
}

#[inline(always)]
fn unlink(list: &mut [Frame], frame: u32) -> Frame {
    let contents = list[frame as usize];
    list[contents.newer as usize].older = contents.older;
    list[contents.older as usize].newer = contents.newer;
    contents
}

/// Makes `frame` the newest.
#[inline(always)]
fn link(list: &mut [Frame], frame: u32, contents: Frame) {
    let newest = std::mem::replace(&mut list[NONE as usize].older, frame);
    list[frame as usize] = Frame { newer: NONE, older: newest, ..contents };
    list[newest as usize].newer = frame;
}
