//! The header of a CSV table, the columns to sort it by, and the checks on its rows.

use std::cell::RefCell;

use anyhow::{Result, anyhow, bail, ensure};

use super::args::Args;
use super::csv::{BYTE_ORDER_MARK, Column, Csv, after_quotes};
use super::framing::Framing;
use super::key::{KeySpec, Letters, Meaning, Place};
use super::number::Marks;
use crate::input::{DecimalMark, Dialect, ReadOptions, Separator, as_text, called};
use crate::terminal::quoted;

/// A row of more lines than this, of which nearly all look like rows, has a stray quote.
const MOST_JOINED_LINES: usize = 100;

/// What stands above the rows of one file.
pub struct Top {
    csv: Csv,
    /// Its bytes, and the line that the header is in.
    pub len: usize,
    header_line: usize,
    /// None if there is no header.
    names: Vec<String>,
}

impl Top {
    /// That of a file with this `start`, or `None` if more is needed. `is_whole` says that there is no more.
    pub fn of(start: &[u8], is_whole: bool, separator: Option<u8>, args: &Args) -> Result<Option<Self>> {
        let ends = start.iter().rposition(|byte| b"\r\n".contains(byte)).map(|end| end + 1);
        let Some(lines_len) = is_whole.then_some(start.len()).or(ends) else { return Ok(None) };
        // With or without their letters, and whole or in parts.
        let parts = args.column.iter().flat_map(|list| list.split(',').chain([&**list]));
        let columns = parts.flat_map(|part| [part, part.rsplit_once(':').map_or(part, |(name, _)| name)]);
        let options = ReadOptions {
            columns: columns.map(str::to_owned).collect(),
            separator: separator.map(|byte| Separator::Character(byte.into())),
            header: args.header,
            ..ReadOptions::default()
        };
        let dialect = Dialect::of(&start[..lines_len], &options)?;
        let csv = Csv { separator: dialect.separator as u8, end: dialect.line_end, width: 0 };
        let mark = if start.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 };
        let offset = dialect.header_offset.max(mark);
        let header_line = memchr::memchr_iter(csv.end, &start[..offset]).count() + 1;
        let rest = &start[offset..];
        let Some(len) = csv.row_len(rest, is_whole).or(is_whole.then_some(rest.len())) else {
            return Ok(None);
        };
        let mut names: Vec<_> =
            csv.cells(&rest[..len]).map(|cell| as_text(&csv.value(cell)).into_owned()).collect();
        check_quotes(csv, &rest[..len]).map_err(|cause| anyhow!("in line {header_line}, {cause}"))?;
        names.splice(..0, dialect.omits_row_names.then(String::new));
        let csv = Csv { width: names.len(), ..csv };
        Ok(Some(match args.header {
            Some(false) => Self {
                csv: Csv { width: csv.width.max(dialect.width), ..csv },
                len: mark,
                header_line: 0,
                names: Vec::new(),
            },
            _ => Self { csv, len: start.len().min(offset + len + 1), header_line, names },
        }))
    }

    /// The column with this name or, failing that, this number from 1.
    fn find(&self, name: &str) -> Result<usize> {
        let numbered = name.parse::<usize>().ok().filter(|number| (1..=self.csv.width).contains(number));
        match (&called(&self.names, name)[..], numbered) {
            (&[column], _) => Ok(column),
            (&[a, b, ..], _) => {
                bail!("columns {} and {} are both {}: give a number", a + 1, b + 1, quoted(name))
            }
            ([], Some(number)) => Ok(number - 1),
            ([], None) if self.names.is_empty() => {
                bail!("there is no column {}: with no header they are 1 to {}", quoted(name), self.csv.width)
            }
            ([], None) => {
                let shown: Vec<_> = self.names.iter().take(30).map(|name| quoted(name)).collect();
                let hint = if shown.len() == 1 { "; -t names another separator" } else { "" };
                bail!("there is no column {}: the header has {}{hint}", quoted(name), shown.join(", "))
            }
        }
    }

    /// Reads `NAME[:LETTERS]`. A column whose name has the colon wins.
    fn find_with_letters(&self, text: &str) -> Result<(usize, Letters)> {
        let Some((name, letters)) = text.rsplit_once(':').filter(|_| called(&self.names, text).is_empty())
        else {
            return Ok((self.find(text)?, Letters::default()));
        };
        Ok((
            self.find(name)?,
            Letters::parse(letters).map_err(|reason| anyhow!("in {}, {reason}", quoted(text)))?,
        ))
    }

    /// Reads a `list` of those, with commas between them. A column whose name has the comma wins.
    fn find_all(&self, list: &str) -> Result<Vec<(usize, Letters)>> {
        let (mut parts, mut found) = (&list.split(',').collect::<Vec<_>>()[..], Vec::new());
        while !parts.is_empty() {
            let column = |count: usize| self.find_with_letters(&parts[..count].join(","));
            let count = (2..=parts.len()).rev().find(|&count| column(count).is_ok()).unwrap_or(1);
            found.push(column(count)?);
            parts = &parts[count..];
        }
        Ok(found)
    }
}

/// Something that a warning will tell of: how often it was seen, and where first.
#[derive(Default)]
struct Doubt {
    count: u64,
    first: String,
}

impl Doubt {
    fn add(&mut self, (name, line): (&str, u64), text: &[u8]) {
        if self.count == 0 {
            self.first = format!("{} in line {line} of {name}", quoted(&as_text(text)));
        }
        self.count += 1;
    }
}

#[derive(Default)]
struct Doubts {
    no_numbers: Doubt,
    ambiguous_numbers: Doubt,
    joined_rows: Doubt,
}

/// The table of the first input that is not empty. The others must be like it.
pub struct Table {
    top: Top,
    top_bytes: Vec<u8>,
    file: String,
    has_carriage_returns: bool,
    pub keys: Vec<KeySpec>,
    numeric_columns: Vec<Column>,
    doubts: RefCell<Doubts>,
}

impl Table {
    /// The table in the `file` that has this `start`, and so this `top`.
    pub fn new(top: Top, start: &[u8], file: &str, args: &Args) -> Result<Self> {
        let (csv, mut keys, mut numeric_columns) = (top.csv, Vec::new(), Vec::new());
        let usual = DecimalMark::usual_with(Separator::Character(csv.separator.into()));
        for list in &args.column {
            for (index, letters) in top.find_all(list)? {
                let mut column = Column { csv, index, marks: Marks { known: args.decimal, usual } };
                let letters = args.letters_or(letters)?;
                if matches!(letters.meaning, Meaning::Number | Meaning::Float) {
                    column.marks.known = args.decimal.or_else(|| mark_shown(column, &start[top.len..]));
                    numeric_columns.push(column);
                }
                keys.push(KeySpec { place: Place::Column(column), letters });
            }
        }
        let has_carriage_returns = start
            .split(|&byte| byte == csv.end)
            .nth(top.header_line.max(1) - 1)
            .is_some_and(|line| line.ends_with(b"\r"));
        let (top_bytes, file) = (start[..top.len].to_vec(), file.to_owned());
        Ok(Self {
            top,
            top_bytes,
            file,
            has_carriage_returns,
            keys,
            numeric_columns,
            doubts: RefCell::default(),
        })
    }

    pub fn csv(&self) -> Csv {
        self.top.csv
    }

    /// The bytes above the rows.
    pub fn top(&self) -> Vec<u8> {
        let lacks_end = self.top.header_line > 0 && self.top_bytes.last() != Some(&self.csv().end);
        self.top_bytes.iter().copied().chain(lacks_end.then_some(self.csv().end)).collect()
    }

    /// What a `last` row with no line end lacks, beside the byte that ends every record.
    pub fn end_for(&self, last: &[u8]) -> &'static [u8] {
        if self.has_carriage_returns && !last.ends_with(b"\r") { b"\r" } else { b"" }
    }

    pub fn accept(&self, other: &Top, file: &str) -> Result<()> {
        ensure!(other.names == self.top.names, "{file} has another header than {}", self.file);
        ensure!(other.csv.end == self.csv().end, "{file} has other line ends than {}", self.file);
        Ok(())
    }

    /// Checks a row that starts in this line of a file, and returns how many lines it has.
    /// If its `framing` has been simplified to lines, its shape is known to be right.
    #[inline(always)]
    pub fn check(&self, row: &[u8], framing: Framing, place: (&str, u64)) -> Result<u64> {
        let mut lines = 1;
        if let Framing::Rows(_) = framing {
            lines = self
                .check_shape(row, place)
                .map_err(|cause| anyhow!("{}, line {}: {cause}", place.0, place.1))?;
        }
        for column in &self.numeric_columns {
            let cell = column.cell(row);
            if column.marks.plain(&cell).is_none() {
                self.check_number(&cell, column.marks, place);
            }
        }
        Ok(lines)
    }

    fn check_shape(&self, row: &[u8], place: (&str, u64)) -> Result<u64> {
        let csv = self.csv();
        let (lines, cells) = check_quotes(csv, row)?;
        if cells > csv.width
            && csv.cells(row).skip(csv.width).any(|cell| !csv.value(cell).trim_ascii().is_empty())
        {
            bail!(
                "expected {} cells, but found {cells}; a cell with a separator in it needs quotes",
                csv.width
            );
        }
        if lines > 2 && lines_like_rows(csv, row)? == lines {
            self.doubts.borrow_mut().joined_rows.add(place, row);
        }
        Ok(lines as u64)
    }

    /// Checks the start of a row that has not ended yet.
    pub fn check_start(&self, start: &[u8], (file, line): (&str, u64)) -> Result<()> {
        lines_like_rows(self.csv(), start).map(drop).map_err(|cause| anyhow!("{file}, line {line}: {cause}"))
    }

    fn check_number(&self, cell: &[u8], marks: Marks, place: (&str, u64)) {
        let mut doubts = self.doubts.borrow_mut();
        if marks.respell(cell).is_none() {
            doubts.no_numbers.add(place, cell);
        } else if marks.known.is_none()
            && cell.contains(&(marks.usual.signs().1 as u8))
            && DecimalMark::shown_by(as_text(cell).trim()).is_none()
        {
            doubts.ambiguous_numbers.add(place, cell);
        }
    }

    /// The rows are about to be checked again.
    pub fn forget_doubts(&self) {
        self.doubts.take();
    }

    pub fn warnings(&self) -> Vec<String> {
        let Doubts { no_numbers, ambiguous_numbers, joined_rows } = self.doubts.take();
        let doubts = [
            (no_numbers, "cells that are no number sort before the numbers"),
            (
                ambiguous_numbers,
                "say with --decimal point or --decimal comma whether numbers have a fraction or thousands",
            ),
            (joined_rows, "quotes join lines that look like rows"),
        ];
        let told =
            doubts.into_iter().filter(|(doubt, _)| doubt.count > 0).map(|(Doubt { count, first }, what)| {
                match count {
                    1 => format!("{what}: there is one, {first}"),
                    _ => format!("{what}: there are {count}, and the first is {first}"),
                }
            });
        let line = self.top.header_line;
        let title = (line > 1).then(|| {
            format!("the header of {} is taken to be line {line}, and what is above stays there", self.file)
        });
        title.into_iter().chain(told).collect()
    }
}

/// The mark under which alone some cell of these `rows` is a number.
fn mark_shown(column: Column, mut rows: &[u8]) -> Option<DecimalMark> {
    loop {
        let len = column.csv.row_len(rows, false)?;
        if let Some(mark) = DecimalMark::shown_by(as_text(&column.cell(&rows[..len])).trim()) {
            return Some(mark);
        }
        rows = &rows[len + 1..];
    }
}

/// Returns the number of lines in `row`, and of cells.
fn check_quotes(csv: Csv, row: &[u8]) -> Result<(usize, usize)> {
    let lines = memchr::memchr(csv.end, row).map_or(1, |_| memchr::memchr_iter(csv.end, row).count() + 1);
    let mut cells = 0;
    for cell in csv.cells(row) {
        cells += 1;
        let Some(cell) = csv.before_quote(cell).map(|spaces| &cell[spaces..]) else { continue };
        let Some(len) = after_quotes(cell).or_else(|| csv.has_plain_quotes(row).then_some(0)) else {
            bail!("a quote is never closed, so the file ends inside a quoted cell");
        };
        let is_cut = lines > 1 && !cell[len..].trim_ascii().is_empty() && cell[..len].contains(&csv.end);
        ensure!(!is_cut, "a quote is closed only in a later line, in the middle of a cell");
    }
    Ok((lines, cells))
}

/// How many lines of `row` would be rows by themselves. It is an error if they are many, and nearly all.
fn lines_like_rows(csv: Csv, row: &[u8]) -> Result<usize> {
    let lines = || row.split(|&byte| byte == csv.end);
    let (all, like_rows) = (lines().count(), lines().filter(|line| csv.width > 1 && csv.fits(line)).count());
    ensure!(
        all <= MOST_JOINED_LINES || 10 * like_rows < 9 * all,
        "a quote is not closed within {MOST_JOINED_LINES} lines that look like rows"
    );
    Ok(like_rows)
}
