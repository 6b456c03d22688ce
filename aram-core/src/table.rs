//! Two-dimensional arrays.

use core::{fmt, ops::IndexMut};

use crate::{
    Array, Element, Error, Memory, Slice, View,
    expansion::{Elements, Key, indexed_by_keys},
};

/// Rows of a width that is known at run time, one after another in one array. From [`Memory::table`].
///
/// `table[i][j]` and `table[(i, j)]` each cost one access. `table[i]` is a [`Slice`], and costs nothing.
///
/// ```
/// use aram::prelude::*;
///
/// #[aram]
/// fn pascal<M: Memory>(table: &mut Table<u64, M>) {
///     table[(0, 0)] = 1;
///     for i in 1..table.rows() {
///         table[i][0] = 1;
///         for j in 1..=i {
///             table[i][j] = table[i - 1][j - 1] + table[i - 1][j];
///         }
///     }
/// }
///
/// let mut table = Ram::default().table(5, 5)?;
/// pascal(&mut table);
/// assert_eq!(table[4], [1, 4, 6, 4, 1]);
/// # Ok::<(), aram::Error>(())
/// ```
#[derive(Clone)]
pub struct Table<T: Element, M: Memory> {
    entries: Array<T, M>,
    rows: usize,
    columns: usize,
}

impl<T: Element, M: Memory> Table<T, M> {
    /// The table whose entries, row by row, are those of `entries`.
    ///
    /// # Errors
    /// [`Error::InvalidInput`] unless there are `rows` × `columns` of them.
    pub fn new(entries: Array<T, M>, rows: usize, columns: usize) -> Result<Self, Error> {
        if rows.checked_mul(columns) != Some(entries.len()) {
            let len = entries.len();
            return Err(Error::invalid_input(alloc::format!(
                "{len} entries do not make {rows} rows of {columns}"
            )));
        }
        Ok(Self { entries, rows, columns })
    }

    /// The number of rows.
    #[inline(always)]
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of entries in a row.
    #[inline(always)]
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// The number of rows, as for a `Vec` of them.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.rows
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.rows == 0
    }

    /// The rows in order.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = View<'_, T, M>> + ExactSizeIterator {
        (0..self.rows).map(|row| self.entries.view(self.span(row)))
    }

    /// All entries, row by row.
    #[inline(always)]
    pub fn entries(&self) -> &Slice<T, M> {
        &self.entries
    }

    /// All entries, row by row, for writing.
    #[inline(always)]
    pub fn entries_mut(&mut self) -> &mut Slice<T, M> {
        &mut self.entries
    }

    #[inline(always)]
    #[track_caller]
    fn span(&self, row: usize) -> core::ops::Range<usize> {
        check("row", row, self.rows);
        row * self.columns..(row + 1) * self.columns
    }
}

#[inline(always)]
#[track_caller]
fn check(what: &'static str, index: usize, len: usize) {
    #[cold]
    #[track_caller]
    fn outside(what: &str, index: usize, len: usize) -> ! {
        panic!("there is no {what} {index} in a table of {len} {what}s")
    }
    if index >= len {
        outside(what, index, len)
    }
}

indexed_by_keys!([T: Element, M: Memory] Table, (usize, usize));

impl<T: Element, M: Memory> Elements for Table<T, M> {
    type Position = (usize, usize);
    type Element = T;
    type Memory = M;

    #[inline(always)]
    fn elements(&self) -> &Slice<T, M> {
        &self.entries
    }

    #[inline(always)]
    fn elements_mut(&mut self) -> &mut Slice<T, M> {
        &mut self.entries
    }

    #[inline(always)]
    #[track_caller]
    fn offset(&self, (row, column): (usize, usize)) -> usize {
        check("column", column, self.columns);
        self.span(row).start + column
    }
}

impl<T: Element, M: Memory> Key<Table<T, M>> for (usize, usize) {
    type Output = T;

    #[inline(always)]
    #[track_caller]
    fn index(self, table: &Table<T, M>) -> &T {
        &table.entries[table.offset(self)]
    }
}

impl<T: Element, M: Memory> Key<Table<T, M>> for usize {
    type Output = Slice<T, M>;

    #[inline(always)]
    #[track_caller]
    fn index(self, table: &Table<T, M>) -> &Slice<T, M> {
        &table.entries[table.span(self)]
    }
}

impl<T: Element, M: Memory> IndexMut<usize> for Table<T, M> {
    #[inline(always)]
    #[track_caller]
    fn index_mut(&mut self, row: usize) -> &mut Slice<T, M> {
        let span = self.span(row);
        &mut self.entries[span]
    }
}

/// Lists the rows, and so reads them.
impl<T: Element + fmt::Debug, M: Memory> fmt::Debug for Table<T, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}
