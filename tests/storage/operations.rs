//! Stores among damage, other processes and limits, and what an operator does about those.

use std::{
    alloc::Layout,
    cell::{Cell, RefCell},
    fs,
    path::Path,
    rc::Rc,
};

use aram::{
    Block, Context, Error, Event, Parts, Persistent, SavedParts,
    collections::Vector,
    prelude::*,
    store::{Snapshot, Store},
};

use crate::{
    directory, passes_in_child, path_from_parent,
    store::{Words, create, load, open, reason},
};

const MARKER: u64 = 0x1122_3344_5566_7788;

fn flip_marker(from: &Path, to: &Path) {
    let mut bytes = fs::read(from).unwrap();
    let at = bytes.windows(8).position(|window| window == MARKER.to_le_bytes()).unwrap();
    bytes[at] ^= 1;
    fs::write(to, bytes).unwrap();
}

fn size(path: &Path) -> u64 {
    path.metadata().unwrap().len()
}

#[test]
fn damage_before_a_later_commit_is_an_error_and_the_rest_is_salvaged() {
    let directory = directory();
    let [live, killed, saved] = ["live", "killed", "saved"].map(|name| directory.path().join(name));
    let (store, mut squares) = create(&live);
    let mut other = store.add("other", store.array_from(&[1u64]).unwrap()).unwrap();
    store.commit(&[&other]).unwrap();
    squares.set(0, MARKER);
    store.commit(&[&squares]).unwrap();
    other.set(0, 2);
    store.commit(&[&other]).unwrap();
    flip_marker(&live, &killed);
    assert!(reason(Store::open(Ram::default(), &killed)).contains("later ones follow"));
    assert!(Store::salvage(&killed, &saved).unwrap().is_empty());
    assert_eq!((load(&saved, "squares").unwrap()[0], load(&saved, "other").unwrap()[0]), (0, 2));

    drop((store, squares, other));
    fs::remove_file(&saved).unwrap();
    fs::write(
        &killed,
        fs::read(&live)
            .unwrap()
            .chunks(4096)
            .flat_map(|page| if page.starts_with(&MARKER.to_le_bytes()) { &[0; 4096] } else { page })
            .copied()
            .collect::<Vec<_>>(),
    )
    .unwrap();
    assert_eq!(Store::salvage(&killed, &saved).unwrap(), ["squares"]);
    assert_eq!(load(&saved, "other").unwrap(), [2]);
}

#[test]
fn damage_gets_no_fresh_checksum_and_can_be_removed() {
    let directory = directory();
    let path = &directory.path().join("store");
    let store = Store::create(Ram::default(), path).unwrap();
    store
        .commit(&[&store.add("v", Vector::from(store.array_from(&[MARKER; 600]).unwrap())).unwrap()])
        .unwrap();
    drop(store);
    flip_marker(path, path);
    let store = open(path);
    let mut vector = store.get::<Vector<u64, _>>("v").unwrap();
    vector.push(1).unwrap();
    assert!(reason(store.commit(&[&vector])).contains("\"v\" is damaged among elements 0 to 511"));
    drop(vector);
    assert!(reason(store.backup(directory.path().join("copy"))).contains("is damaged"));
    assert!(reason(store.compact()).contains("is damaged"));
    assert_eq!(fs::read_dir(directory.path()).unwrap().count(), 1);
    store.remove("v").unwrap();
    store.commit(&[]).unwrap();
    store.verify().unwrap();
}

#[test]
fn a_backup_is_the_last_commit_and_compaction_frees_the_rest() {
    let directory = directory();
    let [path, copy] = &["store", "copy"].map(|name| directory.path().join(name));
    let store = Store::create(Ram::default(), path).unwrap();
    store.commit(&[&store.add("large", store.array_from(&vec![1u64; 1 << 17]).unwrap()).unwrap()]).unwrap();
    let mut kept = store.add("kept", store.array_from(&[1u64; 9000]).unwrap()).unwrap();
    store.remove("large").unwrap();
    store.commit(&[&kept]).unwrap();
    kept.set(0, 2);
    store.commit(&[&kept]).unwrap();
    kept.set(1, 3);
    store.backup(copy).unwrap();
    assert!(reason(store.backup(copy)).contains("exists"));
    assert_eq!(load(copy, "kept").unwrap()[..2], [2, 1]);

    store.commit(&[&kept]).unwrap();
    assert!(reason(store.compact()).contains("\"kept\" is open"));
    drop(kept);
    assert!(size(path) > 1 << 20);
    store.compact().unwrap();
    assert!(size(path) < 72_000 + 50_000, "{}", size(path));
    assert!(reason(Snapshot::open(path)).contains("in use"));
    let mut kept = store.get::<Words>("kept").unwrap();
    kept.set(2, 4);
    store.commit(&[&kept]).unwrap();
    drop((kept, store));
    assert_eq!(load(path, "kept").unwrap()[..4], [2, 3, 4, 1]);

    let store = open(path);
    store.remove("kept").unwrap();
    store.commit(&[]).unwrap();
    drop(store);
    assert!(size(path) < 50_000, "closing frees the end of the file: {}", size(path));
}

#[test]
fn a_mapped_array_moves_to_another_name() {
    let directory = directory();
    let path = &directory.path().join("store");
    drop(create(path));
    let store = open(path);
    let array = std::mem::replace(&mut *store.get::<Words>("squares").unwrap(), store.zeroed(0).unwrap());
    let mut moved = store.add("moved", array).unwrap();
    store.remove("squares").unwrap();
    moved.set(0, 5);
    store.commit(&[&moved]).unwrap();
    drop((moved, store));
    assert!(load(path, "moved").unwrap()[..3] == [5, 1, 4] && load(path, "squares").is_err());
}

#[test]
fn a_write_through_the_share_of_another_store_is_committed() {
    let (directory, ram) = (directory(), Ram::default());
    let [one, two] =
        ["one", "two"].map(|name| Store::create(ram.clone(), directory.path().join(name)).unwrap());
    let mut array = one.add("a", one.array_from(&[1u64]).unwrap()).unwrap();
    one.commit(&[&array]).unwrap();
    two.share(10).unwrap().view_mut(&mut array).set(0, 2);
    one.commit(&[&array]).unwrap();
    drop((array, one));
    assert_eq!(load(&directory.path().join("one"), "a").unwrap(), [2]);
}

/// Allocates at addresses of its own, and later claims the store's context.
#[derive(Clone)]
struct Twin(Store<Ram>, Context, Rc<Cell<bool>>);

impl Memory for Twin {
    fn context(&self) -> &Context {
        if self.2.get() { self.0.context() } else { &self.1 }
    }

    fn allocate(&self, layout: Layout) -> Result<Block, Error> {
        Block::heap(layout)
    }

    fn observe(&self, event: Event<'_>) {
        if let Event::Write(_) = event {
            self.0.observe(event);
        }
    }
}

/// Saves its twin, once it has one.
struct Swapped(Words, RefCell<Option<Array<u64, Twin>>>);

impl Persistent<Store<Ram>> for Swapped {
    fn describe(layout: &mut String) {
        Words::describe(layout);
    }

    fn save(&self, parts: &mut Parts) {
        match &*self.1.borrow() {
            Some(twin) => parts.array(twin),
            None => parts.array(&self.0),
        }
    }

    fn restore(parts: &mut impl SavedParts<Store<Ram>>) -> Result<Self, Error> {
        Ok(Self(parts.array()?, RefCell::default()))
    }
}

#[test]
fn a_forged_context_cannot_change_a_mapped_array() {
    let directory = directory();
    let path = &directory.path().join("store");
    drop(create(path));
    let store = open(path);
    let (swapped, memory) =
        (store.get::<Swapped>("squares").unwrap(), Twin(store.clone(), Context::default(), Rc::default()));
    let mut twin = memory.zeroed(2000).unwrap();
    memory.2.set(true);
    twin.fill(9);
    swapped.1.replace(Some(twin));
    assert!(reason(store.commit(&[&swapped])).contains("not made in this store"));
}

#[test]
#[allow(unsafe_code)]
fn a_forked_child_leaves_stores_and_temporary_arrays_alone() {
    unsafe extern "C" {
        fn fork() -> i32;
        fn waitpid(child: i32, status: &mut i32, options: i32) -> i32;
        safe fn _exit(status: i32) -> !;
    }
    let Some(directory) = path_from_parent() else {
        return passes_in_child("operations::a_forked_child_leaves_stores_and_temporary_arrays_alone", ":");
    };
    let (path, killed) = (&directory.join("store"), &directory.join("killed"));
    let ((store, mut squares), memory) = (create(path), crate::memory());
    let temporary = memory.array_from(&[7u8; 5000]).unwrap();
    // SAFETY: the only other thread of this process is waiting for the test.
    let child = unsafe { fork() };
    if child == 0 {
        let is_refused = reason(store.commit(&[&squares])).contains("forked");
        drop((store, squares, temporary));
        let _own = memory.array_from(&[9u8; 4]);
        _exit(i32::from(!is_refused));
    }
    let mut status = -1;
    // SAFETY: it writes only the status.
    unsafe { waitpid(child, &mut status, 0) };
    assert!(status == 0 && temporary[0] == 7 && reason(Snapshot::open(path)).contains("in use"));
    assert_eq!(memory.zeroed::<u8>(4).unwrap(), [0; 4]);
    squares.set(0, 8);
    store.commit(&[&squares]).unwrap();
    fs::copy(path, killed).unwrap();
    assert_eq!(load(killed, "squares").unwrap()[0], 8);
}

#[test]
fn a_file_that_cannot_grow_takes_commits_without_end() {
    let Some(directory) = path_from_parent() else {
        return passes_in_child(
            "operations::a_file_that_cannot_grow_takes_commits_without_end",
            "ulimit -f 200",
        );
    };
    let path = &directory.join("store");
    let (store, mut squares) = create(path);
    for value in 1..=100 {
        squares.view_mut(..500).fill(u64::MAX / value);
        store.commit(&[&squares]).unwrap();
    }
    drop((store, squares));
    assert_eq!(load(path, "squares").unwrap()[499], u64::MAX / 100);
}

#[test]
fn a_size_limit_within_the_file_raises_no_signal() {
    let Some(path) = path_from_parent() else {
        let directory = directory();
        let (store, mut squares) = create(&directory.path().join("store"));
        squares.grow(300_000).unwrap();
        store.commit(&[&squares]).unwrap();
        drop((store, squares));
        let name = "operations::a_size_limit_within_the_file_raises_no_signal";
        assert!(
            crate::child(name, "ulimit -f 200", &directory.path().join("store"))
                .output()
                .unwrap()
                .status
                .success()
        );
        return assert_eq!(load(&directory.path().join("store"), "squares").unwrap()[299_999], 1);
    };
    let store = open(&path);
    let mut squares = store.get::<Words>("squares").unwrap();
    squares.set(299_999, 1);
    store.commit(&[&squares]).unwrap();
}

#[test]
#[cfg(target_os = "linux")]
fn a_snapshot_opens_under_a_data_limit() {
    let Some(path) = path_from_parent() else {
        return passes_in_child("operations::a_snapshot_opens_under_a_data_limit", "ulimit -d 50000");
    };
    let (memory, path) = (Mmap::temporary_in(Model::default(), &path).unwrap(), &path.join("store"));
    let store = Store::create(memory, path).unwrap();
    let mut large = store.add("large", store.zeroed::<u8>(100 << 20).unwrap()).unwrap();
    large.set(5000, 1);
    store.commit(&[&large]).unwrap();
    drop((large, store));
    let large: Array<u8, _> = Snapshot::open(path).unwrap().load(&Ram::default(), "large").unwrap();
    assert_eq!((large[5000], large.last()), (1, Some(0)));
}

#[test]
#[cfg(target_os = "linux")]
fn a_writer_keeps_to_its_ram_and_its_log() {
    let Some(path) = path_from_parent() else {
        return passes_in_child("operations::a_writer_keeps_to_its_ram_and_its_log", ":");
    };
    const LEN: usize = 3 << 20;
    let own_bytes = || {
        let status = fs::read_to_string("/proc/self/status").unwrap();
        let line = status.lines().find_map(|line| line.strip_prefix("RssAnon:")).unwrap();
        line.trim().trim_end_matches(" kB").parse::<usize>().unwrap() << 10
    };
    let path = &path.join("store");
    let store = Store::create(Ram::default(), path).unwrap();
    store.commit(&[&store.add("a", store.zeroed::<u64>(LEN).unwrap()).unwrap()]).unwrap();
    store.limit_resident(1 << 20);
    let (mut array, before) = (store.get::<Words>("a").unwrap(), own_bytes());
    for start in (0..LEN).step_by(1 << 16) {
        (start..start + (1 << 16)).for_each(|i| array.set(i, !(i as u64)));
        store.commit(&[&array]).unwrap();
        assert!(own_bytes() < before + (8 << 20) && size(path) < (8 * LEN + (10 << 20)) as u64);
    }
    assert!(array.iter().zip(0..).all(|(value, i)| value == !i));
    store.verify().unwrap();
}
