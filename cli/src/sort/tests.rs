//! Any `-k`, in any lines or CSV rows.

use proptest::{prelude::*, sample::select, test_runner::RngSeed};

use super::{
    csv,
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
