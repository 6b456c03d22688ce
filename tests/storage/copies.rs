//! The files that `backup`, `salvage` and `compact` make: whose they are, and what a kill leaves of them.

use std::{
    fs::{self, Permissions},
    io::{BufRead, BufReader},
    os::unix::fs::{MetadataExt, PermissionsExt, chown},
    path::Path,
    time::Duration,
};

use aram::store::Store;

use crate::{
    child, directory, path_from_parent,
    store::{create, load, open},
};

#[test]
fn a_copy_has_the_owner_and_the_mode_of_its_store() {
    let access = |path: &Path| path.metadata().map(|it| (it.uid(), it.gid(), it.mode())).unwrap();
    for mode in [0o600, 0o640, 0o666, 0o6750] {
        let directory = directory();
        let [path, backup, saved] = &["store", "backup", "saved"].map(|name| directory.path().join(name));
        let store = create(path).0;
        // Only root can.
        let _ = chown(path, Some(1234), Some(1235));
        fs::set_permissions(path, Permissions::from_mode(mode)).unwrap();
        let expected = access(path);
        store.backup(backup).and_then(|()| store.compact()).unwrap();
        drop(store);
        Store::salvage(path, saved).unwrap();
        assert_eq!([path, backup, saved].map(|it| access(it)), [expected; 3]);
    }
}

#[test]
fn what_a_kill_leaves_of_a_copy_is_gone_after_the_next() {
    let copy_twice = |store: &Store<aram::Ram>, path: &Path| {
        let _ = fs::remove_file(path.with_extension("backup"));
        store.backup(path.with_extension("backup")).and_then(|()| store.compact()).unwrap();
    };
    if let Some(path) = path_from_parent() {
        let store = open(&path);
        println!("\nstarted");
        loop {
            copy_twice(&store, &path);
        }
    }
    let directory = directory();
    let path = &directory.path().join("store");
    drop(create(path));
    for round in 0..30 {
        let mut child =
            child("copies::what_a_kill_leaves_of_a_copy_is_gone_after_the_next", ":", path).spawn().unwrap();
        assert!(BufReader::new(child.stdout.take().unwrap()).lines().any(|line| line.unwrap() == "started"));
        std::thread::sleep(Duration::from_micros(300 * round));
        child.kill().and_then(|()| child.wait()).unwrap();
        copy_twice(&open(path), path);
        assert_eq!(
            (fs::read_dir(directory.path()).unwrap().count(), load(path, "squares").unwrap()[3]),
            (2, 9)
        );
    }
}
