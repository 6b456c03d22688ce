//! Phased Dijkstra as the paper tells it: the queue stays in small memory, so the only writes are the
//! final distances. The queue here is a plain list; `aram::sssp::phased` is the tuned form.

use aram::{Error, graph::Graph, prelude::*};

/// One more than each distance, so that zero means "not visited".
#[aram]
fn phased_dijkstra<M: Memory>(graph: &Graph<u32, M>, source: usize) -> Result<Array<u32, M>, Error> {
    let (memory, n) = (graph.memory(), graph.vertex_count());
    let mut delta = memory.zeroed::<u32>(n)?;
    // P holds up to 2M′ pairs of a distance and a vertex, least first.
    let m_prime = memory.require_small("phased Dijkstra", 2)? / 2;
    let mut p = memory.small::<[u32; 2]>(2 * m_prime)?;
    delta[source] = 1;
    loop {
        let (mut len, mut d_max) = (0, [u32::MAX; 2]);
        // A phase first relaxes the edges of all visited vertices, and then runs Dijkstra's algorithm.
        let mut first_part = 0..n;
        loop {
            let u = if let Some(u) = first_part.find(|&u| delta[u] != 0) {
                u
            } else if len > 0 {
                let [d, u] = p[0];
                len -= 1;
                (0..len).for_each(|i| p[i] = p[i + 1]);
                delta[u as usize] = d;
                u as usize
            } else {
                break;
            };
            let d = delta[u];
            for (v, weight) in graph.arcs_from(u).filter(|&(v, _)| delta[v] == 0) {
                let entry = [d + weight, v as u32];
                let mut i = (0..len).find(|&i| p[i][1] == entry[1]).unwrap_or(len);
                if entry > d_max || i < len && entry >= p[i] {
                    continue;
                }
                len = len.max(i + 1);
                while i > 0 && p[i - 1] > entry {
                    p[i] = p[i - 1];
                    i -= 1;
                }
                p[i] = entry;
                if len == 2 * m_prime {
                    (len, d_max) = (m_prime, p[m_prime - 1]); // Discard the M′ greatest.
                }
            }
        }
        if d_max == [u32::MAX; 2] {
            return Ok(delta); // Nothing was discarded, so nothing is left.
        }
    }
}

fn tangle(memory: &Counting<Ram>, n: usize) -> Result<Graph<u32, Counting<Ram>>, Error> {
    Graph::directed(memory, n, (0..5 * n).map(|i| (i % n, i * i / 7 % n, (i * 31 % 20) as u32)))
}

fn main() -> Result<(), Error> {
    for small_words in [16, 64, 1024] {
        let memory = Counting::new(Ram::new(Model::new(small_words, 10)?));
        let graph = tangle(&memory, 1000)?;
        let (delta, counts) = memory.measure(|| phased_dijkstra(&graph, 1));
        let visited = delta?.iter().filter(|&d| d != 0).count();
        println!("M = {small_words}: {visited} visited, {} reads, {} writes", counts.reads, counts.writes);
    }
    Ok(())
}

#[test]
fn agrees_with_the_library_at_one_write_a_vertex() -> Result<(), Error> {
    for (n, small_words) in [(2, 16), (300, 16), (300, 50), (300, 1000)] {
        let memory = Counting::new(Ram::new(Model::new(small_words, 10)?));
        let graph = tangle(&memory, n)?;
        let (delta, counts) = memory.measure(|| phased_dijkstra(&graph, 1));
        let expected = aram::sssp::phased(&graph, 1)?;
        assert!(delta?.iter().map(|d| d.checked_sub(1)).eq(expected.iter()));
        assert_eq!(counts.writes, expected.reached().count() as u64);
    }
    Ok(())
}
