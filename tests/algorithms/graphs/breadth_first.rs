use aram::{
    bfs::{self, Algorithm},
    graph::Direction::{Directed, Undirected},
};
use proptest::prelude::*;

use super::inputs::{self, Edges, adversaries, audit, measure, size, small_graphs};
use crate::support::{
    memory::{TestMemory, counting},
    seeded,
};

fn assert_all_agree_with_petgraph(edges: &Edges, memory: &TestMemory) {
    let graph = edges.build(memory, Directed);
    let depths = petgraph::algo::dijkstra(&edges.petgraph::<petgraph::Directed>(), 0.into(), None, |_| 1u32);
    let expected: Vec<_> = (0..edges.n as u32)
        .map(|vertex| depths.get(&petgraph::graph::NodeIndex::from(vertex)).copied())
        .collect();
    for &algorithm in Algorithm::ALL {
        assert!(bfs::run(algorithm, &graph, 0).unwrap().iter().eq(expected.iter().copied()), "{algorithm}");
        let paths = bfs::run_with_paths(algorithm, &graph, 0).unwrap();
        for (vertex, &depth) in expected.iter().enumerate().skip(1) {
            let parent = paths.parent(vertex).filter(|&parent| graph.weight(parent, vertex).is_some());
            assert_eq!(
                parent.and_then(|parent| expected[parent]).map(|depth| depth + 1),
                depth,
                "{algorithm}"
            );
        }
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn agrees_with_petgraph(edges in small_graphs(), small_words in 1..40usize) {
        assert_all_agree_with_petgraph(&edges, &counting(small_words, 10));
    }
}

#[test]
fn agrees_with_petgraph_on_adversaries() {
    for (_, edges) in adversaries() {
        inputs::memories().for_each(|memory| assert_all_agree_with_petgraph(&edges, &memory));
    }
}

#[test]
fn one_write_a_vertex_and_with_room_one_read_an_arc() {
    for (name, edges) in adversaries() {
        for small_words in [1, 20, 1024] {
            let graph = edges.build(&counting(small_words, 10), Undirected);
            let ((n, m), (depths, counts)) = (size(&graph), measure(&graph, |graph| bfs::auto(graph, 0)));
            assert_eq!(counts.writes, depths.reached().count() as u64, "{name}");
            assert!(
                counts.reads <= if small_words == 1024 { n + m + 1 } else { 2 * (n + m) },
                "{name}: {counts:?}"
            );
        }
    }
}

#[test]
fn uses_no_uncounted_memory() {
    for &algorithm in Algorithm::ALL {
        audit(Undirected, |graph| bfs::run_with_paths(algorithm, graph, 0));
    }
}
