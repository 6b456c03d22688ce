//! Prim's algorithm, changing how it keeps its frontier as it learns what each way costs, or handing
//! its edges to an algorithm that has no frontier.

use aram_core::{Error, Memory};

use super::{Forest, boruvka, filter, growth::Growth, prim::Prim, semi_external, weights::Weights};
use crate::{
    graph::{Graph, Weight},
    graphs::{
        adaptive::{Forecast, Switcher, Way, run_common_way},
        predict::Shape,
        search::{Ending, Region, Search, queues::small_queue},
    },
};

const WAYS: &[Way] = &[Way::Buffered, Way::NoSearch, Way::Phased];

pub(super) fn forest<W: Weight, M: Memory, S: Weights<W>>(
    name: &'static str,
    graph: &Graph<W, M>,
    weights: &mut S,
) -> Result<Forest<S::Value, M>, Error> {
    let (memory, mut prim) = (graph.memory(), Prim::new(graph, weights, false)?);
    let codec = prim.codec(graph);
    let shape = Shape::of(graph);
    let (filtering, walking) = (filter::cost(&shape, codec), boruvka::cost(&shape));
    let scanning = semi_external::cost(&shape);
    let mut region = Region::new(name, memory, graph.vertex_count(), small_queue::LEAST_WORDS)?;
    let mut forecast = Forecast::new(graph, &region, codec, false);
    forecast.no_search = filtering.min(walking).min(scanning);
    let mut switcher = Switcher::new(forecast, WAYS);
    while switcher.way != Way::NoSearch {
        if run_common_way(graph, &mut prim, &mut region, &mut switcher)? == Ending::Finished {
            return Ok(prim.forest);
        }
    }
    if scanning < filtering.min(walking) {
        drop(region);
        return semi_external::forest(graph, prim.weights, prim.forest);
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
