//! What a store needs of its file, so that tests can put a disk that loses power in its place.

use std::fs::File;
use std::io;
use std::ops::Range;

use crate::storage::file;

pub const PAGE_BYTES: usize = 4096;
pub type Page = [u8; PAGE_BYTES];

/// Places are counted in pages.
pub trait Disk {
    fn pages(&self) -> io::Result<u64>;
    /// `offset` is in bytes, here and in `write`.
    fn read(&self, offset: u64, bytes: &mut [u8]) -> io::Result<()>;
    fn write(&self, offset: u64, bytes: &[u8]) -> io::Result<()>;
    /// Drops the pages from `end` on.
    fn truncate(&self, end: u64) -> io::Result<()>;
    /// Reserves room for `pages`, which may lie past the end, and makes them read as zeroes.
    fn clear(&self, pages: Range<u64>) -> io::Result<()>;
    fn sync(&self) -> io::Result<()>;

    fn read_page(&self, page: u64) -> io::Result<Box<Page>> {
        let mut bytes = Box::new([0; PAGE_BYTES]);
        self.read(offset_of(page), &mut *bytes).map(|()| bytes)
    }
}

pub fn offset_of(page: u64) -> u64 {
    page.saturating_mul(PAGE_BYTES as u64)
}

/// The pages that hold `bytes`.
pub fn pages_for(bytes: u64) -> u64 {
    bytes.div_ceil(PAGE_BYTES as u64)
}

pub fn count_of(pages: &Range<u64>) -> u64 {
    pages.end.saturating_sub(pages.start)
}

impl Disk for std::sync::Arc<file::Locked> {
    fn pages(&self) -> io::Result<u64> {
        Ok(self.metadata()?.len() / PAGE_BYTES as u64)
    }

    fn read(&self, offset: u64, bytes: &mut [u8]) -> io::Result<()> {
        file::read_at(self, offset, bytes)
    }

    fn write(&self, offset: u64, bytes: &[u8]) -> io::Result<()> {
        // The limit holds within the file too.
        file::check_size_limit(offset + bytes.len() as u64)?;
        // Linux would cache a longer write as one large folio, and count all of it whenever a page changes.
        let (first, rest) =
            bytes.split_at(bytes.len().min(PAGE_BYTES - (offset % PAGE_BYTES as u64) as usize));
        std::iter::once(first).chain(rest.chunks(PAGE_BYTES)).try_fold(offset, |offset, bytes| {
            file::write_at(self, offset, bytes).map(|()| offset + bytes.len() as u64)
        })?;
        Ok(())
    }

    fn truncate(&self, end: u64) -> io::Result<()> {
        self.set_len(offset_of(end))
    }

    fn clear(&self, pages: Range<u64>) -> io::Result<()> {
        file::reserve_zeroes(self, offset_of(pages.start)..offset_of(pages.end))
    }

    fn sync(&self) -> io::Result<()> {
        File::sync_data(self)
    }
}
