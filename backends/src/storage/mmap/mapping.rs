//! Files mapped into memory, and the blocks cut from them.

#![allow(unsafe_code)]

use std::fs::File;
use std::io;
use std::ops::Range;
use std::ptr::NonNull;
use std::sync::{Arc, Weak};

use aram_core::Block;
use memmap2::{MmapOptions, MmapRaw};

use crate::storage::file::{Locked, Process};

/// A mapping, and what must happen when its last block is dropped.
#[derive(Debug)]
pub struct Mapped {
    pub map: MmapRaw,
    _lock: Option<Arc<Locked>>,
}

impl Mapped {
    /// Lets a private mapping read `bytes`, which are whole pages of it or its end, from the file again.
    ///
    /// # Safety
    /// The file must hold the same bytes there.
    pub unsafe fn drop_copies(&self, bytes: &[u8]) {
        let start = bytes.as_ptr().addr().wrapping_sub(self.map.as_ptr().addr());
        let is_ours = start.checked_add(bytes.len()).is_some_and(|end| end <= self.map.len());
        // A larger page of the system's would take its neighbours with it.
        if cfg!(target_os = "linux") && is_ours && page_bytes() == 4096 {
            #[cfg(target_os = "linux")]
            // SAFETY: the bytes come back as they are, which the caller has checked. A failure only keeps the RAM.
            let _ = unsafe {
                self.map.unchecked_advise_range(memmap2::UncheckedAdvice::DontNeed, start, bytes.len())
            };
        }
    }
}

/// A file, mapped. It hands each of its bytes out at most once.
#[derive(Debug)]
pub struct Mapping {
    mapped: Arc<Mapped>,
    used: usize,
}

/// Bytes of a temporary file, whose disk space goes back to the system when this is dropped.
#[derive(Debug)]
pub struct Segment {
    mapped: Arc<Mapped>,
    pub bytes: Range<usize>,
    maker: Process,
}

impl Mapping {
    /// Maps `file` so that writes reach it.
    pub fn shared(file: &File) -> io::Result<Self> {
        Ok(Self::new(MmapOptions::new().map_raw(file)?, None))
    }

    /// Maps `file` so that a write is a fault: its blocks are for arrays that are never lent mutably.
    pub fn read_only(file: &File) -> io::Result<Self> {
        Ok(Self::new(MmapOptions::new().map_raw_read_only(file)?, None))
    }

    /// Part of `file` as a block whose changes do not reach it. The block keeps the lock. One that `is_written`
    /// through the file has no read-ahead.
    pub fn private(
        file: &Arc<Locked>,
        offset: u64,
        len: usize,
        is_written: bool,
    ) -> io::Result<(Block, Weak<Mapped>)> {
        if len == 0 {
            return Ok((Block::new([0u8; 0]), Weak::new()));
        }
        // SAFETY: the file is locked, and its holder changes only pages of which the mapping has a copy.
        let map = unsafe { MmapOptions::new().offset(offset).len(len).no_reserve_swap().map_copy(&***file) }?;
        let mut mapping = Self::new(map.into(), Some(file.clone()));
        if is_written {
            mapping.advise_random()?;
        }
        Ok((mapping.cut(len, 1, None).expect("the mapping has this length"), Arc::downgrade(&mapping.mapped)))
    }

    fn new(map: MmapRaw, lock: Option<Arc<Locked>>) -> Self {
        Self { mapped: Arc::new(Mapped { map, _lock: lock }), used: 0 }
    }

    pub fn mapped(&self) -> &Arc<Mapped> {
        &self.mapped
    }

    /// Turns read-ahead off. With it, Linux backs the mapping with large folios and writes each back whole.
    pub fn advise_random(&self) -> io::Result<()> {
        #[cfg(unix)]
        self.mapped.map.advise(memmap2::Advice::Random)?;
        Ok(())
    }

    /// Lets go of the pages of a shared mapping, so that the system can drop them from its cache.
    pub fn release_pages(&self) -> io::Result<()> {
        #[cfg(target_os = "linux")]
        if self.mapped._lock.is_none() {
            // SAFETY: the pages of a shared mapping come back from the file as they were.
            unsafe { self.mapped.map.unchecked_advise(memmap2::UncheckedAdvice::DontNeed) }?;
        }
        Ok(())
    }

    /// Leaves the next `bytes` bytes out.
    pub fn skip(&mut self, bytes: usize) {
        self.used += bytes;
    }

    /// Where the next `bytes` unused bytes at this alignment lie, if they fit.
    pub fn next(&self, bytes: usize, alignment: usize) -> Option<Range<usize>> {
        let base = self.mapped.map.as_ptr().addr();
        let start = (base + self.used).next_multiple_of(alignment) - base;
        Some(start..start.checked_add(bytes).filter(|&end| end <= self.mapped.map.len())?)
    }

    /// Starts a segment of whole pages, past all that is used and all of `last`, with room for these bytes.
    pub fn segment(&mut self, last: Option<&Segment>, bytes: usize, alignment: usize) -> Option<Segment> {
        self.used = self.used.max(last.map_or(0, |last| last.bytes.end));
        let Range { start, end } =
            self.next(bytes.next_multiple_of(page_bytes()), alignment.max(page_bytes()))?;
        self.used = start;
        Some(Segment { mapped: self.mapped.clone(), bytes: start..end, maker: Process::current() })
    }

    /// The [`next`](Self::next) bytes, if they lie within `segment`, which the block then keeps.
    pub fn cut(&mut self, bytes: usize, alignment: usize, segment: Option<&Arc<Segment>>) -> Option<Block> {
        let range =
            self.next(bytes, alignment).filter(|range| segment.is_none_or(|it| range.end <= it.bytes.end))?;
        self.used = range.end;
        let start = NonNull::new(self.mapped.map.as_mut_ptr().wrapping_add(range.start))?;
        let owner = (self.mapped.clone(), segment.cloned());
        // SAFETY: the range lies in the mapping, which the owner keeps, and goes to no other block. The file is
        // unlinked or locked, so no cooperating process changes it. A read-only one is never written.
        Some(unsafe { Block::from_raw(NonNull::slice_from_raw_parts(start, bytes), owner) })
    }
}

impl Drop for Segment {
    fn drop(&mut self) {
        if !self.maker.is_current() {
            return;
        }
        let (map, Range { start, end }) = (&self.mapped.map, self.bytes.clone());
        #[cfg(target_os = "linux")]
        // SAFETY: every block within the segment keeps it, so none is left. A failure only keeps the space.
        let _ = unsafe { map.unchecked_advise_range(memmap2::UncheckedAdvice::Remove, start, end - start) };
        #[cfg(not(target_os = "linux"))]
        let _ = (map, start, end);
    }
}

/// Writes the dirty pages among these addresses to their files, and waits for the device.
#[cfg(unix)]
pub fn write_back(addresses: Range<usize>) -> io::Result<()> {
    let start = std::ptr::without_provenance_mut(addresses.start);
    // SAFETY: `msync` changes no memory, and fails cleanly on addresses that are not mapped.
    match unsafe { rustix::mm::msync(start, addresses.len(), rustix::mm::MsyncFlags::SYNC) } {
        // Some of the pages belonged to an array that is gone. The others were written.
        Err(rustix::io::Errno::NOMEM) => Ok(()),
        outcome => Ok(outcome?),
    }
}

#[cfg(not(unix))]
pub fn write_back(_: Range<usize>) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

pub fn page_bytes() -> usize {
    #[cfg(unix)]
    return rustix::param::page_size();
    #[cfg(not(unix))]
    4096
}
