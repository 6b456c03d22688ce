//! Dijkstra's algorithm, changing how it keeps its frontier as it learns what each way costs. The
//! distances that are final stay, so no vertex is settled twice.

use aram_core::{Error, Memory};

use super::{dijkstra::Dijkstra, spilling, stored_keys};
use crate::{
    graph::{Graph, Weight},
    graphs::{
        adaptive::{Forecast, Switcher, Way, run_common_way},
        search::{Ending, Region, Search},
    },
};

const WAYS: &[Way] = &[Way::Buffered, Way::Spilling, Way::StoredKeys, Way::Phased];

/// Settles the vertices that are not yet in `region`.
pub(super) fn search<W: Weight, M: Memory>(
    graph: &Graph<W, M>,
    dijkstra: &mut Dijkstra<W, M>,
    region: &mut Region<M>,
) -> Result<(), Error> {
    let mut switcher = Switcher::new(Forecast::new(graph, region, dijkstra.codec(graph), true), WAYS);
    loop {
        let (way, plan) = (switcher.way, switcher.forecast.plan_for_stored_keys());
        let ending = match way {
            Way::Spilling => spilling::search(graph, dijkstra, region, &mut |report| switcher.hear(report))?,
            Way::StoredKeys => {
                stored_keys::search(graph, dijkstra, region, plan, &mut |report| switcher.hear(report))?
            }
            _ => run_common_way(graph, dijkstra, region, &mut switcher)?,
        };
        if ending == Ending::Finished {
            return Ok(());
        }
        if matches!(way, Way::Spilling | Way::StoredKeys) {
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
