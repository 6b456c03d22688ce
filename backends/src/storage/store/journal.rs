//! Commits. Each appends one record to a log, with the bytes that changed, and syncs once.
//!
//! A new array is written straight to free pages, and synced before the record that names it. Changed
//! pages are written in place only once the log has grown long, a few with each commit, so a page that
//! changes often is written seldom. When none is left, a new log starts with a copy of the catalog.
//!
//! Replaying a change is harmless whether or not its page was written in place, or torn while it was. So a
//! crash at any point leaves the log's last whole record standing.

use std::{collections::BTreeMap, io, ops::Range};

use super::{
    committed::{Committed, extents_of},
    disk::{Disk, PAGE_BYTES, Page},
    format::{Body, Extent, Frame, Link, ROOT_COPIES, Record, Root, page_checksum},
    space::Space,
};

/// A commit of p changed pages writes at most 2.2p pages, and this many.
const SPARE_PAGES: u64 = 16;
/// Starting a log writes both copies of the root, and a catalog that is usually one page.
const RESTART_PAGES: u64 = ROOT_COPIES + 1;
/// Pages are written in place once the log is this long, and twice as long as they are many.
pub const LEAST_LOG_PAGES: u64 = 2048;
/// Or once this many wait in RAM.
const MOST_PENDING_PAGES: u64 = 1 << 14;

#[derive(Debug)]
pub struct Journal<D> {
    pub state: Committed<D>,
    pub least_log_pages: u64,
    /// Whether the file is known to be durable. A killed process may have left a record that is not.
    synced: bool,
    /// Whether the file may hold something else than `state` says.
    failed: bool,
    has_committed: bool,
    /// The length of the log when writing in place began, if it has.
    draining_since: Option<u64>,
    /// The page at which it goes on.
    sweep: u64,
}

/// A commit being put together.
#[derive(Default)]
pub struct Draft {
    body: Body,
    catalog: BTreeMap<String, Option<Record>>,
    changed: BTreeMap<u64, Box<Page>>,
    changed_data_pages: u64,
    taken: Vec<Range<u64>>,
}

impl<D: Disk> Journal<D> {
    pub fn new(state: Committed<D>) -> Self {
        Self {
            state,
            least_log_pages: LEAST_LOG_PAGES,
            synced: false,
            failed: false,
            has_committed: false,
            draining_since: None,
            sweep: 0,
        }
    }

    /// Makes an empty store of an empty disk.
    pub fn create(disk: D, salt: u64) -> io::Result<Self> {
        disk.clear(0..ROOT_COPIES)?;
        let space = Space::new(std::iter::once(0..ROOT_COPIES).collect(), ROOT_COPIES)
            .expect("the roots fill the file");
        let next = Link { page: 0, sequence: 0 };
        let (catalog, pending, root) = (BTreeMap::new(), BTreeMap::new(), Root { salt, log: next });
        let mut journal = Self::new(Committed { disk, root, catalog, pending, log: Vec::new(), next, space });
        journal.restart_log()?;
        Ok(journal)
    }

    /// Commits what `prepare` puts in a draft, and returns the extents that no name holds any longer. After
    /// an error the last commit stands, unless this one is in the log whole.
    pub fn commit(
        &mut self,
        prepare: impl FnOnce(&mut Self, &mut Draft) -> io::Result<()>,
    ) -> io::Result<Vec<Extent>> {
        if self.failed {
            return Err(io::Error::other("an earlier write failed: open the store again"));
        }
        if !self.synced {
            // A record that a crash cut short must not be completed by the pages of this one.
            let Committed { disk, root, next, .. } = &self.state;
            if Frame::decode(&*disk.read_page(next.page)?, root.salt, next.sequence).is_some() {
                disk.write(next.page, &[0; PAGE_BYTES])?;
            }
            self.sync()?;
        }
        let mut draft = Draft::default();
        let logged = prepare(self, &mut draft).and_then(|()| self.log(&mut draft));
        let Ok(log_pages) = logged else {
            draft.taken.into_iter().for_each(|pages| self.state.space.release(pages));
            return logged.map(|_| Vec::new());
        };
        let state = &mut self.state;
        state.pending.extend(draft.changed);
        let mut unheld = Vec::new();
        for (name, record) in draft.catalog {
            let old = match record {
                Some(record) => state.catalog.insert(name, record),
                None => state.catalog.remove(&name),
            };
            unheld.extend(old.into_iter().flat_map(|old| old.arrays).map(|array| array.extent));
        }
        unheld.retain(|&extent| extent.bytes > 0 && !extents_of(&state.catalog).any(|held| held == extent));
        state.pending.retain(|page, _| !unheld.iter().any(|extent| extent.pages().contains(page)));
        // The commit stands whatever becomes of this, and the next one reports a failure.
        let allowance = draft.changed_data_pages * 22 / 10 + SPARE_PAGES;
        let _ = self.drain(allowance.saturating_sub(log_pages + RESTART_PAGES));
        Ok(unheld)
    }

    /// Writes `bytes` to free pages, but for those that are zero.
    pub fn add_array(&mut self, draft: &mut Draft, bytes: &[u8]) -> io::Result<Extent> {
        let Committed { disk, space, next, .. } = &mut self.state;
        let mut extent = Extent { first: 0, bytes: bytes.len() as u64, born: next.sequence };
        let pages = space.take(extent.pages().end, disk)?;
        draft.taken.push(pages.clone());
        extent.first = pages.start;
        disk.clear(pages)?;
        let mut checksums = [0; PAGE_BYTES];
        for index in 0..extent.data_pages() {
            let (data, (page, place)) = (page_of(bytes, index), extent.checksum_of(index));
            if *data != [0; PAGE_BYTES] {
                disk.write(extent.first + index, &*data)?;
                checksums[place.clone()].copy_from_slice(&page_checksum(&data).to_le_bytes());
            }
            if (place.end == PAGE_BYTES || index + 1 == extent.data_pages()) && checksums != [0; PAGE_BYTES] {
                disk.write(page, &checksums)?;
                checksums.fill(0);
            }
        }
        Ok(extent)
    }

    /// Logs how these `pages` of an array, whose contents are now `bytes`, have changed.
    pub fn change_array(
        &self,
        draft: &mut Draft,
        extent: &Extent,
        bytes: &[u8],
        pages: &[u64],
    ) -> io::Result<()> {
        let mut checksums = BTreeMap::new();
        for &index in pages.iter().filter(|&&index| index < extent.data_pages()) {
            let (before, after) = (self.state.page(extent.first + index)?, page_of(bytes, index));
            if before == after {
                continue;
            }
            let (page, place) = extent.checksum_of(index);
            let mut image = checksums.remove(&page).map_or_else(|| self.state.page(page), Ok)?;
            // A fresh checksum must not vouch for damage.
            if image[place.clone()] != page_checksum(&before).to_le_bytes() {
                let reason = format!("page {} of the file is damaged", extent.first + index);
                return Err(io::Error::new(io::ErrorKind::InvalidData, reason));
            }
            image[place].copy_from_slice(&page_checksum(&after).to_le_bytes());
            checksums.insert(page, image);
            draft.body.change(extent.first + index, &before, &after);
            draft.changed.insert(extent.first + index, after);
            draft.changed_data_pages += 1;
        }
        for (page, image) in checksums {
            draft.body.change(page, &*self.state.page(page)?, &image);
            draft.changed.insert(page, image);
        }
        Ok(())
    }

    /// Gives `name` this meaning, or none.
    pub fn name(&self, draft: &mut Draft, name: &str, record: Option<Record>) {
        match &record {
            same if same.as_ref() == self.state.catalog.get(name) => return,
            Some(record) => draft.body.put(name, record),
            None => draft.body.remove(name),
        }
        draft.catalog.insert(name.to_owned(), record);
    }

    /// Puts everything in place, so that every byte in use is under a checksum which must hold.
    pub fn close(&mut self) -> io::Result<()> {
        if self.failed || !self.has_committed {
            return Ok(());
        }
        self.write_in_place(u64::MAX)?;
        self.restart_log()
    }

    /// Returns the pages written.
    fn log(&mut self, draft: &mut Draft) -> io::Result<u64> {
        if draft.body.0.is_empty() {
            return Ok(0);
        }
        if !draft.taken.is_empty() {
            self.sync()?;
        }
        let (link, body) = (self.state.next, &draft.body.0);
        let pages = self.append(self.state.root.salt, link, body)?;
        self.state.next = Link { page: pages[1].start, sequence: link.sequence + 1 };
        self.state.log.extend(pages);
        self.has_committed = true;
        Ok(1 + Frame::overflow_pages(body.len() as u64))
    }

    /// Writes a record at `link` and syncs. Returns its overflow, and the page for the next record.
    fn append(&mut self, salt: u64, link: Link, body: &[u8]) -> io::Result<[Range<u64>; 2]> {
        let (Committed { disk, space, .. }, len) = (&mut self.state, body.len() as u64);
        let overflow = space.take(Frame::overflow_pages(len), disk)?;
        let next = space.take(1, disk).inspect_err(|_| space.release(overflow.clone()))?;
        let frame =
            Frame { sequence: link.sequence, next_page: next.start, len, overflow_page: overflow.start };
        // The record must not outlive the growth of the file that it points into.
        if space.take_growth() {
            disk.sync().inspect_err(|_| self.failed = true)?;
        }
        self.failed = true;
        disk.write(overflow.start, body.get(Frame::ROOM..).unwrap_or_default())?;
        disk.write(link.page, &frame.first_page(salt, body))?;
        disk.sync()?;
        self.failed = false;
        Ok([overflow, next])
    }

    /// Spends up to `allowance` writes on shortening the log, if it is long.
    fn drain(&mut self, allowance: u64) -> io::Result<()> {
        let log_pages: u64 = self.state.log.iter().map(|pages| pages.end - pages.start).sum();
        let pending = self.state.pending.len() as u64;
        if log_pages >= self.least_log_pages.max(2 * pending) || pending >= MOST_PENDING_PAGES {
            self.draining_since.get_or_insert(log_pages);
        }
        let Some(since) = self.draining_since else { return Ok(()) };
        // Whole pages that each have a page of checksums to themselves could outrun any allowance.
        self.write_in_place(if log_pages > 8 * since.max(pending) { u64::MAX } else { allowance })?;
        if self.state.pending.is_empty() { self.restart_log() } else { Ok(()) }
    }

    fn write_in_place(&mut self, most: u64) -> io::Result<()> {
        for _ in 0..most {
            // In one sweep, so that a page which changes in every commit is not written in every commit.
            let pending = &mut self.state.pending;
            let Some((&page, image)) = pending.range(self.sweep..).next().or(pending.first_key_value())
            else {
                break;
            };
            self.state.disk.write(page, &**image)?;
            pending.remove(&page);
            self.sweep = page + 1;
        }
        Ok(())
    }

    /// Starts a new log with the catalog. No page may be pending.
    fn restart_log(&mut self) -> io::Result<()> {
        let mut body = Body::default();
        self.state.catalog.iter().for_each(|(name, record)| body.put(name, record));
        let first = self.state.space.take(1, &self.state.disk)?;
        // With the old salt, a new log that a crash cut short could pass for more of the old one.
        let link = Link { page: first.start, ..self.state.next };
        let root = Root { salt: self.state.root.salt.wrapping_add(1), log: link };
        let [overflow, next] =
            self.append(root.salt, link, &body.0).inspect_err(|_| self.state.space.release(first.clone()))?;
        let state = &mut self.state;
        self.failed = true;
        for copy in 0..ROOT_COPIES {
            state.disk.write(copy, &root.encode())?;
            state.disk.sync()?;
        }
        (state.root, state.next) = (root, Link { page: next.start, sequence: link.sequence + 1 });
        std::mem::replace(&mut state.log, vec![first, overflow, next])
            .into_iter()
            .for_each(|pages| state.space.release(pages));
        (self.failed, self.has_committed, self.draining_since) = (false, false, None);
        Ok(())
    }

    fn sync(&mut self) -> io::Result<()> {
        self.state.space.take_growth();
        self.state.disk.sync().inspect_err(|_| self.failed = true)?;
        self.synced = true;
        Ok(())
    }
}

/// Page `index` of `bytes`, filled up with zeroes.
fn page_of(bytes: &[u8], index: u64) -> Box<Page> {
    let (mut page, part) =
        (Box::new([0; PAGE_BYTES]), bytes.chunks(PAGE_BYTES).nth(index as usize).unwrap_or_default());
    page[..part.len()].copy_from_slice(part);
    page
}
