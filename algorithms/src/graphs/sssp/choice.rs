//! Which search is predicted to cost least.

use aram_core::Memory;

use super::{
    Algorithm,
    dijkstra::{codec, longest},
};
use crate::{
    graph::{Graph, Weight},
    graphs::{
        predict::{self, Shape},
        search::{cost, queues::small_queue, semi_external::Layout},
    },
};

/// The algorithm of least predicted Q. It may read a few hundred arcs, to see how far apart their heads lie.
///
/// That is as a rule [`semi_external`](super::semi_external) if a few bits for each vertex fit. Otherwise it is
/// [`buffered`](super::buffered) if there is room to cache pages, and else [`hybrid`](super::hybrid()). Without
/// pages it is also `hybrid` if the frontier is likely to fit, which is as cheap and faster.
pub fn choose<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Algorithm {
    cheapest(graph, layout(graph, false))
}

/// The cheapest algorithm, of which the semi-external one is a candidate if it has a `layout`.
pub(super) fn cheapest<W: Weight, M: Memory>(graph: &Graph<W, M>, layout: Option<Layout>) -> Algorithm {
    let widths = codec(graph, false).widths;
    predict::cheapest(graph, &|shape| {
        let shape = &shape.by_weight();
        let (hybrid, heap) = (cost::hybrid(shape, widths), cost::binary_heap(shape));
        // With no cache to gain by, the buffered search is one of the ways of the hybrid one.
        let buffered = match shape.cache_frames() {
            0 => f64::INFINITY,
            _ => cost::buffered(shape, widths, shape.n * shape.offers(), f64::INFINITY),
        };
        // Labels that fall short cost little, and one of those two then does the rest. So it is never priced above
        // them, and is listed first to win a tie.
        let labelled = layout.filter(|_| !cost::suits_small_queue(shape)).map_or(f64::INFINITY, |layout| {
            let reaches = layout.reach as f64 >= shape.depth() * graph.heaviest().magnitude() as f64 / 4.0;
            hybrid.min(buffered).min(if reaches {
                cost::semi_external(shape, layout.bytes)
            } else {
                f64::INFINITY
            })
        });
        [
            (Algorithm::SemiExternal, labelled),
            (Algorithm::Hybrid, hybrid),
            (Algorithm::Buffered, buffered),
            (Algorithm::Textbook, heap),
            (Algorithm::Tree, shape.search_tree()),
        ]
    })
}

/// How the semi-external search would divide small memory, if it fits.
pub(super) fn layout<W: Weight, M: Memory>(graph: &Graph<W, M>, parents: bool) -> Option<Layout> {
    Layout::new(&Shape::of(graph), [graph.heaviest(), longest(graph)], parents)
        .filter(|_| graph.memory().small_free() >= small_queue::LEAST_WORDS)
}
