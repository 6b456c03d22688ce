//! Numbers: one a line, or a column of a table.

use anyhow::{Result, bail, ensure};

use super::{Lines, Number, ReadOptions, table::Table};
use crate::storage::{Staged, Storage};

/// The narrowest type that holds every number of a column exactly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NumberType {
    I64,
    /// Only if some number is past `i64::MAX`.
    U64,
    F64,
}

/// A column of numbers.
pub struct Numbers {
    number_type: NumberType,
    bits: Staged<u64>,
}

impl Numbers {
    pub fn new(storage: &Storage) -> Result<Self> {
        Ok(Self::from_bits(NumberType::I64, Staged::new(storage)?))
    }

    pub fn from_bits(number_type: NumberType, bits: Staged<u64>) -> Self {
        Self { number_type, bits }
    }

    pub fn number_type(&self) -> NumberType {
        self.number_type
    }

    pub fn len(&self) -> usize {
        self.bits.len()
    }

    /// The bits of each number, as its [`NumberType`].
    pub fn bits(&self) -> &Staged<u64> {
        &self.bits
    }

    pub fn get(&self, index: usize) -> Number {
        let bits = self.bits.get(index);
        match self.number_type {
            NumberType::I64 => Number::Integer(bits.cast_signed().into()),
            NumberType::U64 => Number::Integer(bits.into()),
            NumberType::F64 => Number::Real(f64::from_bits(bits)),
        }
    }

    /// Appends `number`, and changes the column's type if it must. No integer is ever rounded.
    pub fn push(&mut self, number: Number) -> Result<()> {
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
pub fn exact_real(number: Number) -> Result<f64> {
    if let Number::Integer(value) = number {
        ensure!(
            value as f64 as i128 == value,
            "the integer {value} would be rounded, since it must be held as a float"
        );
    }
    Ok(number.to_f64())
}

/// Reads the column that `--column` names, or else the only one that holds numbers.
pub fn read(lines: &mut Lines, options: &ReadOptions) -> Result<Numbers> {
    let mut table = Table::new(lines, options)?;
    let column = match (&table.chosen(options)?[..], &table.numeric_columns()[..]) {
        (&[column], _) | ([], &[column]) => column,
        ([], _) if table.width() <= 1 => 0,
        _ => return Err(table.error_about_columns("choose one column of numbers with --column")),
    };
    let mut numbers = Numbers::new(&options.storage)?;
    table.for_each_unless_totalled(|row| {
        options.admit(numbers.len() + 1, "numbers")?;
        numbers.push(row.number(column, "a number")?)
    })?;
    Ok(numbers)
}
