//! Works out a table's header and columns from its first rows.

use std::collections::BTreeMap;

use super::{
    cells::{Cells, Delimiter},
    delimiter::{delimiter_of, split},
};
use crate::input::{DecimalMark, ReadOptions, lines::Line, spelling::is_number};

/// Usual names for the tail and the head of an arc.
pub const END_NAMES: &[(&str, &str)] = &[
    ("source", "target"),
    ("source", "destination"),
    ("from", "to"),
    ("src", "dst"),
    ("src", "dest"),
    ("origin", "destination"),
    ("origin", "dest"),
    ("start", "end"),
    ("node1", "node2"),
    ("fromnodeid", "tonodeid"),
];
/// These name ends too, but people disagree on which comes first.
const UNORDERED_END_NAMES: &[(&str, &str)] = &[("tail", "head"), ("parent", "child")];
/// What a spreadsheet leaves in a cell, which must not pass for a comment.
pub const SPREADSHEET_ERRORS: &[&str] = &["#N/A", "#VALUE!", "#DIV/0!", "#REF!", "#NUM!", "#NAME?", "#NULL!"];
const MISSING_VALUES: &[&str] = &["nan", "na", "n/a", "null", "none", "-", "?"];

#[derive(Debug)]
pub struct Shape {
    pub delimiter: Delimiter,
    pub width: usize,
    /// Whether each column holds numbers in most rows.
    pub numeric: Vec<bool>,
    /// The same, but not counting gaps, and allowing symbols as in `$5`.
    pub may_be_numeric: Vec<bool>,
    /// Whether each column is empty in every row.
    blank: Vec<bool>,
    pub header: Option<Cells>,
    /// The last line of the title and the header, or 0.
    pub preamble_end: u64,
    /// The line of a first row that might as well be a header as data.
    pub doubtful_row: Option<u64>,
    pub decimal_mark: Option<DecimalMark>,
}

impl Shape {
    /// `sample` holds no blank lines and no comments.
    pub fn of(sample: &[Line], options: &ReadOptions) -> Self {
        let delimiter = delimiter_of(sample, options);
        let rows: Vec<(u64, Cells)> = sample
            .iter()
            .filter_map(|line| {
                Some((line.number, split(&line.text, delimiter).filter(|cells| cells.width() > 0)?))
            })
            .collect();
        let width = most_common(rows.iter().map(|(_, cells)| cells.width()));
        // A title and a header must not outvote the data of a tiny file.
        let voters = &rows[rows.len().saturating_sub(1).min(2)..];
        let numeric: Vec<bool> = (0..width)
            .map(|column| {
                2 * voters.iter().filter(|(_, cells)| is_number(cells.get(column))).count() >= voters.len()
            })
            .collect();
        let blank =
            (0..width).map(|column| voters.iter().all(|(_, cells)| cells.get(column).is_empty())).collect();
        let mut shape = Self {
            delimiter,
            width,
            numeric,
            may_be_numeric: Vec::new(),
            blank,
            header: None,
            preamble_end: 0,
            doubtful_row: None,
            decimal_mark: None,
        };
        if options.header != Some(false) {
            shape.find_header(&rows, options);
        }
        let data = rows.iter().filter(|(number, _)| *number > shape.preamble_end);
        shape.may_be_numeric = (0..shape.width)
            .map(|column| {
                shape.numeric[column] || may_be_numbers(data.clone().map(|(_, row)| row.get(column)))
            })
            .collect();
        shape.decimal_mark = options.decimal_mark.or_else(|| {
            data.flat_map(|(_, cells)| shape.numeric_cells(cells)).find_map(DecimalMark::shown_by)
        });
        shape
    }

    /// The columns, without those that only space the others out.
    pub fn used(&self) -> impl Iterator<Item = usize> {
        let is_named = |column| self.header.as_ref().is_some_and(|names| !names.get(column).is_empty());
        (0..self.width).filter(move |&column| is_named(column) || self.blank.get(column) == Some(&false))
    }

    fn numeric_cells<'a>(&self, cells: &'a Cells) -> impl Iterator<Item = &'a str> {
        self.numeric.iter().enumerate().filter(|&(_, &numeric)| numeric).map(|(column, _)| cells.get(column))
    }

    fn find_header(&mut self, rows: &[(u64, Cells)], options: &ReadOptions) {
        let has_numbers = self.numeric.contains(&true);
        let is_full = |cells: &Cells| cells.width() >= self.width;
        let last = if has_numbers {
            // The header is a row of words above the first row of numbers.
            let is_data = |cells: &Cells| self.numeric_cells(cells).all(is_number);
            let above_data = rows.iter().take_while(|(_, cells)| !is_data(cells)).count();
            let is_words = |cells: &Cells| !self.numeric_cells(cells).any(looks_like_a_value);
            let above = &rows[..above_data];
            // Where cells are delimited a title fills few of them, so the first full row is the header.
            let is_complete = |cells: &Cells| self.used().all(|column| !cells.get(column).is_empty());
            let complete = above.iter().position(|(_, cells)| is_words(cells) && is_complete(cells));
            let trusted = complete.filter(|_| self.delimiter != Delimiter::Spaces && self.width > 1);
            trusted.or_else(|| above.iter().rposition(|(_, cells)| is_words(cells)))
        } else {
            rows.iter().position(|(_, cells)| is_full(cells))
        };
        let last = last.or((options.header == Some(true) && !rows.is_empty()).then_some(0));
        let Some(last) = last else { return };
        let (number, names) = &rows[last];

        let recurs = |name: &str| {
            rows[last + 1..].iter().any(|(_, row)| row != names && row.iter().any(|cell| cell == name))
        };
        let is_named = |&(from, to): &(&str, &str)| {
            [from, to].iter().all(|end| names.iter().any(|name| name.eq_ignore_ascii_case(end)))
        };
        let is_asked_for = options
            .columns
            .iter()
            .any(|column| !is_number(column) && names.iter().any(|name| name == column));
        let is_certain = options.header == Some(true)
            || is_asked_for
            || END_NAMES.iter().chain(UNORDERED_END_NAMES).any(is_named);
        if !is_certain {
            // Among numbers, a word that recurs is a vertex, unless a weight's place holds a word too.
            let is_data = self.width <= 2 && names.iter().any(|name| !name.is_empty() && recurs(name));
            if is_data || !has_numbers {
                let in_doubt = !is_data && self.delimiter != Delimiter::Spaces;
                self.doubtful_row = in_doubt.then_some(*number);
                return;
            }
            // A row with nothing where the numbers belong is data with empty cells, unless it is a title.
            if self.numeric_cells(names).all(str::is_empty) && names.width() > 1 {
                return;
            }
        }
        self.preamble_end = *number;
        if names.width() == self.width || is_full(names) && self.delimiter != Delimiter::Spaces {
            self.width = names.width();
            self.numeric.resize(self.width, false);
            self.header = Some(names.clone());
        }
    }
}

fn may_be_numbers<'a>(cells: impl Iterator<Item = &'a str> + Clone) -> bool {
    let filled = cells.filter(|cell| !cell.is_empty() && !marks_missing(cell));
    let numbers = filled.clone().filter(|cell| is_number(cell.trim_matches(is_symbol))).count();
    numbers > 0 && 2 * numbers >= filled.count()
}

fn is_symbol(c: char) -> bool {
    !c.is_alphanumeric()
}

/// Whether `cell` is a number, a mistyped one, or a marker for a missing one.
fn looks_like_a_value(cell: &str) -> bool {
    is_number(cell)
        || cell.starts_with('#')
        || cell.trim_start_matches(is_symbol).starts_with(|c: char| c.is_ascii_digit())
        || marks_missing(cell)
}

/// Whether `cell` is what programs write in place of a value.
pub fn marks_missing(cell: &str) -> bool {
    MISSING_VALUES.iter().chain(SPREADSHEET_ERRORS).any(|marker| cell.eq_ignore_ascii_case(marker))
}

/// The most common width; of equally common ones, that of the latest row.
fn most_common(widths: impl Iterator<Item = usize>) -> usize {
    let mut tally = BTreeMap::<usize, (usize, usize)>::new();
    for (position, width) in widths.enumerate() {
        let (count, latest) = tally.entry(width).or_default();
        (*count, *latest) = (*count + 1, position);
    }
    tally.into_iter().max_by_key(|&(_, votes)| votes).map_or(0, |(width, _)| width)
}
