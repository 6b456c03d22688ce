//! Stores reopened from what a power cut could leave.

use super::*;

/// `durable`, with each sector of each `unsynced` write dropped or made, in any order.
fn after_cut(durable: &[u8], unsynced: &[Operation], rng: &mut Rng) -> Rc<Recorder> {
    let (mut image, mut sectors) = (durable.to_vec(), Vec::new());
    for operation in unsynced {
        let kept = [0, 50, 95, 100][rng.usize(..4)];
        match operation {
            Operation::Write(start, bytes) => {
                let (first, rest) = bytes.split_at(bytes.len().min(SECTOR_BYTES - start % SECTOR_BYTES));
                let pieces = (start + first.len()..).step_by(SECTOR_BYTES).zip(rest.chunks(SECTOR_BYTES));
                sectors.extend([(*start, first)].into_iter().chain(pieces).filter(|_| rng.u8(..100) < kept));
            }
            Operation::Truncate(len) if kept > 50 => image.truncate(*len),
            _ => {}
        }
    }
    rng.shuffle(&mut sectors);
    sectors.into_iter().for_each(|(start, bytes)| apply(&mut image, start, bytes));
    Recorder::of(image)
}

/// Makes `commits`, and cuts the power after each operation of each.
fn cut_throughout(journal: Journal<Rc<Recorder>>, commits: usize, seed: u64) {
    let (mut rng, mut before, mut journal) =
        (Rng::with_seed(seed), contents(&journal.state), cramped(journal));
    let (mut durable, mut unsynced) = (journal.state.disk.bytes.borrow().clone(), Vec::new());
    journal.state.disk.history.take();
    for _ in 0..commits {
        let mut after = commit(&mut journal, &before, &mut rng).unwrap();
        if rng.u8(..8) == 0 {
            journal.close().unwrap();
        }
        let mut survivors = Vec::new();
        for operation in journal.state.disk.history.take() {
            unsynced.push(operation.clone());
            survivors.push(recover(after_cut(&durable, &unsynced, &mut rng)).unwrap());
            for synced in unsynced.extract_if(.., |_| matches!(operation, Operation::Sync)) {
                match synced {
                    Operation::Write(start, bytes) => apply(&mut durable, start, &bytes),
                    Operation::Truncate(len) => durable.truncate(len),
                    Operation::Sync => {}
                }
            }
        }
        assert!(
            survivors.iter().map(|it| contents(&it.state)).all(|found| found == before || found == after),
            "seed {seed}"
        );
        assert!(
            contents(&recover(after_cut(&durable, &unsynced, &mut rng)).unwrap().state) == after,
            "seed {seed}"
        );
        // Now and then the work goes on from what a cut left.
        if let Some(survivor) = rng.choice(survivors).filter(|_| rng.u8(..4) == 0) {
            (after, durable, unsynced) =
                (contents(&survivor.state), survivor.state.disk.bytes.borrow().clone(), Vec::new());
            journal = cramped(Journal::new(survivor));
        }
        before = after;
    }
}

#[test]
fn a_power_cut_leaves_the_last_commit_or_the_one_under_way() {
    for seed in seeds(8) {
        cut_throughout(Journal::create(Rc::new(Recorder::default()), seed).unwrap(), 40, seed);
    }
}

#[test]
fn a_power_cut_in_a_migration_loses_nothing() {
    // It was copied with a change still in its log.
    let old = std::fs::read("../tests/fixtures/store-v1.bin").unwrap();
    for seed in seeds(20) {
        let recovered = recover(Recorder::of(old.clone())).unwrap();
        assert!(recovered.old_log.is_some() && !recovered.state.pending.is_empty());
        cut_throughout(Journal::new(recovered), 3, seed);
    }
}
