//! Kruskal's algorithm: sort the edges, then take each that joins two components. Without path
//! compression the second stage writes only 3n words, so the cost is that of the sort.

use super::{Forest, Growth, Weights};
use crate::prelude::*;
use crate::sort;

#[derive(Clone, Copy, Element)]
#[repr(C)]
struct Edge {
    rank: u64,
    ends: [u32; 2],
}

#[aram]
pub(super) fn forest<W: Weight, M: Memory, S: Weights<W>>(
    graph: &Graph<W, M>,
    weights: &mut S,
) -> Result<Forest<S::Value, M>> {
    let (memory, vertices) = (graph.memory(), graph.vertex_count());
    let mut edges = memory.uncleared::<Edge>(graph.edge_count())?.named("edges");
    let mut listed = 0;
    for tail in 0..vertices {
        for position in graph.span(tail) {
            let arc = graph.arc(position);
            let head = arc.head();
            if tail < head
                && let Some(weight) = weights.of(tail, &arc)
            {
                edges[listed] = Edge { rank: weight.rank(), ends: [tail as u32, head as u32] };
                listed += 1;
            }
        }
    }
    let edges = memory.phase("sort", || sorted(&edges.view(..listed)))?;

    let mut growth = Growth::new(memory, vertices)?;
    for index in 0..listed {
        if growth.live <= 1 {
            break;
        }
        let [from, to] = edges[index].ends.map(|end| end as usize);
        growth.try_edge((from, to), || Ranked::from_rank(edges[index].rank));
    }
    Ok(growth.forest)
}

/// Apart from [`forest`], so that one compiled sort serves every type of weight.
fn sorted<M: Memory>(edges: &Slice<Edge, M>) -> Result<Array<Edge, M>> {
    let mut sorted = edges.memory().uncleared(edges.len())?.named("sorted edges");
    sort::auto_by_key(edges, &mut sorted, |edge| edge.rank)?;
    Ok(sorted)
}
