//! Splits a row into cells.

use anyhow::{Result, bail};

/// What separates the cells of a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Delimiter {
    Character(char),
    /// Any run of white space.
    Spaces,
}

/// The cells of one row, trimmed and unquoted. Its buffers serve row after row.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Cells {
    text: String,
    ends: Vec<usize>,
}

impl Cells {
    /// Splits `row`, or returns `false` if it ends inside quotes and so goes on in the next line.
    pub fn split(&mut self, row: &str, delimiter: Delimiter) -> Result<bool> {
        let separates = |c: char| match delimiter {
            Delimiter::Character(separator) => c == separator,
            Delimiter::Spaces => c == ' ' || c == '\t',
        };
        let pads = |c: char| c.is_whitespace() && (delimiter == Delimiter::Spaces || !separates(c));
        self.text.clear();
        self.ends.clear();
        let mut rest = row;
        loop {
            rest = rest.trim_start_matches(pads);
            if delimiter == Delimiter::Spaces && (rest.is_empty() || rest.starts_with("# ")) {
                return Ok(true);
            }
            let quoted = rest.starts_with('"');
            if quoted {
                let Some(after) = self.push_quoted(&rest[1..]) else { return Ok(false) };
                rest = after;
            }
            let (cell, after) = rest.split_at(rest.find(separates).unwrap_or(rest.len()));
            if quoted && !cell.trim().is_empty() {
                bail!("expected a separator after the closing quote");
            }
            self.text.push_str(cell.trim_end());
            self.ends.push(self.text.len());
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
    pub fn get(&self, column: usize) -> &str {
        let Some(&end) = self.ends.get(column) else { return "" };
        self.text[column.checked_sub(1).map_or(0, |previous| self.ends[previous])..end].trim()
    }

    /// The number of cells, empty ones included.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// The number of cells up to the last that is not empty.
    pub fn width(&self) -> usize {
        (0..self.len()).rposition(|column| !self.get(column).is_empty()).map_or(0, |last| last + 1)
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.width()).map(|column| self.get(column))
    }
}
