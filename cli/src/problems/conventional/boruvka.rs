//! Borůvka's algorithm by whole scans, with each vertex's parent and each component's lightest edge in small memory.

use aram::Small;

use super::{SCANS, require_room};
use crate::problems::prelude::*;

/// The lesser end comes first. Equal ends are no edge.
#[derive(Clone, Copy, Element)]
#[repr(C, packed)]
struct Edge<W> {
    weight: W,
    ends: [u32; 2],
}

/// The ends of each edge of a minimum spanning forest.
#[aram]
pub fn forest<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Result<Array<[u32; 2], M>> {
    let (memory, vertices) = (graph.memory(), graph.vertex_count());
    require_room(memory, SCANS, vertices * (size_of::<u32>() + size_of::<Edge<W>>()))?;
    let (mut parents, mut lightest) = (memory.small::<u32>(vertices)?, memory.small::<Edge<W>>(vertices)?);
    (0..vertices).for_each(|vertex| parents.set(vertex, vertex as u32));
    let (mut forest, mut len) = (memory.zeroed::<[u32; 2]>(vertices)?, 0);
    loop {
        for (tail, head, weight) in graph.arcs() {
            let (root, ends) = (find(&mut parents, tail), [tail.min(head) as u32, tail.max(head) as u32]);
            let Edge { weight: least, ends: best } = lightest[root];
            if (best[0] == best[1] || (weight, ends) < (least, best)) && find(&mut parents, head) != root {
                lightest[root] = Edge { weight, ends };
            }
        }
        let before = len;
        for root in 0..vertices {
            let Edge { weight, ends } = lightest[root];
            let [a, b] = ends.map(|end| find(&mut parents, end as usize));
            if a != b {
                (parents[a.max(b)], forest[len], len) = (a.min(b) as u32, ends, len + 1);
            }
            lightest[root] = Edge { weight, ends: [0; 2] };
        }
        if len == before || len + 1 == vertices {
            forest.truncate(len);
            return Ok(forest);
        }
    }
}

#[aram]
fn find<M: Memory>(parents: &mut Small<u32, M>, mut vertex: usize) -> usize {
    while parents[vertex] as usize != vertex {
        parents[vertex] = parents[parents[vertex] as usize];
        vertex = parents[vertex] as usize;
    }
    vertex
}
