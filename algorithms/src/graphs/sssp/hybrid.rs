//! Dijkstra's algorithm, changing how it keeps its frontier as it learns what each strategy costs. The
//! distances that are final stay, so no vertex is settled twice.

use super::{Dijkstra, spilling, stored_keys};
use crate::graphs::{Ending, Region, Search, Strategy, adaptive};
use crate::planner::switcher::Switcher;
use crate::prelude::*;

const STRATEGIES: &[Strategy] =
    &[Strategy::Buffered, Strategy::Spilling, Strategy::StoredKeys, Strategy::Phased];

/// Settles the vertices that are not yet in `region`.
pub(super) fn search<W: Weight, M: Memory>(
    graph: &Graph<W, M>,
    dijkstra: &mut Dijkstra<W, M>,
    region: &mut Region<M>,
) -> Result<()> {
    let mut switcher = Switcher::new(adaptive::forecast(graph, dijkstra, region), STRATEGIES);
    loop {
        let (strategy, plan) = (switcher.strategy, switcher.forecast.plan_for_stored_keys());
        let ending = match strategy {
            Strategy::Spilling => {
                spilling::search(graph, dijkstra, region, &mut |report| switcher.on_report(report))?
            }
            Strategy::StoredKeys => {
                stored_keys::search(graph, dijkstra, region, plan, &mut |report| switcher.on_report(report))?
            }
            _ => adaptive::run_common_strategy(graph, dijkstra, region, &mut switcher)?,
        };
        if ending == Ending::Finished {
            return Ok(());
        }
        if matches!(strategy, Strategy::Spilling | Strategy::StoredKeys) {
            erase_tentative(graph, dijkstra, region);
        }
    }
}

/// Erases the tentative distances. One that ties with the front is final, and so joins the region.
fn erase_tentative<W: Weight, M: Memory>(
    graph: &Graph<W, M>,
    dijkstra: &mut Dijkstra<W, M>,
    region: &mut Region<M>,
) {
    let front = region.front;
    region.len = 0;
    for vertex in 0..graph.vertex_count() {
        match dijkstra.stored_key(vertex) {
            Some(key) if key.rank() <= front => region.add(vertex, front),
            Some(_) => dijkstra.paths.forget(vertex),
            None => {}
        }
    }
}
