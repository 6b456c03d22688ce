//! Rows and columns, from CSV in any dialect or from plain columns of text.

mod cells;
mod delimiter;
mod dialect;
mod doubts;
mod marks;
pub mod names;
mod row;
mod shape;

use std::fmt::Display;

use anyhow::{Result, bail, ensure};

use super::layout::Column;
use super::lines::Line;
use super::spelling::{Spelling, is_number};
use super::{DecimalMark, Format, Layout, Lines, ReadOptions, Separator};
use crate::quoted;
use cells::Cells;
pub use dialect::Dialect;
pub use marks::{is_blank, opens_with_spreadsheet_error};
use row::Row;
use shape::Shape;

/// The lines from which a table's shape is judged.
const SAMPLE_LINES: usize = 1000;
/// An unclosed quote must not swallow the rest of the file.
const MOST_LINES_IN_A_ROW: usize = 100;

pub struct Table<'a> {
    pub lines: &'a mut Lines,
    pub layout: Layout,
    shape: Shape,
    options: &'a ReadOptions,
    /// Whether an empty row may stand for a missing value.
    pub gaps_matter: bool,
    /// What else a file may be whose rows differ in length.
    pub ragged_advice: &'static str,
}

/// Skipped lines that could be data.
#[derive(Default)]
struct Suspects {
    /// The first few.
    lines: Vec<Line>,
    count: u64,
}

impl Suspects {
    fn add(&mut self, line: &Line) {
        self.lines.extend((self.lines.len() < 3).then(|| line.clone()));
        self.count += 1;
    }

    #[inline]
    fn take_from(&mut self, other: &mut Self) {
        if other.count > 0 {
            self.lines.extend(other.lines.drain(..).take(3usize.saturating_sub(self.lines.len())));
            self.count += std::mem::take(&mut other.count);
        }
    }
}

impl<'a> Table<'a> {
    pub fn new(lines: &'a mut Lines, options: &'a ReadOptions) -> Result<Self> {
        let mut layout = Layout::new(lines.name(), Format::Table);
        let shape = if let Some(npy) = lines.npy() {
            let names = npy.names.clone();
            layout.format = Format::Npy;
            let plain = ReadOptions {
                header: Some(false),
                separator: Some(Separator::Spaces),
                ..ReadOptions::default()
            };
            Shape::of(lines.peek(SAMPLE_LINES, |_| true)?, &plain).named(names.as_deref())
        } else {
            options.findings.applies(&["--header", "--decimal", "--separator", "--comment"]);
            lines.drop_brackets(|text| !is_blank(text) && options.comment_in(text).is_none())?;
            let shape = Shape::of(
                lines.peek(SAMPLE_LINES, |text| !is_blank(text) && options.comment_in(text).is_none())?,
                options,
            );
            let shape = shape.given_comments(lines.peek(SAMPLE_LINES, |text| !is_blank(text))?, options);
            (layout.separator, layout.header_line) = (Some(shape.delimiter), shape.header_line);
            shape
        };
        let table = Self { lines, layout, shape, options, gaps_matter: false, ragged_advice: "" };
        if let Some(line) = table.shape.overlong_line {
            return Err(table.lines.error_at(line, cells::TOO_WIDE));
        }
        let unsettled = options.header.is_none()
            && table.layout.format == Format::Table
            && table.shape.header_line.is_none();
        if let Some(what) =
            doubts::other_reading(&table.shape.rows, table.shape.delimiter).filter(|_| unsettled)
        {
            table.warn(format!(
                "this is read as data, but could be {what}: settle it with --header yes or --header no"
            ));
        }
        Ok(table)
    }

    /// The number of columns; 0 if there are no rows.
    pub fn width(&self) -> usize {
        self.shape.width
    }

    /// The name of `column`; empty if it has none.
    pub fn name(&self, column: usize) -> &str {
        self.shape.header.as_ref().map_or("", |names| names.get(column))
    }

    /// Whether the first column holds the unnamed row numbers or names of a data frame.
    pub fn has_row_names(&self) -> bool {
        self.shape.header.is_some() && self.name(0).is_empty() || self.is_labelled_matrix()
    }

    /// The columns, without the row names.
    pub fn columns(&self) -> impl Iterator<Item = usize> {
        let first = usize::from(self.has_row_names());
        self.shape.used().filter(move |&column| column >= first)
    }

    pub fn is_numeric(&self, column: usize) -> bool {
        self.shape.may_be_numeric[column]
    }

    pub fn numeric_columns(&self) -> Vec<usize> {
        self.columns().filter(|&column| self.is_numeric(column)).collect()
    }

    /// The cells of `column` in the first rows.
    pub fn sampled(&self, column: usize) -> impl Iterator<Item = &str> {
        self.shape.rows.iter().map(move |row| row.get(column)).chain(self.shape.rows.is_empty().then_some(""))
    }

    pub fn first_row(&self) -> impl Iterator<Item = &str> {
        self.shape.rows.iter().take(1).flat_map(Cells::iter)
    }

    /// Whether the rows are called what the columns are.
    pub fn is_labelled_matrix(&self) -> bool {
        let rows = &self.shape.rows;
        let is_named_alike = rows.iter().zip(1..).all(|(row, column)| row.get(0) == self.name(column));
        self.shape.header.is_some()
            && rows.len() > 1
            && is_named_alike
            && (rows.len() + 1 == self.width() || rows.len() > 100)
    }

    /// Whether a table of this many `rows` could be an adjacency matrix.
    pub fn looks_square(&self, rows: usize) -> bool {
        let is_zero = |cell: &str| cell.parse() == Ok(0.0);
        let has_empty_diagonal =
            self.shape.rows.iter().enumerate().all(|(row, cells)| is_zero(cells.get(row)));
        rows == self.width()
            && self.numeric_columns().len() == rows
            && (rows > 4 || rows > 2 && has_empty_diagonal)
    }

    pub fn named(&self, name: &str) -> Option<usize> {
        let names: Vec<_> = self.shape.header.as_ref()?.iter().collect();
        let [column] = names::called(&names, name)[..] else { return None };
        Some(column)
    }

    /// The columns of an arc's tail and head, if the header has usual names for them.
    pub fn named_ends(&self) -> Option<[usize; 2]> {
        names::ends(&self.shape.header.as_ref()?.iter().collect::<Vec<_>>())
    }

    /// The columns that `--column` asks for, by name or else by number.
    pub fn chosen(&self) -> Result<Vec<usize>> {
        self.options.findings.applies(&["--column"]);
        let find = |name: &String| {
            let numbered =
                || name.parse::<usize>().ok()?.checked_sub(1).filter(|&column| column < self.width());
            let found = self.named(name.trim()).or_else(numbered);
            found.ok_or_else(|| {
                self.error_about_columns(&format!("no single column is called {}", quoted(name)))
            })
        };
        self.options.columns.iter().map(find).collect()
    }

    /// Adds `columns` to the layout, in these roles.
    pub fn assign(&mut self, roles: &[&'static str], columns: &[usize]) {
        for (&role, &index) in roles.iter().zip(columns) {
            let name = Some(self.name(index).to_owned()).filter(|name| !name.is_empty());
            self.layout.columns.push(Column { role, index, name });
        }
    }

    pub fn error_about_columns(&self, problem: &str) -> anyhow::Error {
        let columns = match &self.shape.header {
            Some(names) => names.iter().take(20).map(quoted).collect::<Vec<_>>().join(", "),
            None => format!("unnamed, and numbered 1 to {}", self.width()),
        };
        let commas = self.shape.delimiter == Separator::Character(',') && self.shape.header.is_none();
        let hint = match self.shape.rows.len() {
            0 | 1 if !(0..self.width()).any(|column| self.is_numeric(column)) => {
                return self
                    .lines
                    .error_at(self.top_line(), "this is a header, and there are no rows below it");
            }
            rows @ 2..=3 if self.width() > rows + 1 && self.shape.header.is_none() => {
                " (if each column is one record, transpose the table)"
            }
            _ if commas => " (if the commas are decimal marks, pass --decimal comma)",
            _ => "",
        };
        self.lines.error_at(self.top_line(), format!("{problem}; the columns are {columns}{hint}"))
    }

    /// Warns of something about the header or the first row.
    pub fn warn(&self, warning: impl Display) {
        self.options.findings.warn(self.lines.error_at(self.top_line(), warning));
    }

    fn top_line(&self) -> u64 {
        self.shape.preamble_end.max(self.shape.first_line)
    }

    /// Refuses a table of names whose first row might be a header.
    pub fn require_clear_header(&self) -> Result<()> {
        let advice = "this row could be a header or data: say which with --header yes or --header no";
        self.shape.doubtful_row.map_or(Ok(()), |line| Err(self.lines.error_at(line, advice)))
    }

    /// Like [`for_each`](Self::for_each), but objects to a last row that looks like a total.
    pub fn for_each_unless_totalled(&mut self, mut visit: impl FnMut(&mut Row) -> Result<()>) -> Result<()> {
        let mut label = String::new();
        self.for_each(|row| {
            row.cells.get(0).clone_into(&mut label);
            visit(row)
        })?;
        if ["total", "sum"].iter().any(|word| label.eq_ignore_ascii_case(word)) {
            return Err(self
                .lines
                .error_at_end("the last row looks like a total: remove it, or rename it if it is data"));
        }
        if names::mentions_total(&label) {
            let doubt =
                format!("the last row, {}, is read as data: remove it if it is a total", quoted(&label));
            self.options.findings.warn(self.lines.error_at_end(doubt));
        }
        Ok(())
    }

    /// Hands each row of data to `visit`, and adds the file and line to its error.
    pub fn for_each(&mut self, mut visit: impl FnMut(&mut Row) -> Result<()>) -> Result<()> {
        self.visit_rows(&mut visit)
    }

    /// Not generic, so that it is compiled once.
    fn visit_rows(&mut self, visit: &mut dyn FnMut(&mut Row) -> Result<()>) -> Result<()> {
        let Self { lines, shape, layout, options, gaps_matter, ragged_advice } = self;
        let mut spelling = Spelling::new(shape.decimal_mark, DecimalMark::usual_with(shape.delimiter));
        let (mut line, mut cells) = (Line::default(), Cells::default());
        let [mut titles, mut comments, mut gaps, mut blanks, mut inner, mut after] =
            <[Suspects; 6]>::default();
        // Joined files repeat their header.
        let repeated = shape.header.as_ref().filter(|names| !names.iter().all(is_number));
        let mut has_data = false;
        while lines.read(&mut line)? {
            let outcome = if Some(line.number) == shape.header_line {
                Ok(())
            } else if is_blank(&line.text) {
                if *gaps_matter && has_data && (shape.width == 1 || !line.text.trim().is_empty()) {
                    blanks.add(&line);
                }
                Ok(())
            } else if shape.is_comment(&line.text, options) {
                layout.skipped_lines += 1;
                let fits = options.comment.is_none() && shape.could_be_row(&line.text, &mut cells);
                if fits {
                    comments.add(&line);
                } else if has_data && options.comment.is_none() {
                    after.add(&line);
                }
                let is_refused =
                    fits && line.number > shape.first_line && shape.numeric.first() == Some(&false);
                let advice =
                    "this could be a comment or a row: say which with --comment '#%' or --comment none";
                if is_refused { Err(anyhow::anyhow!(advice)) } else { Ok(()) }
            } else if line.number <= shape.preamble_end {
                layout.skipped_lines += 1;
                let fits =
                    cells.split(&line.text, shape.delimiter).unwrap_or(false) && cells.width() == shape.width;
                (fits && shape.width == 1 && !line.text.trim().contains(' ')).then(|| titles.add(&line));
                Ok(())
            } else {
                has_data = true;
                // Empty rows and comments at the end hide nothing.
                gaps.take_from(&mut blanks);
                inner.take_from(&mut after);
                split_row(lines, &mut line.text, shape, &mut cells, ragged_advice).and_then(|()| {
                    if Some(&cells) == repeated {
                        layout.skipped_lines += 1;
                        return Ok(());
                    }
                    visit(&mut Row { cells: &cells, shape, spelling: &mut spelling })
                })
            };
            outcome.map_err(|cause| lines.error_at(line.number, cause))?;
        }
        let header = shape
            .header
            .as_ref()
            .map_or(String::new(), |names| format!(" above the header {}", quoted(names.get(0))));
        let reasons = [
            (titles, format!("as a title{header}: remove it, or pass --header no to see each as an error")),
            (comments, "as a comment: settle it with --comment none or --comment '#%'".into()),
            (
                inner,
                format!(
                    "between rows as a comment: settle it with --comment none or --comment '{}'",
                    if shape.c_comments { "c#%" } else { "#%" }
                ),
            ),
            (gaps, "as empty, so the values after it move up: fill it in if a value is missing".into()),
        ];
        for (Suspects { lines: suspects, count }, reason) in
            reasons.into_iter().filter(|(found, _)| found.count > 0)
        {
            let name = |Line { number, text }: &Line| {
                if text.trim().is_empty() { format!("line {number}") } else { quoted(text) }
            };
            let mut names: Vec<_> = suspects.iter().take(3).map(name).collect();
            names.extend((count > 3).then(|| format!("{} more", count - 3)));
            let doubt = match (count, suspects[0].text.trim()) {
                (1, "") => format!("this could be data. It is skipped {reason}"),
                (1, _) => format!("{} could be data. It is skipped {reason}", names[0]),
                _ => format!("{} could be data. Each is skipped {reason}", names.join(", ")),
            };
            options.findings.warn(lines.error_at(suspects[0].number, doubt));
        }
        Ok(())
    }
}

#[inline]
fn split_row(
    lines: &mut Lines,
    row: &mut String,
    shape: &Shape,
    cells: &mut Cells,
    advice: &str,
) -> Result<()> {
    let (mut next, mut joined) = (Line::default(), 1);
    while !cells.split(row, shape.delimiter)? {
        ensure!(
            joined < MOST_LINES_IN_A_ROW && lines.read(&mut next)?,
            "a quote opens here and is never closed"
        );
        row.try_reserve(next.text.len() + 1)?;
        row.extend(["\n", &next.text]);
        joined += 1;
    }
    // Between spaces, a missing cell would shift its neighbours.
    let is_short = shape.delimiter == Separator::Spaces && cells.len() < shape.width;
    if is_short || cells.len() > shape.width && cells.width() > shape.width {
        let is_first = shape.header_line.is_none() && shape.rows.first() == Some(cells);
        let hint = if is_first { "; if this line is a count or a header, pass --header yes" } else { "" };
        let advice = if shape.header_line.is_none() { advice } else { "" };
        bail!(
            "expected {} columns as in the other rows, but found {}{hint}{advice}",
            shape.width,
            cells.width()
        );
    }
    Ok(())
}
