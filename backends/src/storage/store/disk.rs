//! What a store needs of its file, so that tests can put a disk that loses power in its place.

use std::{fs::File, io, ops::Range};

use crate::storage::file;

pub const PAGE_BYTES: usize = 4096;
pub type Page = [u8; PAGE_BYTES];

/// Places are counted in pages.
pub trait Disk {
    fn pages(&self) -> io::Result<u64>;
    fn read(&self, page: u64, bytes: &mut [u8]) -> io::Result<()>;
    fn write(&self, page: u64, bytes: &[u8]) -> io::Result<()>;
    /// Reserves room for `pages`, which may lie past the end, and makes them read as zeroes.
    fn clear(&self, pages: Range<u64>) -> io::Result<()>;
    fn sync(&self) -> io::Result<()>;

    fn read_page(&self, page: u64) -> io::Result<Box<Page>> {
        let mut bytes = Box::new([0; PAGE_BYTES]);
        self.read(page, &mut *bytes).map(|()| bytes)
    }
}

pub fn offset_of(page: u64) -> u64 {
    page.saturating_mul(PAGE_BYTES as u64)
}

impl Disk for std::sync::Arc<file::Locked> {
    fn pages(&self) -> io::Result<u64> {
        Ok(self.metadata()?.len() / PAGE_BYTES as u64)
    }

    fn read(&self, page: u64, bytes: &mut [u8]) -> io::Result<()> {
        file::read_at(self, offset_of(page), bytes)
    }

    fn write(&self, page: u64, bytes: &[u8]) -> io::Result<()> {
        // Linux would cache a longer write as one large folio, and count all of it whenever a page changes.
        (page..)
            .zip(bytes.chunks(PAGE_BYTES))
            .try_for_each(|(page, bytes)| file::write_at(self, offset_of(page), bytes))
    }

    fn clear(&self, pages: Range<u64>) -> io::Result<()> {
        file::reserve_zeroes(self, offset_of(pages.start)..offset_of(pages.end))
    }

    fn sync(&self) -> io::Result<()> {
        File::sync_data(self)
    }
}
