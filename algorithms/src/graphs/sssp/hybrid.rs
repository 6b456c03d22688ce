//! Dijkstra's algorithm, changing how it keeps its frontier as it learns what each way costs. The
//! distances that are final stay, so no vertex is settled twice.

use aram_core::{Error, Memory};

use super::{dijkstra::Dijkstra, resumed, spilling};
use crate::{
    graph::{Graph, Weight},
    graphs::search::{self, Forecast, Pilot, Region, Search, Stage, small_queue},
};

const STAGES: &[Stage] = &[Stage::Buffered, Stage::Spilling, Stage::Queued, Stage::Phased];

pub(super) fn search<W: Weight, M: Memory>(
    name: &'static str,
    graph: &Graph<W, M>,
    dijkstra: &mut Dijkstra<W, M>,
) -> Result<(), Error> {
    let mut region = Region::new(name, graph.memory(), graph.vertex_count(), small_queue::LEAST_WORDS)?;
    let mut pilot =
        Pilot::new(Forecast::new(graph, &region, dijkstra.codec(graph), true), STAGES, f64::INFINITY);
    loop {
        let stage = pilot.stage;
        let finished = match stage {
            Stage::Spilling => spilling::search(graph, dijkstra, &mut region, Some(&mut pilot))?,
            Stage::Queued => resumed::search(graph, dijkstra, &mut region, &mut pilot)?,
            _ => search::piloted(graph, dijkstra, &mut region, &mut pilot)?,
        };
        if finished {
            return Ok(());
        }
        if matches!(stage, Stage::Spilling | Stage::Queued) {
            retreat(graph, dijkstra, &mut region);
        }
    }
}

/// Erases the tentative distances. One that ties with the front is final, and so joins the region.
fn retreat<W: Weight, M: Memory>(graph: &Graph<W, M>, dijkstra: &mut Dijkstra<W, M>, region: &mut Region<M>) {
    let front = region.front;
    region.len = 0;
    for vertex in 0..graph.vertex_count() {
        match dijkstra.settled(vertex) {
            Some(key) if key.rank() <= front => region.add(vertex, front),
            Some(_) => dijkstra.paths.forget(vertex),
            None => {}
        }
    }
}
