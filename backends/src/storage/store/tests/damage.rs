//! What opens and verifies after any damage is exactly some commit, and after a clean close the last.

use super::*;
use crate::storage::store::salvage::remains;

/// Flips a bit, or replaces a sector, a page or a range by zeroes, noise, other bytes of the file, or what it held
/// `earlier`.
fn damage(image: &mut [u8], earlier: &[u8], rng: &mut Rng) {
    let used: Vec<usize> = (0..image.len()).step_by(8).filter(|&at| image[at..at + 8] != [0; 8]).collect();
    // Half of it hits the roots, the log and the catalog, which are mostly in the first pages.
    let among = if rng.bool() { used.len() } else { used.len().min(1500) };
    let at = used[rng.usize(..among)];
    let (unit, units) = match rng.u8(..4) {
        0 => return image[at + rng.usize(..8)] ^= 1 << rng.u8(..8),
        1 => (SECTOR_BYTES, 1),
        2 => (PAGE_BYTES, 1),
        _ => (PAGE_BYTES, rng.usize(2..10)),
    };
    let range = at / unit * unit..image.len().min((at / unit + units) * unit);
    match rng.u8(..4) {
        0 => image[range].fill(0),
        1 => rng.fill(&mut image[range]),
        2 => {
            let source = rng.usize(..=(image.len() - range.len()) / unit) * unit;
            image.copy_within(source..source + range.len(), range.start);
        }
        // If both roots go back in time, the file is an earlier one, and nothing in it can tell.
        _ => range
            .filter(|&at| at >= PAGE_BYTES)
            .for_each(|at| image[at] = earlier.get(at).copied().unwrap_or(0)),
    }
}

fn verified(disk: &Rc<Recorder>) -> Option<Contents> {
    let state = recover(disk.clone()).ok()?.state;
    state.find_damage().unwrap().is_none().then(|| contents(&state))
}

#[test]
fn damage_never_passes_for_a_state_that_was_not_committed() {
    let (mut trials, mut passed, mut rolled_back, mut salvaged) = (0, 0, 0, 0);
    for seed in seeds(25) {
        let (mut rng, disk) = (Rng::with_seed(seed), Rc::new(Recorder::default()));
        let (mut journal, mut history) =
            (cramped(Journal::create(disk.clone(), seed).unwrap()), vec![Contents::new()]);
        let mut images = Vec::new();
        for _ in 0..rng.usize(2..30) {
            images.push(disk.bytes.borrow().clone());
            history.push(commit(&mut journal, &history[history.len() - 1], &mut rng).unwrap());
        }
        let is_closed = seed % 2 == 0 && journal.close().is_ok();
        for _ in 0..40 {
            let mut image = disk.bytes.borrow().clone();
            damage(&mut image, &images[rng.usize(..images.len())], &mut rng);
            let disk = Recorder::of(image);
            trials += 1;
            for state in remains(disk.clone()).into_iter().flat_map(|remains| remains.states) {
                for (name, record) in
                    state.catalog.iter().filter(|it| matches!(state.damage_in(it.0, it.1), Ok(None)))
                {
                    let found = bytes_of(&state, record);
                    assert!(history.iter().any(|commit| commit.get(name) == Some(&found)), "seed {seed}");
                    salvaged += 1;
                }
            }
            let found = verified(&disk);
            if let Some(found) = &found {
                assert!(
                    history[if is_closed { history.len() - 1 } else { 0 }..].contains(found),
                    "seed {seed}"
                );
                passed += 1;
                rolled_back += usize::from(Some(found) != history.last());
            }

            // A further commit, and a kill. Unless it replaces what is damaged, the damage still shows.
            let Ok(recovered) = recover(disk.clone()) else { continue };
            let read = |(name, record): (&String, _)| (name.clone(), bytes_of(&recovered.state, record));
            let seen: Contents = recovered.state.catalog.iter().map(read).collect();
            let is_committed =
                |name: &String| history.iter().any(|commit| commit.get(name) == seen.get(name));
            let wrong: Vec<_> =
                recovered.state.catalog.clone().into_iter().filter(|(name, _)| !is_committed(name)).collect();
            let mut journal = cramped(Journal::new(recovered));
            let Ok(after) = commit(&mut journal, &seen, &mut rng) else {
                assert!(found.is_none(), "seed {seed}");
                continue;
            };
            let is_kept = |(name, old): &(String, Record)| {
                journal
                    .state
                    .catalog
                    .get(name)
                    .is_some_and(|new| new.arrays[0].extent == old.arrays[0].extent)
            };
            match verified(&disk) {
                Some(reopened) => assert!(reopened == after && !wrong.iter().any(is_kept), "seed {seed}"),
                None => assert!(found.is_none(), "seed {seed}"),
            }
        }
    }
    println!(
        "{trials} trials: {passed} verified, of which {rolled_back} an earlier commit; {salvaged} arrays salvaged"
    );
    assert!(passed > trials / 20 && passed < trials * 3 / 4 && rolled_back > 0 && salvaged > trials);
}
