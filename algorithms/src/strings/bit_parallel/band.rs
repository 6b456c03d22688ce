//! Ukkonen's band: if the distance is at most k, a shortest path passes only nodes whose distance
//! from the start, plus their gap to the last node's diagonal, is at most k. A pass visits only
//! those *live* nodes, and k grows until one of them is the last node.

use super::plan::StripPlan;
use super::sweep::{Boundary, Strips};
use super::{Metric, ROWS_IN_LANES, diagonals};
use crate::prelude::*;
use crate::strings::{Costs, Grid};

/// The first k, beyond the difference of the lengths. A narrower band is hardly faster.
const FIRST_SLACK: usize = 256;
/// The most that the slack grows from one pass to the next.
const MOST_GROWTH: usize = 16;
/// A pass that is likely to fail should do so within this share of the rows.
const PROBE_SHARE: usize = 8;
/// What rounding both ends of a strip to words of the boundary can add to its columns.
const ROUNDING: usize = 128;

/// Whether a band can leave out a good part of the grid.
pub(super) fn may_help(m: usize, n: usize, rows: usize) -> bool {
    m > 2 * rows && n - m + FIRST_SLACK + rows < n
}

/// The plan for short strips, if both strings fit in small memory, or else the first band does.
pub(super) fn held_plan<T>(
    memory: &impl Memory,
    metric: Metric,
    (m, n): (usize, usize),
) -> Option<StripPlan> {
    StripPlan::short::<T>(memory, metric, (m, n)).filter(|&plan| {
        plan.holds_both(m, n) || may_help(m, n, ROWS_IN_LANES) && holds(plan, n, n - m + FIRST_SLACK)
    })
}

/// Taller strips spend less on each column, and stray further from the band.
fn short_rows(threshold: usize) -> usize {
    (threshold / ROWS_IN_LANES).isqrt().max(1) * ROWS_IN_LANES
}

fn holds(plan: StripPlan, n: usize, threshold: usize) -> bool {
    plan.across >= n.min(threshold + short_rows(threshold) + ROUNDING)
}

/// The distance under `metric`: along diagonals if both strings fit in small memory and differ
/// little; in short strips while the band fits, so that a pass reads each letter once and writes
/// nothing; and then in tall ones.
pub(super) fn edits<T: Element + Ord, K: Costs<T>, M: Memory>(
    grid: &Grid<T, K, M>,
    metric: Metric,
) -> Result<usize> {
    let (m, n) = (grid.down.len(), grid.across.len());
    let mut slack = Slack { edits: FIRST_SLACK, last_failure: None, dear_failures: 0 };
    if let Some(plan) = held_plan::<T>(grid.memory(), metric, (m, n)) {
        let mut strips = Strips::new(grid, metric, plan)?;
        if plan.holds_both(m, n)
            && let Some(edits) = along_diagonals(grid.memory(), &mut strips, &mut slack)?
        {
            return Ok(edits);
        }
        if !may_help(m, n, ROWS_IN_LANES) {
            slack.edits = 2 * m;
        }
        while holds(plan, n, n - m + slack.edits) {
            let rows = short_rows(n - m + slack.edits);
            if let Some(edits) = pass(grid, &mut strips, &mut slack, rows)? {
                return Ok(edits);
            }
        }
    }
    let plan = StripPlan::tall::<T>(grid.memory(), metric, (m, n)).0;
    let mut strips = Strips::new(grid, metric, plan)?;
    slack.edits = if may_help(m, n, plan.rows) { slack.edits.max(plan.rows) } else { 2 * m };
    loop {
        if let Some(edits) = pass(grid, &mut strips, &mut slack, m)? {
            return Ok(edits);
        }
    }
}

/// By how much k exceeds n − m.
struct Slack {
    edits: usize,
    /// The row at which the last pass failed, and the slack that its pace would have taken.
    last_failure: Option<(usize, usize)>,
    /// The passes that failed after letters had left small memory.
    dear_failures: u32,
}

impl Slack {
    /// Doubles, or quadruples if failures keep costing reads. If edits come at a steady pace, it goes
    /// further: a little above what is `likely` if that is near, and otherwise so far below it that
    /// the next failure comes early.
    fn widen(&mut self, row: usize, likely: usize) {
        let last = self.last_failure.replace((row, likely));
        let is_steady =
            last.is_some_and(|(earlier, was)| row >= earlier + earlier / 2 && likely.abs_diff(was) < was / 6);
        let least = self.edits.saturating_mul(if self.dear_failures > 1 { 4 } else { 2 });
        let most = if is_steady { self.edits.saturating_mul(MOST_GROWTH) } else { least };
        self.edits =
            (if likely <= most { likely + likely / 8 } else { likely / PROBE_SHARE }).clamp(least, most);
    }
}

fn along_diagonals<T: Element + Ord, K: Costs<T>, M: Memory>(
    memory: &M,
    strips: &mut Strips<T, K, M>,
    slack: &mut Slack,
) -> Result<Option<usize>> {
    let (Some(down), Some(across)) = (strips.down.whole(), strips.across.whole()) else { return Ok(None) };
    let most = diagonals::most_edits(down.len()).min(free_bytes(memory) / size_of::<[i32; 2]>() - 2);
    if across.len() - down.len() > most || i32::try_from(across.len() + 1).is_err() {
        return Ok(None);
    }
    let (mut rows, mut steps) = (memory.small(diagonals::scratch_len(most))?, 0);
    let found = diagonals::edits(strips.metric, (down, across), most, rows.as_mut_slice(), &mut steps);
    memory.charge_small(4 * steps);
    if let Err(failure @ (_, likely)) = found {
        (slack.last_failure, slack.edits) =
            (Some(failure), slack.edits.max((likely + likely / 8).min(2 * most)));
    }
    Ok(found.ok())
}

/// One pass in strips of up to about `rows` rows. It finds the distance, or widens the `slack`.
fn pass<'a, T: Element + Ord, K: Costs<T>, M: Memory>(
    grid: &'a Grid<'a, T, K, M>,
    strips: &mut Strips<'a, T, K, M>,
    slack: &mut Slack,
    rows: usize,
) -> Result<Option<usize>> {
    let (m, n, metric) = (grid.down.len(), grid.across.len(), strips.metric);
    let mut front = Front { row: 0, left: 0, distance: 0, reach: n - m + slack.edits / 2 };
    strips.start(grid.down, grid.across);
    loop {
        let strip = strips.load(front.row, rows)?;
        let bottom = front.row + strip.layout.rows;
        let columns = front.left..n.min((bottom + front.reach).next_multiple_of(metric.columns_in_word()));
        strips.across.keep_from(front.left);
        if bottom == m {
            let mut edits = front.distance_at(n, metric, &mut strips.boundary);
            strips.cross(strip, columns, false, &mut |word, _| edits = edits.wrapping_add_signed(word.sum()));
            // Too long a path is still a path, and so shows what slack will do.
            let tried = core::mem::replace(&mut slack.edits, edits - (n - m));
            return Ok((slack.edits <= tried).then_some(edits));
        }
        strips.cross(strip, columns.clone(), true, &mut |_, _| {});
        (front.distance, front.row) = (front.distance + bottom - front.row, bottom);
        let spent = front.narrow(n - m, slack.edits, columns.end, metric, &mut strips.boundary) - (n - m);
        if spent > slack.edits {
            slack.dear_failures += u32::from(strips.down.has_left_start() || strips.across.has_left_start());
            slack.widen(bottom, (spent as f64 * m as f64 / bottom as f64) as usize);
            return Ok(None);
        }
    }
}

/// The live nodes of the row between two strips.
struct Front {
    row: usize,
    /// A column at or before them that starts a word, and the distance to it.
    left: usize,
    distance: usize,
    /// No live node further down is more columns than this right of the first node's diagonal.
    reach: usize,
}

impl Front {
    fn distance_at(&self, column: usize, metric: Metric, boundary: &mut Boundary<impl Memory>) -> usize {
        (self.left..column).step_by(metric.columns_in_word()).fold(self.distance, |distance, start| {
            distance.wrapping_add_signed(metric.sum(boundary.word_at(start), column - start))
        })
    }

    /// Finds the live nodes before column `end`, and returns the distance to the one on the last
    /// node's diagonal, `shift` columns right of the first's. Bounds only grow away from that one.
    fn narrow(
        &mut self,
        shift: usize,
        slack: usize,
        end: usize,
        metric: Metric,
        boundary: &mut Boundary<impl Memory>,
    ) -> usize {
        let (target, threshold) = (self.row + shift, shift + slack);
        let (mut column, mut distance, mut on_target) = (self.left, self.distance, self.distance);
        while column < end {
            if distance + target.abs_diff(column) > threshold {
                if column >= target {
                    break;
                }
                (self.left, self.distance) = (column, distance);
            }
            let (word, next) = (boundary.word_at(column), end.min(column + metric.columns_in_word()));
            if column < target {
                on_target = distance.wrapping_add_signed(metric.sum(word, target - column));
            }
            (column, distance) = (next, distance.wrapping_add_signed(metric.sum(word, next - column)));
        }
        // A path that strays right pays once to go there, and once to come back.
        self.reach = (threshold + shift + column - self.row).saturating_sub(distance) / 2;
        on_target
    }
}
