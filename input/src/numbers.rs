//! Numbers: one a line, all on one line, or a column of a table.

use std::fs::File;
use std::path::Path;

use anyhow::{Result, bail, ensure};

use crate::layout::Column;
use crate::matrix_market::{self, Header};
use crate::spelling::is_number;
use crate::storage::{Staged, Storage};
use crate::table::{Table, is_blank};
use crate::{DecimalMark, Format, Layout, Lines, Number, ReadOptions, format, npy};

/// The narrowest type that holds every number of a column exactly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NumberType {
    /// Whole numbers.
    I64,
    /// Only if some number is past `i64::MAX`.
    U64,
    /// If some number is not written as a whole one.
    F64,
}

impl NumberType {
    /// The number that has these `bits`.
    pub fn number(self, bits: u64) -> Number {
        match self {
            Self::I64 => Number::Integer(bits.cast_signed().into()),
            Self::U64 => Number::Integer(bits.into()),
            Self::F64 => Number::Real(f64::from_bits(bits)),
        }
    }
}

/// A column of numbers.
pub struct Numbers {
    number_type: NumberType,
    bits: Staged<u64>,
}

impl Numbers {
    pub(crate) fn new(storage: &Storage) -> Result<Self> {
        Ok(Self::from_bits(NumberType::I64, Staged::new(storage)?))
    }

    /// The column whose numbers have these `bits`.
    pub fn from_bits(number_type: NumberType, bits: Staged<u64>) -> Self {
        Self { number_type, bits }
    }

    /// The type of all its numbers.
    pub fn number_type(&self) -> NumberType {
        self.number_type
    }

    /// How many numbers it has.
    pub fn len(&self) -> usize {
        self.bits.len()
    }

    /// The bits of each number, as its [`NumberType`].
    pub fn bits(&self) -> &Staged<u64> {
        &self.bits
    }

    /// Like [`bits`](Self::bits), but consumes the column.
    pub fn into_bits(self) -> Staged<u64> {
        self.bits
    }

    /// The number at `index`.
    pub fn get(&self, index: usize) -> Number {
        self.number_type.number(self.bits.get(index))
    }

    /// Appends `number`, and changes the column's type if it must. No integer is ever rounded.
    #[inline]
    pub(crate) fn push(&mut self, number: Number) -> Result<()> {
        let bits = match (number, self.number_type) {
            (Number::Integer(value), NumberType::I64) if i64::try_from(value).is_ok() => value as u64,
            (Number::Integer(value), NumberType::U64) if u64::try_from(value).is_ok() => value as u64,
            (Number::Integer(value), NumberType::I64)
                if u64::try_from(value).is_ok()
                    && self.bits.items().iter().all(|bits| bits.cast_signed() >= 0) =>
            {
                self.number_type = NumberType::U64;
                value as u64
            }
            (Number::Integer(value), NumberType::I64 | NumberType::U64) => {
                bail!("{value} and the numbers before it fit no 64-bit integer type")
            }
            (_, NumberType::F64) => exact_real(number)?.to_bits(),
            (Number::Real(value), _) => {
                for index in 0..self.len() {
                    self.bits.set(index, exact_real(self.get(index))?.to_bits());
                }
                self.number_type = NumberType::F64;
                value.to_bits()
            }
        };
        Ok(self.bits.push(bits)?)
    }
}

/// `number` as an `f64`, unless it is an integer that would be rounded.
pub(crate) fn exact_real(number: Number) -> Result<f64> {
    if let Number::Integer(value) = number {
        ensure!(
            value as f64 as i128 == value,
            "the integer {value} would be rounded, since it must be held as a float"
        );
    }
    Ok(number.to_f64())
}

/// The numbers of a `.npy` file where they lie, if it is a plain column of 64-bit numbers.
pub fn in_place(path: &Path, options: &ReadOptions) -> Result<Option<Numbers>> {
    let file = (path.is_file() && options.columns.is_empty() && options.format.is_none())
        .then(|| File::open(path).ok());
    // Whatever is wrong with the file, the usual reader will say.
    let Some(mut file) = file.flatten() else { return Ok(None) };
    let Ok(header) = npy::Header::read(&mut file) else { return Ok(None) };
    let (Some(number_type), [len @ 1..=u64::MAX, _]) = (header.native_type(), header.shape) else {
        return Ok(None);
    };
    let len = options.admit(len as usize, "numbers")?;
    let Some(bits) = Staged::of_file(&options.storage, &file, header.bytes, len)? else { return Ok(None) };
    let mut layout = Layout::new(&path.display().to_string(), Format::Npy);
    layout.columns.push(Column { role: "value", index: 0, name: None });
    options.findings.read_as(layout);
    Ok(Some(Numbers::from_bits(number_type, bits)))
}

/// Reads the column that `--column` names, or else the only one that holds numbers, or a single line of them.
pub fn read(lines: &mut Lines, options: &ReadOptions) -> Result<Numbers> {
    let format =
        options.format(&[Format::Table, Format::Numbers, Format::MatrixMarket], || detect(lines, options))?;
    let (mut numbers, mut layout) = (Numbers::new(&options.storage)?, Layout::new(lines.name(), format));
    let mut push = |number| options.admit(numbers.len() + 1, "numbers").and_then(|_| numbers.push(number));
    match format {
        Format::MatrixMarket => {
            numbers = Header::read(lines, options)?.columns(lines, options, 1, "numbers")?
        }
        Format::Numbers => {
            options.findings.applies(&["--comment"]);
            let mut spelling = options.spelling();
            lines.for_each(|text| match options.comment_in(text) {
                Some(_) => Ok(()),
                None => listed(text, options).try_for_each(|word| push(spelling.number(word, "a number")?)),
            })?;
        }
        _ => {
            let mut table = Table::new(lines, options)?;
            let column = match (&table.chosen()?[..], &table.numeric_columns()[..]) {
                (&[column], _) | ([], &[column]) => column,
                ([], _) if table.width() <= 1 => 0,
                _ => return Err(table.error_about_columns("choose one column of numbers with --column")),
            };
            table.assign(&["value"], &[column]);
            table.gaps_matter = true;
            table.for_each_unless_totalled(|row| push(row.number(column, "a number")?))?;
            layout = table.layout;
        }
    }
    options.findings.read_as(layout);
    Ok(numbers)
}

fn detect(lines: &mut Lines, options: &ReadOptions) -> Result<Format> {
    lines.refuse(format::foreign_text, "table")?;
    if !options.columns.is_empty() || lines.npy().is_some_and(|npy| npy.names.is_some()) {
        return Ok(Format::Table);
    }
    if matrix_market::is_announced(lines)? {
        return Ok(Format::MatrixMarket);
    }
    let [only] = &lines.peek(2, |text| !is_blank(text) && options.comment_in(text).is_none())?[..] else {
        return Ok(Format::Table);
    };
    // `1,5` and `1 234` may each be one number.
    let start: Vec<_> = listed(&only.text, options).take(100).collect();
    let is_list = start.len() > 1 && start.iter().all(|word| is_number(word)) && !is_number(only.text.trim());
    Ok(if is_list { Format::Numbers } else { Format::Table })
}

/// The words of a line of numbers. A comma separates them unless it can be a decimal mark.
fn listed<'a>(text: &'a str, options: &ReadOptions) -> impl Iterator<Item = &'a str> {
    let is_spaced = text.trim().contains([';', ' ', '\t']);
    let commas_separate = !is_spaced && options.decimal_mark != Some(DecimalMark::Comma);
    let words = text.split(move |c: char| c.is_whitespace() || c == ';' || c == ',' && commas_separate);
    words.map(|word| word.trim_matches(',')).filter(|word| !word.is_empty())
}
