//! Breadth-first search: the fewest arcs from a source to each vertex.
//!
//! ```
//! use aram::{bfs, graph::Graph, prelude::*};
//!
//! let graph = Graph::directed(&Ram::default(), 4, [(0, 1, 9u32), (1, 2, 9), (3, 0, 9)])?;
//! assert!(bfs::auto(&graph, 0)?.iter().eq([Some(0), Some(1), Some(2), None]));
//! # Ok::<(), aram::Error>(())
//! ```
//!
//! # Errors
//!
//! [`Error::UnknownVertex`] if the source is not in the graph.

mod depths;
mod levels;
mod textbook;

use aram_core::{Error, Memory};
use depths::Depths;

use crate::{
    graph::{Graph, Weight},
    graphs::{
        predict::{self, Shape},
        runs::bits_for,
        search::{self, buffered::has_bits, cost, never_stop, semi_external::Layout},
    },
    layer::{Machine, room::first_with_room},
    sssp::{Distances, Paths},
};

algorithms! {
    Textbook: textbook = "textbook",
    Linked: linked = "linked",
    Marked: marked = "marked",
    Buffered: buffered = "buffered",
    SemiExternal: semi_external = "semi-external",
}

/// The search with a queue: at most 2n + 2m reads, two writes for each vertex reached, and no small
/// memory.
///
/// # Errors
/// See the [module](self#errors).
pub fn textbook<W: Weight, M: Memory>(
    graph: &Graph<W, M>,
    source: usize,
) -> Result<Distances<u32, M>, Error> {
    run(Algorithm::Textbook, graph, source)
}

/// The search without a queue. The word that holds a vertex's depth also links it to the vertex
/// found before it on the same level: at most 2n + 2m reads, one write for each vertex reached, and
/// no small memory.
///
/// # Errors
/// See the [module](self#errors).
pub fn linked<W: Weight, M: Memory>(graph: &Graph<W, M>, source: usize) -> Result<Distances<u32, M>, Error> {
    run(Algorithm::Linked, graph, source)
}

/// [`linked`], with what small memory there is: for the levels, and for a bit that spares reading each
/// vertex found. If both fit, it reads n + m words.
///
/// # Errors
/// See the [module](self#errors).
pub fn marked<W: Weight, M: Memory>(graph: &Graph<W, M>, source: usize) -> Result<Distances<u32, M>, Error> {
    run(Algorithm::Marked, graph, source)
}

/// The search for pages, as in [`sssp::buffered`](crate::sssp::buffered). Each level is visited in order
/// of vertex, and about 3n words are written, in whole pages. Without room for a bit for each vertex, it
/// is [`marked`].
///
/// # Errors
/// See the [module](self#errors).
pub fn buffered<W: Weight, M: Memory>(
    graph: &Graph<W, M>,
    source: usize,
) -> Result<Distances<u32, M>, Error> {
    run(Algorithm::Buffered, graph, source)
}

/// The search for a graph whose vertices fit in small memory, as in
/// [`sssp::semi_external`](crate::sssp::semi_external). It writes each depth once, in order of vertex. A depth
/// has as many bits as there is room for, and [`buffered`] finds any that are greater.
///
/// # Errors
/// See the [module](self#errors).
pub fn semi_external<W: Weight, M: Memory>(
    graph: &Graph<W, M>,
    source: usize,
) -> Result<Distances<u32, M>, Error> {
    run(Algorithm::SemiExternal, graph, source)
}

/// Runs the algorithm that [`choose`] picks, or another if that one finds no room.
///
/// # Errors
/// See the [module](self#errors).
pub fn auto<W: Weight, M: Memory>(graph: &Graph<W, M>, source: usize) -> Result<Distances<u32, M>, Error> {
    first_with_room(choose(graph), [Algorithm::Linked], |algorithm| run(algorithm, graph, source))
}

/// The algorithm of least predicted Q. It may read a few hundred arcs, to see how far apart their heads lie.
pub fn choose<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Algorithm {
    let (layout, bits) = (layout(graph, false), bits_for(graph.vertex_count() as u64));
    predict::cheapest(graph, &|shape| {
        let (frames, has_bits) = (shape.cache_frames(), has_bits(shape.machine, shape.vertices));
        // `marked` takes all of small memory, which is worth it only if that could not be a cache. It reads a link for each vertex that its ring cannot hold.
        let heads =
            if shape.vertices.div_ceil(64) <= shape.machine.free_words() * 3 / 4 { 0.0 } else { shape.m };
        let links = (shape.frontier() / 2.0 - shape.machine.free_words() as f64).max(0.0);
        let marked = shape.cost(shape.vertices as f64 + shape.m + heads + links, shape.n);
        let run = if matches!(frames, 1 | 2) { shape.run_of_heads() } else { 1.0 };
        let linked = shape.visits(frames.saturating_sub(1).max(frames.min(2)))
            + shape.wandering().at_frontier((shape.n + shape.m) / run, shape.n / run, frames);
        let buffered = if has_bits && frames > 0 {
            cost::buffered(shape, [bits, bits, 0], shape.n, cost::SWEEPS)
        } else {
            f64::INFINITY
        };
        // Labels that fall short cost little, and the buffered search then does the rest.
        let labelled =
            layout.map_or(f64::INFINITY, |layout| match layout.reach as f64 >= shape.depth() / 4.0 {
                true => buffered.min(cost::semi_external(shape, layout.bytes)),
                false => buffered,
            });
        [
            (Algorithm::Marked, if frames > 0 { f64::INFINITY } else { marked }),
            (Algorithm::SemiExternal, labelled),
            (Algorithm::Buffered, buffered),
            (Algorithm::Linked, linked),
        ]
    })
}

/// How the semi-external search would divide small memory, if it fits and the buffered one could go on from it.
fn layout<W: Weight, M: Memory>(graph: &Graph<W, M>, parents: bool) -> Option<Layout> {
    Layout::new(&Shape::of(graph), [1, graph.vertex_count() as u32], parents)
        .filter(|_| has_bits(Machine::of(graph.memory()), graph.vertex_count()))
}

/// Runs `algorithm`.
///
/// # Errors
/// See the [module](self#errors).
pub fn run<W: Weight, M: Memory>(
    algorithm: Algorithm,
    graph: &Graph<W, M>,
    source: usize,
) -> Result<Distances<u32, M>, Error> {
    Ok(solve(algorithm, graph, source, false)?.distances)
}

/// Runs `algorithm`, and keeps the paths too, at one more write for each vertex reached.
///
/// # Errors
/// See the [module](self#errors).
pub fn run_with_paths<W: Weight, M: Memory>(
    algorithm: Algorithm,
    graph: &Graph<W, M>,
    source: usize,
) -> Result<Paths<u32, M>, Error> {
    solve(algorithm, graph, source, true)
}

fn solve<W: Weight, M: Memory>(
    algorithm: Algorithm,
    graph: &Graph<W, M>,
    source: usize,
    parents: bool,
) -> Result<Paths<u32, M>, Error> {
    graph.require_vertex(source)?;
    let (memory, vertices) = (graph.memory(), graph.vertex_count());
    let mut paths = Paths::new(memory, vertices, parents)?;
    match algorithm {
        Algorithm::Textbook => textbook::search(graph, source, &mut paths)?,
        Algorithm::Buffered | Algorithm::SemiExternal if has_bits(Machine::of(memory), vertices) => {
            let mut depths = Depths::new(&mut paths, source);
            match layout(graph, parents).filter(|_| algorithm == Algorithm::SemiExternal) {
                Some(layout) => {
                    if let Some(mut region) = search::semi_external(graph, &mut depths, layout)? {
                        search::buffered(graph, &mut depths, &mut region, &mut never_stop)?;
                    }
                }
                None => search::only_buffered(algorithm.name(), graph, &mut depths)?,
            }
        }
        _ => levels::search(graph, source, &mut paths, algorithm != Algorithm::Linked)?,
    }
    Ok(paths)
}
