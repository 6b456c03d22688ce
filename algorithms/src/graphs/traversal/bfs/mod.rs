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

use aram_core::{Error, Memory, WORD_BYTES};
use depths::Depths;

use crate::{
    graph::{Graph, Weight},
    graphs::search::{
        self,
        buffered::{LEAST_WORDS, has_bits, sorts_in_one_pass, suits_pages},
    },
    sssp::{Distances, Paths},
};

algorithms! {
    Textbook: textbook = "textbook",
    Linked: linked = "linked",
    Marked: marked = "marked",
    Buffered: buffered = "buffered",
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

/// Runs the algorithm that [`choose`] picks.
///
/// # Errors
/// See the [module](self#errors).
pub fn auto<W: Weight, M: Memory>(graph: &Graph<W, M>, source: usize) -> Result<Distances<u32, M>, Error> {
    run(choose(graph), graph, source)
}

/// The algorithm of least predicted Q: [`marked`] if pages are one word, and otherwise [`buffered`] if it
/// has room, and the graph has enough arcs for their scattered reads to outweigh its runs.
pub fn choose<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Algorithm {
    let (memory, vertices) = (graph.memory(), graph.vertex_count());
    if memory.model().page_bytes() == WORD_BYTES {
        Algorithm::Marked
    } else if suits_pages(memory)
        && has_bits(memory, vertices)
        && sorts_in_one_pass(memory, vertices)
        && graph.arc_count() / 2 >= vertices
    {
        Algorithm::Buffered
    } else {
        Algorithm::Textbook
    }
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
        Algorithm::Buffered if memory.small_free() >= LEAST_WORDS && has_bits(memory, vertices) => {
            search::only_buffered(algorithm.name(), graph, &mut Depths::new(&mut paths, source))?;
        }
        _ => levels::search(graph, source, &mut paths, algorithm != Algorithm::Linked)?,
    }
    Ok(paths)
}
