//! Damage to what says which structures there are: the catalog, and the log of version 1.

use std::{fs, path::Path};

use aram::{
    prelude::*,
    store::{Snapshot, Store},
};

use crate::{
    directory,
    store::{create, load, open, reason},
};

const PAGE: usize = 4096;

fn names_in(path: &Path) -> usize {
    Snapshot::open(path).unwrap().list().len()
}

/// Where the catalog begins, by the header (`docs/formats.md`).
fn catalog_of(store: &[u8]) -> usize {
    PAGE * u64::from_le_bytes(store[48..56].try_into().unwrap()) as usize
}

#[test]
fn one_wrong_bit_anywhere_in_the_catalog_loses_nothing() {
    let directory = directory();
    let [path, saved] = &["store", "saved"].map(|name| directory.path().join(name));
    let (store, squares) = create(path);
    store.commit(&[&store.add("ones", store.array_from(&[1u64; 600]).unwrap()).unwrap()]).unwrap();
    let expected = squares.to_vec();
    drop((store, squares));
    let whole = fs::read(path).unwrap();
    for at in 0..200 {
        let mut bytes = whole.clone();
        bytes[catalog_of(&whole) + at] ^= 1 << (at % 8);
        fs::write(path, bytes).unwrap();
        assert!(Store::salvage(path, saved).unwrap().is_empty(), "byte {at}");
        assert!(load(saved, "squares").unwrap() == expected && load(saved, "ones").unwrap() == [1; 600]);
        fs::remove_file(saved).unwrap();
    }
}

#[test]
fn a_lost_catalog_is_an_error_but_what_the_log_names_is_rescued() {
    let directory = directory();
    let [path, killed, saved] = &["store", "killed", "saved"].map(|name| directory.path().join(name));
    drop(create(path));
    let store = open(path);
    store.commit(&[&store.add("ones", store.array_from(&[1u64; 600]).unwrap()).unwrap()]).unwrap();
    let mut bytes = fs::read(path).unwrap();
    let catalog = catalog_of(&bytes);
    bytes[catalog..catalog + PAGE].fill(0);
    fs::write(killed, bytes).unwrap();
    assert!(reason(Store::salvage(killed, saved)).contains("list of names is damaged"));
    assert_eq!(load(saved, "ones").unwrap(), [1; 600]);
}

fn crc(bytes: &[u8]) -> u32 {
    let step = |crc: u32, _| crc >> 1 ^ 0xedb8_8320 & (crc & 1).wrapping_neg();
    !bytes.iter().fold(!0, |crc, &byte| (0..8).fold(crc ^ u32::from(byte), step))
}

/// A store of version 1 as a kill leaves it: an empty catalog in page 2, and then a page for each commit of a name.
fn version_1(names: &[u8]) -> Vec<u8> {
    let words = |words: &[u64]| words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<u8>>();
    let mut root = [&b"ARAMSTO\n"[..], &words(&[1, 0, 77, 2, 0])].concat();
    root.resize(PAGE, 0);
    let checksum = crc(&root);
    root[12..16].copy_from_slice(&checksum.to_le_bytes());
    let mut file = root.repeat(2);
    let put = |&name: &u8| [&[0, 1, name, 10][..], b"array<u64>", &[0, 1, 0, 0, 0, 0, 0]].concat();
    for (sequence, body) in (0..).zip([Vec::new()].into_iter().chain(names.iter().map(put))) {
        let frame = words(&[77, sequence, sequence + 3, body.len() as u64, 0]);
        let checksum = words(&[crc(&[&frame[..], &body].concat()).into()]);
        file.extend([frame, checksum, body].concat());
        file.resize(file.len().next_multiple_of(PAGE), 0);
    }
    file.resize(file.len() + PAGE, 0);
    file
}

#[test]
fn damage_before_a_later_commit_is_an_error_in_version_1_too() {
    let directory = directory();
    let [path, saved] = &["store", "saved"].map(|name| directory.path().join(name));
    for (commit, at) in (0..5).flat_map(|commit| [0, 8, 16, 24, 40, 50].map(|at| (commit, at))) {
        let mut bytes = version_1(b"abcde");
        bytes[(3 + commit) * PAGE + at] ^= 4;
        fs::write(path, bytes).unwrap();
        // The last one looks like a commit that never finished.
        if commit == 4 {
            assert_eq!(names_in(path), 4);
            continue;
        }
        assert!(reason(Store::open(Ram::default(), path)).contains("later ones follow"));
        assert!(Store::salvage(path, saved).is_err() && names_in(saved) == 4);
        fs::remove_file(saved).unwrap();
    }
}
