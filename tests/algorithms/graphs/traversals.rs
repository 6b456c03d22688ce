use std::collections::{BTreeMap, BTreeSet};

use aram::{
    Counts, Error, Ram, bcc, dfs,
    graph::{
        Direction::{Directed, Undirected},
        Graph,
    },
    scc, toposort,
};
use petgraph::{
    algo,
    unionfind::UnionFind,
    visit::{DfsEvent, depth_first_search},
};
use proptest::prelude::*;

use super::inputs::{self, Edges, adversaries, audit, measure, size, small_graphs};
use crate::support::{
    memory::{TestMemory, counting},
    model, seeded,
};

/// From no small memory, through a short top of the stack, to room for every vertex.
const SMALL: std::ops::Range<usize> = 1..130;

/// The same edges without loops, each leading forwards in a scrambled order of the vertices.
fn acyclic(mut edges: Edges) -> Edges {
    let place = |vertex: usize| (vertex as u32).wrapping_mul(0x9E37_79B9);
    edges.list.retain(|edge| edge.0 != edge.1);
    for (from, to, _) in edges.list.iter_mut().filter(|edge| place(edge.0) > place(edge.1)) {
        std::mem::swap(from, to);
    }
    edges
}

/// Whether two vertices are connected once `removed` is gone.
fn connected_without(edges: &Edges, removed: usize) -> UnionFind<usize> {
    let mut sets = UnionFind::new(edges.n);
    for &(u, v, _) in edges.list.iter().filter(|edge| edge.0 != removed && edge.1 != removed) {
        sets.union(u, v);
    }
    sets
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn dfs_agrees_with_petgraph(edges in small_graphs(), small in SMALL) {
        let graph = edges.build(&counting(small, 10), Directed);
        let (mut preorder, mut parents, mut reached) = (vec![None; edges.n], vec![None; edges.n], 0);
        // petgraph takes the newest arc first.
        depth_first_search(&edges.clone().reversed().petgraph::<petgraph::Directed>(), [0.into()], |event| {
            match event {
                DfsEvent::Discover(node, _) => (preorder[node.index()], reached) = (Some(reached), reached + 1),
                DfsEvent::TreeEdge(parent, node) => parents[node.index()] = Some(parent.index()),
                _ => {}
            }
        });
        for &algorithm in dfs::Algorithm::ALL {
            let tree = dfs::run(algorithm, &graph, 0).unwrap();
            prop_assert_eq!(tree.reached_count(), reached);
            for vertex in 0..edges.n {
                prop_assert_eq!((tree.preorder(vertex), tree.parent(vertex)), (preorder[vertex], parents[vertex]));
            }
        }
    }

    #[test]
    fn toposort_gives_an_order_or_a_cycle(edges in prop_oneof![small_graphs(), small_graphs().prop_map(acyclic)], small in SMALL) {
        let graph = edges.build(&counting(small, 10), Directed);
        let cyclic = algo::is_cyclic_directed(&edges.petgraph::<petgraph::Directed>());
        for &algorithm in toposort::Algorithm::ALL {
            match toposort::run(algorithm, &graph) {
                Ok(order) => {
                    let places: BTreeMap<_, _> = order.iter().zip(0..=edges.n).collect();
                    prop_assert!(!cyclic && places.keys().copied().eq(0..edges.n));
                    prop_assert!(edges.list.iter().all(|(from, to, _)| places[from] < places[to]));
                }
                Err(Error::Cycle { mut vertices, length }) => {
                    prop_assert!(cyclic && vertices.len() == length.min(16));
                    if vertices.len() == length {
                        vertices.push(vertices[0]);
                    }
                    prop_assert!(vertices.windows(2).all(|arc| graph.weight(arc[0], arc[1]).is_some()));
                }
                Err(other) => panic!("{other}"),
            }
        }
    }

    #[test]
    fn scc_agrees_with_petgraph(edges in small_graphs(), small in SMALL) {
        let graph = edges.build(&counting(small, 10), Directed);
        let expected = algo::kosaraju_scc(&edges.petgraph::<petgraph::Directed>());
        for &algorithm in scc::Algorithm::ALL {
            let found = scc::run(algorithm, &graph).unwrap();
            prop_assert_eq!(found.count(), expected.len());
            prop_assert_eq!(Some(found.largest()), expected.iter().map(Vec::len).max());
            prop_assert!(found.iter().collect::<BTreeSet<_>>().into_iter().eq(0..expected.len()));
            for members in &expected {
                prop_assert!(members.iter().all(|node| found.get(node.index()) == found.get(members[0].index())));
            }
            prop_assert!(edges.list.iter().all(|&(from, to, _)| found.get(from) >= found.get(to)));
        }
    }

    #[test]
    fn bcc_agrees_with_petgraph_and_the_definition(edges in small_graphs(), small in SMALL) {
        let graph = edges.build(&counting(small, 10), Undirected);
        let ordered = |(u, v): (usize, usize)| (u.min(v), u.max(v));
        let pairs: BTreeSet<_> = edges.list.iter().filter(|e| e.0 != e.1).map(|e| ordered((e.0, e.1))).collect();
        let simple = Edges { n: edges.n, list: pairs.iter().map(|&(u, v)| (u, v, 1)).collect() };
        let peer = simple.petgraph::<petgraph::Undirected>();
        let cuts: BTreeSet<_> = algo::articulation_points::articulation_points(&peer).iter().map(|v| v.index()).collect();
        let bridges: BTreeSet<_> =
            algo::bridges(&peer).map(|edge| simple.list[petgraph::visit::EdgeRef::id(&edge).index()]).map(|e| (e.0, e.1)).collect();
        let without: Vec<_> = (0..=edges.n).map(|removed| connected_without(&edges, removed)).collect();

        for &algorithm in bcc::Algorithm::ALL {
            let found = bcc::run(algorithm, &graph).unwrap();
            prop_assert!(found.articulation_points().eq(cuts.iter().copied()));
            prop_assert_eq!(&found.bridges().map(ordered).collect::<BTreeSet<_>>(), &bridges);
            // Two edges share a component unless the loss of one vertex, or none, parts them.
            let mut sides = BTreeMap::new();
            for &(u, v) in &pairs {
                let side = |(removed, sets): (usize, &UnionFind<_>)| sets.find(if removed == u { v } else { u });
                let side: Vec<_> = without.iter().enumerate().map(side).collect();
                let component = found.shared_by(u, v).unwrap();
                prop_assert_eq!(*sides.entry(side).or_insert(component), component);
            }
            prop_assert!(sides.into_values().collect::<BTreeSet<_>>().into_iter().eq(0..found.count()));
            for (u, v) in (0..edges.n).flat_map(|u| (0..edges.n).map(move |v| (u, v))) {
                let together = without.iter().enumerate().all(|(x, sets)| x == u || x == v || sets.equiv(u, v));
                prop_assert_eq!(found.shared_by(u, v).is_some(), u != v && together);
            }
        }
    }
}

#[test]
fn counts_keep_their_bounds() {
    for (name, edges) in adversaries() {
        let memory = counting(64, 10);
        let within = |counts: Counts, reads, writes| {
            assert!(counts.reads <= reads && counts.writes <= writes, "{name}: {counts:?}");
        };
        for direction in [Directed, Undirected] {
            let graph = edges.build(&memory, direction);
            let (n, m) = size(&graph);
            within(measure(&graph, |graph| dfs::textbook(graph, 0)).1, 3 * n + 2 * m, 2 * n);
            within(measure(&graph, |graph| dfs::deferred(graph, 0)).1, 3 * n + 2 * m, 2 * n);
            within(measure(&graph, |graph| dfs::semi_external(graph, 0)).1, 3 * n + m, 2 * n);
            within(measure(&graph, scc::textbook).1, 8 * n + 2 * m, 3 * n);
            within(measure(&graph, scc::deferred).1, 8 * n + 2 * m, 3 * n);
        }
        let graph = edges.build(&memory, Undirected);
        let (n, m) = size(&graph);
        for search in [bcc::textbook, bcc::deferred] {
            let (found, counts) = measure(&graph, search);
            within(counts, 8 * n + 2 * m, 3 * n + found.articulation_points().count() as u64);
        }

        let graph = acyclic(edges).build(&memory, Directed);
        let (n, m) = size(&graph);
        within(measure(&graph, toposort::textbook).1, 3 * n + 4 * m, n + 2 * m);
        within(measure(&graph, toposort::depth_first).1, 4 * n + 2 * m, 3 * n);
        assert!(measure(&graph, toposort::auto).1.writes <= 3 * n, "{name}");
    }
}

#[test]
fn packed_vertices_spare_a_read_for_each_arc() {
    for (name, edges) in adversaries() {
        let graph = edges.build(&counting(256, 10), Undirected);
        let (n, m) = size(&graph);
        for counts in [measure(&graph, scc::semi_external).1, measure(&graph, bcc::semi_external).1] {
            assert!(counts.reads <= 6 * n + m && counts.writes <= 3 * n, "{name}: {counts:?}");
        }
    }
}

#[test]
fn a_search_that_fits_writes_only_its_result() {
    for (name, edges) in adversaries() {
        let memory = counting(16 * 1024, 10);
        let (graph, n) = (edges.build(&memory, Undirected), edges.n as u64);
        let (tree, counts) = measure(&graph, |graph| dfs::auto(graph, 0));
        assert_eq!(counts.writes, tree.reached_count() as u64, "{name}");
        assert_eq!(
            [measure(&graph, scc::auto).1.writes, measure(&graph, bcc::auto).1.writes],
            [n; 2],
            "{name}"
        );
        let graph = acyclic(edges).build(&memory, Directed);
        let kahn = measure(&graph, toposort::kahn).1;
        assert_eq!((kahn.reads, kahn.writes), (n + 2 * size(&graph).1, n), "{name}");
        assert_eq!(measure(&graph, toposort::depth_first).1.writes, n, "{name}");
    }
}

#[test]
fn only_frames_that_leave_the_top_of_the_stack_are_written() {
    let graph = inputs::path(1000).build(&counting(1024, 10), Directed);
    assert_eq!(measure(&graph, |graph| dfs::deferred(graph, 0)).1.writes, 1000 + 999 - 1024 / 16);
}

#[test]
fn auto_keeps_up_with_the_textbook_on_pages() {
    for edges in [inputs::path(3000), inputs::star(3000), acyclic(inputs::random(500, 4000))] {
        for (small, page) in
            [64, 1024, 16_384].into_iter().flat_map(|small| [8, 256, 4096].map(|page| (small, page)))
        {
            let memory = TestMemory::paged(Ram::new(model(small, 10).with_page_bytes(page).unwrap()));
            let graph = edges.build(&memory, Directed);
            let q = |work: &dyn Fn()| memory.measure(work).1.cost(10);
            let pairs = [
                (q(&|| drop(scc::auto(&graph).unwrap())), q(&|| drop(scc::textbook(&graph).unwrap()))),
                (
                    q(&|| drop(toposort::auto(&graph).unwrap())),
                    q(&|| drop(toposort::textbook(&graph).unwrap())),
                ),
            ];
            assert!(
                pairs.iter().all(|(auto, textbook)| 10 * auto <= 11 * textbook),
                "{pairs:?} at {small}, {page}"
            );
        }
    }
}

#[test]
fn a_path_of_ten_million_vertices_works() {
    let (memory, n) = (TestMemory::new(Ram::default()), 10_000_000);
    let arcs = (1..n).map(|vertex| (vertex - 1, vertex, 1u8));
    let graph = Graph::directed(&memory, n, arcs.clone()).unwrap();
    assert_eq!(dfs::auto(&graph, 0).unwrap().reached_count(), n);
    assert!(toposort::auto(&graph).unwrap().iter().eq(0..n));
    assert_eq!(scc::auto(&graph).unwrap().count(), n);
    drop(graph);
    assert_eq!(bcc::auto(&Graph::undirected(&memory, n, arcs).unwrap()).unwrap().bridges().count(), n - 1);
}

#[test]
fn a_long_cycle_is_shown_in_part() {
    let mut edges = inputs::path(100);
    edges.list.push((99, 40, 1));
    let error = toposort::auto(&edges.build(&counting(1, 10), Directed)).unwrap_err();
    assert!(matches!(error, Error::Cycle { vertices, length: 60 } if vertices.iter().copied().eq(40..56)));
}

#[test]
fn bad_input_is_an_error_and_no_input_is_not() {
    let memory = counting(1, 10);
    let graph = inputs::path(3).build(&memory, Directed);
    assert!(matches!(dfs::auto(&graph, 3), Err(Error::UnknownVertex { .. })));
    assert!(bcc::auto(&graph).unwrap_err().to_string().contains("undirected"));

    let empty = inputs::path(0).build(&memory, Undirected);
    assert_eq!((scc::auto(&empty).unwrap().count(), bcc::auto(&empty).unwrap().count()), (0, 0));
    for &algorithm in toposort::Algorithm::ALL {
        assert_eq!(toposort::run(algorithm, &empty).unwrap().iter().count(), 0);
    }
}

#[test]
fn uses_no_uncounted_memory() {
    for variant in 0..3 {
        audit(Directed, |graph| dfs::run(dfs::Algorithm::ALL[variant], graph, 0));
        audit(Directed, |graph| toposort::run(toposort::Algorithm::ALL[variant + 1], graph));
        audit(Undirected, |graph| scc::run(scc::Algorithm::ALL[variant], graph));
        audit(Undirected, |graph| bcc::run(bcc::Algorithm::ALL[variant], graph));
    }
    audit(Directed, toposort::textbook);
}
