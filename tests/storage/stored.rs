//! Named arrays.

use std::{fs, path::Path};

use aram::{Stored, prelude::*};
use proptest::prelude::*;

use crate::{directory, memory, support::seeded};

#[derive(Clone, Copy, Debug, PartialEq, Element)]
#[repr(C)]
struct Account {
    id: u64,
    balance: f64,
}

const ACCOUNTS: [Account; 2] = [Account { id: 1, balance: 2.5 }, Account { id: u64::MAX, balance: -1.0 }];

fn save(path: &Path) -> Vec<u8> {
    let mut stored = Stored::create(&memory(), path, 2).unwrap();
    stored.copy_from_slice(&ACCOUNTS);
    stored.flush().unwrap();
    fs::read(path).unwrap()
}

fn refusal<T: Element>(path: &Path) -> String {
    let writer = Stored::<T, _>::open(&memory(), path).err().expect("it should not open").to_string();
    assert_eq!(writer, Stored::<T, _>::open_read_only(&memory(), path).err().unwrap().to_string());
    writer
}

#[test]
#[aram]
fn an_array_reopens_under_any_stack() {
    let directory = directory();
    let (path, counting) = (directory.path().join("accounts"), Counting::new(memory()));
    save(&path);
    let mut stored = Stored::<Account, _>::open(&counting, &path).unwrap();
    stored[0].balance *= 2.0;
    stored.flush().unwrap();
    drop(stored);
    assert_eq!(counting.counts().cost(10), 11);
    assert_eq!(Stored::<Account, _>::open_read_only(&memory(), &path).unwrap()[0].balance, 5.0);
}

#[test]
fn an_empty_array_persists() {
    let directory = directory();
    let path = directory.path().join("empty");
    Stored::<u128, _>::create(&memory(), &path, 0).unwrap().flush().unwrap();
    assert!(Stored::<u128, _>::open(&memory(), &path).unwrap().is_empty());
}

#[test]
fn each_refusal_names_its_cause_and_changes_nothing() {
    let directory = directory();
    let path = directory.path().join("accounts");
    let whole = save(&path);
    assert!(refusal::<[u64; 2]>(&path).contains("{id:u64,balance:f64}"));
    assert!(Stored::<u8, _>::create(&memory(), &path, 1).unwrap_err().to_string().contains("exists"));
    assert_eq!(fs::read(&path).unwrap(), whole);

    let newer = [&whole[..8], &[2], &whole[9..]].concat();
    let longer = [&whole[..], &[0]].concat();
    let cases: [(&[u8], &str); 6] = [
        (&newer, "version 2"),
        (&whole[..whole.len() - 1], "truncated"),
        (&whole[..20], "truncated"),
        (&longer, "more than"),
        (b"id,balance\n", "not a stored array"),
        (b"", "never flushed"),
    ];
    for (bytes, cause) in cases {
        fs::write(&path, bytes).unwrap();
        assert!(refusal::<Account>(&path).contains(cause), "{cause}");
        assert_eq!(fs::read(&path).unwrap(), bytes);
    }

    let unflushed = directory.path().join("unflushed");
    Stored::create(&memory(), &unflushed, 9).unwrap().fill(1u8);
    assert!(refusal::<u8>(&unflushed).contains("never flushed"));
}

#[test]
fn readers_share_a_file_but_a_writer_has_it_alone() {
    let directory = directory();
    let path = directory.path().join("accounts");
    save(&path);
    let writer = Stored::<Account, _>::open(&memory(), &path).unwrap();
    assert!(refusal::<Account>(&path).contains("in use"));
    drop(writer);
    let readers = [(); 2].map(|()| Stored::<Account, _>::open_read_only(&memory(), &path).unwrap());
    assert!(Stored::<Account, _>::open(&memory(), &path).is_err());
    assert_eq!(readers.map(|reader| reader.to_vec()), [ACCOUNTS; 2]);
}

#[test]
fn any_damage_to_the_header_is_an_error() {
    let directory = directory();
    let path = directory.path().join("accounts");
    let whole = save(&path);
    let header_bytes = 40 + "{id:u64,balance:f64}".len();
    proptest!(seeded(300), |(position in 0..header_bytes, change in 1..=255u8, cut in 0..whole.len())| {
        let mut damaged = whole.clone();
        damaged[position] ^= change;
        for bytes in [&damaged[..], &whole[..cut]] {
            fs::write(&path, bytes).unwrap();
            prop_assert!(Stored::<Account, _>::open(&memory(), &path).is_err());
        }
    });
}

#[test]
#[cfg(target_endian = "little")]
fn format_version_1_opens() {
    let fixture = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/array-v1.bin");
    assert_eq!(Stored::<Account, _>::open_read_only(&memory(), fixture).unwrap().to_vec(), ACCOUNTS);
}

#[test]
fn a_replacement_is_whole_and_keeps_the_lock() {
    let directory = directory();
    let (path, draft) = (directory.path().join("a.bin"), directory.path().join("a.bin.draft"));
    let mut stored = Stored::<u64, _>::create(&memory(), &path, 2).unwrap();
    stored.fill(5);
    stored.flush().unwrap();
    std::fs::write(&draft, "left by a kill").unwrap();
    assert!(stored.replace(9, |_, _| Err(aram::Error::invalid_input("no"))).is_err());
    let doubled = |old: &Slice<u64, _>, new: &mut Slice<u64, _>| {
        new.fill(2 * old[0]);
        Ok(())
    };
    stored.replace(3, doubled).unwrap();
    assert!(Stored::<u64, _>::open_read_only(&memory(), &path).is_err() && !draft.exists());
    drop(stored);
    assert_eq!(Stored::<u64, _>::open(&memory(), &path).unwrap().to_vec(), [10; 3]);
}
