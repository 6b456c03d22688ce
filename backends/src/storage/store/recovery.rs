//! Finds the last commit in a file. Nothing here writes.
//!
//! Records are synced one by one. So only the last can have been cut short by a crash, and one that fails its
//! checksum before a whole one is damage.

use std::ops::Range;
use std::{io, slice};

use super::committed::Committed;
use super::disk::Disk;
use super::format::{AnyRoot, ROOT_COPIES, Root};
use super::log::{Entry, Log};
use super::space::Space;
use super::steps::{self, Step};
use super::version1;

const LOST_COMMIT: &str =
    "a commit in its log is unreadable, and later ones follow. `Store::salvage` copies what is whole";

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

fn damaged(what: &str) -> Fault {
    Fault::Invalid(format!("it is damaged: {what}"))
}

#[derive(Debug)]
pub struct Recovered<D> {
    pub state: Committed<D>,
    pub root: Root,
    /// Where the next record goes.
    pub log_bytes: u64,
    pub space: Space,
    /// The pages of the log, if it is of version 1.
    pub old_log: Option<Vec<Range<u64>>>,
}

pub fn recover<D: Disk>(disk: D) -> Result<Recovered<D>, Fault> {
    let (end, mut state) = (disk.pages()?, Committed::empty(disk));
    let (root, log_bytes, old_log) = match newest_root(&state.disk)? {
        AnyRoot::Version1(root) => {
            let (entries, pages) = version1::read_log(&state.disk, root)?;
            entries.first().ok_or_else(|| damaged("its catalog is cut off, or fails its checksum"))?;
            entries.iter().try_for_each(|entry| replay(&mut state, entry, false))?;
            if version1::search(&state, root[0], state.sequence)?.is_some() {
                return Err(damaged(LOST_COMMIT));
            }
            (Root { salt: root[0], ..Root::default() }, 0, Some(pages))
        }
        AnyRoot::Current(root) => {
            space_around(&root, Vec::new(), end)?;
            replay_catalog(&mut state, &root)?;
            let log_bytes = replay_log(&mut state, &root, 0)?;
            // The first catalog has the number before 0, so a stray copy of it is no later commit.
            let later = log_of(&state.disk, &root).search(log_bytes, state.sequence)?;
            if later.is_some_and(|entry| entry.sequence != u64::MAX) {
                return Err(damaged(LOST_COMMIT));
            }
            (root, log_bytes, None)
        }
    };
    let extents = state.catalog.values().flat_map(|record| &record.arrays).map(|array| array.extent.pages());
    let space = space_around(&root, extents.chain(old_log.iter().flatten().cloned()).collect(), end)?;
    if !state.pending.keys().all(|&page| state.holds(page)) {
        return Err(damaged("its log changes a page of no array"));
    }
    if old_log.is_some() {
        state.add_digests()?;
    }
    Ok(Recovered { state, root, log_bytes, space, old_log })
}

pub fn log_of<'a, D>(disk: &'a D, root: &'a Root) -> Log<'a, D> {
    Log { disk, segments: &root.segments, salt: root.salt }
}

fn space_around(root: &Root, mut used: Vec<Range<u64>>, end: u64) -> Result<Space, Fault> {
    used.extend(root.segments.iter().cloned().chain([0..ROOT_COPIES, root.catalog.clone()]));
    Space::new(used, end).ok_or_else(|| damaged("it is truncated, or its parts overlap"))
}

pub fn replay<D: Disk>(state: &mut Committed<D>, entry: &Entry, has_digests: bool) -> Result<(), Fault> {
    let steps = steps::steps(&entry.body, has_digests).ok_or_else(|| damaged("a record is malformed"))?;
    let changed: Vec<_> = steps
        .iter()
        .filter_map(|step| if let Step::Change(page, _) = step { Some(*page) } else { None })
        .collect();
    state.apply(entry.sequence, steps);
    // So that memory grows with the pages that wait, and not with the log. A page that cannot be read shows later.
    changed.into_iter().for_each(|page| _ = state.shorten_changes(page));
    Ok(())
}

fn replay_catalog<D: Disk>(state: &mut Committed<D>, root: &Root) -> Result<(), Fault> {
    let catalog =
        Log { segments: slice::from_ref(&root.catalog), ..log_of(&state.disk, root) }.entry_at(0)?;
    replay(state, &catalog.ok_or_else(|| damaged("its catalog is cut off, or fails its checksum"))?, true)
}

/// Replays the records that follow each other from `offset` on, and returns where they end.
pub fn replay_log<D: Disk>(state: &mut Committed<D>, root: &Root, mut offset: u64) -> Result<u64, Fault> {
    while let Some(entry) =
        log_of(&state.disk, root).entry_at(offset)?.filter(|it| it.sequence == state.sequence)
    {
        replay(state, &entry, true)?;
        offset = entry.end;
    }
    Ok(offset)
}

pub fn newest_root(disk: &impl Disk) -> Result<AnyRoot, Fault> {
    if disk.pages()? < ROOT_COPIES {
        return Err(Fault::Invalid("it is not a store, or is truncated within its header".into()));
    }
    match [AnyRoot::decode(*disk.read_page(0)?), AnyRoot::decode(*disk.read_page(1)?)] {
        [Ok(first), Ok(second)] => Ok(std::cmp::max_by_key(first, second, AnyRoot::age)),
        [Ok(root), Err(_)] | [Err(_), Ok(root)] => Ok(root),
        [Err(reason), Err(_)] => Err(Fault::Invalid(reason)),
    }
}
