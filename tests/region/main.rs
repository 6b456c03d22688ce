//! What firmware meets: a region that is used and small, and a heap that runs out.

mod heap;

use aram::{
    Error, Region,
    graph::{Direction, Graph},
    prelude::*,
    sort, sssp,
};

type Chip = Counting<Region>;

const KEYS: usize = 6000;
const VERTICES: usize = 1000;
const SMALL_WORDS: usize = 512;

fn chip(page_bytes: usize, bytes: Vec<u8>) -> Chip {
    let model = Model::new(SMALL_WORDS, 10).unwrap().with_page_bytes(page_bytes).unwrap();
    Counting::new(Region::new(model, bytes.leak()))
}

fn scrambled(i: usize) -> u32 {
    ((i as u64 * i as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32
}

fn keys(memory: &Chip) -> (Array<u32, Chip>, Array<u32, Chip>, Vec<u32>) {
    let mut expected: Vec<_> = (0..KEYS).map(scrambled).collect();
    let input = memory.array_from(&expected).unwrap();
    expected.sort();
    (input, memory.uncleared(KEYS).unwrap(), expected)
}

fn arcs() -> impl Iterator<Item = (usize, usize, u32)> + Clone {
    (0..8 * VERTICES).map(|i| (i / 8, scrambled(i) as usize % VERTICES, scrambled(i + KEYS) % 1000))
}

fn graph(memory: &Chip) -> Result<Graph<u32, Chip>, Error> {
    Graph::from_edges(memory, VERTICES, Direction::Directed, arcs())
}

/// By Bellman and Ford's algorithm.
fn distances() -> Vec<Option<u32>> {
    let mut distances = vec![None; VERTICES];
    distances[0] = Some(0);
    for (from, to, weight) in arcs().cycle().take(40 * arcs().count()) {
        let offered = distances[from].map(|distance| distance + weight);
        distances[to] = offered.into_iter().chain(distances[to]).min();
    }
    distances
}

#[test]
fn a_used_chip_costs_a_sort_no_more_writes() {
    // The links of the tree must start as zeroes.
    for &algorithm in sort::Algorithm::ALL.iter().filter(|&&algorithm| algorithm != sort::Algorithm::Tree) {
        for page in [8, 256] {
            let [fresh, used] = [0, 0xa5].map(|byte| {
                let memory = chip(page, vec![byte; 1 << 18]);
                let (input, mut output, expected) = keys(&memory);
                let (result, counts) = memory.measure(|| sort::run(algorithm, &input, &mut output));
                assert!(result.is_ok() && output.to_vec() == expected, "{algorithm}");
                counts.writes
            });
            assert_eq!(fresh, used, "{algorithm}, page {page}");
        }
    }
}

#[test]
fn a_search_of_a_used_chip_clears_only_its_vertices() {
    for page in [8, 64] {
        let [fresh, used] = [0, 0xa5].map(|byte| {
            let memory = chip(page, vec![byte; 1 << 20]);
            assert!(sssp::auto(&graph(&memory).unwrap(), 0).unwrap().iter().eq(distances()));
            memory.counts().writes
        });
        // The spans of the graph, and the distances.
        assert!(used <= fresh + 2 * VERTICES as u64, "page {page}: {used} against {fresh}");
    }
}

#[test]
fn a_search_needs_room_for_its_result_alone() {
    let memory = chip(8, vec![0; 8 * (2 * VERTICES + arcs().count()) + 8]);
    // With so little small memory, the frontier overflows.
    let (graph, _taken) = (graph(&memory).unwrap(), memory.small::<u64>(SMALL_WORDS - 64).unwrap());
    assert!(matches!(sssp::run(sssp::choose(&graph), &graph, 0), Err(Error::OutOfMemory { .. })));
    assert!(sssp::auto(&graph, 0).unwrap().iter().eq(distances()));
}

#[test]
fn a_sort_needs_no_heap() {
    for (page, free) in
        [8, 256].into_iter().flat_map(|page| (0..6000).step_by(97).map(move |free| (page, free)))
    {
        let (input, mut output, expected) = keys(&chip(page, vec![0; 1 << 18]));
        heap::with_free_bytes(free, || sort::auto(&input, &mut output)).unwrap();
        assert!(output.to_vec() == expected, "{free} bytes");
    }
}

#[test]
fn a_heap_that_runs_out_is_named() {
    let (expected, mut outcomes) = (distances(), [0; 2]);
    for page in [8, 64] {
        let memory = chip(page, vec![0; 1 << 20]);
        for free in (0..1000).step_by(8).chain((1000..8000).step_by(101)) {
            let found = heap::with_free_bytes(free, || sssp::auto(&graph(&memory)?, 0));
            outcomes[usize::from(found.is_ok())] += 1;
            match found {
                Ok(found) => assert!(found.iter().eq(expected.iter().copied())),
                Err(error) => assert!(matches!(error, Error::HeapExhausted { .. }), "{free} bytes: {error}"),
            }
        }
    }
    assert!(outcomes.iter().all(|&count| count > 0), "{outcomes:?}");
}
