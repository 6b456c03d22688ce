//! The last commit of a store: what is in place in the file, under the changes in its log.

use std::collections::BTreeMap;
use std::io;

use super::disk::{Disk, Page};
use super::format::Extent;
use super::steps::{self, ArrayRecord, Record, Step};

/// A page's changes are kept as they were logged until they are this long, and then as the page itself.
const LONGEST_CHANGES: usize = 1024;

/// How a page differs from what is in place.
#[derive(Clone, Debug)]
pub enum Pending {
    Changes(Vec<u8>),
    Whole(Box<Page>),
}

#[derive(Clone, Debug)]
pub struct Committed<D> {
    pub disk: D,
    /// That of the next record.
    pub sequence: u64,
    pub catalog: BTreeMap<String, Record>,
    /// The most that a record of the whole catalog takes.
    pub catalog_bytes: u64,
    /// Each array that is not empty and the name that holds it, by its first page.
    pub held: BTreeMap<u64, (ArrayRecord, String)>,
    /// The pages that the log changes and that have not been written in place since.
    pub pending: BTreeMap<u64, Pending>,
}

impl<D: Disk> Committed<D> {
    pub fn empty(disk: D) -> Self {
        let (catalog, held, pending) = Default::default();
        Self { disk, sequence: 0, catalog, catalog_bytes: 0, held, pending }
    }

    /// Applies the record with this `sequence` number, as a commit does and as recovery does. Returns the extents
    /// that no name holds any longer.
    pub fn apply(&mut self, sequence: u64, steps: Vec<Step<'_>>) -> Vec<Extent> {
        let (mut unheld, mut named) = (Vec::new(), Vec::new());
        for step in steps {
            match step {
                Step::Put(name, record) => {
                    unheld.extend(self.forget(name));
                    named.push((name, record));
                }
                Step::Remove(name) => unheld.extend(self.forget(name)),
                Step::Change(page, changes) => {
                    match self.pending.entry(page).or_insert(Pending::Changes(Vec::new())) {
                        Pending::Changes(earlier) => earlier.extend(changes),
                        Pending::Whole(image) => steps::apply(changes, image),
                    }
                }
            }
        }
        // Only now, since an array may have moved to a name that came earlier.
        for (name, record) in named {
            self.forget(name);
            self.catalog_bytes += record.most_bytes(name);
            let arrays = record.arrays.iter().filter(|array| array.extent.bytes > 0);
            self.held.extend(arrays.map(|&array| (array.extent.first, (array, name.to_owned()))));
            self.catalog.insert(name.to_owned(), record);
        }
        unheld.retain(|extent| extent.bytes > 0 && self.holder_of(extent).is_none());
        for extent in &unheld {
            self.pending.extract_if(extent.pages(), |_, _| true).for_each(drop);
        }
        self.sequence = sequence.wrapping_add(1);
        unheld
    }

    /// Takes `name` out of the catalog, and returns its extents.
    fn forget(&mut self, name: &str) -> Vec<Extent> {
        let Some(record) = self.catalog.remove(name) else { return Vec::new() };
        self.catalog_bytes -= record.most_bytes(name);
        let extents = record.arrays.iter().map(|array| array.extent).filter(|extent| extent.bytes > 0);
        extents.inspect(|extent| drop(self.held.remove(&extent.first))).collect()
    }

    /// The array in `extent`, and the name that holds it.
    pub fn holder_of(&self, extent: &Extent) -> Option<&(ArrayRecord, String)> {
        self.held.get(&extent.first).filter(|(array, _)| array.extent == *extent)
    }

    /// Whether `page` is some array's.
    pub fn holds(&self, page: u64) -> bool {
        self.held
            .range(..=page)
            .next_back()
            .is_some_and(|(_, (array, _))| array.extent.pages().contains(&page))
    }

    pub fn page(&self, page: u64) -> io::Result<Box<Page>> {
        match self.pending.get(&page) {
            None => self.disk.read_page(page),
            Some(Pending::Whole(image)) => Ok(image.clone()),
            Some(Pending::Changes(changes)) => {
                let mut image = self.disk.read_page(page)?;
                steps::apply(changes, &mut image);
                Ok(image)
            }
        }
    }

    /// Like [`page`](Self::page), for one that is about to change again.
    pub fn page_to_change(&mut self, page: u64) -> io::Result<Box<Page>> {
        self.shorten_changes(page)?;
        self.page(page)
    }

    /// Keeps the page itself in place of its changes, if those are long.
    pub fn shorten_changes(&mut self, page: u64) -> io::Result<()> {
        if matches!(self.pending.get(&page), Some(Pending::Changes(changes)) if changes.len() > LONGEST_CHANGES)
        {
            self.pending.insert(page, Pending::Whole(self.page(page)?));
        }
        Ok(())
    }
}
