use aram::{
    Error, Ram,
    graph::{Direction, Graph},
};
use proptest::prelude::*;

use super::inputs::{self, small_graphs};
use crate::support::{
    audit::assert_no_uncounted_memory,
    memory::{TestMemory, counting},
    model, seeded,
};

fn sorted(arcs: impl Iterator<Item = (usize, usize, u64)>) -> Vec<(usize, usize, u64)> {
    let mut arcs: Vec<_> = arcs.collect();
    arcs.sort_unstable();
    arcs
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn holds_the_edges_it_was_given(edges in small_graphs()) {
        let memory = counting(16, 10);
        let (directed, counts) = memory.measure(|| edges.build(&memory, Direction::Directed));
        let mut by_tail = edges.list.clone();
        by_tail.sort_by_key(|arc| arc.0);
        prop_assert_eq!(directed.arcs().collect::<Vec<_>>(), by_tail);
        prop_assert!(counts.writes as usize <= edges.n + 4 * edges.list.len());

        let backward = edges.list.iter().filter(|arc| arc.0 != arc.1).map(|&(u, v, weight)| (v, u, weight));
        let both_ways = sorted(edges.list.iter().copied().chain(backward));
        let undirected = directed.to_undirected().unwrap();
        prop_assert_eq!(undirected.edge_count(), edges.list.len());
        prop_assert_eq!(&sorted(undirected.arcs()), &both_ways);
        prop_assert_eq!(&sorted(undirected.to_undirected().unwrap().arcs()), &both_ways);
        for to in 0..edges.n {
            let lightest = both_ways.iter().find(|arc| (arc.0, arc.1) == (0, to)).map(|arc| arc.2);
            prop_assert_eq!(undirected.weight(0, to), lightest);
        }

        let one_way = edges.petgraph::<petgraph::Directed>();
        let converted = Graph::from_petgraph(&memory, &one_way, |edge| *edge.weight()).unwrap();
        prop_assert!(converted.arcs().eq(directed.arcs()));
        let two_way = edges.petgraph::<petgraph::Undirected>();
        let converted = Graph::from_petgraph(&memory, &two_way, |edge| *edge.weight()).unwrap();
        prop_assert_eq!(sorted(converted.arcs()), both_ways);
    }
}

#[test]
fn refuses_bad_edges() {
    let memory = TestMemory::new(Ram::default());
    let unknown = Graph::directed(&memory, 2, [(0, 2, 1.0)]);
    assert!(matches!(unknown, Err(Error::UnknownVertex { vertex: 2, vertices: 2 })));
    let nan = Graph::directed(&memory, 2, [(0, 1, f64::NAN)]);
    assert!(matches!(nan, Err(Error::InvalidWeight { from: 0, to: 1, reason: "NaN" })));
    let huge = Graph::directed(&memory, usize::MAX, [(0, 1, 1.0)]);
    assert!(huge.unwrap_err().to_string().contains("at most"));
}

#[test]
fn refuses_a_stream_that_changes() {
    for page in [8, 64] {
        let memory = TestMemory::new(Ram::new(model(1024, 10).with_page_bytes(page).unwrap()));
        for second in [&[][..], &[1], &[0, 0]] {
            let mut passes = [&[0][..], second].into_iter();
            let graph = Graph::from_stream(&memory, 2, Direction::Directed, |add| {
                passes.next().unwrap().iter().try_for_each(|&from| add(from, 1, 1.0f32))
            });
            assert!(graph.unwrap_err().to_string().contains("changed"));
        }
    }
}

#[test]
fn uses_no_uncounted_memory() {
    assert_no_uncounted_memory(
        model(16, 10),
        2000,
        |memory, n| (memory.clone(), inputs::random(n, 2 * n)),
        |(memory, edges)| Ok(edges.build(memory, Direction::Undirected)),
    );
}
