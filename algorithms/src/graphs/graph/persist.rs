//! A graph in a store: its two arrays, and what was noted while it was built.

use alloc::string::String;

use aram_core::{Parts, Persistent, SavedParts};

use super::{Direction, Span, Summary};
use crate::prelude::*;

/// Restoring reads two words. Damage that they do not show makes an algorithm fail, panic or give a wrong
/// answer, but never run without end.
impl<W: Weight, M: Memory> Persistent<M> for Graph<W, M> {
    fn describe(layout: &mut String) {
        layout.push_str("graph<");
        W::describe(layout);
        layout.push('>');
    }

    fn save(&self, parts: &mut Parts) {
        let Summary { edges, heaviest, first_negative } = self.summary;
        let (from, to) = first_negative.map_or((0, 0), |(from, to)| (from as u64 + 1, to as u64));
        let undirected = u64::from(self.direction == Direction::Undirected);
        [undirected, edges as u64, heaviest.rank(), from, to]
            .into_iter()
            .for_each(|number| parts.number(number));
        parts.array(&self.spans);
        parts.array(&self.arcs);
    }

    fn restore(parts: &mut impl SavedParts<M>) -> Result<Self> {
        let (undirected, edges, rank) = (parts.number()?, parts.number()?, parts.number()?);
        let (from, to) = (parts.number()?, parts.number()?);
        let (spans, arcs): (Array<Span, M>, _) = (parts.array()?, parts.array()?);
        let (n, m, heaviest) = (spans.len() as u64, arcs.len() as u64, W::from_rank(rank));
        let consistent = spans.len() <= Self::MAX_VERTICES
            && arcs.len() <= Self::MAX_ARCS
            && undirected <= 1
            && (m.div_ceil(1 + undirected)..=m).contains(&edges)
            && (heaviest.rank() == rank && heaviest >= W::zero())
            && (from <= n && to < n.max(1))
            && spans.first().is_none_or(|span| span.start == 0)
            && spans.last().map_or(0, |span| u64::from(span.end)) == m;
        if !consistent {
            return Err(Error::invalid_input("the parts of the stored graph contradict each other"));
        }
        let first_negative = from.checked_sub(1).map(|from| (from as usize, to as usize));
        let direction = if undirected == 1 { Direction::Undirected } else { Direction::Directed };
        Ok(Self::from_parts(
            spans,
            arcs,
            direction,
            Summary { edges: edges as usize, heaviest, first_negative },
        ))
    }
}
