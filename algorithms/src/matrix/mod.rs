//! Dense matrices, and their product over any semiring at one write an entry.

mod kernel;
mod product;
mod semiring;
pub(crate) mod tile;

use aram_core::{Table, ViewMut};

use crate::prelude::*;
pub use product::product;
pub use semiring::{MinPlus, PlusTimes, Semiring};

/// A matrix in large memory, stored row by row.
pub struct Matrix<T: Element, M: Memory> {
    entries: Array<T, M>,
    rows: usize,
    columns: usize,
}

impl<T: Element, M: Memory> Matrix<T, M> {
    /// A matrix of zeroes. It costs nothing.
    ///
    /// # Errors
    /// If the memory cannot hold it.
    pub fn zeroed(memory: &M, rows: usize, columns: usize) -> Result<Self> {
        let bytes = (rows as u128 * columns as u128).saturating_mul(size_of::<T>() as u128);
        let len = rows.checked_mul(columns).ok_or(Error::OutOfMemory { bytes })?;
        Ok(Self { entries: memory.zeroed(len)?, rows, columns })
    }

    /// A matrix whose entries are `entry(row, column)`, at the cost of writing them.
    ///
    /// # Errors
    /// If the memory cannot hold it.
    #[track_caller]
    pub fn from_fn(
        memory: &M,
        rows: usize,
        columns: usize,
        mut entry: impl FnMut(usize, usize) -> T,
    ) -> Result<Self> {
        let mut matrix = Self::zeroed(memory, rows, columns)?;
        for row in 0..rows {
            for column in 0..columns {
                matrix.set(row, column, entry(row, column));
            }
        }
        Ok(matrix)
    }

    /// The matrix whose rows lie one after another in `entries`. It costs nothing.
    ///
    /// # Errors
    /// If there are not `rows` × `columns` of them.
    pub fn from_array(entries: Array<T, M>, rows: usize, columns: usize) -> Result<Self> {
        if rows.checked_mul(columns) != Some(entries.len()) {
            let len = entries.len();
            return Err(Error::invalid_input(format!(
                "{len} entries do not make a {rows} × {columns} matrix"
            )));
        }
        Ok(Self { entries, rows, columns })
    }

    /// Names the matrix in profiles and traces.
    #[must_use]
    pub fn named(self, name: &str) -> Self {
        Self { entries: self.entries.named(name), ..self }
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// The memory that holds it.
    pub fn memory(&self) -> &M {
        self.entries.memory()
    }

    /// Reads an entry.
    ///
    /// # Panics
    /// If it is out of bounds.
    #[inline]
    #[track_caller]
    pub fn get(&self, row: usize, column: usize) -> T {
        self.row(row)[column]
    }

    /// Writes an entry.
    ///
    /// # Panics
    /// If it is out of bounds.
    #[inline]
    #[track_caller]
    pub fn set(&mut self, row: usize, column: usize, value: T) {
        self.row_mut(row).set(column, value);
    }

    /// One row.
    ///
    /// # Panics
    /// If it is out of bounds.
    #[inline]
    #[track_caller]
    pub fn row(&self, row: usize) -> View<'_, T, M> {
        self.entries.view(self.span_of(row))
    }

    /// One row, for writing.
    ///
    /// # Panics
    /// If it is out of bounds.
    #[inline]
    #[track_caller]
    pub fn row_mut(&mut self, row: usize) -> ViewMut<'_, T, M> {
        let span = self.span_of(row);
        self.entries.view_mut(span)
    }

    /// Every entry, row by row.
    pub fn entries(&self) -> &Slice<T, M> {
        &self.entries
    }

    /// Every entry, row by row, for writing.
    pub fn entries_mut(&mut self) -> &mut Slice<T, M> {
        &mut self.entries
    }

    /// The array of its entries, row by row.
    pub fn into_array(self) -> Array<T, M> {
        self.entries
    }

    #[inline]
    #[track_caller]
    fn span_of(&self, row: usize) -> core::ops::Range<usize> {
        assert!(row < self.rows, "there is no row {row} in a matrix of {} rows", self.rows);
        row * self.columns..(row + 1) * self.columns
    }
}

/// Costs nothing.
impl<T: Element, M: Memory> From<Table<T, M>> for Matrix<T, M> {
    fn from(table: Table<T, M>) -> Self {
        Self { rows: table.rows(), columns: table.columns(), entries: table.into_array() }
    }
}

/// Costs nothing.
impl<T: Element, M: Memory> From<Matrix<T, M>> for Table<T, M> {
    fn from(matrix: Matrix<T, M>) -> Self {
        Self::new(matrix.entries, matrix.rows, matrix.columns).expect("a matrix has that many entries")
    }
}

listed!([T: Element + fmt::Debug, M: Memory] Matrix<T, M>,
    debug_list, |it| (0..it.rows).map(|row| it.row(row)));
