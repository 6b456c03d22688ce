//! Any `-k` in any lines or CSV rows, and a file that changes while it is sorted.

use std::{fs, io, path::Path};

use proptest::{prelude::*, sample::select, test_runner::RngSeed};

use super::{
    Files, Keys, Scratch, Sink, csv,
    framing::Framing,
    key::{KeySpec, Place, locate},
    number::Number,
};

/// Mostly the bytes that mean something in a number or a row.
fn line() -> impl Strategy<Value = Vec<u8>> {
    let pieces: &[&[u8]] =
        &[b"0", b"1", b"79", b"-", b".", b",", b" ", b"\t", b"\"", b"\r", b"\n", b"\x80", b"\xef\xbb\xbf"];
    let piece = prop_oneof![9 => select(pieces).prop_map(<[u8]>::to_vec), 1 => any::<u8>().prop_map(|byte| vec![byte])];
    prop::collection::vec(piece, 0..24).prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::with_cases(4000) })]

    #[test]
    fn numeric_keys_compare_alike_from_both_sides(
        spec in "[1-3](\\.[1-4])?[bfnr]{0,2}(,[1-3](\\.[0-4])?b?)?",
        first in line(),
        second in line(),
    ) {
        let Ok(KeySpec { place: Place::Fields { start, end }, letters }) = KeySpec::parse(&spec) else {
            panic!("{spec} names fields");
        };
        for separator in [None, Some(b',')] {
            let key = |line| Number::at_start_of(locate(line, (start, end), letters, separator));
            prop_assert_eq!(key(&first).compare(key(&second)), key(&second).compare(key(&first)).reverse());
        }
    }

    #[test]
    fn a_cell_is_no_longer_than_its_row(line in line()) {
        let bytes = [&line[..], b"\n"].concat();
        if let Ok(len) = csv::row_len(&bytes, b',') {
            for column in 0..4 {
                prop_assert!(csv::cell(&bytes[..len], b',', column).len() <= len);
            }
        }
    }
}

/// An output that replaces the first byte of an input whenever it is written to.
struct ChangesInput<'a>(&'a Path);

impl io::Write for ChangesInput<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        fs::File::options().write(true).open(self.0)?.write_all(b"9").map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_change_between_passes_is_named() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let text: String =
        (0..20_000).map(|line| format!("{:09} and some text\n", line * 7919 % 20_000)).collect();
    fs::write(&file, text).unwrap();
    let mut files = Files::open(&[file.path().into()], Framing::Lines { end: b'\n' }).unwrap().unwrap();
    let (memory, mut output) = (Scratch::new(12_800, 100, &[]).unwrap(), ChangesInput(file.path()));
    let keys = Keys {
        keys: Vec::new(),
        separator: None,
        compares_whole: true,
        reverses_whole: false,
        is_distinct: false,
    };
    let error = files.sort(&memory, &keys, &mut Sink::new(&mut output, b'\n', false, &memory)).unwrap_err();
    assert_eq!(error.to_string(), "an input changed while it was being sorted");
}
