//! Prim's algorithm, changing how it keeps its frontier as it learns what each strategy costs, or handing
//! its edges to an algorithm that has no frontier.

use super::prim::Prim;
use super::{Forest, Growth, Weights, boruvka, filter, semi_external};
use crate::graphs::search::queues::small_queue;
use crate::graphs::{Ending, Region, Search, Strategy, adaptive};
use crate::planner::forests;
use crate::planner::graph::Shape;
use crate::planner::switcher::Switcher;
use crate::prelude::*;

const STRATEGIES: &[Strategy] = &[Strategy::Buffered, Strategy::NoSearch, Strategy::Phased];

pub(super) fn forest<W: Weight, M: Memory, S: Weights<W>>(
    name: &'static str,
    graph: &Graph<W, M>,
    weights: &mut S,
) -> Result<Forest<S::Value, M>> {
    let (memory, mut prim) = (graph.memory(), Prim::new(graph, weights, false)?);
    let (shape, widths) = (Shape::of(graph), prim.codec(graph).widths);
    let (filtering, walking) = (forests::filter_kruskal(&shape, widths), forests::boruvka(&shape));
    let scanning = forests::semi_external(&shape);
    let mut region = Region::new(name, memory, graph.vertex_count(), small_queue::LEAST_WORDS)?;
    let mut forecast = adaptive::forecast(graph, &prim, &region);
    forecast.no_search = filtering.min(walking).min(scanning);
    let mut switcher = Switcher::new(forecast, STRATEGIES);
    while switcher.strategy != Strategy::NoSearch {
        if adaptive::run_common_strategy(graph, &mut prim, &mut region, &mut switcher)? == Ending::Finished {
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
