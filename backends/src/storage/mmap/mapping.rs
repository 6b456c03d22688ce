//! Files mapped into memory, and the blocks cut from them.

#![allow(unsafe_code)]

use std::{fs::File, io, ops::Range, sync::Arc};

use aram_core::Block;
use memmap2::{MmapOptions, MmapRaw};

/// Extends `file` to this length, with its disk blocks reserved: touching a sparse mapping on a full
/// disk would raise SIGBUS.
pub fn reserve(file: &File, bytes: u64) -> io::Result<()> {
    #[cfg(unix)]
    {
        use rustix::process::{Resource, getrlimit};
        // Exceeding the limit would raise SIGXFSZ rather than fail.
        if let Some(limit) = getrlimit(Resource::Fsize).current.filter(|&limit| bytes > limit) {
            let reason = format!("the file-size limit is {limit} bytes");
            return Err(io::Error::new(io::ErrorKind::FileTooLarge, reason));
        }
        // A doomed request would fill the disk for everyone before it failed.
        let disk = rustix::fs::fstatvfs(file)?;
        let held = std::os::unix::fs::MetadataExt::blocks(&file.metadata()?) * 512;
        let free = disk.f_bfree.saturating_mul(disk.f_frsize);
        if disk.f_blocks > 0 && bytes.saturating_sub(held) > free {
            return Err(io::Error::new(
                io::ErrorKind::StorageFull,
                format!("the disk has {free} bytes free"),
            ));
        }
    }
    #[cfg(target_os = "linux")]
    match rustix::fs::fallocate(file, rustix::fs::FallocateFlags::empty(), 0, bytes) {
        Err(rustix::io::Errno::OPNOTSUPP) => {}
        outcome => return Ok(outcome?),
    }
    let missing = bytes.saturating_sub(io::Seek::seek(&mut &*file, io::SeekFrom::End(0))?);
    io::copy(&mut io::Read::take(io::repeat(0), missing), &mut &*file).map(drop)
}

/// A whole file, mapped. It hands each of its bytes out at most once.
#[derive(Debug)]
pub struct Mapping {
    map: Arc<MmapRaw>,
    used: usize,
}

impl Mapping {
    /// Maps `file` so that writes reach it.
    pub fn shared(file: &File) -> io::Result<Self> {
        Self::new(MmapOptions::new().map_raw(file)?)
    }

    /// Maps `file` so that nothing reaches it.
    pub fn private(file: &File) -> io::Result<Self> {
        // SAFETY: the caller holds a shared lock, so no cooperating process changes the file.
        Self::new(unsafe { MmapOptions::new().no_reserve_swap().map_copy(file) }?.into())
    }

    fn new(map: MmapRaw) -> io::Result<Self> {
        // Without this, Linux backs the mapping with large folios and writes each back whole.
        #[cfg(unix)]
        map.advise(memmap2::Advice::Random)?;
        Ok(Self { map: Arc::new(map), used: 0 })
    }

    /// The mapping, for flushing.
    pub fn raw(&self) -> &Arc<MmapRaw> {
        &self.map
    }

    /// Leaves the next `bytes` bytes out.
    pub fn skip(&mut self, bytes: usize) {
        self.used += bytes;
    }

    /// The next `bytes` unused bytes at this alignment, if they fit.
    pub fn cut(&mut self, bytes: usize, alignment: usize) -> Option<Block> {
        let base = self.map.as_ptr().addr();
        let start = (base + self.used).next_multiple_of(alignment) - base;
        self.used = start.checked_add(bytes).filter(|&end| end <= self.map.len())?;
        Some(Block::new(Piece { map: Arc::clone(&self.map), range: start..self.used }))
    }
}

struct Piece {
    map: Arc<MmapRaw>,
    range: Range<usize>,
}

impl AsMut<[u8]> for Piece {
    fn as_mut(&mut self) -> &mut [u8] {
        // SAFETY: `cut` checked the range and gives it to no other piece. The file is unlinked or
        // locked, so no cooperating process changes it.
        unsafe {
            std::slice::from_raw_parts_mut(self.map.as_mut_ptr().add(self.range.start), self.range.len())
        }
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
