//! How bytes are cut into records.

use aram::Error;
use fearless_simd::{Level, dispatch, prelude::*, u8x64};

use super::csv::Csv;

/// Ends are found so many at a time, and lines are searched so many bytes at a time.
const BATCH: usize = 256;
const CHUNK_BYTES: usize = 64;

type Ends = [usize; BATCH + CHUNK_BYTES];

#[derive(Clone, Copy)]
pub enum Framing {
    Lines {
        end: u8,
    },
    /// A carriage return before a row's line feed is part of the row.
    Rows(Csv),
}

impl Framing {
    /// The byte after each record.
    pub fn end(self) -> u8 {
        match self {
            Self::Lines { end } => end,
            Self::Rows(csv) => csv.end,
        }
    }

    /// The length of the first record, if it ends within `bytes`. `is_last` says that no bytes follow those.
    #[inline(always)]
    pub fn record_len(self, bytes: &[u8], is_last: bool) -> Option<usize> {
        match self {
            Self::Lines { end } => memchr::memchr(end, bytes),
            Self::Rows(csv) => csv.row_len(bytes, is_last),
        }
    }

    /// The same for these `bytes`, which start with a record: lines, if they are well-formed rows of one line each.
    pub fn simplified(self, bytes: &[u8], is_last: bool) -> Self {
        match self {
            Self::Rows(csv)
                if !is_last && dispatch!(Level::new(), simd => are_rows_lines(simd, bytes, csv)) =>
            {
                Self::Lines { end: csv.end }
            }
            _ => self,
        }
    }

    /// Shows `visit` each record that ends within `bytes`, and returns how many bytes those take.
    #[inline(always)]
    pub fn split(
        self,
        bytes: &[u8],
        is_last: bool,
        mut visit: impl FnMut(&[u8]) -> Result<(), Error>,
    ) -> Result<usize, Error> {
        let (mut start, mut searched, mut ends) = (0, 0, [0; BATCH + CHUNK_BYTES]);
        while searched < bytes.len() {
            let count;
            (count, searched) = match self {
                Self::Lines { end } => line_ends(bytes, searched, end, &mut ends),
                Self::Rows(csv) => row_ends(bytes, searched, (csv, is_last), &mut ends),
            };
            for &end in &ends[..count] {
                visit(&bytes[start..end])?;
                start = end + 1;
            }
        }
        Ok(start)
    }
}

/// Finds a batch of `ends` from `at` on. Returns their number, and how far it has searched.
///
/// Every pass does this for every line. A call of `memchr` for each takes three times as long, since it
/// cannot start until the last has ended.
fn line_ends(bytes: &[u8], at: usize, end: u8, ends: &mut Ends) -> (usize, usize) {
    dispatch!(Level::new(), simd => line_ends_with(simd, bytes, at, end, ends))
}

#[inline(always)]
fn line_ends_with(simd: impl Simd, bytes: &[u8], mut at: usize, end: u8, ends: &mut Ends) -> (usize, usize) {
    let mut count = 0;
    while count < BATCH && at < bytes.len() {
        let mut found = matches(simd, &bytes[at..], end);
        // Four are written whether or not there are so many, which spares a branch that cannot be predicted.
        let total = count + found.count_ones() as usize;
        loop {
            for end in &mut ends[count..count + 4] {
                (*end, found) = (at + found.trailing_zeros() as usize, found & found.wrapping_sub(1));
            }
            count += 4;
            if found == 0 {
                break;
            }
        }
        (count, at) = (total, at + CHUNK_BYTES);
    }
    (count, at)
}

/// A bit for each byte of the first chunk that is `sought`.
#[inline(always)]
fn matches(simd: impl Simd, bytes: &[u8], sought: u8) -> u64 {
    match bytes.first_chunk::<CHUNK_BYTES>() {
        Some(chunk) => u8x64::from_slice(simd, chunk).simd_eq(sought).to_bitmask(),
        None => bytes.iter().rfold(0, |found, &byte| found << 1 | u64::from(byte == sought)),
    }
}

/// Whether quotes open only at the start of a cell and close within their line, and no line has too many cells.
#[inline(always)]
fn are_rows_lines(simd: impl Simd, bytes: &[u8], csv: Csv) -> bool {
    // What a chunk hands to the next: the separators of its last line, and whether a quote is open or may open.
    let (mut count, mut is_open, mut may_open) = (0, 0, 1);
    for chunk in bytes.chunks(CHUNK_BYTES) {
        let (mut ends, separators, quotes) =
            (matches(simd, chunk, csv.end), matches(simd, chunk, csv.separator), matches(simd, chunk, b'"'));
        // The parity of the quotes up to each byte.
        let inside =
            [1, 2, 4, 8, 16, 32].into_iter().fold(quotes ^ is_open, |parity, shift| parity ^ parity << shift);
        let (before_quote, mut separators) = (ends | separators | quotes, separators & !inside);
        if ends & inside | quotes & inside & !(before_quote << 1 | may_open) != 0 {
            return false;
        }
        while ends != 0 {
            let line = ends ^ (ends - 1);
            if count + (separators & line).count_ones() as usize >= csv.width {
                return false;
            }
            (count, separators, ends) = (0, separators & !line, ends & !line);
        }
        (count, is_open, may_open) =
            (count + separators.count_ones() as usize, inside >> 63, before_quote >> 63);
    }
    true
}

/// Finds a batch of the ends of rows.
fn row_ends(bytes: &[u8], mut at: usize, (csv, is_last): (Csv, bool), ends: &mut Ends) -> (usize, usize) {
    for (count, end) in ends.iter_mut().enumerate() {
        let Some(len) = csv.row_len(&bytes[at..], is_last) else { return (count, bytes.len()) };
        (*end, at) = (at + len, at + len + 1);
    }
    (ends.len(), at)
}
