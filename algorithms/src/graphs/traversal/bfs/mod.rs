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

use crate::graphs::search::buffered::has_bits;
use crate::graphs::search::semi_external::Layout;
use crate::graphs::{never_stop, search};
use crate::planner::graph::Shape;
pub use crate::planner::searches::breadth_first as choose;
use crate::prelude::*;
use crate::sssp::{Distances, Paths};
use depths::Depths;

algorithms! {
    fn[W: Weight, M: Memory](graph: &Graph<W, M>, source: usize) -> Distances<u32, M>;
    auto = first_with_room(choose(graph), [Linked], |it| run(it, graph, source));

    /// The search with a queue: at most 2n + 2m reads, two writes for each vertex reached, and no small
    /// memory.
    Textbook: textbook = "textbook", "O(ωn + m)";

    /// The search without a queue. The word that holds a vertex's depth also links it to the vertex
    /// found before it on the same level: at most 2n + 2m reads, one write for each vertex reached, and
    /// no small memory.
    Linked: linked = "linked", "O(ωn + m)";

    /// [`linked`], with what small memory there is: for the levels, and for a bit that spares reading each
    /// vertex found. If both fit, it reads n + m words.
    Marked: marked = "marked", "O(ωn + m)";

    /// The search for pages, as in [`sssp::buffered`](crate::sssp::buffered). Each level is visited in order
    /// of vertex, and about 3n words are written, in whole pages. Without room for a bit for each vertex, it
    /// is [`marked`].
    Buffered: buffered = "buffered", "O(ωn + m)";

    /// The search for a graph whose vertices fit in small memory, as in
    /// [`sssp::semi_external`](crate::sssp::semi_external). It writes each depth once, in order of vertex. A depth
    /// has as many bits as there is room for, and [`buffered`] finds any that are greater.
    SemiExternal: semi_external = "semi-external", "O(ωn + m), with the depths in small memory";
}

/// How the semi-external search would divide small memory, if it fits and the buffered one could go on from it.
pub(crate) fn layout<W: Weight, M: Memory>(graph: &Graph<W, M>, parents: bool) -> Option<Layout> {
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
) -> Result<Distances<u32, M>> {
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
) -> Result<Paths<u32, M>> {
    solve(algorithm, graph, source, true)
}

fn solve<W: Weight, M: Memory>(
    algorithm: Algorithm,
    graph: &Graph<W, M>,
    source: usize,
    parents: bool,
) -> Result<Paths<u32, M>> {
    graph.require_vertex(source)?;
    let (memory, vertices) = (graph.memory(), graph.vertex_count());
    let mut paths = Paths::new(memory, vertices, parents)?;
    match algorithm {
        Algorithm::Textbook => textbook::search(graph, source, &mut paths)?,
        Algorithm::Buffered | Algorithm::SemiExternal if has_bits(Machine::of(memory), vertices) => {
            let mut depths = Depths { paths: &mut paths, source: Some(source) };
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
