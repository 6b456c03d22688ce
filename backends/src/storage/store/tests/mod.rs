//! Commits on a disk that records its writes and syncs.

mod damage;
mod power_cuts;

use std::{
    cell::{Cell, RefCell},
    collections::{BTreeMap, BTreeSet},
    io,
    ops::Range,
    rc::Rc,
};

use fastrand::Rng;

use super::{
    committed::Committed,
    disk::{Disk, PAGE_BYTES, offset_of},
    draft::page_of,
    format::page_checksum,
    journal::{Journal, Limits},
    recovery::recover,
    steps::{ArrayRecord, Record},
};

/// A device writes this much whole.
const SECTOR_BYTES: usize = 512;

type Contents = BTreeMap<String, Vec<u8>>;

#[derive(Clone, Debug)]
enum Operation {
    Write(usize, Vec<u8>),
    Truncate(usize),
    Sync,
}

#[derive(Debug, Default)]
struct Recorder {
    bytes: RefCell<Vec<u8>>,
    history: RefCell<Vec<Operation>>,
    /// The pages written since the last sync, and the number of those before it.
    dirty: RefCell<BTreeSet<u64>>,
    synced: Cell<u64>,
    is_full: Cell<bool>,
}

fn apply(image: &mut Vec<u8>, start: usize, bytes: &[u8]) {
    image.resize(image.len().max((start + bytes.len()).next_multiple_of(PAGE_BYTES)), 0);
    image[start..][..bytes.len()].copy_from_slice(bytes);
}

impl Recorder {
    fn of(bytes: Vec<u8>) -> Rc<Self> {
        Rc::new(Self { bytes: RefCell::new(bytes), ..Self::default() })
    }

    fn record(&self, offset: u64, bytes: &[u8]) {
        apply(&mut self.bytes.borrow_mut(), offset as usize, bytes);
        self.history.borrow_mut().push(Operation::Write(offset as usize, bytes.to_vec()));
    }
}

impl Disk for Rc<Recorder> {
    fn pages(&self) -> io::Result<u64> {
        Ok((self.bytes.borrow().len() / PAGE_BYTES) as u64)
    }

    fn read(&self, offset: u64, bytes: &mut [u8]) -> io::Result<()> {
        io::Read::read_exact(&mut self.bytes.borrow().get(offset as usize..).unwrap_or_default(), bytes)
    }

    fn write(&self, offset: u64, bytes: &[u8]) -> io::Result<()> {
        self.dirty
            .borrow_mut()
            .extend(offset / PAGE_BYTES as u64..(offset + bytes.len() as u64).div_ceil(PAGE_BYTES as u64));
        self.record(offset, bytes);
        Ok(())
    }

    fn clear(&self, pages: Range<u64>) -> io::Result<()> {
        if self.is_full.get() && pages.end > self.pages()? {
            return Err(io::ErrorKind::StorageFull.into());
        }
        self.record(offset_of(pages.start), &vec![0; offset_of(pages.end - pages.start) as usize]);
        Ok(())
    }

    fn truncate(&self, end: u64) -> io::Result<()> {
        self.bytes.borrow_mut().truncate(offset_of(end) as usize);
        self.history.borrow_mut().push(Operation::Truncate(offset_of(end) as usize));
        Ok(())
    }

    fn sync(&self) -> io::Result<()> {
        self.synced.update(|pages| pages + self.dirty.take().len() as u64);
        self.history.borrow_mut().push(Operation::Sync);
        Ok(())
    }
}

/// The arrays of `record`, one after another.
fn bytes_of(state: &Committed<Rc<Recorder>>, record: &Record) -> Vec<u8> {
    let read = |array: &ArrayRecord| {
        let pages: Vec<_> = array.extent.pages().map(|page| *state.page(page).unwrap()).collect();
        pages.as_flattened()[..array.extent.bytes as usize].to_vec()
    };
    record.arrays.iter().flat_map(read).collect()
}

fn contents(state: &Committed<Rc<Recorder>>) -> Contents {
    assert_eq!(state.find_damage().unwrap(), None);
    state.catalog.iter().map(|(name, record)| (name.clone(), bytes_of(state, record))).collect()
}

/// A journal whose log and pending pages soon reach their limits.
fn cramped(mut journal: Journal<Rc<Recorder>>) -> Journal<Rc<Recorder>> {
    journal.limits = Limits { log_bytes: 32 * PAGE_BYTES as u64, pending_pages: 12 };
    journal
}

/// Adds, replaces, removes or changes a few arrays in one commit. Returns the new contents.
fn commit(journal: &mut Journal<Rc<Recorder>>, before: &Contents, rng: &mut Rng) -> io::Result<Contents> {
    let (mut after, disk) = (before.clone(), journal.state.disk.clone());
    let pages_written = || disk.synced.get() + disk.dirty.borrow().len() as u64;
    let (mut changed, mut written) = (0, 0);
    let unheld = journal.commit(|draft| {
        // Mending after a crash is no part of the bound.
        written = pages_written();
        for name in ["a", "b", "c"] {
            let (extent, digest) = match (after.get_mut(name), rng.u8(..10)) {
                (_, 0) => {
                    after.remove(name);
                    draft.name(name, None);
                    continue;
                }
                (None, _) | (_, 1) => {
                    let mut bytes = vec![0; rng.usize(1..6 * PAGE_BYTES)];
                    let filled = rng.usize(..bytes.len());
                    rng.fill(&mut bytes[..filled]);
                    changed += filled.div_ceil(PAGE_BYTES);
                    let bytes = after.entry(name.into()).insert_entry(bytes).into_mut();
                    draft.add_array(bytes.len() as u64, |index| Ok(page_of(bytes, index)))?
                }
                (Some(bytes), _) => {
                    let start = rng.usize(..bytes.len());
                    let end = bytes.len().min(start + [3, 300, 30_000][rng.usize(..3)]);
                    rng.fill(&mut bytes[start..end]);
                    let pages: Vec<u64> =
                        ((start / PAGE_BYTES) as u64..end.div_ceil(PAGE_BYTES) as u64).collect();
                    changed += pages.len();
                    let extent = draft.state.catalog[name].arrays[0].extent;
                    (extent, draft.change_array(&extent, bytes, &pages)?)
                }
            };
            let arrays = vec![ArrayRecord { extent, len: extent.bytes, capacity: extent.bytes, digest }];
            draft.name(name, Some(&Record { arrays, ..Record::default() }));
        }
        Ok(())
    })?;
    unheld.into_iter().for_each(|extent| journal.space.release(extent.pages()));
    let (written, most) = (pages_written() - written, 2.2 * changed as f64 + 16.0);
    assert!(disk.is_full.get() || written as f64 <= most, "{written} pages were written for {changed}");
    Ok(after)
}

/// The seeds of a test: `usual` of them, unless `ARAM_STORE_SEEDS` says how many.
fn seeds(usual: u64) -> Range<u64> {
    0..std::env::var("ARAM_STORE_SEEDS").map_or(usual, |seeds| seeds.parse().unwrap())
}

#[test]
fn a_full_disk_fails_a_commit_and_leaves_the_last() {
    let (mut rng, disk) = (Rng::with_seed(1), Rc::new(Recorder::default()));
    let (mut journal, mut expected, mut failures) =
        (Journal::create(disk.clone(), 1).unwrap(), Contents::new(), 0);
    for round in 0..200 {
        disk.is_full.set(round % 50 > 2);
        match commit(&mut journal, &expected, &mut rng) {
            Ok(after) => expected = after,
            Err(error) => failures += usize::from(error.kind() == io::ErrorKind::StorageFull),
        }
        assert!(contents(&recover(disk.clone()).unwrap().state) == expected);
    }
    assert!((5..150).contains(&failures), "{failures}");
}

#[test]
fn a_store_with_no_free_page_can_always_remove_a_name() {
    for seed in seeds(30) {
        let (mut rng, disk) = (Rng::with_seed(seed), Rc::new(Recorder::default()));
        let mut journal = Journal::create(disk.clone(), seed).unwrap();
        let mut expected = commit(&mut journal, &Contents::new(), &mut rng).unwrap();
        disk.is_full.set(true);
        // Names and empty arrays use up every page and every byte of the log.
        for name in 0..rng.usize(..3000) {
            let _ = journal.commit(|draft| {
                let (extent, digest) = draft.add_array(rng.u64(..2), |_| Ok(page_of(&[1], 0)))?;
                let arrays = vec![ArrayRecord { extent, len: extent.bytes, capacity: extent.bytes, digest }];
                draft.name(&name.to_string(), Some(&Record { arrays, ..Record::default() }));
                Ok(())
            });
        }
        if rng.bool() {
            journal = Journal::new(recover(disk.clone()).unwrap());
        }
        for name in journal.state.catalog.keys().cloned().collect::<Vec<_>>() {
            expected.remove(&name);
            let removal = journal.commit(|draft| {
                draft.name(&name, None);
                Ok(())
            });
            removal.unwrap();
        }
        assert!(contents(&recover(disk).unwrap().state) == expected);
    }
}

#[test]
fn a_page_of_zeroes_has_the_checksum_zero() {
    assert_eq!(page_checksum(&[0; PAGE_BYTES]), 0);
}
