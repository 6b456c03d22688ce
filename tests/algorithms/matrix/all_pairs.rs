use aram::{
    Counts, Error,
    apsp::{self, Algorithm},
    graph::{Graph, Weight},
    matrix::Matrix,
    prelude::*,
};
use petgraph::{algo::bellman_ford, graph::DiGraph};
use proptest::prelude::*;
use rand::RngExt;

use crate::support::{
    self,
    audit::assert_no_uncounted_memory,
    memory::{TestMemory, counting},
    model, rng,
};

type Arcs<W> = [(usize, usize, W)];

/// Every distance, row by row.
fn solve<W: Weight>(
    algorithm: Algorithm,
    n: usize,
    arcs: &Arcs<W>,
    small: usize,
) -> Result<Vec<Option<W>>, Error> {
    let graph = Graph::directed(&counting(small, 10), n, arcs.iter().copied())?;
    let distances = apsp::run(algorithm, &apsp::weight_matrix(&graph)?)?;
    Ok((0..n * n).map(|at| distances.get(at / n, at % n)).collect())
}

/// petgraph's Bellman–Ford from every vertex; `None` if there is a negative cycle.
fn oracle(n: usize, arcs: &Arcs<i64>) -> Option<Vec<Option<i64>>> {
    let mut graph = DiGraph::<(), f64>::new();
    let vertices: Vec<_> = (0..n).map(|_| graph.add_node(())).collect();
    graph.extend_with_edges(
        arcs.iter().map(|&(from, to, weight)| (vertices[from], vertices[to], weight as f64)),
    );
    let rows: Option<Vec<_>> = vertices.iter().map(|&from| bellman_ford(&graph, from).ok()).collect();
    Some(rows?.iter().flat_map(|row| &row.distances).map(|&d| d.is_finite().then_some(d as i64)).collect())
}

fn graphs(weights: std::ops::Range<i64>) -> impl Strategy<Value = (usize, Vec<(usize, usize, i64)>)> {
    (1..45usize)
        .prop_flat_map(move |n| (Just(n), prop::collection::vec((0..n, 0..n, weights.clone()), 0..4 * n)))
}

proptest! {
    #![proptest_config(support::seeded(120))]

    /// Potentials make arcs negative and leave cycles as they were. The greater scales are past what
    /// `f32` and `f64` hold exactly.
    #[test]
    fn distances_agree_with_petgraph((n, arcs) in graphs(0..9), small in 3..400usize, scale in prop::sample::select(&[1, (1 << 23) + 1, (1 << 52) + 1i64])) {
        let potential = |vertex: usize| (vertex * vertex % 13) as i64;
        let arcs: Vec<_> = arcs.iter().map(|&(u, v, weight)| (u, v, weight + potential(u) - potential(v))).collect();
        let expected: Vec<_> = oracle(n, &arcs).unwrap().iter().map(|d| d.map(|d| d * scale)).collect();
        let arcs: Vec<_> = arcs.iter().map(|&(u, v, weight)| (u, v, weight * scale)).collect();
        for &algorithm in Algorithm::ALL {
            prop_assert_eq!(&solve(algorithm, n, &arcs, small).unwrap(), &expected, "{:?}", algorithm);
        }
    }

    #[test]
    fn a_negative_cycle_is_an_error_that_names_a_vertex_on_it((n, arcs) in graphs(-3..12), small in 3..400usize) {
        let expected = oracle(n, &arcs);
        let reaches = oracle(n, &arcs.iter().map(|&(u, v, _)| (u, v, 1)).collect::<Vec<_>>()).unwrap();
        for &algorithm in Algorithm::ALL {
            match solve(algorithm, n, &arcs, small) {
                Err(Error::NegativeCycle { vertex }) => {
                    let is_near = |other: usize| reaches[vertex * n + other].and(reaches[other * n + vertex]).is_some();
                    let component: Vec<_> = arcs.iter().copied().filter(|&(u, v, _)| is_near(u) && is_near(v)).collect();
                    prop_assert!(oracle(n, &component).is_none(), "{algorithm:?}");
                }
                result => prop_assert_eq!(&Some(result.unwrap()), &expected, "{:?}", algorithm),
            }
        }
    }
}

#[test]
fn distances_have_the_type_of_the_weights_or_overflow() {
    let last = |distances: Vec<_>| distances[2];
    for &algorithm in Algorithm::ALL {
        assert_eq!(solve::<i64>(algorithm, 0, &[], 3).unwrap(), []);
        assert_eq!(last(solve(algorithm, 3, &[(0, 1, 0.5), (1, 2, -2.25f32)], 3).unwrap()), Some(-1.75));
    }
    let path = |a: u8, b: u8| solve(Algorithm::Tiled, 3, &[(0, 1, a), (1, 2, b), (2, 2, 254)], 3);
    assert_eq!(path(200, 55).unwrap()[2], Some(255));
    assert_eq!(path(200, 56).unwrap_err().to_string(), "a distance overflows its number type");
    assert!(matches!(path(255, 0), Err(Error::InvalidWeight { from: 0, to: 1, .. })));
    let long = solve(Algorithm::Tiled, 3, &[(0, 1, i64::MAX - 1), (1, 2, 5)], 3);
    assert!(matches!(long, Err(Error::Overflow { .. })));
    let long = solve(Algorithm::Tiled, 3, &[(0, 1, 3e38f32), (1, 2, 3e38)], 3);
    assert!(matches!(long, Err(Error::Overflow { .. })));
}

#[test]
fn bad_matrices_are_errors() {
    let memory = counting(2, 10);
    let refusal = |algorithm, columns, weight: f32| {
        let weights = Matrix::from_fn(&memory, 2, columns, |i, j| if i > j { weight } else { f32::INFINITY });
        apsp::run(algorithm, &weights.unwrap()).unwrap_err().to_string()
    };
    assert_eq!(refusal(Algorithm::Textbook, 3, 1.0), "a weight matrix must be square, not 2 × 3");
    assert_eq!(refusal(Algorithm::Textbook, 2, f32::NAN), "the weight of the arc from 1 to 0 is NaN");
    assert!(refusal(Algorithm::Textbook, 2, f32::NEG_INFINITY).ends_with("is minus infinity"));
    assert!(refusal(Algorithm::Kleene, 2, 1.0).starts_with("kleene needs a small memory of at least M = 3"));
}

/// Its paths are too long for half a word, so that tiles are as small as they ever are.
fn complete<M: Memory>(memory: &M, n: usize) -> Matrix<i64, M> {
    let mut rng = rng(n as u64);
    Matrix::from_fn(memory, n, n, |_, _| rng.random_range(1..=1 << 30)).unwrap()
}

fn cost(algorithm: Algorithm, n: usize, small: usize) -> Counts {
    let memory = counting(small, 10);
    let weights = complete(&memory, n);
    memory.measure(|| apsp::run(algorithm, &weights).unwrap()).1
}

#[test]
fn costs_follow_the_formulas() {
    for (n, small, side) in [(1, 3, 1), (7, 3, 1), (33, 8, 2), (61, 256, 15), (100, 1024, 30), (30, 1024, 30)]
    {
        let [floyd_warshall, tiled, kleene] = [Algorithm::FloydWarshall, Algorithm::Tiled, Algorithm::Kleene]
            .map(|algorithm| cost(algorithm, n as usize, small));
        assert!(floyd_warshall.writes <= 2 * n * n && floyd_warshall.reads <= 9 * n * n * n / 8 + 4 * n * n);
        assert!(tiled.writes <= 2 * n * n && tiled.reads <= (2 * n.div_ceil(side) + 4) * n * n, "{tiled:?}");
        assert!(
            kleene.writes <= 3 * n * n && kleene.reads <= (3 * n.div_ceil(side) + 7) * n * n,
            "{kleene:?}"
        );
    }
    assert_eq!(cost(Algorithm::Tiled, 31, 1024).writes, 31 * 31);
}

#[test]
fn tiled_reads_little_at_512_vertices() {
    let (n, counts) = (512u64, cost(Algorithm::Tiled, 512, 4096));
    assert!(counts.writes <= 2 * n * n && counts.reads <= 3 * n * n * n / 64, "{counts:?}");
}

#[test]
fn auto_is_within_a_tenth_of_the_cheapest() {
    for (n, small) in [20, 60].into_iter().flat_map(|n| [3, 7, 8, 15, 64, 500, 4096].map(|small| (n, small)))
    {
        let chosen = cost(apsp::choose(&complete(&counting(small, 10), n)), n, small);
        for (other, omega) in
            Algorithm::ALL.iter().flat_map(|&other| [1, 10, 1000].map(|omega| (other, omega)))
        {
            let ratio = chosen.cost(omega) as f64 / cost(other, n, small).cost(omega) as f64;
            assert!(ratio <= 1.1, "n = {n}, M = {small}, ω = {omega}: {ratio} times {other:?}");
        }
    }
}

#[test]
fn adaptive_follows_few_paths_and_gives_up_on_many() {
    let (n, memory) = (120, counting(64, 1));
    let star: fn(usize, usize) -> bool = |from, _| from == 0;
    // So few arcs promise few paths, but these make one long cycle.
    let cycle: fn(usize, usize) -> bool = |from, to| from < 100 && to == (from + 1) % 100;
    for (is_arc, most) in [(star, 0.3), (cycle, 2.0)] {
        let weights =
            Matrix::from_fn(&memory, n, n, |from, to| if is_arc(from, to) { 1 } else { i64::MAX }).unwrap();
        let [(found, adaptive), (expected, tiled)] = [Algorithm::Adaptive, Algorithm::Tiled]
            .map(|algorithm| memory.measure(|| apsp::run(algorithm, &weights).unwrap()));
        assert!(found.pairs().eq(expected.pairs()));
        assert!(adaptive.cost(1) as f64 <= most * tiled.cost(1) as f64, "{adaptive:?} against {tiled:?}");
    }
}

#[test]
fn auto_is_right_and_keeps_up_with_the_textbook_on_pages() {
    for (small, page) in
        [64, 700, 4096].into_iter().flat_map(|small| [64, 256, 4096].map(|page| (small, page)))
    {
        let memory = TestMemory::paged(Ram::new(model(small, 10).with_page_bytes(page).unwrap()));
        let weights = Matrix::from_fn(&memory, 70, 70, |i, j| ((i * 31 + j * j) % 97) as f64).unwrap();
        let [(found, auto), (expected, textbook)] = [apsp::choose(&weights), Algorithm::Textbook]
            .map(|algorithm| memory.measure(|| apsp::run(algorithm, &weights).unwrap()));
        assert!(found.pairs().eq(expected.pairs()));
        assert!(
            10 * auto.cost(10) <= 11 * textbook.cost(10),
            "{auto:?} against {textbook:?} at {small}, {page}"
        );
    }
}

#[test]
fn no_algorithm_uses_uncounted_memory() {
    for &algorithm in Algorithm::ALL {
        assert_no_uncounted_memory(model(256, 10), 10, complete, |weights| apsp::run(algorithm, weights));
    }
}
