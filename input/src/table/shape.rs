//! Works out a table's header and columns from its first rows.

use std::collections::{BTreeMap, BTreeSet};

use super::cells::{Cells, MOST_COLUMNS};
use super::delimiter::{delimiter_of, split};
use super::doubts::counts_from_zero;
use super::marks::{is_c_comment, marks_missing};
use super::names;
use crate::lines::Line;
use crate::spelling::is_number;
use crate::{DecimalMark, ReadOptions, Separator};

#[derive(Debug)]
pub struct Shape {
    pub delimiter: Separator,
    pub width: usize,
    /// Whether each column holds numbers in most rows.
    pub numeric: Vec<bool>,
    /// The same, but not counting gaps, and allowing symbols as in `$5`.
    pub may_be_numeric: Vec<bool>,
    /// Whether each column is empty in every row.
    blank: Vec<bool>,
    pub header: Option<Cells>,
    pub header_line: Option<u64>,
    /// The first rows of data.
    pub rows: Vec<Cells>,
    /// The first line that is neither blank nor a comment.
    pub first_line: u64,
    /// A line with too many cells.
    pub overlong_line: Option<u64>,
    /// Whether `c` opens a comment, as it does where rows start with numbers.
    pub c_comments: bool,
    /// Whether a mark such as `#` does.
    marked_comments: bool,
    /// The last line of the title and the header, or 0.
    pub preamble_end: u64,
    /// The line of a first row that might as well be a header as data.
    pub doubtful_row: Option<u64>,
    pub decimal_mark: Option<DecimalMark>,
}

impl Shape {
    /// `sample` holds no blank lines and no comments.
    pub fn of(mut sample: Vec<Line>, options: &ReadOptions) -> Self {
        let opens_with_number = |line: &Line| {
            line.text.trim_start().starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c))
        };
        let c_comments = options.comment.is_none()
            && sample.iter().any(opens_with_number)
            && sample.iter().filter(|line| !is_c_comment(&line.text)).skip(1).all(opens_with_number);
        sample.retain(|line| !(c_comments && is_c_comment(&line.text)));
        let overlong = sample
            .iter()
            .find(|line| [',', ';', '\t', ' '].iter().any(|&separator| is_too_wide(&line.text, separator)));
        let delimiter = options.separator.unwrap_or_else(|| delimiter_of(&sample, options));
        let overlong_line = overlong
            .filter(|line| sample.len() == 1 || split(&line.text, delimiter).is_none())
            .map(|line| line.number);
        let rows: Vec<(u64, Cells)> = sample
            .iter()
            .filter_map(|line| {
                Some((line.number, split(&line.text, delimiter).filter(|cells| cells.width() > 0)?))
            })
            .collect();
        let width = most_common(rows.iter().map(|(_, cells)| cells.width()));
        // A title and a header must not outvote the data of a tiny file.
        let voters = &rows[rows.len().saturating_sub(1).min(2)..];
        let mut numeric: Vec<bool> = (0..width)
            .map(|column| {
                2 * voters.iter().filter(|(_, cells)| is_number(cells.get(column))).count() >= voters.len()
            })
            .collect();
        // Prices such as `$5` show where the header is, though they will be refused.
        if !numeric.contains(&true) {
            numeric = (0..width)
                .map(|column| voters.iter().all(|(_, cells)| is_decorated_number(cells.get(column))))
                .collect();
        }
        let blank =
            (0..width).map(|column| voters.iter().all(|(_, cells)| cells.get(column).is_empty())).collect();
        let mut shape = Self {
            delimiter,
            width,
            numeric,
            may_be_numeric: Vec::new(),
            blank,
            header: None,
            header_line: None,
            rows: Vec::new(),
            first_line: sample.first().map_or(1, |line| line.number),
            overlong_line,
            c_comments,
            marked_comments: true,
            preamble_end: 0,
            doubtful_row: None,
            decimal_mark: None,
        };
        if options.header != Some(false) {
            shape.find_header(&rows, &sample, options);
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
        shape.rows = rows
            .into_iter()
            .filter(|(number, _)| *number > shape.preamble_end)
            .map(|(_, cells)| cells)
            .collect();
        shape
    }

    /// Takes the lines that look like comments into account, which `sample` includes: they may be the rows below a
    /// header, or the last may be the header.
    pub fn given_comments(self, sample: Vec<Line>, options: &ReadOptions) -> Self {
        let (above, below) = sample.split_at(sample.partition_point(|line| line.number < self.first_line));
        if options.comment.is_none() && are_marked_rows(below, options) {
            return Self { marked_comments: false, ..Self::of(below.to_vec(), options) };
        }
        let names = above.last().filter(|_| self.header_line.is_none() && options.header.is_none()).and_then(
            |line| {
                let text = options.comment_in(&line.text)?;
                let delimiter = if self.delimiter == Separator::Spaces && text.contains(',') {
                    Separator::Character(',')
                } else {
                    self.delimiter
                };
                Some((line.number, split(text, delimiter)?))
            },
        );
        let fits = |names: &Cells| {
            let is_delimited =
                self.delimiter != Separator::Spaces && self.width > 1 && self.numeric.contains(&true);
            names.width() == self.width
                && !names.iter().any(looks_like_a_value)
                && (is_delimited || is_known(names, options))
        };
        match names.filter(|(_, names)| fits(names)) {
            Some((line, names)) => {
                Self { header: Some(names), header_line: Some(line), doubtful_row: None, ..self }
            }
            None => self,
        }
    }

    /// Names the columns, if there are as many `names`.
    pub fn named(self, names: Option<&[String]>) -> Self {
        let header = names.map(Cells::of);
        Self { header: header.filter(|names| names.width() == self.width), ..self }
    }

    #[inline]
    pub fn is_comment(&self, text: &str, options: &ReadOptions) -> bool {
        options.comment_in(text).is_some() && self.marked_comments
            || self.c_comments && text.starts_with(['c', ' ', '\t']) && is_c_comment(text)
    }

    /// Whether a comment would fit as a row, with its mark as part of the first cell.
    pub fn could_be_row(&self, comment: &str, cells: &mut Cells) -> bool {
        let is_value = |cell: &str| is_number(cell.trim_start_matches(['#', '%']));
        cells.split(comment, self.delimiter).unwrap_or(false)
            && cells.width() == self.width
            && cells.get(0).chars().nth(1).is_some_and(char::is_alphanumeric)
            && (0..self.width).all(|column| !self.numeric[column] || is_value(cells.get(column)))
    }

    /// The columns, without those that only space the others out.
    pub fn used(&self) -> impl Iterator<Item = usize> {
        let is_named = |column| self.header.as_ref().is_some_and(|names| !names.get(column).is_empty());
        (0..self.width).filter(move |&column| is_named(column) || self.blank.get(column) == Some(&false))
    }

    fn numeric_cells<'a>(&self, cells: &'a Cells) -> impl Iterator<Item = &'a str> {
        self.numeric.iter().enumerate().filter(|&(_, &numeric)| numeric).map(|(column, _)| cells.get(column))
    }

    fn find_header(&mut self, rows: &[(u64, Cells)], sample: &[Line], options: &ReadOptions) {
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
            let trusted = complete.filter(|_| self.delimiter != Separator::Spaces && self.width > 1);
            trusted.or_else(|| above.iter().rposition(|(_, cells)| is_words(cells)))
        } else {
            rows.iter().position(|(_, cells)| is_full(cells))
        };
        // pandas writes `,0,1` above unnamed columns, and the names of its rows above a matrix.
        let row_names = || rows.iter().skip(1).map(|(_, cells)| cells.get(0));
        let is_of_pandas = rows
            .first()
            .filter(|(_, first)| first.get(0).is_empty() && rows.len() > 1)
            .is_some_and(|(_, first)| {
                let is_matrix = rows.len() > 2
                    && first.iter().skip(1).zip(row_names()).all(|(column, row)| column == row);
                is_matrix || counts_from_zero(first.iter().skip(1)) && counts_from_zero(row_names())
            });
        let last = last.or((is_of_pandas || options.header == Some(true) && !rows.is_empty()).then_some(0));
        let Some(last) = last else { return };
        let (number, names) = &rows[last];

        let recurs = |name: &str| {
            rows[last + 1..].iter().any(|(_, row)| row != names && row.iter().any(|cell| cell == name))
        };
        let is_certain = options.header == Some(true) || is_of_pandas || is_known(names, options);
        if !is_certain {
            // Among numbers, a word that recurs is a vertex, unless a weight's place holds a word too.
            let is_data = self.width <= 2 && names.iter().any(|name| !name.is_empty() && recurs(name));
            if is_data || !has_numbers {
                let in_doubt = !is_data && self.delimiter != Separator::Spaces;
                self.doubtful_row = in_doubt.then_some(*number);
                return;
            }
            // A row with nothing where the numbers belong is data with empty cells, unless it is a title.
            if self.numeric_cells(names).all(str::is_empty) && names.width() > 1 {
                return;
            }
        }
        (self.preamble_end, self.header_line) = (*number, Some(*number));
        if self.omits_row_names(names, *number, sample, options) {
            self.header = Some(names.clone().shifted());
        } else if names.width() == self.width || is_full(names) && self.delimiter != Separator::Spaces {
            self.width = names.width();
            self.numeric.resize(self.width, false);
            self.header = Some(names.clone());
        }
    }

    /// Whether the header `names`, in this `line` of the `sample`, is R's, which has no cell above the names of rows.
    pub fn omits_row_names(&self, names: &Cells, line: u64, sample: &[Line], options: &ReadOptions) -> bool {
        let from_header = || sample.iter().filter(|other| other.number >= line);
        let rows = from_header().skip(1).filter_map(|row| split(&row.text, self.delimiter));
        let mut first_cells = BTreeSet::new();
        names.len() + 1 == self.width
            && rows.filter(|row| row.width() > 0).all(|row| first_cells.insert(row.get(0).to_owned()))
            && (is_known(names, options) || from_header().all(|line| line.text.starts_with('"')))
    }
}

/// Whether `names` are usual for columns, or were asked for.
fn is_known(names: &Cells, options: &ReadOptions) -> bool {
    let names: Vec<_> = names.iter().collect();
    let is_asked_for = |column: &String| !is_number(column) && names.contains(&&**column);
    options.columns.iter().any(is_asked_for) || names::are_usual(&names)
}

/// Whether most lines below the first start with a mark, as `#1001` does, and are delimited as that one is.
fn are_marked_rows(lines: &[Line], options: &ReadOptions) -> bool {
    let Some((header, rows)) = lines.split_first() else { return false };
    [',', ';', '\t'].map(Separator::Character).into_iter().any(|delimiter| {
        let Some(names) =
            split(&header.text, delimiter).filter(|names| names.width() > 1 && !names.iter().any(is_number))
        else {
            return false;
        };
        let is_row = |line: &&Line| {
            options.comment_in(&line.text).is_some_and(|rest| rest.starts_with(char::is_alphanumeric))
                && split(&line.text, delimiter).is_some_and(|cells| cells.width() == names.width())
        };
        let count = rows.iter().filter(is_row).count();
        count > 1 && 2 * count > rows.len()
    })
}

fn is_too_wide(row: &str, separator: char) -> bool {
    row.len() > MOST_COLUMNS && row.matches(separator).nth(MOST_COLUMNS).is_some()
}

fn is_decorated_number(cell: &str) -> bool {
    !cell.starts_with('#') && is_number(cell.trim_matches(is_symbol))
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

/// The most common width; of equally common ones, that of the latest row.
fn most_common(widths: impl Iterator<Item = usize>) -> usize {
    let mut tally = BTreeMap::<usize, (usize, usize)>::new();
    for (position, width) in widths.enumerate() {
        let (count, latest) = tally.entry(width).or_default();
        (*count, *latest) = (*count + 1, position);
    }
    tally.into_iter().max_by_key(|&(_, votes)| votes).map_or(0, |(width, _)| width)
}
