//! Limits of the disk, the process and the dirty pages.

use aram::{Resident, Stored, prelude::*};

use crate::{child, directory, memory, path_from_parent};

/// Runs `test` again in a child, and asserts that it ran and passed.
fn passes_in_child(test: &str, set_up: &str) {
    let output = child(test, set_up, directory().path()).output().unwrap();
    assert!(
        output.status.success() && String::from_utf8_lossy(&output.stdout).contains("1 passed"),
        "{output:?}"
    );
}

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
