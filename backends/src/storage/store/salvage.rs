//! Finds what is left of a damaged store. Nothing here writes.
//!
//! Any record may be tried, even a stale one: the digests tell whether a structure's pages are those that it names.

use std::collections::BTreeSet;
use std::{io, slice};

use super::committed::Committed;
use super::disk::Disk;
use super::format::{AnyRoot, Extent, Frame, Root};
use super::log::{Entry, Log};
use super::recovery::{Fault, log_of, newest_root, replay, replay_log};
use super::steps::{self, Step};
use super::version1;

/// The polynomial of CRC-32, with its bits in the order of the register.
const CRC_POLYNOMIAL: u32 = 0xedb8_8320;

pub struct Remains<D> {
    /// States in which some structures may be whole, the latest first.
    pub states: Vec<Committed<D>>,
    /// Every name that the store is known to hold.
    pub names: BTreeSet<String>,
    /// Whether the damage may have held others.
    pub may_lack_names: bool,
}

pub fn remains<D: Disk + Clone>(disk: D) -> Result<Remains<D>, Fault> {
    let mut root = match newest_root(&disk)? {
        AnyRoot::Current(root) => root,
        AnyRoot::Version1(root) => return of_version_1(disk, root),
    };
    let (end, mut state) = (disk.pages()?, Committed::empty(disk));
    for run in root.segments.iter_mut().chain([&mut root.catalog]) {
        *run = run.start.min(end)..run.end.min(end);
    }
    let catalog =
        mended_entry(&Log { segments: slice::from_ref(&root.catalog), ..log_of(&state.disk, &root) })?;
    let mut may_lack_names = catalog.is_none();
    match catalog {
        Some(catalog) => replay(&mut state, &catalog, true)?,
        None => replay_previous_log(&mut state, &root)?,
    }
    let (mut offset, mut names) = (replay_log(&mut state, &root, 0)?, BTreeSet::new());
    let before_damage = state.clone();
    while let Some(entry) = log_of(&state.disk, &root).search(offset, state.sequence)? {
        // If one record is lost and still parses, it tells which names it gave.
        let lost = log_of(&state.disk, &root).unchecked_entry_at(offset)?.map(|(_, lost)| lost);
        let lost = lost.filter(|_| entry.sequence == state.sequence.wrapping_add(1));
        let steps = lost.as_ref().and_then(|lost| steps::steps(&lost.body, true));
        may_lack_names |= steps.is_none();
        for step in steps.into_iter().flatten() {
            names.extend(if let Step::Put(name, _) = step { Some(name.to_owned()) } else { None });
        }
        replay(&mut state, &entry, true)?;
        offset = replay_log(&mut state, &root, entry.end)?;
    }
    names.extend(state.catalog.keys().cloned());
    Ok(Remains { states: vec![state, before_damage], names, may_lack_names })
}

/// The first record of `log`, if at most one of its bits is wrong.
fn mended_entry(log: &Log<'_, impl Disk>) -> io::Result<Option<Entry>> {
    let mut bytes = log.read(0, log.capacity())?;
    let Some((frame, body)) = bytes.split_at_mut_checked(Frame::BYTES) else { return Ok(None) };
    for flipped in [None].into_iter().chain((0..8 * Frame::BYTES).map(Some)) {
        let mut frame = frame.to_vec();
        flipped.inspect(|bit| frame[bit / 8] ^= 1 << (bit % 8));
        let Some(frame) = Frame::decode(&frame, log.salt) else { continue };
        let Some(mut body) = usize::try_from(frame.len).ok().and_then(|len| body.get(..len)).map(Vec::from)
        else {
            continue;
        };
        if flipped.is_none() {
            mend_bit(&mut body, |body| frame.error_in(log.salt, body));
        }
        if frame.vouches_for(log.salt, &body) {
            return Ok(Some(Entry { sequence: frame.sequence, body, end: 0 }));
        }
    }
    Ok(None)
}

/// A CRC is linear: one wrong bit changes it by what a register of 1 becomes in the steps from that bit to the end.
fn mend_bit(body: &mut [u8], error_in: impl Fn(&[u8]) -> u64) {
    let (error, mut register) = (error_in(body), 1);
    for bit in (0..8 * body.len()).rev() {
        register = register >> 1 ^ (CRC_POLYNOMIAL * (register & 1));
        if u64::from(register) == error {
            return body[bit / 8] ^= 1 << (bit % 8);
        }
    }
}

/// Stands in for a catalog that is lost: the one before it, which may still lie in a free page, and what is left of the
/// log that followed that.
fn replay_previous_log<D: Disk>(state: &mut Committed<D>, root: &Root) -> Result<(), Fault> {
    let (file, mut entries) = (0..state.disk.pages()?, Vec::new());
    let everything =
        Log { disk: &state.disk, segments: slice::from_ref(&file), salt: root.salt.wrapping_sub(1) };
    let mut offset = 0;
    while let Some(entry) = everything.search(offset, 0)? {
        offset = entry.end;
        entries.push(entry);
    }
    // The first catalog has the number before 0.
    entries.sort_by_key(|entry| entry.sequence.wrapping_add(1));
    entries.iter().try_for_each(|entry| replay(state, entry, true))?;
    // The checkpoint has put those changes in place, and later ones too.
    state.pending.clear();
    Ok(())
}

/// Without digests nothing shows whether a structure has missed a change. So of the commits after the damage, only
/// structures whose arrays they made are taken.
fn of_version_1<D: Disk + Clone>(disk: D, root: [u64; 3]) -> Result<Remains<D>, Fault> {
    let (mut states, mut start) = (Vec::new(), Some(root));
    let (mut state, mut names) = (Committed::empty(disk), BTreeSet::new());
    while let Some(first @ [salt, _, sequence]) = start {
        let (entries, _) = version1::read_log(&state.disk, first)?;
        entries.iter().try_for_each(|entry| replay(&mut state, entry, false))?;
        names = state.catalog.keys().cloned().collect();
        let (mut known, end) = (state.clone(), state.disk.pages()?);
        known.catalog.retain(|_, record| {
            let is_known = |extent: Extent| extent.bytes == 0 || first == root || extent.born >= sequence;
            record.arrays.iter().all(|array| is_known(array.extent) && array.extent.pages().end <= end)
        });
        known.add_digests()?;
        states.insert(0, known);
        start = version1::search(&state, salt, sequence.wrapping_add(entries.len() as u64))?;
    }
    let may_lack_names = states.len() > 1 || version1::read_log(&state.disk, root)?.0.is_empty();
    Ok(Remains { states, names, may_lack_names })
}
