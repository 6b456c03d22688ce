//! The layout of a table for a reader that keeps the bytes of its rows, and so finds them itself.

use anyhow::{Result, bail, ensure};

use super::cells::Cells;
use super::delimiter::{delimiter_of, split};
use super::shape::Shape;
use super::{SAMPLE_LINES, is_blank, names};
use crate::lines::Line;
use crate::spelling::is_number;
use crate::{ReadOptions, Separator, as_text, format};

/// How a CSV file is laid out.
#[derive(Clone, Copy, Debug)]
pub struct Dialect {
    /// What separates its cells.
    pub separator: char,
    /// A line feed, or a carriage return if that stands alone.
    pub line_end: u8,
    /// Where the header starts, below any title.
    pub header_offset: usize,
    /// Whether the header has no cell above the first column, as R writes it.
    pub omits_row_names: bool,
    /// The cells that most rows have.
    pub width: usize,
}

impl Dialect {
    /// That of a file with this `start`, which ends with a whole line. It heeds the separator, the columns and the
    /// header of `options`. Without a sign of another layout, the first line is a header with commas.
    pub fn of(start: &[u8], options: &ReadOptions) -> Result<Self> {
        format::refuse_binary(start)?;
        ensure!(
            !matches!(start, [0xff, 0xfe, ..] | [0xfe, 0xff, ..]),
            "the file is UTF-16: save it as UTF-8"
        );
        let (rows, count) =
            (with_rows_as_lines(start), |bytes: &[u8], sought| memchr::memchr_iter(sought, bytes).count());
        let line_end = if count(&rows, b'\r') > 2 * count(&rows, b'\n') { b'\r' } else { b'\n' };
        if let Some(zero) =
            memchr::memchr(0, start).filter(|_| options.separator != Some(Separator::Character('\0')))
        {
            bail!("expected text, but line {} has a zero byte", count(&start[..zero], line_end) + 1);
        }
        let rows = rows.split_inclusive(|&byte| byte == line_end);
        let line = |(bytes, number)| Line {
            number,
            text: as_text(bytes).trim_matches(['\u{feff}', '\r', '\n']).to_owned(),
        };
        let lines = rows.clone().zip(1..).map(line).filter(|line| !is_blank(&line.text));
        let lines: Vec<_> = lines.take(SAMPLE_LINES).collect();
        let sample: Vec<_> = lines.iter().filter(|line| options.is_data(&line.text)).cloned().collect();
        let with = |separator| {
            let header = options.header.or(Some(true));
            let options =
                ReadOptions { separator: Some(Separator::Character(separator)), header, ..options.clone() };
            Guess { lines: &lines, shape: Shape::of(sample.clone(), &options), separator, options }
        };
        let guess = match (options.separator, delimiter_of(&sample, options)) {
            (Some(Separator::Character(given)), _) => with(given),
            (_, Separator::Character(found)) => {
                Some(with(found)).filter(Guess::shows_separator).unwrap_or_else(|| with(','))
            }
            _ => with(','),
        };
        let header = guess.header().filter(|_| options.header != Some(false));
        Ok(Self {
            separator: guess.separator,
            line_end,
            header_offset: rows
                .take(header.map_or(0, |line| line.number as usize - 1))
                .map(<[u8]>::len)
                .sum(),
            omits_row_names: header.is_some_and(|line| guess.omits_row_names(line)),
            width: guess.shape.width,
        })
    }
}

/// `bytes`, with spaces for the line ends in quoted cells, whatever the separator is.
fn with_rows_as_lines(bytes: &[u8]) -> Vec<u8> {
    let (mut rows, mut at) = (bytes.to_vec(), 0);
    let next_quote = |from: usize| Some(from + memchr::memchr(b'"', bytes.get(from..)?)?);
    while let Some(quote) = next_quote(at) {
        at = quote + 1;
        // The last is the end of a byte order mark, and a quote after a quote goes on with its cell.
        let opens = bytes[..quote]
            .iter()
            .rfind(|&&byte| byte != b' ')
            .is_none_or(|byte| b",;\t|\r\n\"\xbf".contains(byte));
        if let Some(end) = next_quote(at).filter(|_| opens) {
            rows[at..end].iter_mut().filter(|byte| b"\r\n".contains(byte)).for_each(|byte| *byte = b' ');
            at = end + 1;
        }
    }
    rows
}

/// The first rows of a file, as they are under one separator.
struct Guess<'a> {
    lines: &'a [Line],
    separator: char,
    shape: Shape,
    options: ReadOptions,
}

impl Guess<'_> {
    fn cells(&self, line: &Line) -> Cells {
        split(&line.text, self.shape.delimiter).unwrap_or_default()
    }

    /// Rows with a stray comma look the same, so only quotes or tabs are trusted.
    fn omits_row_names(&self, line: &Line) -> bool {
        (self.separator == '\t' || line.text.starts_with('"'))
            && self.shape.omits_row_names(&self.cells(line), line.number, self.lines, &self.options)
    }

    /// The header, if there is a sign of which line it is.
    fn evident_header(&self) -> Option<&Line> {
        let last = self.shape.header_line.unwrap_or(u64::MAX);
        let candidates = self.lines.iter().take_while(|line| line.number <= last);
        let is_asked_for = |line: &&Line| {
            let cells = self.cells(line);
            let cells: Vec<_> = cells.iter().collect();
            self.options
                .columns
                .iter()
                .any(|name| !is_number(name) && !names::called(&cells, name).is_empty())
        };
        let is_full = |line: &&Line| {
            let cells = self.cells(line);
            cells.len() >= self.shape.width && cells.width() >= self.shape.width.min(2)
                || self.omits_row_names(line)
        };
        let is_words =
            |line: &&Line| self.shape.numeric.contains(&true) && !self.cells(line).iter().any(is_number);
        let (mut named, mut above_numbers) =
            (candidates.clone().filter(is_asked_for), candidates.filter(is_words));
        (named.clone().find(is_full))
            .or_else(|| named.next())
            .or_else(|| above_numbers.find(|line| is_full(line) && self.options.is_data(&line.text)))
    }

    /// Failing a sign it is the first line, unless that is too short: no row may be left unsorted above the header.
    fn header(&self) -> Option<&Line> {
        let may_be =
            |line: &&Line| self.cells(line).len() >= self.shape.width.min(2) || self.omits_row_names(line);
        self.evident_header().or_else(|| self.lines.iter().find(may_be)).or(self.lines.first())
    }

    /// Otherwise it may be only a character in the cells.
    fn shows_separator(&self) -> bool {
        let mut tops = self.lines.first().into_iter().chain(self.evident_header());
        tops.any(|line| line.text.contains(self.separator))
    }
}
