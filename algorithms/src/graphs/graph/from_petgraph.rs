//! Conversion from petgraph.

use petgraph::visit::{EdgeRef, GraphProp, IntoEdgeReferences, NodeIndexable};

use super::Direction;
use crate::prelude::*;

impl<W: Weight, M: Memory> Graph<W, M> {
    /// Copies any of petgraph's graphs, directed or not, asking `weight` for each edge's weight.
    /// Needs the feature `petgraph`.
    ///
    /// A node becomes the vertex `graph.to_index(node)`, so the holes that removals leave in a
    /// `StableGraph` become isolated vertices.
    ///
    /// # Errors
    /// As for [`from_stream`](Self::from_stream).
    pub fn from_petgraph<G>(memory: &M, graph: G, mut weight: impl FnMut(G::EdgeRef) -> W) -> Result<Self>
    where
        G: IntoEdgeReferences + NodeIndexable + GraphProp,
    {
        let direction = if graph.is_directed() { Direction::Directed } else { Direction::Undirected };
        Self::from_stream(memory, graph.node_bound(), direction, |add| {
            graph.edge_references().try_for_each(|edge| {
                add(graph.to_index(edge.source()), graph.to_index(edge.target()), weight(edge))
            })
        })
    }
}
