//! The rows and cells of CSV, found where they lie, so that a row's bytes never change.
//!
//! A quote opens a cell only as its first byte. Inside, two quotes stand for one.

use std::borrow::Cow;
use std::iter;

use anyhow::{Result, bail, ensure};
use memchr::{memchr, memchr2};

use super::key::find;
use crate::terminal::quoted;

const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

/// Where the quotes that open at the start of `bytes` have closed.
fn after_quotes(bytes: &[u8]) -> Option<usize> {
    let mut at = 0;
    while bytes.get(at) == Some(&b'"') {
        at += memchr(b'"', &bytes[at + 1..])? + 2;
    }
    Some(at)
}

/// The length of the first row, up to its line feed. `Err` if `bytes` end before that, with whether they
/// end inside quotes.
#[inline]
pub fn row_len(bytes: &[u8], separator: u8) -> Result<usize, bool> {
    let mut at = 0;
    loop {
        at += memchr2(b'\n', b'"', &bytes[at..]).ok_or(false)?;
        if bytes[at] == b'\n' {
            return Ok(at);
        }
        let opens = at == 0 || bytes[at - 1] == separator || &bytes[..at] == BYTE_ORDER_MARK;
        at += if opens { after_quotes(&bytes[at..]).ok_or(true)? } else { 1 };
    }
}

/// The cells of a row, as they are written.
#[inline(always)]
fn raw_cells(row: &[u8], separator: u8) -> impl Iterator<Item = &[u8]> {
    let row = row.strip_prefix(BYTE_ORDER_MARK).unwrap_or(row);
    let mut rest = Some(row.strip_suffix(b"\r").unwrap_or(row));
    iter::from_fn(move || {
        let bytes = rest?;
        let quoted = after_quotes(bytes).unwrap_or(bytes.len());
        let len = quoted + find([separator], &bytes[quoted..]);
        rest = bytes.get(len + 1..);
        Some(&bytes[..len])
    })
}

#[inline(always)]
fn unquoted(cell: &[u8]) -> Cow<'_, [u8]> {
    let Some(mut rest) = cell.strip_prefix(b"\"") else { return cell.into() };
    let mut value = Vec::new();
    while let Some(quote) = memchr(b'"', rest) {
        if value.is_empty() && quote + 1 == rest.len() {
            return rest[..quote].into();
        }
        let is_doubled = rest.get(quote + 1) == Some(&b'"');
        value.extend(&rest[..quote + usize::from(is_doubled)]);
        rest = &rest[quote + 1 + usize::from(is_doubled)..];
        if !is_doubled {
            break;
        }
    }
    value.extend(rest);
    value.into()
}

/// The value in a column. It is empty if the row is too short.
#[inline]
pub fn cell(row: &[u8], separator: u8, column: usize) -> Cow<'_, [u8]> {
    unquoted(raw_cells(row, separator).nth(column).unwrap_or_default())
}

/// The column with this name or, failing that, this number from 1.
pub fn find_column(header: &[u8], separator: u8, name: &str) -> Result<usize> {
    let names: Vec<_> = raw_cells(header, separator).map(unquoted).collect();
    let mut named = (0..names.len()).filter(|&column| *names[column] == *name.as_bytes());
    let numbered = name.parse::<usize>().ok().filter(|number| (1..=names.len()).contains(number));
    match (named.next(), named.next(), numbered) {
        (Some(column), None, _) => Ok(column),
        (Some(a), Some(b), _) => {
            bail!("columns {} and {} are both {}: give a number", a + 1, b + 1, quoted(name))
        }
        (None, _, Some(number)) => Ok(number - 1),
        (None, _, None) => {
            let shown: Vec<_> =
                names.iter().take(30).map(|name| quoted(&String::from_utf8_lossy(name))).collect();
            let hint = if names.len() == 1 { "; -t names another separator" } else { "" };
            bail!("there is no column {}: the header has {}{hint}", quoted(name), shown.join(", "))
        }
    }
}

/// The first row of the first input that has one.
#[derive(Clone, Default)]
pub struct Header(Option<(Vec<u8>, String)>);

impl Header {
    pub fn row(&self) -> Option<&[u8]> {
        self.0.as_ref().map(|(row, _)| &row[..])
    }

    pub fn has_carriage_return(&self) -> bool {
        self.row().is_some_and(|row| row.ends_with(b"\r"))
    }

    /// Takes the first row of the input `name`, which must have the same cells as the others.
    pub fn accept(&mut self, row: &[u8], separator: u8, name: &str) -> Result<()> {
        ensure!(
            !row.starts_with(b"\xff\xfe") && !row.starts_with(b"\xfe\xff"),
            "{name} is UTF-16: save it as UTF-8"
        );
        let (first, first_name) = self.0.get_or_insert_with(|| (row.to_vec(), name.to_owned()));
        let is_same = raw_cells(first, separator).map(unquoted).eq(raw_cells(row, separator).map(unquoted));
        ensure!(is_same, "{name} has another header than {first_name}");
        Ok(())
    }
}
