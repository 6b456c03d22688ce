//! Graphs: DIMACS, PACE, Matrix Market, edge lists and CSV.

mod dimacs;
mod edge_list;
mod matrix_market;

use std::borrow::Cow;

use anyhow::{Result, anyhow, ensure};
use indexmap::IndexSet;
use unicode_normalization::UnicodeNormalization;

use super::{Lines, Number, ReadOptions, numbers::Numbers, spelling::whole};
use crate::{storage::Staged, terminal::quoted};

/// A graph as its file lists it, with vertices numbered from 0.
pub struct ArcList {
    pub labels: Labels,
    /// The tail and head of each line of data, self-loops and repeats included.
    pub ends: Staged<[u32; 2]>,
    /// One for each entry of `ends`: 1 where the file gives none. They may be negative or NaN.
    pub weights: Numbers,
    /// Whether each entry stands for both of its arcs.
    pub undirected: bool,
}

/// What a file calls its vertices.
pub enum Labels {
    /// The numbers from 1 to this.
    Numbered(usize),
    /// Any text, in order of first appearance.
    Named(IndexSet<Box<str>>),
}

impl Labels {
    /// The number of vertices.
    pub fn len(&self) -> usize {
        match self {
            Self::Numbered(count) => *count,
            Self::Named(names) => names.len(),
        }
    }

    pub fn of(&self, vertex: usize) -> Cow<'_, str> {
        match self {
            Self::Numbered(_) => (vertex + 1).to_string().into(),
            Self::Named(names) => Cow::Borrowed(&names[vertex]),
        }
    }

    pub fn vertex(&self, label: &str) -> Result<usize> {
        let unknown = |known: String| anyhow!("the graph has no vertex {}: {known}", quoted(label));
        match self {
            Self::Numbered(count) => (label.parse::<usize>().ok())
                .and_then(|id| id.checked_sub(1).filter(|vertex| vertex < count))
                .ok_or_else(|| unknown(format!("they are numbered 1 to {count}"))),
            Self::Named(names) => names.get_index_of(&*composed(label)).ok_or_else(|| {
                unknown(
                    names
                        .first()
                        .map_or("it has none at all".into(), |name| format!("its first is {}", quoted(name))),
                )
            }),
        }
    }
}

/// A label in Unicode's form C, so that `ö` is the same whether it was saved as one character or two.
fn composed(label: &str) -> Cow<'_, str> {
    if label.is_ascii() { label.into() } else { label.nfc().collect() }
}

impl ArcList {
    pub fn new(labels: Labels, undirected: bool, options: &ReadOptions) -> Result<Self> {
        options.admit(labels.len(), "vertices")?;
        Ok(Self {
            labels,
            ends: Staged::new(&options.storage)?,
            weights: Numbers::new(&options.storage)?,
            undirected,
        })
    }

    /// The number of entries.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn push(&mut self, ends: [u32; 2], weight: Number) -> Result<()> {
        self.weights.push(weight)?;
        Ok(self.ends.push(ends)?)
    }
}

/// Reads a graph in any of the formats.
pub fn read(lines: &mut Lines, options: &ReadOptions) -> Result<ArcList> {
    let first = lines.peek(1, |text| !text.trim().is_empty())?;
    if first.first().is_some_and(|line| matrix_market::is_banner(&line.text)) {
        return matrix_market::read(lines, options);
    }
    let start = lines.peek(2, |text| !dimacs::is_comment(text))?;
    if start.iter().any(|line| dimacs::is_typical(&line.text)) {
        dimacs::read(lines, options)
    } else {
        edge_list::read(lines, options)
    }
}

/// A graph whose header states its size.
struct Announced {
    arcs: ArcList,
    entries: usize,
}

impl Announced {
    fn new(vertices: usize, entries: usize, undirected: bool, options: &ReadOptions) -> Result<Self> {
        let entries = options.admit(entries, "arcs")?;
        Ok(Self { arcs: ArcList::new(Labels::Numbered(vertices), undirected, options)?, entries })
    }

    /// Reads the two ends of the next entry.
    fn ends<'a>(&self, words: &mut impl Iterator<Item = &'a str>) -> Result<[u32; 2]> {
        ensure!(self.arcs.len() < self.entries, "the header says {} arcs, but there are more", self.entries);
        let vertices = self.arcs.labels.len();
        let mut end = || {
            let id = whole(words.next(), "a vertex")?;
            ensure!(
                (1..=vertices).contains(&id),
                "vertex {id} is out of range: the header allows 1 to {vertices}"
            );
            Ok(id as u32 - 1)
        };
        Ok([end()?, end()?])
    }

    fn finish(graph: Option<Self>, header: &str, lines: &Lines) -> Result<ArcList> {
        let Self { arcs, entries } = graph.ok_or_else(|| lines.error_at_end(format!("expected {header}")))?;
        check_complete(arcs, entries, lines)
    }
}

fn check_complete(arcs: ArcList, stated: usize, lines: &Lines) -> Result<ArcList> {
    if arcs.len() < stated {
        return Err(lines
            .error_at_end(format!("the header says {stated} arcs, but the file ends after {}", arcs.len())));
    }
    Ok(arcs)
}
