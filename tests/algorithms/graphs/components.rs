use aram::{
    components::{self, Algorithm},
    graph::Direction::{Directed, Undirected},
};
use petgraph::unionfind::UnionFind;
use proptest::prelude::*;

use super::inputs::{self, Edges, adversaries, audit, measure, size, small_graphs};
use crate::support::{
    memory::{TestMemory, counting},
    seeded,
};

fn assert_all_agree_with_petgraph(edges: &Edges, memory: &TestMemory) {
    let mut sets = UnionFind::new(edges.n);
    edges.list.iter().for_each(|&(u, v, _)| _ = sets.union(u, v));
    let (mut numbers, mut sizes) = (vec![None; edges.n], Vec::new());
    let mut number = |vertex| {
        let number = *numbers[sets.find(vertex)].get_or_insert(sizes.len());
        sizes.resize(sizes.len().max(number + 1), 0);
        sizes[number] += 1;
        number
    };
    let expected: Vec<_> = (0..edges.n).map(&mut number).collect();
    for graph in [Directed, Undirected].map(|direction| edges.build(memory, direction)) {
        for &algorithm in Algorithm::ALL {
            let found = components::run(algorithm, &graph).unwrap();
            assert_eq!(found.iter().collect::<Vec<_>>(), expected, "{algorithm}");
            assert_eq!(
                (found.count(), found.largest()),
                (sizes.len(), sizes.iter().copied().max().unwrap_or(0))
            );
            assert_eq!((found.get(0), found.get(edges.n)), (expected.first().copied(), None));
        }
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn agrees_with_petgraph(edges in small_graphs(), small_words in 1..8usize) {
        assert_all_agree_with_petgraph(&edges, &counting(small_words, 10));
    }
}

#[test]
fn agrees_with_petgraph_on_adversaries_and_on_nothing() {
    for edges in adversaries().into_iter().map(|(_, edges)| edges).chain([inputs::path(0)]) {
        inputs::memories().for_each(|memory| assert_all_agree_with_petgraph(&edges, &memory));
    }
}

#[test]
fn with_room_it_reads_the_graph_once_and_writes_the_result_once() {
    for (name, edges) in adversaries() {
        let graph = edges.build(&counting(256, 10), Undirected);
        let ((n, m), (_, counts)) = (size(&graph), measure(&graph, components::auto));
        assert!(counts.reads <= 2 * n + m && counts.writes == n, "{name}: {counts:?}");
    }
}

#[test]
fn uses_no_uncounted_memory() {
    for &algorithm in Algorithm::ALL {
        audit(Undirected, |graph| components::run(algorithm, graph));
    }
}
