//! One row of data.

use anyhow::{Result, anyhow, ensure};

use super::cells::Cells;
use super::marks::marks_missing;
use super::shape::Shape;
use crate::spelling::Spelling;
use crate::{Number, quoted};

pub struct Row<'a> {
    pub(super) cells: &'a Cells,
    pub(super) shape: &'a Shape,
    pub(super) spelling: &'a mut Spelling,
}

impl<'a> Row<'a> {
    /// A name, which among numbers may not be a marker such as `n/a`.
    #[inline]
    pub fn label(&self, column: usize) -> Result<&'a str> {
        let text = self.cell(column)?;
        let is_gap = !text.as_bytes()[0].is_ascii_digit()
            && self.shape.numeric.get(column) == Some(&true)
            && marks_missing(text);
        ensure!(!is_gap, "expected a label, but found {}", quoted(text));
        Ok(text)
    }

    #[inline]
    pub fn number(&mut self, column: usize, what: &str) -> Result<Number> {
        self.spelling.number(self.cell(column)?, what)
    }

    #[inline]
    fn cell(&self, column: usize) -> Result<&'a str> {
        Some(self.cells.get(column)).filter(|text| !text.is_empty()).ok_or_else(|| {
            let name = self
                .shape
                .header
                .as_ref()
                .map_or_else(|| (column + 1).to_string(), |names| quoted(names.get(column)));
            anyhow!("the cell in column {name} is empty")
        })
    }
}
