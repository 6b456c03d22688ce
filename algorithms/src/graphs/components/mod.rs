//! Connected components. Direction is ignored, so those of a directed graph are its weak components.
//!
//! ```
//! use aram::{components, graph::Graph, prelude::*};
//!
//! let graph = Graph::undirected(&Ram::default(), 5, [(0, 3, 1u32), (3, 4, 1)])?;
//! let found = components::auto(&graph)?;
//! assert!(found.iter().eq([0, 1, 2, 0, 0]));
//! assert_eq!((found.count(), found.largest()), (3, 3));
//! # Ok::<(), aram::Error>(())
//! ```
//!
//! # Errors
//!
//! Only if the memory cannot hold n words. Every algorithm works in any M.

mod marked;

use super::sets::{self, Cells, Sets};
use crate::graph::Direction;
pub use crate::planner::components::choose;
use crate::prelude::*;

algorithms! {
    fn[W: Weight, M: Memory](graph: &Graph<W, M>) -> Components<M>;
    auto = first_with_room(choose(graph), [Textbook], |it| run(it, graph));

    Textbook: textbook = "textbook", "O(ω(n + m log n))";
    Marked: marked = "marked", "as textbook, for what lies outside one component";
    SemiExternal: semi_external = "semi-external", "O(ωn + m) if log n bits a vertex fit, else as marked";
}

/// Union-find in large memory, over one scan of the arcs: O(n + m log n) reads and writes at worst, and as a
/// rule a few reads an arc and a few writes a vertex.
///
/// # Errors
/// See the [module](self#errors).
pub fn textbook<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Result<Components<M>> {
    in_large_memory(graph, |vertex| vertex)
}

/// [`textbook`] for what lies outside one component, as a rule the largest. A few scans find that one first, with
/// a bit for each vertex in small memory. Without room for those, it is `textbook`.
///
/// # Errors
/// See the [module](self#errors).
pub fn marked<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Result<Components<M>> {
    match marked::component(graph)? {
        Some(marks) => {
            let least = (0..graph.vertex_count()).find(|&vertex| marks.has(vertex)).unwrap_or(0);
            in_large_memory(graph, move |vertex| if marks.has(vertex) { least } else { vertex })
        }
        None => textbook(graph),
    }
}

/// Union-find in small memory, at log n bits a vertex. It reads the graph once, in order, and then writes the
/// result in order: at most 2n + m reads and n writes. Without room for that, it is [`marked`].
///
/// # Errors
/// See the [module](self#errors).
pub fn semi_external<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Result<Components<M>> {
    let (memory, vertices) = (graph.memory(), graph.vertex_count());
    let Some(spare) = free_bytes(memory).checked_sub(sets::bytes(vertices)) else { return marked(graph) };
    let mut sets = Sets::small(memory, vertices, spare)?;
    let count = unite_and_number(graph, &mut sets, |vertex| vertex);
    let labels = memory.array_from_fn(vertices, |vertex| sets.0.read(vertex) as u32)?.named("components");
    drop(sets);
    Components::new(labels, count)
}

fn in_large_memory<W: Weight, M: Memory>(
    graph: &Graph<W, M>,
    stand_in: impl Fn(usize) -> usize,
) -> Result<Components<M>> {
    let mut sets = Sets(graph.memory().zeroed::<u32>(graph.vertex_count())?.named("components"));
    let count = unite_and_number(graph, &mut sets, stand_in);
    Components::new(sets.0, count)
}

/// Leaves each vertex's component in its cell, and returns their number. A vertex's `stand_in` is itself, or a
/// lesser one that is known to be in its component.
fn unite_and_number<W: Weight, M: Memory>(
    graph: &Graph<W, M>,
    sets: &mut Sets<impl Cells>,
    stand_in: impl Fn(usize) -> usize,
) -> usize {
    let is_directed = graph.direction() == Direction::Directed;
    for (tail, positions) in graph.rows() {
        let (own, mut root) = (stand_in(tail), None);
        for head in positions.map(|position| graph.head(position)) {
            if (is_directed || head < tail) && stand_in(head) != own {
                let roots = (root.unwrap_or_else(|| sets.find(own)), sets.find(stand_in(head)));
                root = Some(sets.link(roots.0, roots.1));
            }
        }
    }
    // A parent is less than its child, so it has its number already. Runs of vertices share one.
    let (mut count, mut last) = (0, (usize::MAX, 0));
    for vertex in 0..graph.vertex_count() {
        let parent = if stand_in(vertex) == vertex { sets.parent(vertex) } else { stand_in(vertex) };
        if parent == vertex {
            (last, count) = ((vertex, count), count + 1);
        } else if parent != last.0 {
            last = (parent, sets.0.read(parent));
        }
        sets.0.write(vertex, last.1);
    }
    count
}

/// The connected components, numbered from 0 in order of their least vertices.
pub struct Components<M: Memory> {
    labels: Array<u32, M>,
    count: usize,
    largest: usize,
}

impl<M: Memory> Components<M> {
    fn new(labels: Array<u32, M>, count: usize) -> Result<Self> {
        let mut largest = labels.len();
        if count > 1 {
            let machine = Machine::of(labels.memory());
            let room = machine.free_bytes.saturating_sub(machine.page_bytes());
            largest = greatest_count(&labels, Scratch::new(labels.memory(), "sizes", count, room)?);
        }
        Ok(Self { labels, count, largest })
    }

    /// The number of components, isolated vertices included.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The number of vertices in the largest.
    pub fn largest(&self) -> usize {
        self.largest
    }

    /// The component of `vertex`, or `None` if there is no such vertex.
    pub fn get(&self, vertex: usize) -> Option<usize> {
        self.labels.get(vertex).map(|label| label as usize)
    }

    /// The component of each vertex in turn.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = usize> {
        self.labels.iter().map(|label| label as usize)
    }
}

/// How often the commonest label occurs. `others` counts each label's vertices but its first, so a vertex on
/// its own writes nothing, and a run of one label writes once.
fn greatest_count<M: Memory>(labels: &Array<u32, M>, mut others: Scratch<u32, M>) -> usize {
    let (mut fresh, mut held, mut greatest) = (0, (0, 0), 0);
    for label in labels {
        if label == fresh {
            fresh += 1;
            continue;
        }
        if label != held.0 {
            others.set(held.0 as usize, held.1);
            held = (label, others.get(label as usize));
        }
        held.1 += 1;
        greatest = greatest.max(held.1);
    }
    greatest as usize + 1
}

summarised!([M: Memory] Components<M>, |it| count: it.count, largest: it.largest);
