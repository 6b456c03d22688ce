//! Limits of the disk, the process and the dirty pages.

use aram::{Resident, Stored, prelude::*};

use crate::{directory, memory, passes_in_child, path_from_parent};

#[test]
fn a_file_size_limit_is_an_error_at_allocation() {
    let Some(path) = path_from_parent() else {
        return passes_in_child("limits::a_file_size_limit_is_an_error_at_allocation", "ulimit -f 200");
    };
    let memory = Mmap::temporary_in(Model::default(), &path).unwrap();
    assert!(memory.zeroed::<u8>(1 << 20).unwrap_err().to_string().contains("file-size limit"));
    assert!(Stored::<u8, _>::create(&memory, path.join("large"), 1 << 20).is_err());
    assert!(!path.join("large").exists());
    assert_eq!(memory.array_from(&[7u8; 1000]).unwrap()[999], 7);
}

#[test]
fn more_than_the_disk_holds_is_an_error() {
    let error = memory().zeroed::<u8>(1 << 60).err().unwrap();
    assert!(error.to_string().contains("cannot map"), "{error}");
}

#[test]
fn a_hundred_thousand_small_arrays() {
    let memory = memory();
    let arrays: Vec<_> = (0..100_000).map(|i| memory.array_from(&[i; 3]).unwrap()).collect();
    assert!(arrays.iter().zip(0..).all(|(array, i)| array.to_vec() == [i; 3]));
}

#[test]
fn a_resident_limit_makes_repeated_passes_reach_the_device() {
    // The system counts for the whole process, so this test needs one of its own.
    let Some(path) = path_from_parent() else {
        return passes_in_child("limits::a_resident_limit_makes_repeated_passes_reach_the_device", ":");
    };
    const BYTES: u64 = 2 << 20;
    let three_passes = |resident_bytes| {
        let memory =
            Resident::new(Mmap::temporary_in(Model::default(), &path).unwrap(), resident_bytes).unwrap();
        let mut values = memory.zeroed::<u64>(BYTES as usize / 8).unwrap();
        let before = Mmap::device_write_bytes()?;
        (1..=3).for_each(|pass| values.fill(pass));
        memory.flush().unwrap();
        assert!(values.iter().all(|value| value == 3));
        Some(Mmap::device_write_bytes()? - before)
    };
    assert!(Resident::new(memory(), 4096).is_err());
    // A file system in RAM has no device to count.
    if let (Some(roomy @ 1..), Some(tight)) = (three_passes(4 << 20), three_passes(1 << 20)) {
        assert!(roomy >= BYTES && tight >= 3 * BYTES && tight > 2 * roomy, "{roomy} and {tight}");
    }
}

#[test]
fn one_changed_word_dirties_one_page_whoever_read_the_file() {
    let Some(path) = path_from_parent() else {
        return passes_in_child("limits::one_changed_word_dirties_one_page_whoever_read_the_file", ":");
    };
    let (original, copy) = (path.join("original"), path.join("copy"));
    Stored::<u64, _>::create(&memory(), &original, 1 << 20).unwrap().flush().unwrap();
    std::fs::write(&copy, std::fs::read(&original).unwrap()).unwrap();
    for file in [original, copy] {
        let mut stored = Stored::<u64, _>::open(&memory(), file).unwrap();
        assert!(stored.iter().all(|word| word == 0));
        let before = Mmap::device_write_bytes();
        stored.set(700_000, 1);
        stored.flush().unwrap();
        let written = Mmap::device_write_bytes().zip(before).map_or(0, |(after, before)| after - before);
        // The file system may add a page or two of its own.
        assert!(written <= 3 * Mmap::page_bytes() as u64, "{written} bytes");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn reading_needs_no_room_for_data() {
    let Some(path) = path_from_parent() else {
        return passes_in_child("limits::reading_needs_no_room_for_data", "ulimit -d 50000");
    };
    Stored::<u8, _>::create(&memory(), path.join("large"), 100 << 20).unwrap().flush().unwrap();
    assert_eq!(Stored::<u8, _>::open_read_only(&memory(), path.join("large")).unwrap().last(), Some(0));
}

#[test]
#[cfg(target_os = "linux")]
fn a_small_array_keeps_little_of_its_file() {
    use std::os::unix::fs::MetadataExt;
    let directory = directory();
    let memory = Mmap::temporary_in(Model::default(), directory.path()).unwrap();
    let kept = memory.array_from(&[7u8]).unwrap();
    (0..30).for_each(|_| memory.zeroed::<u8>(100_000).unwrap().fill(1));
    let mut descriptors = std::fs::read_dir("/proc/self/fd").unwrap().map(|entry| entry.unwrap().path());
    let file = descriptors.find(|link| link.read_link().is_ok_and(|file| file.starts_with(directory.path())));
    let bytes = file.unwrap().metadata().unwrap().blocks() * 512;
    assert!(bytes < 300_000 && kept[0] == 7, "{bytes} bytes are held");
}

/// What this process has passed to `read` or to `write`, by the name in `/proc/self/io`.
#[cfg(target_os = "linux")]
fn bytes_moved(name: &str) -> usize {
    let text = std::fs::read_to_string("/proc/self/io").unwrap();
    text.lines().find_map(|line| line.strip_prefix(name)).unwrap().parse().unwrap()
}

#[test]
#[cfg(target_os = "linux")]
fn commits_cost_what_changed_while_the_array_fits_in_ram() {
    let Some(path) = path_from_parent() else {
        return passes_in_child("limits::commits_cost_what_changed_while_the_array_fits_in_ram", ":");
    };
    const PAGES: usize = 4000;
    let store = aram::store::Store::create(Ram::default(), path.join("store")).unwrap();
    let mut rows = store.add("rows", store.array_from_fn(8 * PAGES, |_| [1u8; 512]).unwrap()).unwrap();
    store.commit(&[&rows]).unwrap();
    let before = ["rchar: ", "wchar: "].map(bytes_moved);
    rows.set(5, [2; 512]);
    store.commit(&[&rows]).unwrap();
    assert!(bytes_moved("rchar: ") - before[0] < 4 * 4096);
    for round in 0..8 {
        (0..PAGES).for_each(|page| rows.set(8 * page + round, [7; 512]));
        store.commit(&[&rows]).unwrap();
    }
    drop((rows, store));
    // All of it goes once to the log, and once to its place.
    let passes = (bytes_moved("wchar: ") - before[1]) as f64 / (4096 * PAGES) as f64;
    assert!(passes < 2.1, "{passes}");
}
