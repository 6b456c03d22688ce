//! Depth-first search with a bit for each vertex in small memory, and a log of the tree that is put in order at the end.

use aram::pages::Scatter;

use super::require_room;
use crate::problems::prelude::*;

pub const NAME: &str = "logged";

/// For each vertex, one more than its place in preorder or else zero, and its parent.
#[aram]
pub fn search<M: Memory>(graph: &Graph<u8, M>, source: usize) -> Result<Array<[u32; 2], M>> {
    let (memory, vertices) = (graph.memory(), graph.vertex_count());
    // The log's buffer is up to three pages, and the top of the stack another.
    require_room(memory, NAME, vertices.div_ceil(64) * 8 + 4 * memory.model().page_bytes())?;
    let (mut seen, mut log) =
        (memory.small::<u64>(vertices.div_ceil(64))?, Scatter::new(memory, vertices, vertices)?);
    // Each frame is a vertex, and how many of its arcs have been taken.
    let (mut stack, mut depth) = (memory.zeroed::<[u32; 2]>(vertices)?, 0);
    let (mut tail, mut taken, mut reached) = (source, 0, 1);
    seen[source / 64] |= 1 << (source % 64);
    log.push(source, [reached, source as u32])?;
    loop {
        let mut arcs = graph.arcs_from(tail).enumerate().skip(taken);
        if let Some((index, (head, _))) = arcs.find(|&(_, (head, _))| seen[head / 64] >> (head % 64) & 1 == 0)
        {
            seen[head / 64] |= 1 << (head % 64);
            reached += 1;
            log.push(head, [reached, tail as u32])?;
            stack[depth] = [tail as u32, index as u32 + 1];
            (tail, taken, depth) = (head, 0, depth + 1);
        } else if depth > 0 {
            depth -= 1;
            [tail, taken] = stack[depth].map(|field| field as usize);
        } else {
            break;
        }
    }
    drop((seen, stack));
    let mut tree = memory.zeroed(vertices)?;
    log.write_to(&mut tree, [0; 2])?;
    Ok(tree)
}
