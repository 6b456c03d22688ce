//! Records, one after another in runs of pages that are read as one row of bytes.

use std::io;
use std::ops::Range;

use super::disk::{Disk, count_of, offset_of};
use super::format::Frame;

/// The search for a record reads this much at a time.
const SEARCH_BYTES: u64 = 1 << 16;

pub struct Log<'a, D> {
    pub disk: &'a D,
    pub segments: &'a [Range<u64>],
    pub salt: u64,
}

/// A record that was written whole.
pub struct Entry {
    pub sequence: u64,
    pub body: Vec<u8>,
    /// Where the next one starts.
    pub end: u64,
}

impl<D: Disk> Log<'_, D> {
    pub fn capacity(&self) -> u64 {
        self.segments.iter().map(|pages| offset_of(count_of(pages))).fold(0, u64::saturating_add)
    }

    /// The pieces of `len` bytes from `offset` on: where each is in the file, and which of the bytes it has.
    fn pieces(&self, mut offset: u64, len: usize) -> impl Iterator<Item = (u64, Range<usize>)> {
        let mut done = 0;
        self.segments.iter().filter_map(move |pages| {
            let size = offset_of(count_of(pages));
            let skipped = offset.min(size);
            let taken = (size - skipped).min((len - done) as u64) as usize;
            (offset, done) = (offset - skipped, done + taken);
            (taken > 0).then(|| (offset_of(pages.start) + skipped, done - taken..done))
        })
    }

    /// The bytes from `offset` on, up to `len` of them.
    pub fn read(&self, offset: u64, len: u64) -> io::Result<Vec<u8>> {
        let len = usize::try_from(len.min(self.capacity().saturating_sub(offset))).unwrap_or(usize::MAX);
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(len)?;
        bytes.resize(len, 0);
        self.pieces(offset, len).try_for_each(|(place, part)| self.disk.read(place, &mut bytes[part]))?;
        Ok(bytes)
    }

    fn write(&self, offset: u64, bytes: &[u8]) -> io::Result<()> {
        self.pieces(offset, bytes.len()).try_for_each(|(place, part)| self.disk.write(place, &bytes[part]))
    }

    /// Writes a record at `offset`, where there must be room. A page that holds earlier records is written with
    /// their bytes as they were, so a cut write leaves them whole.
    pub fn append(&self, offset: u64, sequence: u64, body: &[u8]) -> io::Result<()> {
        assert!(offset + Frame::record_bytes(body.len() as u64) <= self.capacity(), "the log has no room");
        self.write(offset + Frame::BYTES as u64, body)?;
        self.write(offset, Frame::encode(self.salt, sequence, body).as_flattened())
    }

    /// Spoils any frame at `offset`.
    pub fn erase(&self, offset: u64) -> io::Result<()> {
        let frame = self.read(offset, Frame::BYTES as u64)?;
        if frame.iter().all(|&byte| byte == 0) { Ok(()) } else { self.write(offset, &vec![0; frame.len()]) }
    }

    pub fn entry_at(&self, offset: u64) -> io::Result<Option<Entry>> {
        let found = self.unchecked_entry_at(offset)?;
        Ok(found.filter(|(frame, entry)| frame.vouches_for(self.salt, &entry.body)).map(|(_, entry)| entry))
    }

    /// The record at `offset`, whatever its checksum says.
    pub fn unchecked_entry_at(&self, offset: u64) -> io::Result<Option<(Frame, Entry)>> {
        let frame = Frame::decode(&self.read(offset, Frame::BYTES as u64)?, self.salt);
        let end_of = |frame: &Frame| offset.saturating_add(Frame::record_bytes(frame.len));
        let Some(frame) = frame.filter(|frame| end_of(frame) <= self.capacity()) else { return Ok(None) };
        let body = self.read(offset + Frame::BYTES as u64, frame.len)?;
        Ok(Some((frame, Entry { sequence: frame.sequence, body, end: end_of(&frame) })))
    }

    /// The first whole record from `offset` on whose sequence number is at least `least`.
    pub fn search(&self, offset: u64, least: u64) -> io::Result<Option<Entry>> {
        for start in (offset..self.capacity()).step_by(SEARCH_BYTES as usize) {
            let bytes = self.read(start, SEARCH_BYTES)?;
            let words = (start..).step_by(Frame::ALIGNMENT).zip(bytes.as_chunks().0);
            for (offset, _) in words.filter(|&(_, &word)| word == self.salt.to_le_bytes()) {
                if let Some(entry) = self.entry_at(offset)?.filter(|entry| entry.sequence >= least) {
                    return Ok(Some(entry));
                }
            }
        }
        Ok(None)
    }
}
