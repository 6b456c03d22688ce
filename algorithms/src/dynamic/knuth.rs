//! Knuth's bound: the best root of an interval lies between those of the two next smaller ones. So
//! a row of the table needs only the roots of the row below it, and O(1) splits an entry in all.

use super::intervals::{Table, pairs};
use super::{Point, Points, table_bytes};
use crate::prelude::*;

/// The loop moves along the points, the roots, and three rows of costs.
const STREAMS: usize = 5;

/// Whether small memory holds the table, the points and the roots.
pub(crate) fn holds_table<P: Point>(machine: Machine, points: usize) -> bool {
    table_bytes::<P>(points).saturating_add(points * size_of::<u32>()) <= machine.free_bytes
}

/// The bytes for the points and the rows, beside a large table. The rest of small memory can cache that.
pub(crate) fn row_room(machine: Machine) -> usize {
    if machine.free_pages() < 2 * STREAMS { 0 } else { machine.free_bytes / 4 * 3 }
}

/// Fills the table, for a join that ignores its middle. The table, the roots, a copy of the row in hand, and the
/// cost to the right of each root are in small memory, in that order, as far as they fit in `room` bytes.
pub(super) fn fill<P: Point, M: Memory>(
    memory: &M,
    points: &Points<P, M>,
    room: usize,
) -> Result<Table<P::Cost, M>> {
    let len = points.len();
    let beside = room.checked_sub(pairs(len).saturating_mul(size_of::<P::Cost>()));
    let beside = beside.filter(|&beside| beside >= len * size_of::<u32>());
    let mut table = Table::<P::Cost, M>::new(memory, len, if beside.is_some() { room } else { 0 })?;
    let room = beside.unwrap_or(room);
    let mut roots = Scratch::<u32, M>::new(memory, "roots", len, room)?;
    let fits = |rows: usize| len * (size_of::<u32>() + rows * size_of::<P::Cost>()) <= room;
    let mut row = memory.small::<P::Cost>(if fits(1) { len } else { 0 })?;
    let mut right_of_root = memory.small::<P::Cost>(if fits(2) { len } else { 0 })?;
    for i in (0..len - 2).rev() {
        let (start, mut root) = (points.get(i), i + 1);
        for j in i + 2..len {
            let bound = if j == i + 2 { root } else { roots.get(j) as usize };
            let known = right_of_root.get(j).filter(|_| j > i + 2);
            let (mut least, mut best_right) = (P::Cost::INFINITE, P::Cost::INFINITE);
            // Rounding can put the two bounds out of order.
            for k in root.min(bound)..root.max(bound) + 1 {
                let right = known.filter(|_| k == bound).unwrap_or_else(|| table.cost(k, j));
                let cost = row.get(k).unwrap_or_else(|| table.cost(i, k)).plus(right);
                if cost < least {
                    (least, best_right, root) = (cost, right, k);
                }
            }
            let cost = least.plus(P::join(start, start, points.get(j)));
            table.set(i, j, cost);
            if fits(1) {
                row.set(j, cost);
            }
            if fits(2) {
                right_of_root.set(j, best_right);
            }
            if root != bound || j == i + 2 {
                roots.set(j, root as u32);
            }
        }
        memory.progress((len - i).saturating_pow(2), len.saturating_pow(2));
    }
    Ok(table)
}
