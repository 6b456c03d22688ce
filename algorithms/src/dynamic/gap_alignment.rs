//! Sequence alignment in which a gap may cost any function of its position and length.
//!
//! Every node of the table depends on its whole row and column, so the work is cubic. Both
//! algorithms write each of the (m + 1)(n + 1) nodes at most once, and a word for every 21 edits.
//!
//! Two gaps of one kind may abut, where one long gap would cost no less. With concave costs that
//! never saves anything.
//!
//! ```
//! use aram::{gap_alignment::{self, ByLength}, prelude::*};
//!
//! let memory = Ram::default();
//! let (a, b) = (memory.array_from(b"GATTTTACA")?, memory.array_from(b"GAACA")?);
//! let costs = ByLength::new(3, |len: usize| 4 + len.ilog2());
//! let alignment = gap_alignment::auto(&a, &b, &costs)?;
//! assert_eq!((alignment.cost(), alignment.cigar().to_string().as_str()), (6, "2=4D3="));
//! # Ok::<(), aram::Error>(())
//! ```
//!
//! # Errors
//!
//! - [`Error::InvalidInput`] if a cost is negative or NaN.
//! - [`Error::Overflow`] if the least cost is [`Cost::INFINITE`] or more.
//! - [`Error::SmallMemoryTooSmall`] if [`tiled`] has no room for a cost and a letter.
//! - Whatever keeps the memory from holding the table.

pub use super::gap_costs::{ByLength, GapCosts};
use super::gaps::Table;
pub use crate::cost::Cost;
pub use crate::planner::tables::gap_alignment as choose;
use crate::prelude::*;
pub use crate::strings::alignment::{Alignment, Edit};

algorithms! {
    fn[T: Element + PartialEq, K: GapCosts<T>, M: Memory](a: &Slice<T, M>, b: &Slice<T, M>, costs: &K)
        -> Alignment<K::Cost, M>;
    auto = first_with_room(choose(a, b, costs), [Textbook, Tiled], |it| run(it, a, b, costs));

    /// Waterman, Smith and Beyer's loops, with the minimum in a register: mn(m + n)/2 + O(mn) reads,
    /// and no small memory.
    Textbook: textbook = "textbook", "O(ωn² + n³)";

    /// The table in tiles of side t ≈ √M: mn(m + n)/2t + O(mn) reads. A table that fits in small memory
    /// stays there, and only the alignment is written.
    Tiled: tiled = "tiled", "O(ωn² + n³ / √M)";
}

/// A cheapest alignment by `algorithm`.
///
/// # Errors
/// Those of the algorithm.
pub fn run<T: Element + PartialEq, K: GapCosts<T>, M: Memory>(
    algorithm: Algorithm,
    a: &Slice<T, M>,
    b: &Slice<T, M>,
    costs: &K,
) -> Result<Alignment<K::Cost, M>> {
    let mut table = Table::new(a, b, costs, algorithm == Algorithm::Tiled)?;
    match algorithm {
        Algorithm::Textbook => table.fill_by_nodes(),
        Algorithm::Tiled => table.fill_by_tiles()?,
    }
    a.memory().phase("traceback", || table.trace_back())
}
