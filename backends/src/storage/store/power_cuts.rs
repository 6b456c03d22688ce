//! Commits on a disk that records its writes and syncs, reopened from what a power cut could leave.

use std::{
    cell::{Cell, RefCell},
    collections::BTreeMap,
    io,
    ops::Range,
    rc::Rc,
};

use fastrand::Rng;

use super::{
    committed::Committed,
    disk::{Disk, PAGE_BYTES, offset_of},
    format::{ArrayRecord, Record, page_checksum},
    journal::Journal,
};

/// A device writes this much whole.
const SECTOR_BYTES: usize = 512;

type Contents = BTreeMap<String, Vec<u8>>;

#[derive(Clone, Debug)]
enum Operation {
    Write(usize, Vec<u8>),
    Sync,
}

#[derive(Debug, Default)]
struct Recorder {
    bytes: RefCell<Vec<u8>>,
    history: RefCell<Vec<Operation>>,
    pages_written: Cell<u64>,
    is_full: Cell<bool>,
}

fn apply(image: &mut Vec<u8>, start: usize, bytes: &[u8]) {
    image.resize(image.len().max((start + bytes.len()).next_multiple_of(PAGE_BYTES)), 0);
    image[start..][..bytes.len()].copy_from_slice(bytes);
}

impl Recorder {
    fn record(&self, page: u64, bytes: &[u8]) {
        apply(&mut self.bytes.borrow_mut(), offset_of(page) as usize, bytes);
        self.history.borrow_mut().push(Operation::Write(offset_of(page) as usize, bytes.to_vec()));
    }
}

impl Disk for Rc<Recorder> {
    fn pages(&self) -> io::Result<u64> {
        Ok((self.bytes.borrow().len() / PAGE_BYTES) as u64)
    }

    fn read(&self, page: u64, bytes: &mut [u8]) -> io::Result<()> {
        bytes.copy_from_slice(&self.bytes.borrow()[offset_of(page) as usize..][..bytes.len()]);
        Ok(())
    }

    fn write(&self, page: u64, bytes: &[u8]) -> io::Result<()> {
        self.pages_written.update(|pages| pages + bytes.len().div_ceil(PAGE_BYTES) as u64);
        self.record(page, bytes);
        Ok(())
    }

    fn clear(&self, pages: Range<u64>) -> io::Result<()> {
        if self.is_full.get() && pages.end > self.pages()? {
            return Err(io::ErrorKind::StorageFull.into());
        }
        self.record(pages.start, &vec![0; offset_of(pages.end - pages.start) as usize]);
        Ok(())
    }

    fn sync(&self) -> io::Result<()> {
        self.history.borrow_mut().push(Operation::Sync);
        Ok(())
    }
}

fn contents(state: &Committed<Rc<Recorder>>) -> Contents {
    assert_eq!(state.find_damage().unwrap(), None);
    let read = |record: &Record| {
        let extent = record.arrays[0].extent;
        let pages: Vec<_> = extent.pages().map(|page| *state.page(page).unwrap()).collect();
        pages.as_flattened()[..extent.bytes as usize].to_vec()
    };
    state.catalog.iter().map(|(name, record)| (name.clone(), read(record))).collect()
}

/// Adds, replaces, removes or changes a few arrays in one commit. Returns the new contents.
fn commit(journal: &mut Journal<Rc<Recorder>>, before: &Contents, rng: &mut Rng) -> io::Result<Contents> {
    let (mut after, written) = (before.clone(), journal.state.disk.pages_written.get());
    let mut changed = 0;
    let unheld = journal.commit(|journal, draft| {
        for name in ["a", "b", "c"] {
            match (after.get_mut(name), rng.u8(..10)) {
                (_, 0) => {
                    after.remove(name);
                    journal.name(draft, name, None);
                }
                (None, _) | (_, 1) => {
                    let mut bytes = vec![0; rng.usize(1..6 * PAGE_BYTES)];
                    let filled = rng.usize(..bytes.len());
                    rng.fill(&mut bytes[..filled]);
                    changed += filled.div_ceil(PAGE_BYTES);
                    let (extent, len) = (journal.add_array(draft, &bytes)?, bytes.len() as u64);
                    let arrays = vec![ArrayRecord { extent, len, capacity: len }];
                    journal.name(draft, name, Some(Record { arrays, ..Record::default() }));
                    after.insert(name.into(), bytes);
                }
                (Some(bytes), _) => {
                    let start = rng.usize(..bytes.len());
                    let end = bytes.len().min(start + [3, 300, 30_000][rng.usize(..3)]);
                    rng.fill(&mut bytes[start..end]);
                    let pages: Vec<u64> =
                        ((start / PAGE_BYTES) as u64..end.div_ceil(PAGE_BYTES) as u64).collect();
                    changed += pages.len();
                    journal.change_array(
                        draft,
                        &journal.state.catalog[name].arrays[0].extent,
                        bytes,
                        &pages,
                    )?;
                }
            }
        }
        Ok(())
    })?;
    unheld.into_iter().for_each(|extent| journal.state.space.release(extent.pages()));
    let written = journal.state.disk.pages_written.get() - written;
    assert!(written as f64 <= 2.2 * changed as f64 + 16.0, "{written} pages were written for {changed}");
    Ok(after)
}

/// `durable`, with each sector of each `unsynced` write dropped or made, in any order.
fn after_cut(durable: &[u8], unsynced: &[Operation], rng: &mut Rng) -> Rc<Recorder> {
    let mut sectors = Vec::new();
    for operation in unsynced {
        let Operation::Write(start, bytes) = operation else { continue };
        let kept = [0, 50, 95, 100][rng.usize(..4)];
        sectors.extend(
            (*start..).step_by(SECTOR_BYTES).zip(bytes.chunks(SECTOR_BYTES)).filter(|_| rng.u8(..100) < kept),
        );
    }
    rng.shuffle(&mut sectors);
    let mut image = durable.to_vec();
    sectors.into_iter().for_each(|(start, bytes)| apply(&mut image, start, bytes));
    Rc::new(Recorder { bytes: RefCell::new(image), ..Recorder::default() })
}

#[test]
fn a_power_cut_leaves_the_last_commit_or_the_one_under_way() {
    for seed in 0..std::env::var("ARAM_CUT_SEEDS").map_or(8, |seeds| seeds.parse().unwrap()) {
        let mut rng = Rng::with_seed(seed);
        let (mut journal, mut before) =
            (Journal::create(Rc::new(Recorder::default()), seed).unwrap(), Contents::new());
        let (mut durable, mut unsynced) = (journal.state.disk.bytes.borrow().clone(), Vec::new());
        journal.state.disk.history.take();
        for _ in 0..40 {
            journal.least_log_pages = 12;
            let mut after = commit(&mut journal, &before, &mut rng).unwrap();
            if rng.u8(..8) == 0 {
                journal.close().unwrap();
            }
            let mut survivors = Vec::new();
            for operation in journal.state.disk.history.take() {
                unsynced.push(operation.clone());
                survivors.push(Committed::recover(after_cut(&durable, &unsynced, &mut rng)).unwrap());
                if matches!(operation, Operation::Sync) {
                    for synced in unsynced.drain(..) {
                        let Operation::Write(start, bytes) = synced else { continue };
                        apply(&mut durable, start, &bytes);
                    }
                }
            }
            assert!(
                survivors.iter().map(contents).all(|found| found == before || found == after),
                "seed {seed}"
            );
            assert!(
                contents(&Committed::recover(after_cut(&durable, &unsynced, &mut rng)).unwrap()) == after,
                "seed {seed}"
            );
            // Now and then the work goes on from what a cut left.
            if let Some(survivor) = rng.choice(survivors).filter(|_| rng.u8(..4) == 0) {
                (after, durable, unsynced) =
                    (contents(&survivor), survivor.disk.bytes.borrow().clone(), Vec::new());
                journal = Journal::new(survivor);
            }
            before = after;
        }
    }
}

#[test]
fn a_full_disk_fails_a_commit_and_leaves_the_last() {
    let (mut rng, disk) = (Rng::with_seed(1), Rc::new(Recorder::default()));
    let (mut journal, mut expected, mut failures) =
        (Journal::create(disk.clone(), 1).unwrap(), Contents::new(), 0);
    for round in 0..200 {
        disk.is_full.set(round % 10 > 2);
        match commit(&mut journal, &expected, &mut rng) {
            Ok(after) => expected = after,
            Err(error) => failures += usize::from(error.kind() == io::ErrorKind::StorageFull),
        }
        assert!(contents(&Committed::recover(disk.clone()).unwrap()) == expected);
    }
    assert!((20..150).contains(&failures), "{failures}");
}

#[test]
fn a_page_of_zeroes_has_the_checksum_zero() {
    assert_eq!(page_checksum(&[0; PAGE_BYTES]), 0);
}
