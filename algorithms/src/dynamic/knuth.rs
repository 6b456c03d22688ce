//! Knuth's bound: the best root of an interval lies between those of the two next smaller ones. So
//! a row of the table needs only the roots of the row below it, and O(1) splits an entry in all.

use aram_core::{Error, Memory};

use super::{
    intervals::{Point, Points, Table},
    scratch::Scratch,
};
use crate::cost::{Arithmetic, Cost};

/// The bytes of small memory for a point, a root and a cost, for each point.
pub(super) fn row_bytes<P: Point>() -> usize {
    size_of::<P>() + size_of::<u32>() + size_of::<P::Cost>()
}

/// Fills the table, for a join that ignores its middle. The roots, and then a copy of the row in
/// hand, are in small memory as far as they fit in `room` bytes.
pub(super) fn fill<P: Point, M: Memory>(
    memory: &M,
    points: &Points<P, M>,
    room: usize,
) -> Result<Table<P::Cost, M>, Error> {
    let len = points.len();
    let (mut table, mut roots) =
        (Table::<P::Cost, M>::new(memory, len, 0)?, Scratch::<u32, M>::new(memory, "roots", len, room)?);
    let holds_row = len * (size_of::<u32>() + size_of::<P::Cost>()) <= room;
    let mut row = memory.small::<P::Cost>(if holds_row { len } else { 0 })?;
    for i in (0..len - 2).rev() {
        let (start, mut root) = (points.get(i), i + 1);
        for j in i + 2..len {
            let bound = if j == i + 2 { root } else { roots.get(j) as usize };
            let mut least = P::Cost::INFINITE;
            // Rounding can put the two bounds out of order.
            for k in root.min(bound)..root.max(bound) + 1 {
                let cost = row.get(k).unwrap_or_else(|| table.cost(i, k)).plus(table.cost(k, j));
                if cost < least {
                    (least, root) = (cost, k);
                }
            }
            let cost = least.plus(P::join(start, start, points.get(j)));
            table.set(i, j, cost);
            if holds_row {
                row.set(j, cost);
            }
            if root != bound || j == i + 2 {
                roots.set(j, root as u32);
            }
        }
        memory.progress((len - i).saturating_pow(2), len.saturating_pow(2));
    }
    Ok(table)
}
