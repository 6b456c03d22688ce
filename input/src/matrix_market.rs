//! Matrix Market, in every form with real or integer entries.

use anyhow::{Context, Result, anyhow, bail, ensure};

use crate::lines::Line;
use crate::numbers::Numbers;
use crate::spelling::{end_of_line, whole, words};
use crate::{Lines, Number, ReadOptions, quoted};

#[derive(Clone, Copy, PartialEq)]
pub enum Symmetry {
    General,
    Symmetric,
    /// Entry (j, i) is the negative of entry (i, j).
    Skew,
}

/// What the banner and the size line say.
#[derive(Clone, Copy)]
pub struct Header {
    pub rows: usize,
    pub columns: usize,
    pub symmetry: Symmetry,
    /// Whether every entry is listed, column by column, without its place.
    pub is_dense: bool,
    entries: usize,
    has_values: bool,
    /// A vector is a matrix of one column, which its lines leave out.
    is_vector: bool,
}

fn banner_words(text: &str) -> Option<String> {
    let lower = text.trim_start().starts_with('%').then(|| text.to_ascii_lowercase())?;
    let (marks, words) = lower.split_once("matrixmarket")?;
    let has_object = ["matrix", "vector"].iter().any(|object| words.trim_start().starts_with(object));
    (has_object && marks.chars().all(|c| c == '%' || c.is_whitespace())).then(|| words.to_owned())
}

fn is_comment(text: &str) -> bool {
    text.trim_start().chars().next().is_none_or(|first| first == '%' || first == '#')
}

/// Whether a banner is among the comments at the top.
pub fn is_announced(lines: &mut Lines) -> Result<bool> {
    let top = lines.peek(30, |text| !text.trim().is_empty())?;
    let is_banner = |text: &str| banner_words(text).is_some();
    Ok(top.iter().take_while(|line| is_comment(&line.text)).any(|line| is_banner(&line.text)))
}

impl Header {
    /// Reads through the size line.
    pub fn read(lines: &mut Lines, options: &ReadOptions) -> Result<Self> {
        let (mut banner, mut line) = (None, Line::default());
        while lines.read(&mut line)? {
            let at_line = |cause| lines.error_at(line.number, cause);
            match (banner, banner_words(&line.text)) {
                (None, Some(words)) => banner = Some(Self::parse_banner(&words).map_err(at_line)?),
                _ if is_comment(&line.text) => {}
                (None, _) => return Err(at_line(anyhow!("expected the banner `%%MatrixMarket matrix ..`"))),
                (Some(header), _) => return header.with_sizes(&line.text, options).map_err(at_line),
            }
        }
        Err(lines.error_at_end("expected the size line `ROWS COLUMNS ENTRIES`"))
    }

    fn parse_banner(banner: &str) -> Result<Self> {
        let [object @ ("matrix" | "vector"), form @ ("coordinate" | "array"), field, symmetry] =
            words(banner).collect::<Vec<_>>()[..]
        else {
            bail!(
                "expected `matrix coordinate|array FIELD SYMMETRY` in the banner, but found {}",
                quoted(banner.trim())
            );
        };
        let has_values = match field {
            "real" | "double" | "integer" | "unsigned-integer" => true,
            "pattern" if form == "coordinate" => false,
            other => bail!("expected `real`, `integer` or `pattern` entries, but found {}", quoted(other)),
        };
        let symmetry = match symmetry {
            "general" => Symmetry::General,
            "symmetric" | "hermitian" => Symmetry::Symmetric,
            "skew-symmetric" => Symmetry::Skew,
            other => bail!(
                "expected a `general`, `symmetric` or `skew-symmetric` matrix, but found {}",
                quoted(other)
            ),
        };
        Ok(Self {
            rows: 0,
            columns: 0,
            symmetry,
            is_dense: form == "array",
            entries: 0,
            has_values,
            is_vector: object == "vector",
        })
    }

    fn with_sizes(self, text: &str, options: &ReadOptions) -> Result<Self> {
        let mut words = words(text);
        let mut size = |what| whole(words.next(), &format!("a number of {what} in the size line"));
        let rows = options.admit(size("rows")?, "rows")?;
        let columns = if self.is_vector { 1 } else { options.admit(size("columns")?, "columns")? };
        ensure!(
            rows == columns || self.symmetry == Symmetry::General,
            "the size line says {rows} by {columns}, but a symmetric matrix is square"
        );
        let entries = match (self.is_dense, self.symmetry) {
            (false, _) => size("entries")?,
            (_, Symmetry::General) => rows.saturating_mul(columns),
            (_, Symmetry::Symmetric) => rows.saturating_mul(rows + 1) / 2,
            (_, Symmetry::Skew) => rows.saturating_mul(rows.saturating_sub(1)) / 2,
        };
        end_of_line(words)?;
        Ok(Self { rows, columns, entries: options.admit(entries, "entries")?, ..self })
    }

    /// Hands each entry that is listed to `visit`, with its row and column from 0.
    pub fn for_each_entry(
        &self,
        lines: &mut Lines,
        options: &ReadOptions,
        mut visit: impl FnMut([u32; 2], Number) -> Result<()>,
    ) -> Result<()> {
        let first_row = |column: usize| match self.symmetry {
            Symmetry::General => 0,
            Symmetry::Symmetric => column,
            Symmetry::Skew => column + 1,
        };
        let mut places = (0..self.columns)
            .flat_map(|column| (first_row(column)..self.rows).map(move |row| [row as u32, column as u32]));
        let (mut spelling, mut found) = (options.spelling(), 0);
        lines.for_each(|text| {
            if is_comment(text) {
                return Ok(());
            }
            ensure!(found < self.entries, "the size line says {} entries, but there are more", self.entries);
            found += 1;
            let mut words = words(text);
            let mut index = |len: usize| {
                let id = whole(words.next(), "a row or a column")?;
                ensure!((1..=len).contains(&id), "{id} is out of range: the size line allows 1 to {len}");
                Ok(id as u32 - 1)
            };
            let place = if self.is_dense {
                places.next().expect("the entries fill the places")
            } else {
                [index(self.rows)?, if self.is_vector { 0 } else { index(self.columns)? }]
            };
            let value = match self.has_values {
                true => spelling
                    .number(words.next().context("expected a weight, but the line ends")?, "a weight")?,
                false => Number::Integer(1),
            };
            end_of_line(words)?;
            visit(place, value)
        })?;
        lines.require_all("the size line", self.entries, "entries", found)
    }

    /// The values of `count` columns of `what`, one column after the other. A single column may be sparse.
    pub fn columns(
        &self,
        lines: &mut Lines,
        options: &ReadOptions,
        count: usize,
        what: &str,
    ) -> Result<Numbers> {
        let fits = match self.is_dense {
            true => {
                self.symmetry == Symmetry::General && (self.columns == count || (count, self.rows) == (1, 1))
            }
            false => (self.columns, count) == (1, 1),
        };
        lines.require(
            fits,
            format!("Matrix Market holds {what} as a `general` `array` of {count} column(s)"),
        )?;
        let mut values = Numbers::new(&options.storage)?;
        let fill_to = |values: &mut Numbers, row: usize| {
            (values.len()..row).try_for_each(|_| values.push(Number::Integer(0)))
        };
        self.for_each_entry(lines, options, |[row, _], value| {
            ensure!(
                self.is_dense || row as usize >= values.len(),
                "the entries of a sparse vector must be in order, each once"
            );
            // A dense matrix leaves no gap to fill.
            fill_to(&mut values, row as usize).and_then(|()| values.push(value))
        })?;
        fill_to(&mut values, if self.is_dense { 0 } else { self.rows }).map(|()| values)
    }
}
