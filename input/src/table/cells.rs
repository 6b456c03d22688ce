//! Splits a row into cells.

use std::ops::Range;

use anyhow::{Result, bail, ensure};

use crate::Separator;

pub const MOST_COLUMNS: usize = 1 << 16;
pub const TOO_WIDE: &str = "the row has more than the limit of 65536 columns";

/// The cells of one row, trimmed and unquoted. Its buffers serve row after row.
#[derive(Clone, Debug, Default)]
pub struct Cells {
    text: String,
    spans: Vec<Range<usize>>,
}

impl Cells {
    pub fn of(texts: &[String]) -> Self {
        let mut end = 0;
        let spans = texts.iter().map(|text| {
            end += text.len();
            end - text.len()..end
        });
        Self { text: texts.concat(), spans: spans.collect() }
    }

    /// Splits `row`, or returns `false` if it ends inside quotes and so goes on in the next line.
    #[inline]
    pub fn split(&mut self, row: &str, delimiter: Separator) -> Result<bool> {
        if row.len() < MOST_COLUMNS && self.split_plain(row, delimiter) {
            Ok(true)
        } else {
            self.split_any(row, delimiter)
        }
    }

    /// Splits a row that has single separators, and nothing to trim or unquote. Most rows are such.
    #[inline]
    fn split_plain(&mut self, row: &str, delimiter: Separator) -> bool {
        let separators = match delimiter {
            Separator::Character(separator) if separator.is_ascii() => [separator as u8; 2],
            Separator::Character(_) => return false,
            Separator::Spaces => *b" \t",
        };
        self.spans.clear();
        let mut start = 0;
        for (at, byte) in row.bytes().enumerate() {
            if separators.contains(&byte) && at > start {
                self.spans.push(start..at);
                start = at + 1;
            } else if !(b'$'..=b'~').contains(&byte) || separators.contains(&byte) {
                return false;
            }
        }
        self.spans.push(start..row.len());
        row.clone_into(&mut self.text);
        start < row.len()
    }

    fn split_any(&mut self, row: &str, delimiter: Separator) -> Result<bool> {
        let separates = |c: char| match delimiter {
            Separator::Character(separator) => c == separator,
            Separator::Spaces => c == ' ' || c == '\t',
        };
        let pads = |c: char| c.is_whitespace() && (delimiter == Separator::Spaces || !separates(c));
        self.text.clear();
        self.spans.clear();
        let mut rest = row;
        loop {
            rest = rest.trim_start_matches(pads);
            if delimiter == Separator::Spaces && (rest.is_empty() || rest.starts_with("# ")) {
                return Ok(true);
            }
            ensure!(self.len() < MOST_COLUMNS, TOO_WIDE);
            let start = self.text.len();
            let quoted = rest.starts_with('"');
            if quoted {
                let Some(after) = self.push_quoted(&rest[1..]) else { return Ok(false) };
                rest = after;
            }
            let (cell, after) = rest.split_at(rest.find(separates).unwrap_or(rest.len()));
            if quoted && !cell.trim().is_empty() {
                bail!("expected a separator after the closing quote");
            }
            self.text.try_reserve(cell.len())?;
            self.text.push_str(cell);
            let untrimmed = &self.text[start..];
            let start = self.text.len() - untrimmed.trim_start().len();
            self.spans.push(start..start + untrimmed.trim().len());
            let Some(after) = after.strip_prefix(separates) else { return Ok(true) };
            rest = after;
        }
    }

    /// Takes a quoted cell, and returns what follows its closing quote.
    fn push_quoted<'a>(&mut self, mut rest: &'a str) -> Option<&'a str> {
        loop {
            let (part, after) = rest.split_once('"')?;
            self.text.push_str(part);
            let Some(more) = after.strip_prefix('"') else { return Some(after) };
            self.text.push('"');
            rest = more;
        }
    }

    /// The cell in `column`; empty if the row is shorter.
    #[inline]
    pub fn get(&self, column: usize) -> &str {
        self.spans.get(column).map_or("", |span| &self.text[span.clone()])
    }

    /// The same cells, after an empty one.
    pub fn shifted(mut self) -> Self {
        self.spans.insert(0, 0..0);
        self
    }

    /// The number of cells, empty ones included.
    pub fn len(&self) -> usize {
        self.spans.len()
    }

    /// The number of cells up to the last that is not empty.
    pub fn width(&self) -> usize {
        (0..self.len()).rposition(|column| !self.get(column).is_empty()).map_or(0, |last| last + 1)
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.width()).map(|column| self.get(column))
    }
}

impl PartialEq for Cells {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        (0..self.len().max(other.len())).all(|column| self.get(column) == other.get(column))
    }
}
