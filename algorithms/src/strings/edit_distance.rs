//! The edit distance between two strings, and an alignment that attains it.
//!
//! Letters are any [`Element`]. Edits are priced by [`Weights`], or by your own [`Costs`]. Scratch space is
//! linear in the lengths, apart from a sketch's segments.
//!
//! | Algorithm | Costs | Writes | Reads |
//! |---|---|---|---|
//! | [`textbook`] | any | mn | 2mn |
//! | [`tiled`] | any | O(mn/M) | O(mn/M) |
//! | [`sketch`] | any | O(mn/hM), for h ≤ √M | O(hk·mn/M) |
//! | [`bit_parallel`] | unit | about mn/400M, for DNA | about mn/12M |
//! | [`banded`] | unit | none, if a band of the distance's width fits | about m + n, if it does |
//!
//! ```
//! use aram::{edit_distance::{self, Weights}, prelude::*};
//!
//! let memory = Ram::default();
//! let (a, b) = (memory.array_from(b"kitten")?, memory.array_from(b"sitting")?);
//! assert_eq!(edit_distance::auto(&a, &b, &Weights::UNIT)?, 3);
//!
//! let alignment = edit_distance::align(&a, &b, &Weights::new(2, 2, 3))?;
//! assert_eq!((alignment.cost(), alignment.cigar().to_string().as_str()), (8, "1X3=1X1=1I"));
//! # Ok::<(), aram::Error>(())
//! ```
//!
//! For letters of one byte and costs of eight, a strip of [`tiled`] has 8M/9 rows, and a slab of [`sketch`] 8M/30. They need
//! M ≥ 3 and M ≥ 8. With pages, up to 3/8 of small memory buffers the strings and the row between two strips. The
//! bit-parallel algorithms also keep about 1 KiB on the stack.
//!
//! # Errors
//!
//! - [`Error::Overflow`] if the distance is [`Cost::INFINITE`] or more.
//! - [`Error::InvalidInput`] if an edit has a negative or NaN cost.
//! - [`Error::SmallMemoryTooSmall`], with the least M for the algorithm.
//! - Whatever keeps the memory from holding a scratch array.

use super::Grid;
pub use super::alignment::{Alignment, Edit};
pub use super::bit_parallel::{banded, bit_parallel};
pub use super::costs::{Costs, Weights};
pub use super::sketch::{Shape, Tuning, sketch, sketch_align_with, sketch_shape, sketch_with};
pub use super::textbook::textbook;
pub use super::tiled::tiled;
pub use crate::cost::Cost;
use crate::planner::first_with_room;
pub use crate::planner::strings::{choose, choose_align};
use crate::prelude::*;

/// An alignment reads each letter many times, so it copies strings that take no more than this
/// share of small memory, if that leaves it these bytes.
const HELD_SHARE: usize = 4;
const WORKING_BYTES: usize = 2048;

algorithms! {
    fn[T: Element + Ord, K: Costs<T>, M: Memory](a: &Slice<T, M>, b: &Slice<T, M>, costs: &K) -> K::Cost;
    auto = first_with_room(choose(a, b, costs), BY_ROOM, |it| run(it, a, b, costs));

    Textbook: textbook = "textbook", "O(ωmn)";
    Tiled: tiled = "tiled", "O(ωmn / M)";
    Sketch: sketch = "sketch", "O((hk + ω/h) mn / M)";
    BitParallel: bit_parallel = "bit-parallel", "O((1 + ω/32) mn log σ / 64M), for unit costs";
    Banded: banded = "banded", "O(n log d) while a band of d edits fits, for unit costs";
}

/// What `auto` falls back on if large memory has no room for its choice. The one that writes most is last.
const BY_ROOM: [Algorithm; 5] =
    [Algorithm::Banded, Algorithm::BitParallel, Algorithm::Tiled, Algorithm::Sketch, Algorithm::Textbook];

/// A cheapest alignment by `algorithm`.
///
/// The sketch is traced back as in [`sketch_align_with`]. The others use Hirschberg's method, in
/// linear space: about twice the cost of the distance, plus O((m + n) log n) reads, O(m log n)
/// writes for the middle columns, and a write for every 21 edits.
///
/// # Errors
/// Those of the algorithm.
pub fn run_align<T: Element + Ord, K: Costs<T>, M: Memory>(
    algorithm: Algorithm,
    a: &Slice<T, M>,
    b: &Slice<T, M>,
    costs: &K,
) -> Result<Alignment<K::Cost, M>> {
    let (memory, bytes) = (a.memory(), (a.len() + b.len()) * size_of::<T>());
    let holds = !matches!(algorithm, Algorithm::Textbook | Algorithm::Sketch)
        && bytes <= (free_bytes(memory) / HELD_SHARE).min(free_bytes(memory).saturating_sub(WORKING_BYTES));
    let copy = |string: &Slice<T, M>| {
        let mut copy = memory.small(if holds { string.len() } else { 0 })?;
        let len = copy.len();
        copy.copy_from(&string.view(..len));
        Ok::<_, Error>(copy)
    };
    let (first, second) = (copy(a)?, copy(b)?);
    let grid = Grid::new(a, b, costs).holding(first.as_slice(), second.as_slice());
    match algorithm {
        Algorithm::Textbook => super::textbook::align(&grid),
        Algorithm::Tiled => super::tiled::align(&grid),
        Algorithm::Sketch => sketch_align_with(a, b, costs, Tuning::Cost),
        Algorithm::BitParallel | Algorithm::Banded => super::bit_parallel::align(&grid),
    }
}

/// A cheapest way to turn `a` into `b`, by the algorithm that [`choose_align`] picks.
///
/// # Errors
/// Those of [the module](self#errors).
pub fn align<T: Element + Ord, K: Costs<T>, M: Memory>(
    a: &Slice<T, M>,
    b: &Slice<T, M>,
    costs: &K,
) -> Result<Alignment<K::Cost, M>> {
    align_with_choice(a, b, costs).map(|(_, alignment)| alignment)
}

/// Like [`align`], and also returns the algorithm that ran.
///
/// # Errors
/// As for [`align`].
pub fn align_with_choice<T: Element + Ord, K: Costs<T>, M: Memory>(
    a: &Slice<T, M>,
    b: &Slice<T, M>,
    costs: &K,
) -> Result<(Algorithm, Alignment<K::Cost, M>)> {
    first_with_room(choose_align(a, b, costs), BY_ROOM, |it| run_align(it, a, b, costs))
}
