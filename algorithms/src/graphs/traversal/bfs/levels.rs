//! The search without a queue in large memory: one write for each vertex reached.
//!
//! A level waits in small memory as far as it fits. Beyond that, the word that holds a vertex's depth
//! also links it to the vertex found before it.

use crate::graphs::paths::label;
use crate::graphs::{Known, Paths};
use crate::prelude::*;

const END: usize = u32::MAX as usize;

#[aram]
pub(super) fn search<W: Weight, M: Memory>(
    graph: &Graph<W, M>,
    source: usize,
    paths: &mut Paths<u32, M>,
    use_small_memory: bool,
) -> Result<()> {
    let (memory, vertices) = (graph.memory(), graph.vertex_count());
    let free = if use_small_memory { memory.small_free() } else { 0 };
    // Knowing a vertex saves a read for each of its arcs, and a place in the ring only one.
    let mut known = (free > 0).then(|| Known::within(memory, vertices, free - free / 4)).transpose()?;
    let mut ring = memory.small::<u32>(vertices.min(2 * free.min(memory.small_free())))?;
    let exact = known.as_ref().is_some_and(Known::is_exact);
    let linked_label = |depth: u32, next: usize| (next as u64) << 32 | u64::from(label(depth) as u32);

    paths.reach(source, linked_label(0, END), source);
    known.iter_mut().for_each(|known| known.add(source));
    let (mut next_list, mut depth, mut first, mut held) = (source, 0, 0, 0);
    while next_list != END || held > 0 {
        let (mut list, mut in_ring) = (core::mem::replace(&mut next_list, END), held);
        depth += 1;
        while in_ring > 0 || list != END {
            let mut tail = list;
            if in_ring > 0 {
                (tail, in_ring, held) = (ring[first] as usize, in_ring - 1, held - 1);
                first = if first + 1 == ring.len() { 0 } else { first + 1 };
            } else {
                list = (paths.label(tail) >> 32) as usize;
            }
            for head in graph.span(tail).map(|position| graph.head(position)) {
                if let Some(known) = &mut known {
                    if known.has(head) {
                        continue;
                    }
                    known.add(head);
                }
                if exact || paths.label(head) == 0 {
                    paths.reach(head, linked_label(depth, next_list), tail);
                    if held < ring.len() {
                        let last = first + held;
                        ring[if last < ring.len() { last } else { last - ring.len() }] = head as u32;
                        held += 1;
                    } else {
                        next_list = head;
                    }
                }
            }
        }
    }
    Ok(())
}
