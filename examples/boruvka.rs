//! Borůvka's algorithm in the paper's two phases, at O(n) writes. `aram::mst::boruvka` is the tuned form.

use aram::{Error, graph::Graph, prelude::*};

/// The weight of a minimum spanning forest.
#[aram]
fn boruvka<M: Memory>(graph: &Graph<u32, M>) -> Result<u32, Error> {
    let (memory, n) = (graph.memory(), graph.vertex_count());
    // A chain of `up` leads to a component's root, and `next` is a ring of its members.
    let (mut up, mut next) = (memory.array_from_fn(n, |v| v)?, memory.array_from_fn(n, |v| v)?);
    let mut size = memory.array_from_fn(n, |_| 1usize)?;
    let find = |up: &Slice<usize, M>, mut v: usize| {
        while up[v] != v {
            v = up[v];
        }
        v
    };
    let log_n = n.next_power_of_two().ilog2();
    let log_log_n = log_n.next_power_of_two().ilog2();
    let (mut phase_one_roots, mut total) = (memory.zeroed::<usize>(n)?, 0);

    for round in 0..log_n {
        for c in 0..n {
            if up[c] != c || size[c] >= 2 << round {
                continue;
            }
            // The lightest edge out of c is found in registers, since a running minimum would be written.
            let members = std::iter::successors(Some(c), |&u| Some(next[u]).filter(|&u| u != c));
            let edges = members.flat_map(|u| graph.arcs_from(u)).map(|(v, weight)| (weight, find(&up, v)));
            let Some((weight, other)) = edges.filter(|&(_, other)| other != c).min() else { continue };
            let (lesser, greater) = if size[c] < size[other] { (c, other) } else { (other, c) };
            up[lesser] = greater;
            size[greater] += size[lesser];
            next.swap(lesser, greater);
            total += weight;
        }
        if round + 1 == log_log_n {
            // Phase one ends: shortcut every vertex, once. At most n / log n components can still grow.
            let mut count = 0;
            for v in 0..n {
                up[v] = find(&up, v);
                if up[v] == v && size[v] >= 2 << round {
                    phase_one_roots[count] = v;
                    count += 1;
                }
            }
            phase_one_roots.truncate(count);
        } else if round >= log_log_n {
            // Phase two shortcuts only those, so every vertex is two steps from its root.
            for root in &phase_one_roots {
                up[root] = find(&up, root);
            }
        }
    }
    Ok(total)
}

fn tangle(memory: &Counting<Ram>, n: usize, edges: usize) -> Result<Graph<u32, Counting<Ram>>, Error> {
    Graph::undirected(memory, n, (0..edges).map(|i| (i % n, i * i / 7 % n, (i * 31 % 200) as u32)))
}

fn main() -> Result<(), Error> {
    let memory = Counting::new(Ram::default());
    for edges in [2000, 20_000, 200_000] {
        let graph = tangle(&memory, 1000, edges)?;
        let (weight, counts) = memory.measure(|| boruvka(&graph));
        println!("{edges} edges: weight {}, {} reads, {} writes", weight?, counts.reads, counts.writes);
    }
    Ok(())
}

#[test]
fn agrees_with_the_library_at_a_few_writes_a_vertex() -> Result<(), Error> {
    let memory = Counting::new(Ram::default());
    for (n, edges) in [(1, 0), (2, 5), (500, 300), (500, 900), (500, 20_000)] {
        let graph = tangle(&memory, n, edges)?;
        let (weight, counts) = memory.measure(|| boruvka(&graph));
        assert_eq!(weight?, aram::mst::boruvka(&graph)?.weight()?);
        assert!(counts.writes <= 10 * n as u64, "{counts:?}");
    }
    Ok(())
}
