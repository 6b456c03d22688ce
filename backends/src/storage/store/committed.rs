//! The last commit of a store: what is in place in the file, under the changes in its log.

use std::{collections::BTreeMap, io, ops::Range};

use super::{
    disk::{Disk, PAGE_BYTES, Page},
    format::{self, Extent, Frame, Link, ROOT_COPIES, Record, Root, Step, page_checksum},
    space::Space,
};

/// Why a store does not open.
#[derive(Debug)]
pub enum Fault {
    Invalid(String),
    Io(io::Error),
}

impl From<io::Error> for Fault {
    fn from(cause: io::Error) -> Self {
        Self::Io(cause)
    }
}

#[derive(Debug)]
pub struct Committed<D> {
    pub disk: D,
    pub root: Root,
    pub catalog: BTreeMap<String, Record>,
    /// The pages that the log changes and that have not been written in place since.
    pub pending: BTreeMap<u64, Box<Page>>,
    /// The pages of the log, that of the `next` record among them.
    pub log: Vec<Range<u64>>,
    pub next: Link,
    pub space: Space,
}

impl<D: Disk> Committed<D> {
    /// Reads the log, and writes nothing.
    pub fn recover(disk: D) -> Result<Self, Fault> {
        let damaged = |what: &str| Fault::Invalid(format!("it is damaged: {what}"));
        let (end, root) = (disk.pages()?, newest_root(&disk)?);
        let (mut next, mut log, mut bodies) = (root.log, Vec::new(), Vec::new());
        log.push(next.page..next.page.saturating_add(1));
        while let Some((frame, body)) = read_record(&disk, root.salt, next, end)? {
            log.push(frame.overflow_page..frame.overflow_page + Frame::overflow_pages(frame.len));
            bodies.push((next.sequence, body));
            next = Link { page: frame.next_page, sequence: next.sequence.wrapping_add(1) };
            log.push(next.page..next.page.saturating_add(1));
        }
        if bodies.is_empty() {
            return Err(damaged("its catalog is cut off, or fails its checksum"));
        }

        let (mut catalog, mut changes) = (BTreeMap::new(), Vec::new());
        for (sequence, body) in &bodies {
            for step in format::steps(body).ok_or_else(|| damaged("a record is malformed"))? {
                match step {
                    Step::Put(name, record) => drop(catalog.insert(name.to_owned(), record)),
                    Step::Remove(name) => drop(catalog.remove(name)),
                    Step::Change(page, bytes) => changes.push((*sequence, page, bytes)),
                }
            }
        }
        let extents: BTreeMap<u64, Extent> =
            extents_of(&catalog).filter(|it| it.bytes > 0).map(|it| (it.first, it)).collect();
        let used = extents_of(&catalog)
            .map(|extent| extent.pages())
            .chain(log.clone())
            .chain(std::iter::once(0..ROOT_COPIES));
        let space = Space::new(used.collect(), end)
            .ok_or_else(|| damaged("it is truncated, or its parts overlap"))?;

        let mut committed = Self { disk, root, catalog, pending: BTreeMap::new(), log, next, space };
        for (sequence, page, bytes) in changes {
            let owner = extents.range(..=page).next_back().map(|(_, extent)| extent);
            if owner.is_some_and(|extent| extent.pages().contains(&page) && extent.born < sequence) {
                let mut image =
                    committed.pending.remove(&page).map_or_else(|| committed.disk.read_page(page), Ok)?;
                bytes
                    .into_iter()
                    .for_each(|(start, bytes)| image[start..][..bytes.len()].copy_from_slice(bytes));
                committed.pending.insert(page, image);
            }
        }
        Ok(committed)
    }

    pub fn page(&self, page: u64) -> io::Result<Box<Page>> {
        self.pending.get(&page).map_or_else(|| self.disk.read_page(page), |image| Ok(image.clone()))
    }

    /// Describes the first damage that the checksums show, if there is any.
    pub fn find_damage(&self) -> io::Result<Option<String>> {
        for copy in 0..ROOT_COPIES {
            if Root::decode(*self.disk.read_page(copy)?).is_err() {
                return Ok(Some(format!("copy {} of its header is damaged", copy + 1)));
            }
        }
        for (name, record) in &self.catalog {
            for (part, array) in record.arrays.iter().enumerate() {
                let Some(index) = self.first_damaged_page(&array.extent)? else { continue };
                let (start, size) =
                    (index * PAGE_BYTES as u64, (array.extent.bytes / array.capacity.max(1)).max(1));
                let last = array.extent.bytes.min(start + PAGE_BYTES as u64) - 1;
                let which = if record.arrays.len() > 1 {
                    format!(", array {} of {}", part + 1, record.arrays.len())
                } else {
                    String::new()
                };
                let (first, last, page) = (start / size, last / size, array.extent.first + index);
                return Ok(Some(format!(
                    "{name:?}{which} is damaged among elements {first} to {last}, in page {page} of the file"
                )));
            }
        }
        Ok(None)
    }

    fn first_damaged_page(&self, extent: &Extent) -> io::Result<Option<u64>> {
        let mut checksums = Box::new([0; PAGE_BYTES]);
        for index in 0..extent.data_pages() {
            let (page, place) = extent.checksum_of(index);
            if place.start == 0 {
                checksums = self.page(page)?;
            }
            if checksums[place] != page_checksum(&*self.page(extent.first + index)?).to_le_bytes() {
                return Ok(Some(index));
            }
        }
        Ok(None)
    }
}

pub fn extents_of(catalog: &BTreeMap<String, Record>) -> impl Iterator<Item = Extent> {
    catalog.values().flat_map(|record| &record.arrays).map(|array| array.extent)
}

fn newest_root(disk: &impl Disk) -> Result<Root, Fault> {
    if disk.pages()? < ROOT_COPIES {
        return Err(Fault::Invalid("it is not a store, or is truncated within its header".into()));
    }
    match [Root::decode(*disk.read_page(0)?), Root::decode(*disk.read_page(1)?)] {
        [Ok(first), Ok(second)] => Ok(std::cmp::max_by_key(first, second, |root| root.log.sequence)),
        [Ok(root), Err(_)] | [Err(_), Ok(root)] => Ok(root),
        [Err(reason), Err(_)] => Err(Fault::Invalid(reason)),
    }
}

/// The record at `link`, if it was written whole.
fn read_record(disk: &impl Disk, salt: u64, link: Link, end: u64) -> io::Result<Option<(Frame, Vec<u8>)>> {
    if link.page >= end {
        return Ok(None);
    }
    let page = disk.read_page(link.page)?;
    let Some((frame, start)) = Frame::decode(&page, salt, link.sequence) else { return Ok(None) };
    let fits = frame.overflow_page.saturating_add(Frame::overflow_pages(frame.len)) <= end;
    let Some(len) = usize::try_from(frame.len).ok().filter(|_| fits) else { return Ok(None) };
    let mut body = start.to_vec();
    body.try_reserve_exact(len - start.len())?;
    body.resize(len, 0);
    disk.read(frame.overflow_page, &mut body[start.len()..])?;
    Ok(frame.vouches_for(&page, salt, &body).then_some((frame, body)))
}
