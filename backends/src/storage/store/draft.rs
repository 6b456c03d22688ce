//! A commit being put together: new arrays go to free pages at once, and all else into one record.

use std::io;
use std::ops::Range;

use super::committed::Committed;
use super::damage::refusal;
use super::disk::{Disk, PAGE_BYTES, Page, offset_of};
use super::format::{Extent, digest_term, page_checksum};
use super::space::Space;
use super::steps::{Body, Record};

pub struct Draft<'a, D> {
    pub state: &'a mut Committed<D>,
    pub(super) space: &'a mut Space,
    pub(super) made: Made,
}

/// What is left of a draft for the journal.
#[derive(Default)]
pub struct Made {
    pub body: Body,
    pub changed_pages: u64,
    /// The pages of new arrays.
    pub taken: Vec<Range<u64>>,
    /// The most that the catalog grows by.
    pub catalog_growth: u64,
}

impl<D: Disk> Draft<'_, D> {
    /// Writes an array of `bytes` to free pages, but for those that are zero. Returns them, and its digest.
    pub fn add_array(
        &mut self,
        bytes: u64,
        mut page_at: impl FnMut(u64) -> io::Result<Box<Page>>,
    ) -> io::Result<(Extent, u64)> {
        let disk = &self.state.disk;
        if bytes == 0 {
            return Ok((Extent { first: 0, bytes, born: 0 }, 0));
        }
        let mut extent = Extent { first: 0, bytes, born: self.state.sequence };
        let pages = self.space.take(extent.pages().end, disk)?;
        self.made.taken.push(pages.clone());
        extent.first = pages.start;
        disk.clear(pages)?;
        let (mut checksums, mut digest) = ([0; PAGE_BYTES], 0u64);
        for index in 0..extent.data_pages() {
            let (data, (page, place)) = (page_at(index)?, extent.checksum_of(index));
            if *data != [0; PAGE_BYTES] {
                let checksum = page_checksum(&data);
                disk.write(offset_of(extent.first + index), &*data)?;
                checksums[place.clone()].copy_from_slice(&checksum.to_le_bytes());
                digest = digest.wrapping_add(digest_term(index, checksum));
            }
            if (place.end == PAGE_BYTES || index + 1 == extent.data_pages()) && checksums != [0; PAGE_BYTES] {
                disk.write(offset_of(page), &checksums)?;
                checksums.fill(0);
            }
        }
        Ok((extent, digest))
    }

    /// Logs how these ascending `pages` of an array, whose contents are now `bytes`, have changed. Returns its
    /// digest, which is changed and not made afresh, so that it cannot come to vouch for damage.
    pub fn change_array(&mut self, extent: &Extent, bytes: &[u8], pages: &[u64]) -> io::Result<u64> {
        let mut digest = self.state.holder_of(extent).expect("a name holds a settled array").0.digest;
        let pages = &pages[..pages.partition_point(|&index| index < extent.data_pages())];
        for group in pages.chunk_by(|&a, &b| extent.checksum_of(a).0 == extent.checksum_of(b).0) {
            let page = extent.checksum_of(group[0]).0;
            let old_checksums = self.state.page_to_change(page)?;
            let mut checksums = old_checksums.clone();
            for &index in group {
                let (before, after) =
                    (self.state.page_to_change(extent.first + index)?, page_of(bytes, index));
                if before == after {
                    continue;
                }
                let ([old, new], place) =
                    ([&before, &after].map(|it| page_checksum(it)), extent.checksum_of(index).1);
                if checksums[place.clone()] != old.to_le_bytes() {
                    return Err(refusal(format!("page {} of the file is damaged", extent.first + index)));
                }
                checksums[place].copy_from_slice(&new.to_le_bytes());
                digest = digest.wrapping_sub(digest_term(index, old)).wrapping_add(digest_term(index, new));
                self.made.body.change(extent.first + index, &before, &after);
                self.made.changed_pages += 1;
            }
            if checksums != old_checksums {
                self.made.body.change(page, &old_checksums, &checksums);
            }
        }
        Ok(digest)
    }

    /// Gives `name` this meaning, or none.
    pub fn name(&mut self, name: &str, record: Option<&Record>) {
        let old = self.state.catalog.get(name);
        match record {
            same if same == old => return,
            Some(record) => self.made.body.put(name, record),
            None => self.made.body.remove(name),
        }
        let [old, new] = [old, record].map(|record| record.map_or(0, |record| record.most_bytes(name)));
        self.made.catalog_growth += new.saturating_sub(old);
    }

    /// Adds a structure of another store, in which it has been checked.
    pub fn copy(&mut self, name: &str, record: &Record, source: &Committed<impl Disk>) -> io::Result<()> {
        let mut copy = record.clone();
        for array in &mut copy.arrays {
            let old = array.extent;
            let (extent, digest) = self.add_array(old.bytes, |index| source.page(old.first + index))?;
            if digest != array.digest {
                return Err(refusal(format!("{name:?} is damaged")));
            }
            array.extent = extent;
        }
        self.name(name, Some(&copy));
        Ok(())
    }
}

/// Page `index` of `bytes`, filled up with zeroes.
pub fn page_of(bytes: &[u8], index: u64) -> Box<Page> {
    let (mut page, part) =
        (Box::new([0; PAGE_BYTES]), bytes.chunks(PAGE_BYTES).nth(index as usize).unwrap_or_default());
    page[..part.len()].copy_from_slice(part);
    page
}
