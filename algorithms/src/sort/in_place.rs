//! Sorting an array where it lies.

use super::dispatch::sort_by_cheapest;
use super::{EvenRuns, MergePlan, Natural, Order, Shape, by_key, external, one_pass, small};
use crate::planner::is_lack_of_room;
use crate::planner::sorts::{cheapest, merging};
use crate::prelude::*;

/// Sorts `values`. It is not stable, and works in any M.
///
/// An array that fits small memory is read and written once. A longer one goes out to a scratch
/// array of its own length and back, so every key is written **twice** where [`auto`](super::auto)
/// writes it once. It takes the cheaper of an [`external`](super::external()) merge that ends in
/// `values`, and `auto` followed by a copy. Keys that are in order already are mostly just read.
///
/// ```
/// use aram::{prelude::*, sort};
///
/// let mut values = Ram::default().array_from(&[2.5, f64::NAN, -1.0])?;
/// sort::in_place_by(&mut values, f64::total_cmp)?;
/// assert!(values[0] == -1.0 && values[1] == 2.5 && values[2].is_nan());
/// # Ok::<(), aram::Error>(())
/// ```
///
/// # Errors
/// If large memory cannot hold the scratch arrays. After an error or a panic, `values` still holds
/// every element. A small array takes its scratch space from the budget, so sort its
/// [`as_mut_slice`](Slice::as_mut_slice) instead.
pub fn in_place<T: Element + Ord, M: Memory>(values: &mut Slice<T, M>) -> Result<()> {
    sort(values, &mut Natural)
}

/// Like [`in_place`], in the order of `compare`.
///
/// # Errors
/// As for [`in_place`].
pub fn in_place_by<T: Element, M: Memory>(
    values: &mut Slice<T, M>,
    mut compare: impl FnMut(&T, &T) -> Ordering,
) -> Result<()> {
    sort(values, &mut compare)
}

/// Like [`in_place`], in the order of `key`, which is computed anew for each comparison.
///
/// # Errors
/// As for [`in_place`].
pub fn in_place_by_key<T: Element, K: Ord, M: Memory>(
    values: &mut Slice<T, M>,
    key: impl FnMut(&T) -> K,
) -> Result<()> {
    in_place_by(values, by_key(key))
}

fn sort<T: Element, M: Memory>(values: &mut Slice<T, M>, order: &mut impl Order<T>) -> Result<()> {
    if values.len() < 2 || size_of::<T>() == 0 || one_pass::is_seen_to_ascend(values, order) {
        return Ok(());
    }
    let shape = Shape::of(values);
    if shape.fits() {
        return small::sort_all(None, values, order).map(drop);
    }
    let and_copy = cheapest(shape, 0).map_or(0.0, |(_, q)| q) + shape.q(shape.copy(shape.len));
    if let Some(plan) = external::plan(shape).filter(|&plan| shape.q(merging(shape, plan).0) <= and_copy) {
        match merge_back(values, plan, order) {
            // A merge of several passes needs two scratch arrays, and the other way may do with one.
            Err(error) if is_lack_of_room(&error) => {}
            outcome => return outcome,
        }
    }
    let mut sorted = values.memory().uncleared(values.len())?.named("sorted");
    sort_by_cheapest(values, &mut sorted, order)?;
    values.copy_from(&sorted);
    Ok(())
}

/// A merge sort whose last pass ends in `values`.
pub(super) fn merge_back<T: Element, M: Memory>(
    values: &mut Slice<T, M>,
    plan: MergePlan,
    order: &mut impl Order<T>,
) -> Result<()> {
    let Some(runs) = EvenRuns::few_enough_to_merge(values, plan, true, order)? else { return Ok(()) };
    let mut target = RestoreOnDrop { values, backup: Some(&runs.keys) };
    runs.merge(target.values, order)?;
    target.backup = None;
    Ok(())
}

/// Puts every element back if a merge into `values` stops half-way.
struct RestoreOnDrop<'a, T: Element, M: Memory> {
    values: &'a mut Slice<T, M>,
    backup: Option<&'a Slice<T, M>>,
}

impl<T: Element, M: Memory> Drop for RestoreOnDrop<'_, T, M> {
    fn drop(&mut self) {
        if let Some(backup) = self.backup {
            self.values.copy_from(backup);
        }
    }
}
