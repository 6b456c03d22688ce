//! The diamond DAG: an n × n grid in which each vertex depends on the one above and the one to its
//! left.
//!
//! Each algorithm returns the value of vertex (n − 1, n − 1), where that of (i, j) is `vertex(i, j, above, left)`. It
//! calls `vertex` once for each vertex, after its inputs. An input beyond the edge is `None`.
//!
//! With an arbitrary function at each vertex, cheap reads do not help: the paper proves
//! Q = Ω(ωn²/M), and sweeping strips through small memory attains it.
//!
//! ```
//! use aram::{diamond, prelude::*};
//!
//! // The number of monotone paths between opposite corners.
//! let paths = |_, _, above: Option<u64>, left: Option<u64>| (above.unwrap_or(0) + left.unwrap_or(0)).max(1);
//!
//! let model = Model::new(5, 10)?;
//! let memory = Counting::new(Ram::new(model));
//! let (last, counts) = memory.measure(|| diamond::tiled(&memory, 20, paths));
//! assert_eq!(last?, 35_345_263_800);
//! assert_eq!((counts.cost(10), diamond::lower_bound(20, model)), (660, 200.0));
//! # Ok::<(), aram::Error>(())
//! ```
//!
//! # Errors
//!
//! [`Error::InvalidInput`] if `n` is zero, or whatever keeps the memory from holding n values.

use crate::layer::{Line, page_buffer};
use crate::prelude::*;

algorithms! {
    fn[T: Element, M: Memory](
        memory: &M,
        n: usize,
        vertex: impl FnMut(usize, usize, Option<T>, Option<T>) -> T
    ) -> T;
    auto = {
        // `vertex` is called once for each vertex, so there is no second try.
        let chosen = choose::<T>(memory);
        run(chosen, memory, n, vertex).map(|last| (chosen, last))
    };

    Textbook: textbook = "textbook", "O(ωn²)";
    Tiled: tiled = "tiled", "O(ωn² / M), which is optimal";
}

/// The paper's lower bound on Q for values of one word: ω·M·⌊n/2M⌋².
///
/// Each 2M × 2M part of the DAG needs 2M values at once, and so writes M of them. For n ≥ 2M, the Q
/// of [`tiled`] is under 12(1 + 1/ω) times this, and tends to 4(1 + 1/ω) times it as n/M grows.
pub fn lower_bound(n: usize, model: Model) -> f64 {
    let parts = (n / (2 * model.small_words())) as f64;
    model.omega() as f64 * model.small_words() as f64 * parts * parts
}

/// The algorithm with the least Q for values of type `T`: [`tiled`], if one fits in small memory.
pub fn choose<T: Element>(memory: &impl Memory) -> Algorithm {
    if memory.small_free() >= words_of::<T>() { Algorithm::Tiled } else { Algorithm::Textbook }
}

/// Evaluates the DAG with one column in large memory: it writes n² values and reads n² − n.
///
/// # Errors
/// As for [`auto`].
pub fn textbook<T: Element, M: Memory>(
    memory: &M,
    n: usize,
    mut vertex: impl FnMut(usize, usize, Option<T>, Option<T>) -> T,
) -> Result<T> {
    let mut column = memory.zeroed(n)?.named("column");
    let mut last = None;
    for j in 0..n {
        last = advance(&mut column, (0, j), None, &mut vertex);
        memory.progress(j + 1, n);
    }
    last.ok_or_else(empty)
}

/// Evaluates the DAG in strips of as many rows as small memory holds values: H = M, for values of
/// one word. It writes (⌈n/H⌉ − 1)·n values, and reads as many. With pages of several words, up to
/// half of small memory buffers the row between two strips.
///
/// # Errors
/// As for [`auto`], and [`Error::SmallMemoryTooSmall`] if not one value fits.
pub fn tiled<T: Element, M: Memory>(
    memory: &M,
    n: usize,
    mut vertex: impl FnMut(usize, usize, Option<T>, Option<T>) -> T,
) -> Result<T> {
    let free = memory.require_small("the tiled diamond DAG", words_of::<T>())? * WORD_BYTES;
    let room = free.checked_div(size_of::<T>()).unwrap_or(n);
    let (width, buffer) = if n > room { (n, page_buffer::<T>(memory.model(), free / 2)) } else { (0, 0) };
    let rows = (room - buffer).clamp(1, n.max(1));
    let mut column = memory.small(rows)?;
    let mut boundary = Line::new(memory, "boundary", width, buffer)?;
    let mut last = None;
    for start in (0..n).step_by(rows) {
        let end = n.min(start + rows);
        let mut column = column.view_mut(..end - start);
        for j in 0..n {
            let above = (start > 0).then(|| boundary.get(j));
            last = advance(&mut column, (start, j), above, &mut vertex);
            if let Some(value) = last.filter(|_| end < n) {
                boundary.set(j, value);
            }
        }
        memory.progress(end, n);
    }
    last.ok_or_else(empty)
}

/// Replaces `column` by the next, whose first vertex is (`top`, `j`), and returns its last value.
#[aram]
fn advance<T: Element, M: Memory>(
    column: &mut Slice<T, M>,
    (top, j): (usize, usize),
    mut above: Option<T>,
    vertex: &mut impl FnMut(usize, usize, Option<T>, Option<T>) -> T,
) -> Option<T> {
    for row in 0..column.len() {
        let value = vertex(top + row, j, above, (j > 0).then(|| column[row]));
        column[row] = value;
        above = Some(value);
    }
    above
}

fn empty() -> Error {
    Error::invalid_input("a diamond DAG needs n ≥ 1")
}
