//! The rows and cells of CSV, found where they lie, so that a row's bytes never change.
//!
//! A quote opens a cell only as its first byte after any spaces. Inside, two quotes stand for one. Tab-separated text
//! often has plain quotes, so there a line with the right number of tabs is a row, and each of its tabs separates.

use std::borrow::Cow;
use std::iter;

use memchr::{memchr, memchr2};

use super::key::find;
use super::number::Marks;

/// So many lines that are rows by themselves show that a quote above them is plain.
const LINES_AHEAD: usize = 4;

pub const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Csv {
    pub separator: u8,
    pub end: u8,
    /// The cells in a row.
    pub width: usize,
}

/// Where the quotes that open at the start of `bytes` have closed.
#[inline(always)]
pub fn after_quotes(bytes: &[u8]) -> Option<usize> {
    let mut at = 0;
    while bytes.get(at) == Some(&b'"') {
        at += 1 + find([b'"'], &bytes[at + 1..]);
        at = Some(at + 1).filter(|&after| after <= bytes.len())?;
    }
    Some(at)
}

impl Csv {
    /// Whether `line` would be a row if its quotes meant nothing.
    pub fn fits(self, line: &[u8]) -> bool {
        memchr::memchr_iter(self.separator, line).count() + 1 == self.width
    }

    /// How many spaces `cell` has before a quote, if it starts so.
    #[inline(always)]
    pub fn before_quote(self, cell: &[u8]) -> Option<usize> {
        cell.first().filter(|&&first| first <= b'"')?;
        let spaces = cell.iter().take_while(|&&byte| byte == b' ' && byte != self.separator).count();
        (cell.get(spaces) == Some(&b'"')).then_some(spaces)
    }

    /// The length of the first row, up to its line end, if that is within `bytes`. `is_last` says that none follow.
    #[inline]
    pub fn row_len(self, bytes: &[u8], is_last: bool) -> Option<usize> {
        let len = memchr2(self.end, b'"', bytes)?;
        if bytes[len] == self.end { Some(len) } else { self.quoted_row_len(bytes, is_last) }
    }

    fn quoted_row_len(self, bytes: &[u8], is_last: bool) -> Option<usize> {
        let line_len = memchr(self.end, bytes)?;
        let mut at = 0;
        let len = loop {
            let Some(spaces) = self
                .before_quote(&bytes[at..])
                .map_or(Some(0), |spaces| Some(spaces + after_quotes(&bytes[at + spaces..])?))
            else {
                break None;
            };
            at += spaces + find([self.separator, self.end], &bytes[at + spaces..]);
            match bytes.get(at) {
                Some(&byte) if byte == self.separator => at += 1,
                end => break end.map(|_| at),
            }
        };
        if self.separator != b'\t' || len == Some(line_len) || !self.fits(&bytes[..line_len]) {
            return len;
        }
        // A last cell may go on in the next lines, which then lack the tabs or are indented by them.
        let mut start = line_len + 1;
        for _ in 0..LINES_AHEAD {
            let rest = &bytes[start.min(bytes.len())..];
            if len.is_some_and(|len| len < start) || is_last && rest.is_empty() {
                break;
            }
            let next = &rest[..memchr(self.end, rest).or(is_last.then_some(rest.len()))?];
            if !self.fits(next) || next.starts_with(b"\t") && self.width == 2 {
                return len;
            }
            start += next.len() + 1;
        }
        Some(line_len)
    }

    /// Whether every separator of `row` separates, even between quotes.
    #[inline]
    pub fn has_plain_quotes(self, row: &[u8]) -> bool {
        self.separator == b'\t' && self.fits(row) && !row.contains(&self.end)
    }

    /// The length of the first cell of `rest`, which is the end of `row`.
    #[inline(always)]
    fn cell_len(self, row: &[u8], rest: &[u8]) -> usize {
        let quote = self.before_quote(rest).filter(|_| !self.has_plain_quotes(row));
        let quoted = quote.map_or(0, |at| after_quotes(&rest[at..]).map_or(rest.len(), |len| at + len));
        quoted + find([self.separator], &rest[quoted..])
    }

    /// The cells of a row, as they are written.
    pub fn cells(self, row: &[u8]) -> impl Iterator<Item = &[u8]> {
        let mut rest = Some(row.strip_suffix(b"\r").unwrap_or(row));
        iter::from_fn(move || {
            let (cell, after) = rest?.split_at(self.cell_len(row, rest?));
            rest = after.get(1..);
            Some(cell)
        })
    }

    /// What a cell holds.
    #[inline(always)]
    pub fn value(self, cell: &[u8]) -> Cow<'_, [u8]> {
        let Some(spaces) = self.before_quote(cell) else { return cell.into() };
        self.unquoted(&cell[spaces..])
    }

    fn unquoted(self, cell: &[u8]) -> Cow<'_, [u8]> {
        let Some(len) = after_quotes(cell) else { return cell.into() };
        let (inside, after) = (&cell[1..len - 1], cell[len..].trim_ascii_end());
        if after.is_empty() && !inside.contains(&b'"') {
            return inside.into();
        } else if self.separator == b'\t' && !after.is_empty() {
            return cell.into();
        }
        let mut is_second = true;
        let single = inside.iter().filter(|&&byte| {
            is_second ^= byte == b'"';
            byte != b'"' || is_second
        });
        single.chain(after).copied().collect()
    }
}

/// A column of a table, from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Column {
    pub csv: Csv,
    pub index: usize,
    pub marks: Marks,
}

impl Column {
    /// It is empty if the row is too short.
    #[inline(always)]
    pub fn cell(self, row: &[u8]) -> Cow<'_, [u8]> {
        let mut rest = row.strip_suffix(b"\r").unwrap_or(row);
        for _ in 0..self.index {
            rest = rest.get(self.csv.cell_len(row, rest) + 1..).unwrap_or_default();
        }
        self.csv.value(&rest[..self.csv.cell_len(row, rest)])
    }
}
