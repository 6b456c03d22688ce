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

use aram_core::{Error, Memory};
use aram_macros::aram;

use crate::{
    graph::{Graph, Weight},
    graphs::paths::label,
    sssp::{Distances, Paths},
};

algorithms! {
    Textbook: textbook = "textbook",
    Linked: linked = "linked",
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

/// Runs the algorithm that [`choose`] picks.
///
/// # Errors
/// See the [module](self#errors).
pub fn auto<W: Weight, M: Memory>(graph: &Graph<W, M>, source: usize) -> Result<Distances<u32, M>, Error> {
    run(choose(graph), graph, source)
}

/// The algorithm of least Q, which is [`linked`] for every graph and model.
pub fn choose<W: Weight, M: Memory>(_graph: &Graph<W, M>) -> Algorithm {
    Algorithm::Linked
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
    let mut paths = Paths::new(graph.memory(), graph.vertex_count(), parents)?;
    match algorithm {
        Algorithm::Textbook => with_queue(graph, source, &mut paths)?,
        Algorithm::Linked => by_levels(graph, source, &mut paths),
    }
    Ok(paths)
}

#[aram]
fn with_queue<W: Weight, M: Memory>(
    graph: &Graph<W, M>,
    source: usize,
    paths: &mut Paths<u32, M>,
) -> Result<(), Error> {
    let mut queue = graph.memory().zeroed::<u32>(graph.vertex_count())?.named("queue");
    queue[0] = source as u32;
    paths.reach(source, label(0u32), source);
    let (mut level, mut depth) = (0..1, 0u32);
    while !level.is_empty() {
        let mut end = level.end;
        depth += 1;
        for index in level.clone() {
            let tail = queue[index] as usize;
            for head in graph.span(tail).map(|position| graph.head(position)) {
                if paths.label(head) == 0 {
                    paths.reach(head, label(depth), tail);
                    queue[end] = head as u32;
                    end += 1;
                }
            }
        }
        level = level.end..end;
    }
    Ok(())
}

fn by_levels<W: Weight, M: Memory>(graph: &Graph<W, M>, source: usize, paths: &mut Paths<u32, M>) {
    const END: usize = u32::MAX as usize;
    let linked_label = |depth: u32, next: usize| (next as u64) << 32 | u64::from(label(depth) as u32);

    paths.reach(source, linked_label(0, END), source);
    let (mut level, mut depth) = (source, 0);
    while level != END {
        let mut tail = core::mem::replace(&mut level, END);
        depth += 1;
        while tail != END {
            for head in graph.span(tail).map(|position| graph.head(position)) {
                if paths.label(head) == 0 {
                    paths.reach(head, linked_label(depth, level), tail);
                    level = head;
                }
            }
            tail = (paths.label(tail) >> 32) as usize;
        }
    }
}
