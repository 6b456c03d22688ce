//! Prim's algorithm, changing how it keeps its frontier as it learns what each way costs, or handing
//! its edges to an algorithm that has no frontier.

use aram_core::{Error, Memory};

use super::{Forest, boruvka, filter, growth::Growth, prim::Prim, weights::Weights};
use crate::{
    graph::{Graph, Weight},
    graphs::search::{self, Forecast, Pilot, Region, Search, Stage, small_queue},
};

const STAGES: &[Stage] = &[Stage::Buffered, Stage::Other, Stage::Phased];

pub(super) fn forest<W: Weight, M: Memory, S: Weights<W>>(
    name: &'static str,
    graph: &Graph<W, M>,
    weights: &mut S,
) -> Result<Forest<S::Value, M>, Error> {
    let (memory, mut prim) = (graph.memory(), Prim::new(graph, weights, false)?);
    let codec = prim.codec(graph);
    let (filtering, walking) = (filter::cost(graph, codec), boruvka::cost(graph));
    let mut region = Region::new(name, memory, graph.vertex_count(), small_queue::LEAST_WORDS)?;
    let mut pilot = Pilot::new(Forecast::new(graph, &region, codec, false), STAGES, filtering.min(walking));
    while pilot.stage != Stage::Other {
        if search::piloted(graph, &mut prim, &mut region, &mut pilot)? {
            return Ok(prim.forest);
        }
    }
    let known = &region.known;
    let growth = Growth::after_prim(memory, prim.forest, |forest, vertex| {
        if known.is_exact() { known.has(vertex) } else { forest.is_filled(vertex) }
    })?;
    drop(region);
    if filtering < walking {
        filter::forest(graph, prim.weights, growth)
    } else {
        boruvka::forest(graph, prim.weights, growth)
    }
}
