//! Commits. Each appends one record to the log, with the bytes that changed, and syncs once.
//!
//! A new array is written straight to free pages, and synced before the record that names it. Changed pages are
//! written in place later, a few with each commit, so a page that changes often is written seldom. When none is
//! left, a *checkpoint* writes the catalog, and roots that start an empty log.
//!
//! Replaying a change is harmless whether or not its page was written in place, or torn while it was. So a
//! crash at any point leaves the log's last whole record standing.
//!
//! A checkpoint needs no new pages, since the journal holds some spare for the catalog. So on a full disk the log
//! can always be emptied.

use std::ops::Range;
use std::{io, slice};

use super::committed::Committed;
use super::disk::{Disk, PAGE_BYTES, count_of, offset_of, pages_for};
use super::draft::{Draft, Made};
use super::format::{Extent, Frame, MOST_SEGMENTS, ROOT_COPIES, Root};
use super::log::Log;
use super::recovery::{Recovered, log_of};
use super::space::Space;
use super::steps::{self, Body};

/// A commit of p changed pages writes at most 2.2p pages, and this many.
const SPARE_PAGES: u64 = 16;
/// Of those, these are kept for the roots when the log grows, and for a checkpoint with a short catalog.
const ROOT_PAGES: u64 = 2 * ROOT_COPIES + 1;
/// The first segment of the log, which is kept when the store is closed.
const LEAST_LOG_PAGES: u64 = 4;
/// A checkpoint writes every page that waits, and so is put off until the log has taken this many times as much.
const LOG_OVER_PENDING: f64 = 2.0;

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// The log may grow to this, however few pages wait.
    pub log_bytes: u64,
    pub pending_pages: u64,
}

impl Limits {
    /// For a writer that keeps `bytes` of committed pages in RAM.
    pub fn of_resident(bytes: u64) -> Self {
        Self { log_bytes: 8 << 20, pending_pages: bytes / PAGE_BYTES as u64 }
    }
}

#[derive(Debug)]
pub struct Journal<D> {
    pub state: Committed<D>,
    pub space: Space,
    pub limits: Limits,
    /// The pages that were written in place since this was last emptied.
    pub placed: Vec<u64>,
    root: Root,
    log_bytes: u64,
    /// What the pages that wait allow the log to grow to.
    earned_log_bytes: u64,
    /// The changes of pages in this log.
    logged_pages: u64,
    old_log: Option<Vec<Range<u64>>>,
    /// Runs for the next catalogs.
    spares: Vec<Range<u64>>,
    /// Whether the file is durable, with equal roots and nothing of a record that was cut short.
    is_tidy: bool,
    /// Whether the file may hold something else than `state` says.
    pub has_failed: bool,
    has_committed: bool,
    is_draining: bool,
    /// The page at which writing in place goes on.
    sweep: u64,
}

impl<D: Disk> Journal<D> {
    pub fn new(Recovered { state, root, log_bytes, space, old_log }: Recovered<D>) -> Self {
        let (placed, spares, is_tidy, has_failed, has_committed, is_draining, sweep) = Default::default();
        let (limits, logged_pages) = (Limits::of_resident(64 << 20), state.pending.len() as u64);
        Self {
            state,
            space,
            limits,
            placed,
            root,
            log_bytes,
            earned_log_bytes: 0,
            logged_pages,
            old_log,
            spares,
            is_tidy,
            has_failed,
            has_committed,
            is_draining,
            sweep,
        }
    }

    /// Makes an empty store of an empty disk.
    pub fn create(disk: D, salt: u64) -> io::Result<Self> {
        let end = ROOT_COPIES + LEAST_LOG_PAGES;
        disk.clear(0..end)?;
        let space =
            Space::new(std::iter::once(0..end).collect(), end).expect("the roots and the log fill the file");
        let root = Root { salt, segments: std::iter::once(ROOT_COPIES..end).collect(), ..Root::default() };
        let mut journal =
            Self::new(Recovered { state: Committed::empty(disk), root, log_bytes: 0, space, old_log: None });
        journal.checkpoint(0)?;
        Ok(journal)
    }

    /// Commits what `prepare` puts in a draft, and returns the extents that no name holds any longer. After
    /// an error the last commit stands, unless this one is in the log whole.
    pub fn commit(
        &mut self,
        prepare: impl FnOnce(&mut Draft<'_, D>) -> io::Result<()>,
    ) -> io::Result<Vec<Extent>> {
        self.tidy()?;
        let mut draft = Draft { state: &mut self.state, space: &mut self.space, made: Made::default() };
        let (prepared, made) = (prepare(&mut draft), draft.made);
        let (sequence, log_pages) = match prepared.and_then(|()| self.log(&made)) {
            Ok(Some(logged)) => logged,
            unlogged => {
                made.taken.into_iter().for_each(|pages| self.space.release(pages));
                return unlogged.map(|_| Vec::new());
            }
        };
        let unheld =
            self.state.apply(sequence, steps::steps(&made.body.0, true).expect("a draft is well formed"));
        (self.has_committed, self.logged_pages) = (true, self.logged_pages + made.changed_pages);
        // The commit stands whatever becomes of this, and the next one reports a failure that lasts.
        let _ =
            self.drain((made.changed_pages * 22 / 10 + SPARE_PAGES).saturating_sub(log_pages + ROOT_PAGES));
        Ok(unheld)
    }

    /// Puts everything in place, so that no commit depends on the log, and gives spare pages back.
    pub fn close(&mut self) -> io::Result<()> {
        if self.has_failed || !std::mem::take(&mut self.has_committed) {
            return Ok(());
        }
        self.tidy()?;
        self.checkpoint(0)
    }

    /// Mends what a crash or a failed write has left, and migrates a store of version 1.
    fn tidy(&mut self) -> io::Result<()> {
        if self.has_failed {
            return Err(io::Error::other("an earlier write failed: open the store again"));
        }
        if self.is_tidy {
            return Ok(());
        }
        // A record that was cut short must not be completed by the bytes of the next.
        log_of(&self.state.disk, &self.root).erase(self.log_bytes)?;
        self.sync()?;
        let (disk, root) = (&self.state.disk, self.root.encode());
        if self.old_log.is_some() {
            self.checkpoint(0)?;
        } else if *disk.read_page(0)? != root || *disk.read_page(1)? != root {
            self.write_roots(self.root.clone())?;
        }
        // Before any array can take them.
        let _ = self.keep_spares(0);
        self.is_tidy = true;
        Ok(())
    }

    /// Returns the record's sequence number and the pages that it touches, unless there is nothing to log.
    fn log(&mut self, made: &Made) -> io::Result<Option<(u64, u64)>> {
        if made.body.0.is_empty() {
            return Ok(None);
        }
        if made.catalog_growth > 0 {
            self.keep_spares(made.catalog_growth)?;
        }
        let bytes = Frame::record_bytes(made.body.0.len() as u64);
        if self.grow_log(bytes, true).is_err() {
            if self.log_bytes > 0 {
                self.checkpoint(self.most_log_bytes())?;
                self.keep_spares(made.catalog_growth)
                    .or_else(|full| if made.catalog_growth > 0 { Err(full) } else { Ok(()) })?;
            }
            self.grow_log(bytes, false)?;
        }
        if !made.taken.is_empty() {
            self.sync()?;
        }
        let (start, sequence) = (self.log_bytes, self.state.sequence);
        self.is_tidy = false;
        log_of(&self.state.disk, &self.root).append(start, sequence, &made.body.0)?;
        self.sync()?;
        (self.is_tidy, self.log_bytes) = (true, start + bytes);
        Ok(Some((sequence, pages_for(start + bytes) - start / PAGE_BYTES as u64)))
    }

    /// Makes room for `bytes` more. With `to_spare`, a log that is within its limit doubles.
    fn grow_log(&mut self, bytes: u64, to_spare: bool) -> io::Result<()> {
        let capacity = log_of(&self.state.disk, &self.root).capacity();
        let Some(missing @ 1..) = (self.log_bytes + bytes).checked_sub(capacity) else { return Ok(()) };
        if self.root.segments.len() == MOST_SEGMENTS {
            return Err(io::Error::other("the log cannot grow"));
        }
        let doubling =
            capacity.max(offset_of(LEAST_LOG_PAGES)).min(self.most_log_bytes().saturating_sub(capacity));
        let segment =
            self.space.take(pages_for(missing.max(if to_spare { doubling } else { 0 })), &self.state.disk)?;
        let mut root = self.root.clone();
        root.segments.push(segment);
        self.write_roots(root)
    }

    fn most_log_bytes(&self) -> u64 {
        self.limits.log_bytes.max(self.earned_log_bytes)
    }

    /// Spends up to `allowance` writes on keeping within the limits.
    fn drain(&mut self, allowance: u64) -> io::Result<()> {
        let (pending, most_pages) = (self.state.pending.len() as u64, self.limits.pending_pages);
        // A commit may place 2.2 pages for each that it changes, less that one and what its record takes. Placing
        // starts while the log has room for the commits that will pay for all that is pending, with a quarter to spare.
        let bytes_a_page = (self.log_bytes / self.logged_pages.max(1)).min(PAGE_BYTES as u64) as f64;
        let to_drain = pending as f64 * bytes_a_page / (1.2 - bytes_a_page / PAGE_BYTES as f64);
        if !self.is_draining {
            self.earned_log_bytes = ((LOG_OVER_PENDING * offset_of(pending) as f64 + to_drain) / 0.75) as u64;
        }
        let most_bytes = self.most_log_bytes();
        self.is_draining |= self.log_bytes as f64 + to_drain >= 0.75 * most_bytes as f64;
        let is_full = self.log_bytes >= most_bytes;
        self.write_in_place(allowance.min(if self.is_draining {
            pending
        } else {
            pending.saturating_sub(most_pages)
        }))?;
        if is_full || self.is_draining && self.state.pending.is_empty() {
            self.checkpoint(most_bytes)
        } else {
            Ok(())
        }
    }

    fn write_in_place(&mut self, most: u64) -> io::Result<()> {
        for _ in 0..most {
            // In one sweep, so that a page which changes in every commit is not written in every commit.
            let pending = &self.state.pending;
            let Some((&page, _)) = pending.range(self.sweep..).next().or(pending.first_key_value()) else {
                break;
            };
            self.state.disk.write(offset_of(page), &*self.state.page(page)?)?;
            self.state.pending.remove(&page);
            self.placed.push(page);
            self.sweep = page + 1;
        }
        Ok(())
    }

    /// Puts every page in place, and starts an empty log that keeps its first segment and up to `kept_bytes`.
    fn checkpoint(&mut self, kept_bytes: u64) -> io::Result<()> {
        self.write_in_place(u64::MAX)?;
        let mut body = Body::default();
        self.state.catalog.iter().for_each(|(name, record)| body.put(name, record));
        // The lowest pages, so that the catalog does not keep the file long.
        std::mem::take(&mut self.spares).into_iter().for_each(|spare| self.space.release(spare));
        let catalog = self.space.take(self.catalog_pages(0), &self.state.disk)?;
        let (salt, sequence) = (self.root.salt.wrapping_add(1), self.state.sequence.wrapping_sub(1));
        let written = Log { disk: &self.state.disk, segments: slice::from_ref(&catalog), salt }
            .append(0, sequence, &body.0);
        written.inspect_err(|_| self.space.release(catalog.clone()))?;

        let (mut segments, mut bytes) = (self.root.segments.clone(), 0);
        let kept = segments.iter().take_while(|pages| {
            bytes += offset_of(count_of(pages));
            bytes <= kept_bytes
        });
        let kept = kept.count().clamp(1, MOST_SEGMENTS - 1).min(segments.len());
        let freed = segments.split_off(kept).into_iter().chain([self.root.catalog.clone()]);
        self.write_roots(Root { salt, catalog, segments, ..self.root })?;
        freed.chain(self.old_log.take().into_iter().flatten()).for_each(|pages| self.space.release(pages));
        (self.log_bytes, self.logged_pages, self.is_draining) = (0, 0, false);
        if self.keep_spares(0).is_ok() && kept_bytes == 0 {
            self.space.shrink(&self.state.disk);
        }
        Ok(())
    }

    /// The pages for a catalog that has grown by `growth`. They double, so that spares seldom need changing.
    fn catalog_pages(&self, growth: u64) -> u64 {
        pages_for(Frame::record_bytes(self.state.catalog_bytes + growth)).next_power_of_two()
    }

    /// Keeps two runs that can hold a catalog which has grown by `growth`. The present catalog's may be one.
    fn keep_spares(&mut self, growth: u64) -> io::Result<()> {
        let pages = self.catalog_pages(growth);
        let is_enough = |run: &Range<u64>| count_of(run) >= pages;
        while self.spares.iter().chain([&self.root.catalog]).filter(|run| is_enough(run)).count() < 2 {
            self.spares.push(self.space.take(pages, &self.state.disk)?);
        }
        self.spares.extract_if(.., |run| !is_enough(run)).for_each(|run| self.space.release(run));
        Ok(())
    }

    /// Syncs what `root` points to, and then writes its copies one after the other.
    fn write_roots(&mut self, root: Root) -> io::Result<()> {
        self.sync()?;
        self.root = Root { generation: root.generation.wrapping_add(1), ..root };
        self.has_failed = true;
        for copy in 0..ROOT_COPIES {
            self.state.disk.write(offset_of(copy), &self.root.encode())?;
            self.state.disk.sync()?;
        }
        self.has_failed = false;
        Ok(())
    }

    /// After a failed sync the system may have dropped what it could not write, so nothing can be tried again.
    fn sync(&mut self) -> io::Result<()> {
        if self.has_failed {
            return Err(io::Error::other("an earlier write failed: open the store again"));
        }
        self.state.disk.sync().inspect_err(|_| self.has_failed = true)
    }
}
