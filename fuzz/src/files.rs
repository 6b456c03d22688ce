//! The library's files. A random change never gets past a checksum, so each target mends those first.

use std::{fs, io::Cursor};

use aram::{
    Stored,
    prelude::*,
    profile::Profile,
    store::{Snapshot, Store},
    trace::{self, Reader},
};

const PAGE_BYTES: usize = 4096;
const STORES: [&[u8]; 2] = [
    include_bytes!("../../tests/fixtures/store-v1.bin"),
    include_bytes!("../../tests/fixtures/store-v2.bin"),
];

fn word(bytes: &[u8], at: usize) -> usize {
    u64::from_le_bytes(*bytes[at..].first_chunk().unwrap()) as usize
}

/// A header's checksum covers it with that field zero.
fn mend_header(header: &mut [u8]) {
    header[12..16].fill(0);
    let checksum = crc32fast::hash(header);
    header[12..16].copy_from_slice(&checksum.to_le_bytes());
}

/// The first byte picks a fixture. Each three after it change a byte, in a word that is not zero.
pub fn store(bytes: &[u8]) {
    let Some((&choice, edits)) = bytes.split_first() else { return };
    let version = usize::from(choice & 1);
    let (whole, mut file) = (STORES[version], STORES[version].to_vec());
    let words: Vec<usize> = (0..file.len()).step_by(8).filter(|&at| word(whole, at) != 0).collect();
    for &[low, high, value] in edits.as_chunks().0 {
        let place = usize::from(u16::from_le_bytes([low, high]));
        file[words[place / 8 % words.len()] + place % 8] = value;
    }
    file.chunks_mut(PAGE_BYTES).take(2).for_each(mend_header);
    // A record starts with the salt. Its length and its checksum follow, at places that depend on the version.
    let (len_at, checksum_at) = [(24, 40), (16, 24)][version];
    for &at in words.iter().filter(|&&at| at >= 2 * PAGE_BYTES && word(whole, at) == word(whole, 24)) {
        let Some(body) = file[at + checksum_at + 8..].get(..word(&file, at + len_at)) else { continue };
        let checksum = u64::from(crc32fast::hash(&[&file[at..at + checksum_at], body].concat()));
        file[at + checksum_at..][..8].copy_from_slice(&checksum.to_le_bytes());
    }

    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("store");
    fs::write(&path, file).unwrap();
    if let Ok(snapshot) = Snapshot::open(&path) {
        _ = (snapshot.list(), snapshot.verify());
        _ = snapshot.load::<Array<u32, _>, _>(&Ram::default(), "array").map(|array| array.last());
    }
    _ = Store::salvage(&path, directory.path().join("salvaged"));
    _ = Store::open(Ram::default(), &path).and_then(|store| store.commit(&[]));
}

/// The bytes are the start of a header, and two words of data follow it.
pub fn array(bytes: &[u8]) {
    let mut file = [&bytes[..bytes.len().min(PAGE_BYTES)], &[0; 2 * PAGE_BYTES]].concat();
    file.truncate(PAGE_BYTES + 16);
    let layout_len = word(&file, 20) & 0xffff_ffff;
    if let Some(header) = file.get_mut(..layout_len.saturating_add(40)) {
        mend_header(header);
    }
    let path = tempfile::NamedTempFile::new().unwrap().into_temp_path();
    fs::write(&path, file).unwrap();
    if let Ok(array) = Stored::<u64, _>::open_read_only(&Mmap::temporary(Model::default()).unwrap(), &path) {
        assert!(array.to_vec().len() <= 2);
    }
}

/// The bytes are the records of one frame.
pub fn trace(bytes: &[u8]) {
    let numbers = [1, bytes.len() as u32, crc32fast::hash(bytes)].map(u32::to_le_bytes);
    let open = || Reader::new(Cursor::new([b"ARAMTRC\n", numbers.as_flattened(), bytes].concat()));
    _ = open().and_then(Profile::of_trace).map(|profile| profile.to_string());
    _ = open().and_then(|reader| trace::access_map(reader, ""));
}
