//! The keys of `aram sort`: any `-k`, in any lines or CSV rows.

use crate::command::sort::{
    csv,
    key::{KeySpec, Place, locate},
    number::Number,
};

/// The first line is a `-k`, and the next two are compared by it.
pub fn compare(bytes: &[u8]) {
    let lines: Vec<&[u8]> = bytes.splitn(3, |&byte| byte == b'\n').collect();
    let [spec, first, second] = lines[..] else { return };
    if let Ok(KeySpec { place: Place::Fields { start, end }, letters }) =
        KeySpec::parse(&String::from_utf8_lossy(spec))
    {
        for separator in [None, Some(b',')] {
            let key = |line| Number::at_start_of(locate(line, (start, end), letters, separator));
            assert_eq!(key(first).compare(key(second)), key(second).compare(key(first)).reverse());
        }
    }
    if let Ok(len) = csv::row_len(second, b',') {
        (0..4).for_each(|column| assert!(csv::cell(&second[..len], b',', column).len() <= len));
    }
}
