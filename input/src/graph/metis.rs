//! METIS: below a line of sizes, line i lists the neighbours of vertex i.

use std::collections::{BTreeSet, HashSet};
use std::hash::BuildHasher;

use anyhow::{Context, Result, anyhow, ensure};

use super::{Announced, ArcList};
use crate::lines::Line;
use crate::spelling::{whole, words};
use crate::{Lines, Number, ReadOptions};

const HEADER: &str = "the METIS line of whole numbers `VERTICES EDGES [FORMAT [CONSTRAINTS]]`";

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

/// Whether `sample`, which has no comments and may be the whole file, can be METIS; and if so, whether it surely is.
/// A file with a flaw is METIS too, so that the error names it.
pub fn fits(sample: &[Line], is_whole: bool) -> Option<bool> {
    /// So many neighbours that list each other are no chance.
    const CONVINCING_PAIRS: usize = 16;
    let (first, rows) = sample.split_first()?;
    let widths: BTreeSet<_> =
        rows.iter().map(|row| words(&row.text).count()).filter(|&width| width > 0).collect();
    let is_ragged = widths.iter().any(|&width| width != words(&first.text).count());
    let Header { vertices, edges, leading, is_weighted } = Header::parse(&first.text.replace(".0", ""))?;
    let neighbours_in = |row: &Line| {
        let numbers: Vec<usize> = words(&row.text).map(|word| word.parse().ok()).collect::<Option<_>>()?;
        let neighbours: Vec<_> =
            numbers.into_iter().skip(leading).step_by(1 + usize::from(is_weighted)).collect();
        neighbours.iter().all(|id| (1..=vertices).contains(id)).then_some(neighbours)
    };
    let lists: Vec<_> = rows.iter().map(neighbours_in).collect();
    let arcs =
        (1..).zip(&lists).flat_map(|(tail, heads)| heads.iter().flatten().map(move |&head| (tail, head)));
    let arcs: HashSet<(usize, usize)> = arcs.collect();
    // Of the arcs between rows of the sample, those that their heads list too, and the others.
    let inner = arcs.iter().filter(|&&(tail, head)| head != tail && head <= rows.len());
    let mutual = inner.clone().filter(|&&(tail, head)| arcs.contains(&(head, tail))).count();
    let (one_sided, flawed) = (inner.count() - mutual, lists.iter().filter(|list| list.is_none()).count());
    let entries: usize = lists.iter().flatten().map(Vec::len).sum();
    if mutual >= CONVINCING_PAIRS
        && one_sided <= mutual / 8
        && (!is_whole || rows.len().abs_diff(vertices) <= 1 + vertices / 8)
    {
        return Some(true);
    }
    let has_all_rows = rows.len() >= vertices.saturating_sub(1);
    if is_whole {
        let is_right = flawed == 0 && edges > 0 && Some(entries) == edges.checked_mul(2) && has_all_rows;
        let is_flawed = widths.len() > 1 && rows.len() == vertices && mutual > one_sided;
        return (is_right || is_flawed).then_some(is_ragged);
    }
    // If all rows are equally long, that length is the degree that the header implies.
    let is_regular =
        widths.len() == 1 && entries as u128 * vertices as u128 == 2 * edges as u128 * rows.len() as u128;
    let is_no_table = widths.len() > 1 || is_ragged && widths.first() > Some(&3);
    (flawed == 0 && (is_no_table || is_regular && one_sided == 0)).then_some(true)
}

pub fn read(lines: &mut Lines, options: &ReadOptions) -> Result<ArcList> {
    let (mut state, mut vertex, mut entries): (Option<(Header, Announced)>, _, _) = (None, 0, 0);
    // Each edge adds its hash at one end and takes it away at the other, so no edge need be looked up.
    let (hasher, mut balance) = (foldhash::quality::RandomState::default(), 0u64);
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
            let in_metis = |cause| anyhow!("in METIS, {cause}");
            let neighbour = graph.vertex(words.next()).map_err(in_metis)?;
            let weight =
                if header.is_weighted { whole(words.next(), "a weight").map_err(in_metis)? } else { 1 };
            let (own, other) = (vertex - 1, neighbour as usize);
            ensure!(own != other, "METIS has no self-loops, but vertex {vertex} lists itself");
            let hash = hasher.hash_one((own.min(other), own.max(other), weight));
            (entries, balance) =
                (entries + 1, balance.wrapping_add(if own < other { hash } else { hash.wrapping_neg() }));
            // Each edge is listed at both of its ends.
            if neighbour as usize >= vertex {
                graph.require_room().map_err(in_metis)?;
                graph.arcs.push([vertex as u32 - 1, neighbour], Number::Integer(weight as i128))?;
            }
        }
        Ok(())
    })?;
    if let Some((Header { edges, .. }, _)) = state {
        let problem =
            format!("METIS lists each of its {edges} edges twice, but there are {entries} neighbours");
        lines.require(entries == 2 * edges, problem)?;
    }
    let problem = "METIS lists each edge at both of its ends, but the two listings of some edge disagree";
    lines.require(balance == 0, problem)?;
    Announced::finish(state.map(|(_, graph)| graph), HEADER, lines)
}
