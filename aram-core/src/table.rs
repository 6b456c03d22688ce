//! Two-dimensional arrays.

use core::{
    fmt,
    marker::PhantomData,
    ops::{Deref, DerefMut, IndexMut, Range, RangeBounds},
};

use crate::{
    Array, Element, Error, Memory, Slice, View, ViewMut,
    expansion::{Elements, ElementsMut, Key, indexed_by_keys},
    storage::resolve,
};

/// Rows of a width that is known at run time, one after another in one array. From [`Memory::table`].
///
/// `table[i][j]` and `table[(i, j)]` each cost one access. `table[i]` is a [`Slice`], and costs nothing.
///
/// `S` holds the entries. It is an [`Array`], or a view in a table that is made [`over`](Self::over) other
/// data or is a [`block`](Self::block) of another.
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
pub struct Table<T: Element, M: Memory, S = Array<T, M>> {
    entries: S,
    rows: usize,
    columns: usize,
    /// The distance between rows, which in a block is more than `columns`.
    stride: usize,
    types: PhantomData<fn() -> (T, M)>,
}

impl<T: Element, M: Memory> Table<T, M> {
    /// The table whose entries, row by row, are those of `entries`.
    ///
    /// # Errors
    /// [`Error::InvalidInput`] unless there are `rows` × `columns` of them.
    pub fn new(entries: Array<T, M>, rows: usize, columns: usize) -> Result<Self, Error> {
        Self::whole(entries, rows, columns)
    }

    /// Like [`new`](Self::new), over entries that stay where they are: lent, stored or part of an array.
    ///
    /// # Errors
    /// As for `new`.
    pub fn over(
        entries: &Slice<T, M>,
        rows: usize,
        columns: usize,
    ) -> Result<Table<T, M, View<'_, T, M>>, Error> {
        Table::whole(entries.view(..), rows, columns)
    }

    /// Like [`over`](Self::over), for writing.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn over_mut(
        entries: &mut Slice<T, M>,
        rows: usize,
        columns: usize,
    ) -> Result<Table<T, M, ViewMut<'_, T, M>>, Error> {
        Table::whole(entries.view_mut(..), rows, columns)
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

    /// The array of its entries, row by row. It costs nothing.
    pub fn into_array(self) -> Array<T, M> {
        self.entries
    }
}

impl<T: Element, M: Memory, S: Deref<Target = Slice<T, M>>> Table<T, M, S> {
    fn whole(entries: S, rows: usize, columns: usize) -> Result<Self, Error> {
        if rows.checked_mul(columns) != Some(entries.len()) {
            let len = entries.len();
            return Err(Error::invalid_input(alloc::format!(
                "{len} entries do not make {rows} rows of {columns}"
            )));
        }
        Ok(Self { entries, rows, columns, stride: columns, types: PhantomData })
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

    /// The entries in these rows and columns, as a table of their own. It costs nothing.
    ///
    /// # Panics
    /// If a range is out of bounds.
    #[inline]
    #[track_caller]
    pub fn block(
        &self,
        rows: impl RangeBounds<usize>,
        columns: impl RangeBounds<usize>,
    ) -> Table<T, M, View<'_, T, M>> {
        let (span, rows, columns, stride) = self.block_at(rows, columns);
        Table { entries: self.entries.view(span), rows, columns, stride, types: PhantomData }
    }

    /// A block's entries from its first to its last, its numbers of rows and columns, and its stride.
    #[inline]
    #[track_caller]
    fn block_at(
        &self,
        rows: impl RangeBounds<usize>,
        columns: impl RangeBounds<usize>,
    ) -> (Range<usize>, usize, usize, usize) {
        let (rows, columns) = (resolve(rows, self.rows), resolve(columns, self.columns));
        for (what, range, len) in [("rows", &rows, self.rows), ("columns", &columns, self.columns)] {
            assert!(
                range.start <= range.end && range.end <= len,
                "there are no {what} {range:?} among {len}"
            );
        }
        if rows.is_empty() || columns.is_empty() {
            return (0..0, rows.len(), columns.len(), 0);
        }
        let span = rows.start * self.stride + columns.start..(rows.end - 1) * self.stride + columns.end;
        (span, rows.len(), columns.len(), self.stride)
    }

    #[inline(always)]
    #[track_caller]
    fn span(&self, row: usize) -> Range<usize> {
        check("row", row, self.rows);
        row * self.stride..row * self.stride + self.columns
    }
}

impl<T: Element, M: Memory, S: DerefMut<Target = Slice<T, M>>> Table<T, M, S> {
    /// Like [`block`](Self::block), for writing.
    ///
    /// # Panics
    /// If a range is out of bounds.
    #[inline]
    #[track_caller]
    pub fn block_mut(
        &mut self,
        rows: impl RangeBounds<usize>,
        columns: impl RangeBounds<usize>,
    ) -> Table<T, M, ViewMut<'_, T, M>> {
        let (span, rows, columns, stride) = self.block_at(rows, columns);
        Table { entries: self.entries.view_mut(span), rows, columns, stride, types: PhantomData }
    }

    /// Exchanges two rows, by reading and writing both. A row stays as it is at no cost.
    ///
    /// # Panics
    /// If a row is out of bounds.
    #[inline]
    #[track_caller]
    pub fn swap_rows(&mut self, first: usize, second: usize) {
        let (low, high) = (self.span(first.min(second)), self.span(first.max(second)));
        if first != second {
            let (mut front, mut back) = self.entries.split_at_mut(high.start);
            front.view_mut(low).swap_with_slice(&mut back.view_mut(..high.len()));
        }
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

indexed_by_keys!([T: Element, M: Memory, S] Table<T, M, S>, (usize, usize));

impl<T: Element, M: Memory, S: Deref<Target = Slice<T, M>>> Elements for Table<T, M, S> {
    type Position = (usize, usize);
    type Element = T;
    type Memory = M;

    #[inline(always)]
    fn elements(&self) -> &Slice<T, M> {
        &self.entries
    }

    #[inline(always)]
    #[track_caller]
    fn offset(&self, (row, column): (usize, usize)) -> usize {
        check("column", column, self.columns);
        self.span(row).start + column
    }
}

impl<T: Element, M: Memory, S: DerefMut<Target = Slice<T, M>>> ElementsMut for Table<T, M, S> {
    #[inline(always)]
    fn elements_mut(&mut self) -> &mut Slice<T, M> {
        &mut self.entries
    }
}

impl<T: Element, M: Memory, S: Deref<Target = Slice<T, M>>> Key<Table<T, M, S>> for (usize, usize) {
    type Output = T;

    #[inline(always)]
    #[track_caller]
    fn index(self, table: &Table<T, M, S>) -> &T {
        &table.entries[table.offset(self)]
    }
}

impl<T: Element, M: Memory, S: Deref<Target = Slice<T, M>>> Key<Table<T, M, S>> for usize {
    type Output = Slice<T, M>;

    #[inline(always)]
    #[track_caller]
    fn index(self, table: &Table<T, M, S>) -> &Slice<T, M> {
        &table.entries[table.span(self)]
    }
}

impl<T: Element, M: Memory, S: DerefMut<Target = Slice<T, M>>> IndexMut<usize> for Table<T, M, S> {
    #[inline(always)]
    #[track_caller]
    fn index_mut(&mut self, row: usize) -> &mut Slice<T, M> {
        let span = self.span(row);
        &mut self.entries[span]
    }
}

/// Lists the rows, and so reads them.
impl<T: Element + fmt::Debug, M: Memory, S: Deref<Target = Slice<T, M>>> fmt::Debug for Table<T, M, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}
