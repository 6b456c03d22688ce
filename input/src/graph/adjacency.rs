//! Adjacency lists: each line has a vertex, perhaps a colon, and the heads of its arcs.

use anyhow::{Context, Result};

use super::ArcList;
use super::edge_list::Builder;
use crate::{Direction, Lines, Number, ReadOptions};

/// The vertex of a line such as `a: b, c` or `a: [b, c]`, and the rest. A colon within a label, as in a time or an
/// address, has no space after it.
pub fn split_at_colon(text: &str) -> Option<(&str, &str)> {
    let (vertex, rest) = text.split_once(':')?;
    let is_marked = rest.is_empty() || rest.starts_with([' ', '\t']);
    (is_marked && !vertex.trim().contains([' ', '\t', ',', ';']) && !vertex.trim().is_empty())
        .then(|| (vertex.trim(), rest))
}

fn labels(text: &str) -> impl Iterator<Item = &str> {
    let text = text.trim();
    let inside = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).unwrap_or(text);
    inside.split([' ', '\t', ',']).filter(|label| !label.is_empty())
}

pub fn read(lines: &mut Lines, direction: Direction, options: &ReadOptions) -> Result<ArcList> {
    let mut builder = Builder::new(direction, options)?;
    lines.for_each(|text| {
        if !options.is_data(text) {
            return Ok(());
        }
        let (marked, rest) = split_at_colon(text).map_or((None, text), |(vertex, rest)| (Some(vertex), rest));
        let mut heads = labels(rest);
        let tail = marked.or_else(|| heads.next()).context("expected a vertex and its neighbours")?;
        builder.vertex(tail)?;
        heads.try_for_each(|head| {
            builder.ends(tail, head).and_then(|ends| builder.arcs.push(ends, Number::Integer(1)))
        })
    })?;
    Ok(builder.finish())
}
