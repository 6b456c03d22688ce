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

use core::fmt;

use aram_core::{Array, Error, Memory, Slice, words_of};
use aram_macros::{Element, aram};

use super::intervals::{self, Point, Split, Table};
pub use crate::cost::Cost;
use crate::cost::{finite, is_valid};

const COST: &str = "the cost of the search tree";

algorithms! {
    Textbook: textbook = "textbook",
    Tiled: tiled = "tiled",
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

impl<C: Cost, M: Memory> fmt::Debug for Tree<C, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tree").field("cost", &self.cost).field("root", &self.root()).finish_non_exhaustive()
    }
}

/// The total weight before a key, and with it. Point i is key i − 1, between two weightless ends.
#[derive(Clone, Copy, Element)]
#[repr(C)]
struct Sums<C> {
    before: C,
    through: C,
}

impl<C: Cost> Point for Sums<C> {
    type Cost = C;

    /// Every search between the two ends is compared with the root.
    #[inline(always)]
    fn join(start: Self, _: Self, end: Self) -> C {
        end.before - start.through
    }
}

/// The algorithm with the least predicted Q. [`tiled`] writes half as much as [`textbook`], but its
/// reads grow faster: it wins up to about n = 1.2·(ω + 10)·√M.
pub fn choose<C: Cost, M: Memory>(hits: &Slice<C, M>) -> Algorithm {
    let (memory, points) = (hits.memory(), hits.len() + 2);
    let side = intervals::tile_side::<Sums<C>>(memory, points);
    // For each entry of the table; both write its cost.
    let (cost, point) = (words_of::<C>() as f64, words_of::<Sums<C>>() as f64);
    let knuth = memory.model().omega() as f64 + 2.0 + 4.0 * (cost + point);
    let tiled = points as f64 / (3.0 * side as f64) * (2.0 * cost + point / side as f64);
    if side > 0 && tiled < knuth { Algorithm::Tiled } else { Algorithm::Textbook }
}

/// An optimal tree by `algorithm`.
///
/// # Errors
/// Those of the algorithm.
pub fn run<C: Cost, M: Memory>(
    algorithm: Algorithm,
    hits: &Slice<C, M>,
    misses: &Slice<C, M>,
) -> Result<Tree<C, M>, Error> {
    match algorithm {
        Algorithm::Textbook => textbook(hits, misses),
        Algorithm::Tiled => tiled(hits, misses),
    }
}

/// An optimal tree by the algorithm that [`choose`] picks.
///
/// # Errors
/// [`Error::InvalidInput`] if a weight is negative or NaN, or `misses` has neither 0 nor n + 1
/// weights; [`Error::Overflow`] if the least cost is [`Cost::INFINITE`] or more; or whatever keeps
/// the memory from holding the table.
pub fn auto<C: Cost, M: Memory>(hits: &Slice<C, M>, misses: &Slice<C, M>) -> Result<Tree<C, M>, Error> {
    run(choose(hits), hits, misses)
}

/// Knuth's algorithm, which looks for a root only between those of the two next smaller intervals.
///
/// It makes n² + O(n) writes and about 7n² reads, and uses no small memory.
///
/// # Errors
/// As for [`auto`].
pub fn textbook<C: Cost, M: Memory>(hits: &Slice<C, M>, misses: &Slice<C, M>) -> Result<Tree<C, M>, Error> {
    let points = sums(hits, misses)?;
    let (memory, len) = (hits.memory(), points.len());
    let (mut table, mut roots) =
        (Table::new(memory, "costs", len)?, Table::<u32, M>::new(memory, "roots", len)?);
    for i in (0..len - 2).rev() {
        let mut root = i + 1;
        for j in i + 2..len {
            let bound = if j == i + 2 { root } else { roots.get(i + 1, j) as usize };
            // Rounding can put the two bounds out of order.
            let (cost, best) = table.best(&points, i, j, root.min(bound)..root.max(bound) + 1);
            root = best;
            table.set(i, j, cost);
            roots.set(i, j, root as u32);
        }
        memory.progress((len - i).saturating_pow(2), len.saturating_pow(2));
    }
    tree(memory, len, &table, |i, j| roots.get(i, j) as usize)
}

/// The cubic recurrence in tiles of side B ≈ √(2M/3), with no table of roots.
///
/// It makes n²/2 + O(n) writes and n³/3B + n³/3B² + O(n²) reads.
///
/// # Errors
/// As for [`auto`], and [`Error::SmallMemoryTooSmall`] if M < 6, for weights of one word.
pub fn tiled<C: Cost, M: Memory>(hits: &Slice<C, M>, misses: &Slice<C, M>) -> Result<Tree<C, M>, Error> {
    let points = sums(hits, misses)?;
    let table = intervals::tiled("the tiled optimal search tree", &points)?;
    tree(hits.memory(), points.len(), &table, |i, j| table.best(&points, i, j, i + 1..j).1)
}

#[aram]
fn sums<C: Cost, M: Memory>(hits: &Slice<C, M>, misses: &Slice<C, M>) -> Result<Array<Sums<C>, M>, Error> {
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
    let mut points = hits.memory().zeroed(n + 2)?.named("sums");
    let mut through = C::ZERO;
    for key in 0..=n {
        let before = through.plus(weight(misses, "miss", key)?);
        through = before.plus(weight(hits, "key", key)?);
        points[key + 1] = Sums { before, through };
    }
    // If there is a root, every search is compared with it.
    finite(if n == 0 { C::ZERO } else { through }, COST)?;
    Ok(points)
}

#[aram]
fn tree<C: Cost, M: Memory>(
    memory: &M,
    points: usize,
    table: &Table<C, M>,
    root: impl Fn(usize, usize) -> usize,
) -> Result<Tree<C, M>, Error> {
    let cost = finite(table.cost(0, points - 1), COST)?;
    memory.phase("traceback", || {
        let splits = intervals::splits(memory, points, root)?;
        let mut children = memory.zeroed(splits.len())?.named("children");
        // In breadth-first order the children come in the order of their parents.
        let mut middles = (0..splits.len()).map(|index| splits[index].middle);
        let mut child = |start: u32, end: u32| if end - start > 1 { middles.next().unwrap_or(0) } else { 0 };
        let root = child(0, points as u32 - 1);
        for Split { start, middle, end } in &splits {
            children[middle as usize - 1] = [child(start, middle), child(middle, end)];
        }
        Ok(Tree { cost, root, children })
    })
}
