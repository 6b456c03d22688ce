//! Which algorithm is predicted to cost least.

use aram_core::Memory;

use super::{Algorithm, boruvka, filter, semi_external};
use crate::{
    graph::{Graph, Weight},
    graphs::{
        predict,
        search::{Codec, cost},
    },
};

/// The algorithm of least predicted Q. It may read a few hundred arcs, to see how far apart their heads lie.
///
/// That is as a rule [`semi_external`](super::semi_external()) if log n bits for each vertex fit. Otherwise it is
/// [`prim_buffered`](super::prim_buffered) if there is room to cache pages, and else [`hybrid`](super::hybrid()).
pub fn choose<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Algorithm {
    let codec = Codec::new(graph.ranks(), graph.vertex_count(), true);
    predict::cheapest(graph, &|shape| {
        let hybrid = cost::hybrid(shape, codec.widths);
        // With no cache to gain by, these are ways of the hybrid search, which finds out what they cost.
        let is_rival = |cost| {
            if shape.cache_frames() > 0 || hybrid.is_infinite() { cost } else { f64::INFINITY }
        };
        // If all weights tie, Prim's search goes in order of vertex.
        let prim = if graph.heaviest() == W::one() { *shape } else { shape.by_weight().wandering() };
        [
            (Algorithm::SemiExternal, semi_external::cost(shape)),
            (Algorithm::Hybrid, hybrid),
            (
                Algorithm::PrimBuffered,
                is_rival(cost::buffered(&prim, codec.widths, shape.m / 2.0, f64::INFINITY)),
            ),
            (Algorithm::FilterKruskal, is_rival(filter::cost(shape, codec))),
            (Algorithm::Boruvka, is_rival(boruvka::cost(&shape.wandering()))),
        ]
    })
}
