//! METIS: below a line of sizes, line i lists the neighbours of vertex i.

use anyhow::{Context, Result, ensure};

use super::{Announced, ArcList};
use crate::input::{
    Lines, Number, ReadOptions,
    lines::Line,
    spelling::{whole, words},
};

const HEADER: &str = "a line `VERTICES EDGES [FORMAT [CONSTRAINTS]]`";

#[derive(Clone, Copy)]
struct Header {
    vertices: usize,
    edges: usize,
    /// The numbers at the start of a line, which describe the vertex itself.
    leading: usize,
    is_weighted: bool,
}

impl Header {
    fn parse(text: &str) -> Option<Self> {
        let numbers: Vec<usize> = words(text).take(5).map(|word| word.parse().ok()).collect::<Option<_>>()?;
        let (&[vertices, edges], rest) = numbers.split_first_chunk().filter(|_| numbers.len() <= 4)?;
        let (code, constraints) = (rest.first().copied().unwrap_or(0), rest.get(1).copied().unwrap_or(1));
        let leading = (code / 10 % 10 * constraints.min(1 << 20)).saturating_add(code / 100);
        [0, 1, 10, 11, 100, 101, 110, 111].contains(&code).then_some(Self {
            vertices,
            edges,
            leading,
            is_weighted: code % 10 == 1,
        })
    }
}

pub fn is_comment(text: &str) -> bool {
    text.trim_start().starts_with('%')
}

/// Whether `sample`, which has no comments and may be the whole file, can be METIS; and if so, whether its rows
/// are too ragged for a table.
pub fn fits(sample: &[Line], is_whole: bool) -> Option<bool> {
    let (first, rows) = sample.split_first()?;
    let Header { vertices, edges, leading, is_weighted } = Header::parse(&first.text)?;
    let (mut widths, mut entries) = (std::collections::BTreeSet::new(), 0);
    for row in rows {
        let numbers: Vec<usize> = words(&row.text).map(|word| word.parse().ok()).collect::<Option<_>>()?;
        let mut neighbours = numbers.iter().skip(leading).step_by(1 + usize::from(is_weighted));
        entries += neighbours.len();
        neighbours.all(|id| (1..=vertices).contains(id)).then_some(())?;
        widths.extend(Some(numbers.len()).filter(|&width| width > 0));
    }
    let is_ragged = widths.iter().any(|&width| width != words(&first.text).count());
    match is_whole {
        true => {
            (edges > 0 && Some(entries) == edges.checked_mul(2) && rows.len() >= vertices.saturating_sub(1))
                .then_some(is_ragged)
        }
        false => (widths.len() > 1 || is_ragged && widths.first() > Some(&3)).then_some(true),
    }
}

pub fn read(lines: &mut Lines, options: &ReadOptions) -> Result<ArcList> {
    let (mut state, mut vertex, mut entries): (Option<(Header, Announced)>, _, _) = (None, 0, 0);
    lines.for_each(|text| {
        if is_comment(text)
            || text.trim().is_empty() && state.as_ref().is_none_or(|(header, _)| vertex == header.vertices)
        {
            return Ok(());
        }
        let Some((header, graph)) = &mut state else {
            let header = Header::parse(text).with_context(|| format!("expected {HEADER}"))?;
            state = Some((header, Announced::new(header.vertices, header.edges, true, options)?));
            return Ok(());
        };
        vertex += 1;
        ensure!(
            vertex <= header.vertices,
            "the METIS header says {} vertices, but there are more lines",
            header.vertices
        );
        let mut words = words(text).skip(header.leading).peekable();
        while words.peek().is_some() {
            let neighbour = graph.vertex(words.next())?;
            let weight = if header.is_weighted { whole(words.next(), "a weight")? } else { 1 };
            entries += 1;
            // Each edge is listed at both of its ends.
            if neighbour as usize >= vertex {
                graph.require_room()?;
                graph.arcs.push([vertex as u32 - 1, neighbour], Number::Integer(weight as i128))?;
            }
        }
        Ok(())
    })?;
    if let Some((header, _)) = state.as_ref().filter(|(header, _)| entries != 2 * header.edges) {
        return Err(lines.error_at_end(format!(
            "METIS lists each of its {} edges twice, but there are {entries} neighbours",
            header.edges
        )));
    }
    Announced::finish(state.map(|(_, graph)| graph), HEADER, lines)
}
