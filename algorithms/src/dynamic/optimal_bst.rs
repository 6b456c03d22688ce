//! The binary search tree with the fewest expected comparisons.
//!
//! `hits[i]` is the weight of searches for key i of n. `misses[i]` is the weight of those that fall
//! just before key i, and `misses[n]` of those beyond the last; an empty `misses` means that no
//! search fails. A tree's cost is the sum over all searches of weight × keys compared.
//!
//! ```
//! use aram::{optimal_bst, prelude::*};
//!
//! let memory = Ram::default();
//! let (hits, misses) = (memory.array_from(&[34u64, 8, 50])?, memory.zeroed(0)?);
//! let tree = optimal_bst::auto(&hits, &misses)?;
//! assert_eq!((tree.cost(), tree.root()), (50 + 2 * 34 + 3 * 8, Some(2)));
//! assert_eq!((tree.left(2), tree.right(0)), (Some(0), Some(1)));
//! # Ok::<(), aram::Error>(())
//! ```
//!
//! # Errors
//!
//! [`Error::InvalidInput`] if a weight is negative or NaN, or `misses` has neither 0 nor n + 1 weights;
//! [`Error::Overflow`] if the least cost is [`Cost::INFINITE`] or more; or whatever keeps the memory from holding the
//! table.

use super::intervals::Table;
use super::{Point, Points, interval_tiles, knuth};
pub use crate::cost::Cost;
use crate::cost::{finite, is_valid};
pub use crate::planner::tables::optimal_bst as choose;
use crate::prelude::*;

const COST: &str = "the cost of the search tree";

algorithms! {
    fn[C: Cost, M: Memory](hits: &Slice<C, M>, misses: &Slice<C, M>) -> Tree<C, M>;
    auto = first_with_room(choose(hits), [Knuth, Tiled], |it| run(it, hits, misses));

    Textbook: textbook = "textbook", "O(ωn²), by Knuth's bound on the roots";
    Tiled: tiled = "tiled", "O(ωn² + n³ / √M)";
    Knuth: knuth = "knuth", "O(ωn²), with the roots in small memory";
}

/// An optimal search tree over the keys 0 to n − 1.
pub struct Tree<C, M: Memory> {
    cost: C,
    /// Here and in `children`, key + 1, or zero for none.
    root: u32,
    children: Array<[u32; 2], M>,
}

impl<C: Cost, M: Memory> Tree<C, M> {
    /// The sum over all searches of weight × keys compared.
    pub fn cost(&self) -> C {
        self.cost
    }

    /// The key at the root, if there are keys.
    pub fn root(&self) -> Option<usize> {
        (self.root as usize).checked_sub(1)
    }

    /// The left child of `key`, if there is such a key and it has one.
    pub fn left(&self, key: usize) -> Option<usize> {
        (self.children.get(key)?[0] as usize).checked_sub(1)
    }

    /// The right child of `key`, if there is such a key and it has one.
    pub fn right(&self, key: usize) -> Option<usize> {
        (self.children.get(key)?[1] as usize).checked_sub(1)
    }
}

summarised!([C: Cost, M: Memory] Tree<C, M>, |it| cost: it.cost, root: it.root());

/// The total weight before a key, and with it. Point i is key i − 1, between two weightless ends.
#[derive(Clone, Copy, Element)]
#[repr(C)]
pub(crate) struct Sums<C> {
    before: C,
    through: C,
}

impl<C: Cost> Point for Sums<C> {
    type Cost = C;

    /// Every search between the two ends is compared with the root.
    fn join(start: Self, _: Self, end: Self) -> C {
        end.before - start.through
    }
}

/// Knuth's algorithm, which looks for a root only between those of the two next smaller intervals.
///
/// It keeps one row of roots, and writes a root only when it moves. It makes from n²/2 to n² + O(n)
/// writes and at most 4n² reads, and uses no small memory.
///
/// # Errors
/// As for [`auto`].
pub fn textbook<C: Cost, M: Memory>(hits: &Slice<C, M>, misses: &Slice<C, M>) -> Result<Tree<C, M>> {
    between_roots(hits, misses, 0)
}

/// [`textbook`] with its roots, its sums of weights and its row of costs in small memory, as far as
/// they fit. If n ≤ M/5 it makes n²/2 + O(n) writes and at most 3n²/2 reads. A table that fits there too
/// stays there, and only the tree is written.
///
/// # Errors
/// As for [`auto`].
pub fn knuth<C: Cost, M: Memory>(hits: &Slice<C, M>, misses: &Slice<C, M>) -> Result<Tree<C, M>> {
    let machine = Machine::of(hits.memory());
    let holds_table = knuth::holds_table::<Sums<C>>(machine, hits.len() + 2);
    between_roots(hits, misses, if holds_table { machine.free_bytes } else { knuth::row_room(machine) })
}

fn between_roots<C: Cost, M: Memory>(
    hits: &Slice<C, M>,
    misses: &Slice<C, M>,
    room: usize,
) -> Result<Tree<C, M>> {
    let (memory, len) = (hits.memory(), hits.len() + 2);
    // Roots come first, since they are written.
    let holds_points = len * (size_of::<Sums<C>>() + size_of::<u32>()) <= room;
    let point_bytes = if holds_points { len * size_of::<Sums<C>>() } else { 0 };
    let points = sums(hits, misses, point_bytes)?;
    tree(memory, &points, &knuth::fill(memory, &points, room - point_bytes)?)
}

/// The cubic recurrence in tiles of side t ≈ √(2M/3), with no table of roots.
///
/// It makes n²/2 + O(n) writes and n³/3t + n³/3t² + O(n²) reads. A table that fits in small memory
/// stays there, and only the tree is written.
///
/// # Errors
/// As for [`auto`], and [`Error::SmallMemoryTooSmall`] if M < 6, for weights of one word.
pub fn tiled<C: Cost, M: Memory>(hits: &Slice<C, M>, misses: &Slice<C, M>) -> Result<Tree<C, M>> {
    let (memory, room) = (hits.memory(), interval_tiles::room::<Sums<C>>(hits.memory(), hits.len() + 2));
    let points = sums(hits, misses, room)?;
    tree(memory, &points, &interval_tiles::tiled("the tiled optimal search tree", memory, &points, room)?)
}

/// The points, which are in small memory if they fit in `room` bytes.
fn sums<'a, C: Cost, M: Memory>(
    hits: &Slice<C, M>,
    misses: &Slice<C, M>,
    room: usize,
) -> Result<Points<'a, Sums<C>, M>> {
    let n = hits.len();
    if !misses.is_empty() && misses.len() != n + 1 {
        let reason =
            format!("{n} keys need {} weights of misses, or none, but there are {}", n + 1, misses.len());
        return Err(Error::invalid_input(reason));
    }
    let weight = |weights: &Slice<C, M>, kind: &str, index: usize| match weights.get(index) {
        Some(weight) if !is_valid(weight) => Err(Error::invalid_input(format!(
            "the weight of {kind} {index} is {weight:?}, but must be 0 or more"
        ))),
        weight => Ok(weight.unwrap_or(C::ZERO)),
    };
    let mut points = Scratch::new(hits.memory(), "sums", n + 2, room)?;
    let mut through = C::ZERO;
    for key in 0..=n {
        let before = through.plus(weight(misses, "miss", key)?);
        through = before.plus(weight(hits, "key", key)?);
        points.set(key + 1, Sums { before, through });
    }
    // If there is a root, every search is compared with it.
    finite(if n == 0 { C::ZERO } else { through }, COST)?;
    Ok(Points::Made(points))
}

fn tree<C: Cost, M: Memory>(
    memory: &M,
    points: &Points<Sums<C>, M>,
    table: &Table<C, M>,
) -> Result<Tree<C, M>> {
    let last = points.len() - 1;
    let cost = finite(table.cost(0, last), COST)?;
    let root = |i: usize, j: usize| if j > i + 1 { table.best(points, i, j, i + 1..j).1 } else { 0 };
    let mut top = 0;
    let fill = |children: &mut Scratch<[u32; 2], M>| {
        top = root(0, last);
        // The smaller side is finished first, so at most log n intervals wait.
        let (mut waiting, mut len) = ([[0, top, last]; u32::BITS as usize + 2], 1);
        while len > 0 {
            len -= 1;
            let [start, middle, end] = waiting[len];
            if middle > 0 {
                let (left, right) = ([start, root(start, middle), middle], [middle, root(middle, end), end]);
                children.set(middle - 1, [left[1] as u32, right[1] as u32]);
                let sides = if middle - start < end - middle { [right, left] } else { [left, right] };
                waiting[len..][..2].copy_from_slice(&sides);
                len += 2;
            }
        }
    };
    let children = memory.phase("traceback", || table.solution(memory, ("children", last - 1), fill))?;
    Ok(Tree { cost, root: top as u32, children })
}
