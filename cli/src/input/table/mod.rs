//! Rows and columns, from CSV in any dialect or from plain columns of text.

mod cells;
mod delimiter;
mod shape;

use anyhow::{Result, anyhow, bail, ensure};
use cells::{Cells, Delimiter};
use shape::{END_NAMES, SPREADSHEET_ERRORS, Shape, marks_missing};

use super::{
    DecimalMark, Lines, Number, ReadOptions,
    lines::Line,
    spelling::{Spelling, is_number},
};
use crate::terminal::quoted;

/// The rows from which a table's shape is judged.
const SAMPLE_ROWS: usize = 1000;
/// An unclosed quote must not swallow the rest of the file.
const MOST_LINES_IN_A_ROW: usize = 100;

pub struct Table<'a> {
    lines: &'a mut Lines,
    shape: Shape,
    /// Whether `c` opens a comment, as it does where rows start with numbers.
    c_comments: bool,
    first_line: u64,
}

/// One row of data.
pub struct Row<'a> {
    cells: &'a Cells,
    shape: &'a Shape,
    spelling: &'a mut Spelling,
}

impl<'a> Table<'a> {
    pub fn new(lines: &'a mut Lines, options: &ReadOptions) -> Result<Self> {
        let mut sample = lines.peek(SAMPLE_ROWS, |text| !is_blank(text) && !is_marked_comment(text))?;
        let opens_with_number = |line: &Line| {
            line.text.trim_start().starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c))
        };
        let c_comments = sample.iter().any(opens_with_number)
            && sample.iter().filter(|line| !is_c_comment(&line.text)).skip(1).all(opens_with_number);
        sample.retain(|line| !(c_comments && is_c_comment(&line.text)));
        let first_line = sample.first().map_or(1, |line| line.number);
        Ok(Self { shape: Shape::of(&sample, options), lines, c_comments, first_line })
    }

    /// The number of columns; 0 if there are no rows.
    pub fn width(&self) -> usize {
        self.shape.width
    }

    /// The columns, without the unnamed row numbers that data-frame libraries put first.
    pub fn columns(&self) -> impl Iterator<Item = usize> {
        let numbered = self.shape.header.as_ref().is_some_and(|names| names.get(0).is_empty());
        self.shape.used().filter(move |&column| column > 0 || !numbered)
    }

    pub fn numeric_columns(&self) -> Vec<usize> {
        self.columns().filter(|&column| self.shape.may_be_numeric[column]).collect()
    }

    pub fn named(&self, name: &str) -> Option<usize> {
        let names = self.shape.header.as_ref()?;
        let only = |test: &dyn Fn(&str) -> bool| {
            let mut found = (0..self.width()).filter(|&column| test(names.get(column)));
            found.next().filter(|_| found.next().is_none())
        };
        only(&|cell| cell == name).or_else(|| only(&|cell| cell.to_lowercase() == name.to_lowercase()))
    }

    /// The columns of an arc's tail and head, if the header has usual names for them.
    pub fn named_ends(&self) -> Option<[usize; 2]> {
        END_NAMES.iter().find_map(|(from, to)| Some([self.named(from)?, self.named(to)?]))
    }

    /// The columns that `--column` asks for, by name or else by number.
    pub fn chosen(&self, options: &ReadOptions) -> Result<Vec<usize>> {
        let find = |name: &String| {
            let numbered =
                || name.parse::<usize>().ok()?.checked_sub(1).filter(|&column| column < self.width());
            let found = self.named(name.trim()).or_else(numbered);
            found.ok_or_else(|| {
                self.error_about_columns(&format!("no single column is called {}", quoted(name)))
            })
        };
        options.columns.iter().map(find).collect()
    }

    pub fn error_about_columns(&self, problem: &str) -> anyhow::Error {
        let columns = match &self.shape.header {
            Some(names) => names.iter().take(20).map(quoted).collect::<Vec<_>>().join(", "),
            None => format!("unnamed, and numbered 1 to {}", self.width()),
        };
        let commas = self.shape.delimiter == Delimiter::Character(',') && self.shape.header.is_none();
        let hint = if commas { " (if the commas are decimal marks, pass --decimal comma)" } else { "" };
        let line = self.shape.preamble_end.max(self.first_line);
        self.lines.error_at(line, format!("{problem}; the columns are {columns}{hint}"))
    }

    /// Refuses a table of names whose first row might be a header.
    pub fn require_clear_header(&self) -> Result<()> {
        let advice = "this row could be a header or data: say which with --header yes or --header no";
        self.shape.doubtful_row.map_or(Ok(()), |line| Err(self.lines.error_at(line, advice)))
    }

    /// Like [`for_each`](Self::for_each), but refuses a last row that looks like a total.
    pub fn for_each_unless_totalled(&mut self, mut visit: impl FnMut(&mut Row) -> Result<()>) -> Result<()> {
        let mut is_total = false;
        self.for_each(|row| {
            is_total = ["total", "sum"].iter().any(|word| row.cells.get(0).eq_ignore_ascii_case(word));
            visit(row)
        })?;
        let advice = "the last row looks like a total: remove it, or rename it if it is data";
        if is_total { Err(self.lines.error_at_end(advice)) } else { Ok(()) }
    }

    /// Hands each row of data to `visit`, and adds the file and line to its error.
    pub fn for_each(&mut self, mut visit: impl FnMut(&mut Row) -> Result<()>) -> Result<()> {
        let Self { ref mut lines, ref shape, c_comments, first_line } = *self;
        let usual = if shape.delimiter == Delimiter::Character(';') {
            DecimalMark::Comma
        } else {
            DecimalMark::Point
        };
        let mut spelling = Spelling::new(shape.decimal_mark, usual);
        let (mut line, mut cells) = (Line::default(), Cells::default());
        while lines.read(&mut line)? {
            if line.number <= shape.preamble_end
                || is_blank(&line.text)
                || c_comments && is_c_comment(&line.text)
            {
                continue;
            }
            let outcome = if is_marked_comment(&line.text) {
                if line.number < first_line { Ok(()) } else { check_comment(&line.text, shape, &mut cells) }
            } else {
                split_row(lines, &mut line.text, shape, &mut cells).and_then(|()| {
                    match Some(&cells) == shape.header.as_ref() {
                        // Joined files repeat their header.
                        true => Ok(()),
                        false => visit(&mut Row { cells: &cells, shape, spelling: &mut spelling }),
                    }
                })
            };
            outcome.map_err(|cause| lines.error_at(line.number, cause))?;
        }
        Ok(())
    }
}

impl Row<'_> {
    /// A name, which among numbers may not be a marker such as `n/a`.
    pub fn label(&self, column: usize) -> Result<&str> {
        let text = cell(self.cells, self.shape, column)?;
        let is_gap = self.shape.numeric.get(column) == Some(&true)
            && !text.starts_with(|c: char| c.is_ascii_digit())
            && marks_missing(text);
        ensure!(!is_gap, "expected a label, but found {}", quoted(text));
        Ok(text)
    }

    pub fn number(&mut self, column: usize, what: &str) -> Result<Number> {
        self.spelling.number(cell(self.cells, self.shape, column)?, what)
    }
}

fn cell<'a>(cells: &'a Cells, shape: &Shape, column: usize) -> Result<&'a str> {
    Some(cells.get(column)).filter(|text| !text.is_empty()).ok_or_else(|| {
        let name =
            shape.header.as_ref().map_or_else(|| (column + 1).to_string(), |names| quoted(names.get(column)));
        anyhow!("the cell in column {name} is empty")
    })
}

fn split_row(lines: &mut Lines, row: &mut String, shape: &Shape, cells: &mut Cells) -> Result<()> {
    let (mut next, mut joined) = (Line::default(), 1);
    while !cells.split(row, shape.delimiter)? {
        ensure!(
            joined < MOST_LINES_IN_A_ROW && lines.read(&mut next)?,
            "a quote opens here and is never closed"
        );
        row.extend(["\n", &next.text]);
        joined += 1;
    }
    // Between spaces, a missing cell would shift its neighbours.
    if cells.width() > shape.width || shape.delimiter == Delimiter::Spaces && cells.len() < shape.width {
        bail!("expected {} columns as in the other rows, but found {}", shape.width, cells.width());
    }
    Ok(())
}

/// Among names, `#rust,#go` is as likely a row as a comment.
fn check_comment(text: &str, shape: &Shape, cells: &mut Cells) -> Result<()> {
    let among_names = shape.numeric.first() == Some(&false);
    let fits = cells.split(text, shape.delimiter).unwrap_or(false)
        && cells.width() == shape.width
        && cells.get(0).chars().nth(1).is_some_and(char::is_alphanumeric)
        && (0..shape.width).all(|column| !shape.numeric[column] || is_number(cells.get(column)));
    ensure!(
        !(among_names && fits),
        "this could be a comment or a row: quote its first cell, or put a space after the mark"
    );
    Ok(())
}

/// Whether a line is empty, an empty row of a spreadsheet, or Excel's note of the separator.
fn is_blank(text: &str) -> bool {
    let empty_quotes =
        || text.contains([',', ';']) && text.split([',', ';']).all(|cell| cell.trim() == "\"\"");
    text.chars().all(|c| c.is_whitespace() || c == ',' || c == ';')
        || text.starts_with('"') && empty_quotes()
        || text.len() == "sep=;".len() && text.starts_with("sep=")
}

fn is_marked_comment(text: &str) -> bool {
    let text = text.trim_start();
    text.starts_with(['#', '%']) && !SPREADSHEET_ERRORS.iter().any(|error| text.starts_with(error))
}

fn is_c_comment(text: &str) -> bool {
    text.split_whitespace().next() == Some("c")
}
