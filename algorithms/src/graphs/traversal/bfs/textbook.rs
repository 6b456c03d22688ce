//! The search with a queue in large memory: two writes for each vertex reached.

use crate::graphs::Paths;
use crate::graphs::paths::label;
use crate::prelude::*;

#[aram]
pub(super) fn search<W: Weight, M: Memory>(
    graph: &Graph<W, M>,
    source: usize,
    paths: &mut Paths<u32, M>,
) -> Result<()> {
    let mut queue = graph.memory().uncleared::<u32>(graph.vertex_count())?.named("queue");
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
