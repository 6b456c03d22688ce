//! Checks each page against its checksum, and each array's checksums against its digest.

use std::io;

use super::committed::Committed;
use super::disk::{Disk, PAGE_BYTES, Page};
use super::format::{AnyRoot, Extent, ROOT_COPIES, digest_term, page_checksum};
use super::steps::{ArrayRecord, Record};

/// The error of a commit or a copy that has found damage, and will not give it a fresh checksum.
pub fn refusal(damage: String) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, damage)
}

impl<D: Disk> Committed<D> {
    /// Describes the first damage, if there is any.
    pub fn find_damage(&self) -> io::Result<Option<String>> {
        for copy in 0..ROOT_COPIES {
            if AnyRoot::decode(*self.disk.read_page(copy)?).is_err() {
                return Ok(Some(format!("copy {} of its header is damaged", copy + 1)));
            }
        }
        self.catalog.iter().find_map(|(name, record)| self.damage_in(name, record).transpose()).transpose()
    }

    pub fn damage_in(&self, name: &str, record: &Record) -> io::Result<Option<String>> {
        let found = record.arrays.iter().enumerate().find_map(|(part, array)| {
            let count = record.arrays.len();
            let which = if count > 1 { format!(", array {} of {count}", part + 1) } else { String::new() };
            let damage = self.damage_in_array(array).transpose()?;
            Some(damage.map(|damage| format!("{name:?}{which} is damaged{damage}")))
        });
        found.transpose()
    }

    /// What completes "is damaged", if it is.
    pub fn damage_in_array(&self, array: &ArrayRecord) -> io::Result<Option<String>> {
        let (extent, mut digest) = (&array.extent, 0u64);
        if extent.pages().end > self.disk.pages()? {
            return Ok(Some(": the file is cut off".into()));
        }
        for found in self.checksums(extent) {
            let (index, checksum) = found?;
            if checksum != page_checksum(&*self.page(extent.first + index)?) {
                let (start, size) =
                    (index * PAGE_BYTES as u64, (extent.bytes / array.capacity.max(1)).max(1));
                let [first, last] =
                    [start, extent.bytes.min(start + PAGE_BYTES as u64) - 1].map(|byte| byte / size);
                return Ok(Some(format!(
                    " among elements {first} to {last}, in page {} of the file",
                    extent.first + index
                )));
            }
            digest = digest.wrapping_add(digest_term(index, checksum));
        }
        Ok((digest != array.digest).then(|| ": its pages are not those that were committed".into()))
    }

    /// The index of each page of an array, and the checksum that is stored for it.
    fn checksums(&self, extent: &Extent) -> impl Iterator<Item = io::Result<(u64, u32)>> {
        let mut checksums: Box<Page> = Box::new([0; PAGE_BYTES]);
        (0..extent.data_pages()).map(move |index| {
            let (page, place) = extent.checksum_of(index);
            if place.start == 0 {
                checksums = self.page(page)?;
            }
            Ok((index, u32::from_le_bytes(checksums[place].as_chunks().0[0])))
        })
    }

    /// Gives the arrays of version 1 the digests of the checksums that they have.
    pub fn add_digests(&mut self) -> io::Result<()> {
        let mut catalog = std::mem::take(&mut self.catalog);
        for array in catalog.values_mut().flat_map(|record| &mut record.arrays) {
            array.digest = self.checksums(&array.extent).try_fold(0u64, |digest, found| {
                found.map(|(index, checksum)| digest.wrapping_add(digest_term(index, checksum)))
            })?;
            if let Some((held, _)) = self.held.get_mut(&array.extent.first).filter(|_| array.extent.bytes > 0)
            {
                *held = *array;
            }
        }
        self.catalog = catalog;
        Ok(())
    }
}
