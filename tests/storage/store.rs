//! Stores: what a commit holds, what it refuses, and what damage shows.

use std::{
    collections::BTreeMap,
    fs,
    io::{BufRead, BufReader},
    path::Path,
    time::Duration,
};

use aram::{
    Error,
    collections::{OrderedMap, Vector},
    prelude::*,
    store::{Named, Snapshot, Store},
};
use rand::RngExt;

use crate::{child, directory, passes_in_child, path_from_parent, support::rng};

pub type Words = Array<u64, Store<Ram>>;
type Balances = OrderedMap<u64, u64, Store<Ram>>;
type History = Vector<u64, Store<Ram>>;

pub fn reason<T>(result: Result<T, Error>) -> String {
    result.err().expect("it should have failed").to_string()
}

pub fn open(path: &Path) -> Store<Ram> {
    Store::open(Ram::default(), path).unwrap()
}

/// A store with 2,000 squares under "squares".
pub fn create(path: &Path) -> (Store<Ram>, Named<Words>) {
    let store = Store::create(Ram::default(), path).unwrap();
    let squares = store.add("squares", store.array_from_fn(2000, |i| (i * i) as u64).unwrap()).unwrap();
    store.commit(&[&squares]).unwrap();
    (store, squares)
}

pub fn load(path: &Path, name: &str) -> Result<Vec<u64>, Error> {
    Ok(Snapshot::open(path)?.load::<Array<u64, Ram>, _>(&Ram::default(), name)?.to_vec())
}

#[test]
#[aram]
fn arrays_are_changed_grown_and_removed_by_commits_alone() {
    let directory = directory();
    let path = &directory.path().join("store");
    let (store, mut squares) = create(path);
    let mut empty = store.add("empty", store.zeroed::<u64>(0).unwrap()).unwrap();
    squares[3] += 1;
    store.commit(&[&squares, &empty]).unwrap();
    (squares[4], _) = (0, empty.grow(1));
    drop((store, squares, empty));
    assert_eq!(
        (load(path, "squares").unwrap()[3..5].to_vec(), load(path, "empty").unwrap()),
        (vec![10, 16], vec![])
    );

    for round in 1..20 {
        let store = open(path);
        let mut squares = store.get::<Words>("squares").unwrap();
        squares.grow(2000 + round).unwrap();
        store.remove("empty").unwrap();
        store.commit(&[&squares, &store.add("empty", store.zeroed::<u64>(600).unwrap()).unwrap()]).unwrap();
    }
    assert_eq!(load(path, "squares").unwrap()[1999..2001], [1999 * 1999, 0]);
    assert_eq!(load(path, "empty").unwrap(), [0; 600]);
    assert!(fs::metadata(path).unwrap().len() < 150_000, "freed pages are not used again");
}

#[test]
fn a_commit_holds_writes_that_the_attribute_never_reported() {
    let directory = directory();
    let [path, killed] = &["store", "killed"].map(|name| directory.path().join(name));
    let (mut rng, (mut store, mut squares)) = (rng(37), create(path));
    for round in 0..40 {
        let part = rng.random_range(0..1000)..rng.random_range(1000..=2000);
        // What the attribute's code is given, with none of its reports.
        let mut view = squares.view_mut(part);
        let (plain, _) = aram::AsMutSlice::__aram_open_mut(&mut view);
        (0..round % 4).for_each(|_| plain[rng.random_range(0..plain.len())] = rng.random());
        squares.set(rng.random_range(0..2000), round);
        store.commit(&[&squares]).unwrap();
        fs::copy(path, killed).unwrap();
        Snapshot::open(killed).unwrap().verify().unwrap();
        assert!(load(killed, "squares").unwrap() == squares.to_vec(), "round {round}");
        // A new array lies in RAM, and one that is opened is mapped.
        if round == 20 {
            drop((store, squares));
            store = open(path);
            squares = store.get("squares").unwrap();
        }
    }
}

#[test]
fn wrappers_see_a_stored_array_and_reopening_writes_nothing() {
    let directory = directory();
    let path = &directory.path().join("store");
    drop(create(path));
    let (before, counting) = (fs::read(path).unwrap(), Counting::new(Ram::default()));
    let store = Store::open(counting.clone(), path).unwrap();
    let squares = store.get::<Array<u64, _>>("squares").unwrap();
    assert_eq!((squares[9], counting.counts().reads, counting.counts().writes), (81, 1, 0));
    drop((store, squares));
    assert!(before == fs::read(path).unwrap());
    aram::testing::assert_wrapper_conforms(|probe| {
        let _ = fs::remove_file(path);
        Store::create(probe, path).unwrap()
    });
}

#[test]
fn each_limit_has_its_error() {
    let directory = directory();
    let path = &directory.path().join("store");
    let (store, mut squares) = create(path);
    assert!(reason(Store::open(Ram::default(), path)).contains("a writer must have it alone"));
    assert!(reason(Store::create(Ram::default(), path)).contains("exists"));
    assert!(reason(store.get::<Words>("squares")).contains("is open"));
    assert!(reason(store.add("squares", store.zeroed::<u8>(1).unwrap())).contains("already"));
    assert!(reason(store.get::<Words>("cubes")).contains("nothing called \"cubes\""));

    squares.fill(1);
    assert!(reason(store.commit(&[])).contains("must be part of the commit"));
    store.limit_uncommitted(8192);
    assert!(
        reason(store.commit(&[&squares]))
            .contains("16384 bytes of pages have changed, but the limit is 8192")
    );
    drop(squares);
    assert!(reason(store.commit(&[])).contains("changed and dropped"));
    assert!(reason(store.get::<Array<f64, _>>("squares")).contains("is \"array<u64>\", not \"array<f64>\""));
    assert_eq!(store.get::<Words>("squares").unwrap()[5], 25);

    let (other, foreign) = create(&directory.path().join("other"));
    assert!(reason(store.commit(&[&foreign])).contains("another store"));
    let stray = store.add("stray", other.zeroed::<u8>(1).unwrap()).unwrap();
    assert!(reason(store.commit(&[&stray])).contains("not made in this store"));
}

#[test]
fn every_flipped_bit_is_found_or_harmless() {
    let directory = directory();
    let path = &directory.path().join("store");
    drop(create(path));
    let (whole, expected, mut places) = (fs::read(path).unwrap(), load(path, "squares").unwrap(), Vec::new());
    for at in (0..whole.len()).step_by(61) {
        let mut bytes = whole.clone();
        bytes[at] ^= 1 << (at % 8);
        fs::write(path, bytes).unwrap();
        match Snapshot::open(path).and_then(|snapshot| snapshot.verify()) {
            Ok(()) => assert!(load(path, "squares").unwrap() == expected, "byte {at}"),
            Err(error) => places.push(error.to_string()),
        }
    }
    assert!(places.iter().any(|place| place.contains("\"squares\" is damaged among elements 512 to 1023")));
    fs::write(path, &whole[..4 * 4096]).unwrap();
    assert!(reason(Snapshot::open(path)).contains("damaged"));
}

#[test]
fn a_store_of_each_version_opens_and_takes_a_commit() {
    let directory = directory();
    for version in [1, 2] {
        let path = &directory.path().join(version.to_string());
        fs::copy(format!("tests/fixtures/store-v{version}.bin"), path).unwrap();
        let check = |path: &Path| {
            let snapshot = Snapshot::open(path).unwrap();
            snapshot.verify().unwrap();
            crate::fixture::check(&snapshot);
        };
        check(path);
        let (store, killed) = (open(path), &path.with_extension("killed"));
        store.commit(&[&store.add("new", store.array_from(&[7u64]).unwrap()).unwrap()]).unwrap();
        fs::copy(path, killed).unwrap();
        drop(store);
        for path in [path, killed] {
            check(path);
            assert_eq!((load(path, "new").unwrap(), fs::read(path).unwrap()[8]), (vec![7], 2));
        }
    }
}

#[test]
fn a_full_disk_fails_the_commit_and_leaves_the_last() {
    let Some(directory) = path_from_parent() else {
        return passes_in_child("store::a_full_disk_fails_the_commit_and_leaves_the_last", "ulimit -f 400");
    };
    let path = &directory.join("store");
    let (store, mut squares) = create(path);
    squares.set(0, 7);
    let large = store.add("large", store.array_from_fn(1 << 20, |i| i as u64).unwrap()).unwrap();
    assert!(reason(store.commit(&[&squares, &large])).contains("file-size limit"));
    drop(large);
    store.remove("large").unwrap();
    fs::copy(path, directory.join("copy")).unwrap();
    assert_eq!(load(&directory.join("copy"), "squares").unwrap()[0], 0);
    store.commit(&[&squares]).unwrap();
    drop((store, squares));
    assert_eq!(load(path, "squares").unwrap()[0], 7);
}

/// The updates of one commit. They follow from its number, so any state can be checked.
fn updates(commit: u64) -> impl Iterator<Item = (u64, Option<u64>)> {
    let mut rng = rng(commit);
    (0..1 << (commit % 8)).map(move |_| (rng.random_range(0..3000), rng.random_ratio(3, 4).then_some(commit)))
}

/// Commits until it is killed, and closes the store now and then.
fn keep_committing(path: &Path) {
    println!("\nstarted");
    loop {
        let store = open(path);
        let (mut balances, mut history) =
            (store.get::<Balances>("balances").unwrap(), store.get::<History>("history").unwrap());
        for _ in 0..5 {
            let commit = history.len() as u64;
            for (key, value) in updates(commit) {
                match value {
                    Some(value) => drop(balances.insert(key, value).unwrap()),
                    None => drop(balances.remove(&key)),
                }
            }
            history.push(commit).unwrap();
            store.commit(&[&balances, &history]).unwrap();
            println!("committed {}", commit + 1);
        }
    }
}

/// `ARAM_KILLS` sets their number.
#[test]
fn a_kill_leaves_a_committed_state() {
    if let Some(path) = path_from_parent() {
        return keep_committing(&path);
    }
    let (directory, mut rng) = (directory(), rng(16));
    let path = &directory.path().join("store");
    let store = Store::create(Ram::default(), path).unwrap();
    store
        .commit(&[
            &store.add("balances", Balances::new(&store).unwrap()).unwrap(),
            &store.add("history", History::new(&store).unwrap()).unwrap(),
        ])
        .unwrap();
    drop(store);

    let (mut expected, mut commits) = (BTreeMap::new(), 0);
    for _ in 0..std::env::var("ARAM_KILLS").map_or(100, |kills| kills.parse().unwrap()) {
        let mut child = child("store::a_kill_leaves_a_committed_state", ":", path).spawn().unwrap();
        let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
        assert!(lines.any(|line| line == "started"));
        let mut returned = lines.filter_map(|line| line.strip_prefix("committed ")?.parse::<u64>().ok());
        // Half of the kills come during recovery or the first commit, however slow the machine.
        let seen = returned.by_ref().take(rng.random_range(0..12usize).saturating_sub(5)).last();
        std::thread::sleep(Duration::from_micros(rng.random_range(0..3000)));
        child.kill().unwrap();
        assert_eq!(child.wait().unwrap().code(), None, "the child failed by itself");
        let returned = returned.last().or(seen).unwrap_or(commits);

        let store = open(path);
        store.verify().unwrap();
        let found = store.get::<History>("history").unwrap().len() as u64;
        assert!(
            found == returned || found == returned + 1,
            "{returned} commits returned, but {found} are there"
        );
        for (key, value) in (commits..found).flat_map(updates) {
            match value {
                Some(value) => expected.insert(key, value),
                None => expected.remove(&key),
            };
        }
        assert!(store.get::<Balances>("balances").unwrap().iter().eq(expected.clone()));
        commits = found;
    }
    assert!(commits > 50);
}

#[test]
fn arrays_may_move_between_names() {
    let directory = directory();
    let path = &directory.path().join("store");
    let (store, mut squares) = create(path);
    let mut ones = store.add("ones", store.array_from(&[1u64; 9]).unwrap()).unwrap();
    store.commit(&[&ones]).unwrap();
    std::mem::swap(&mut *squares, &mut *ones);
    drop(squares);
    let squares = store.get::<Words>("squares").unwrap();
    ones.set(2, 0);
    store.commit(&[&squares, &ones]).unwrap();

    drop(squares);
    store.remove("squares").unwrap();
    drop(store.add("squares", store.zeroed::<u8>(1).unwrap()).unwrap());
    store.remove("squares").unwrap();
    store.commit(&[]).unwrap();
    drop((store, ones));
    assert!(load(path, "ones").unwrap()[2..4] == [0, 9] && load(path, "squares").is_err());
}
