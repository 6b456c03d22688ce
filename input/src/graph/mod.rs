//! Graphs, in any of their formats.

mod adjacency;
mod detect;
mod dimacs;
mod edge_index;
mod edge_list;
mod labels;
mod matrix;
mod metis;
mod networkx;
mod sanity;
mod stated;
pub mod stored;

use std::rc::Rc;

use anyhow::{Result, ensure};
use aram::Memory;
use aram::graph::{self, Graph, Weight};
use aram::store::Snapshot;

use crate::layout::Column;
use crate::matrix_market::{Header, Symmetry};
use crate::numbers::{NumberType, Numbers};
use crate::spelling::whole;
use crate::storage::Staged;
use crate::table::Table;
use crate::{Direction, Format, Layout, Lines, Number, ReadOptions, quoted};
pub use labels::Labels;
use labels::Names;
use stated::Stated;

const FORMATS: [Format; 8] = [
    Format::Table,
    Format::Matrix,
    Format::Dimacs,
    Format::MatrixMarket,
    Format::Metis,
    Format::Networkx,
    Format::Adjacency,
    Format::EdgeIndex,
];

/// A graph as its file lists it, with vertices numbered from 0.
pub struct ArcList {
    /// What the file calls each vertex.
    pub labels: Labels,
    /// The tail and head of each line of data, self-loops and repeats included.
    pub ends: Staged<[u32; 2]>,
    /// One for each entry of `ends`: 1 where the file gives none. They may be negative or NaN.
    pub weights: Numbers,
    /// Whether each entry stands for both of its arcs.
    pub undirected: bool,
    /// The store that it came from, which has it built already.
    pub store: Option<Rc<Snapshot>>,
}

impl ArcList {
    pub(crate) fn new(labels: Labels, undirected: bool, options: &ReadOptions) -> Result<Self> {
        options.admit(labels.len(), "vertices")?;
        Ok(Self {
            labels,
            ends: Staged::new(&options.storage)?,
            weights: Numbers::new(&options.storage)?,
            undirected,
            store: None,
        })
    }

    /// The number of entries.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub(crate) fn push(&mut self, ends: [u32; 2], weight: Number) -> Result<()> {
        self.weights.push(weight)?;
        Ok(self.ends.push(ends)?)
    }

    /// Builds the graph in `memory`. `weight` decodes the bits of each entry's number.
    pub fn build<W: Weight, M: Memory>(
        &self,
        memory: &M,
        undirected: bool,
        weight: &dyn Fn(u64) -> W,
    ) -> Result<Graph<W, M>, aram::Error> {
        let direction = if undirected { graph::Direction::Undirected } else { graph::Direction::Directed };
        let entries = self.ends.items().into_iter().zip(self.weights.bits().items());
        let edges = entries.map(|([from, to], bits)| (from as usize, to as usize, weight(bits)));
        Graph::from_edges(memory, self.labels.len(), direction, edges)
    }

    /// Whether a `u32` holds the length of every path without a repeated vertex, given weights that are whole
    /// and not negative.
    pub fn has_short_paths(&self) -> bool {
        let weights = self.weights.bits().items().into_iter().map(u128::from);
        let (sum, heaviest) =
            weights.fold((0, 0), |(sum, heaviest), weight| (sum + weight, weight.max(heaviest)));
        sum.min(heaviest * self.labels.len() as u128) < u32::MAX.into()
    }

    /// Lists both arcs of each entry, if they are undirected.
    fn make_directed(&mut self) -> Result<()> {
        for arc in 0..if std::mem::take(&mut self.undirected) { self.len() } else { 0 } {
            let [from, to] = self.ends.get(arc);
            self.push([to, from], self.weights.get(arc))?;
        }
        Ok(())
    }
}

/// Reads a graph in any of the formats.
pub fn read(lines: &mut Lines, options: &ReadOptions) -> Result<ArcList> {
    let (format, stated) =
        (options.format(&FORMATS, || detect::detect(lines, options))?, Stated::of(lines, options)?);
    let (mut layout, direction) =
        (Layout::new(lines.name(), format), options.direction_given(stated.direction));
    options.findings.applies(&["--directed", "--undirected"]);
    if matches!(format, Format::Adjacency | Format::EdgeIndex | Format::Networkx) {
        options.findings.applies(&["--bipartite", "--comment"]);
        layout.direction = Some(direction);
    }
    let mut arcs = match format {
        Format::Dimacs => dimacs::read(lines, options)?,
        Format::MatrixMarket => read_matrix_market(lines, options)?,
        Format::Metis => metis::read(lines, options)?,
        Format::Adjacency => adjacency::read(lines, direction, options)?,
        Format::EdgeIndex => edge_index::read(lines, direction, options)?,
        Format::Networkx => {
            let (arcs, key) = networkx::read(lines, direction, options)?;
            layout.columns.extend(key.map(|name| Column { role: "weight", index: 2, name: Some(name) }));
            arcs
        }
        _ => {
            let table = Table::new(lines, options)?;
            let is_array =
                table.layout.format == Format::Npy && table.width() > 3 && table.name(0).is_empty();
            let says_matrix = options.format.is_none()
                && options.columns.is_empty()
                && (table.is_labelled_matrix() || is_array);
            if says_matrix && table.width() <= 4 && table.name(1) == "0" {
                table.warn("this is read as an adjacency matrix, but could be an edge list: settle it with --format matrix or --format table");
            }
            let arcs;
            if format == Format::Matrix || says_matrix {
                (arcs, layout) = matrix::read(table, direction, options)?;
                layout.format = Format::Matrix;
            } else {
                options.findings.applies(&["--bipartite"]);
                (arcs, layout) = edge_list::read(table, &stated, options)?;
            }
            arcs
        }
    };
    match options.direction {
        Some(Direction::Directed) => arcs.undirected = false,
        Some(Direction::Undirected) => arcs.undirected = true,
        _ => {}
    }
    layout.direction.get_or_insert(if arcs.undirected { Direction::Undirected } else { Direction::Directed });
    let reals = if arcs.weights.number_type() == NumberType::F64 { arcs.len() } else { 0 };
    if let Some(arc) =
        (0..reals).find(|&arc| matches!(arcs.weights.get(arc), Number::Real(weight) if weight.is_infinite()))
    {
        let [from, to] = arcs.ends.get(arc).map(|end| quoted(&arcs.labels.of(end as usize)));
        options.findings.warn(format!(
            "{}: the weight from {from} to {to} is infinite: if that means no arc, leave it out",
            layout.file
        ));
    }
    options.findings.read_as(layout);
    Ok(arcs)
}

/// Entry (i, j) is an arc from i to j. In a dense matrix, 0 is none.
fn read_matrix_market(lines: &mut Lines, options: &ReadOptions) -> Result<ArcList> {
    let header @ Header { rows, columns, symmetry, is_dense, .. } = Header::read(lines, options)?;
    let problem = format!("a graph needs a square matrix, but the size line says {rows} by {columns}");
    lines.require(rows == columns, problem)?;
    let mut arcs = ArcList::new(Labels::Numbered(rows), symmetry == Symmetry::Symmetric, options)?;
    header.for_each_entry(lines, options, |[from, to], weight| match symmetry {
        _ if is_dense && weight.to_f64() == 0.0 => Ok(()),
        Symmetry::Skew => {
            arcs.push([from, to], weight).and_then(|()| arcs.push([to, from], weight.negated()))
        }
        _ => arcs.push([from, to], weight),
    })?;
    Ok(arcs)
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
    #[inline]
    fn ends<'a>(&self, words: &mut impl Iterator<Item = &'a str>) -> Result<[u32; 2]> {
        self.require_room()?;
        Ok([self.vertex(words.next())?, self.vertex(words.next())?])
    }

    #[inline]
    fn require_room(&self) -> Result<()> {
        ensure!(self.arcs.len() < self.entries, "the header says {} arcs, but there are more", self.entries);
        Ok(())
    }

    #[inline]
    fn vertex(&self, word: Option<&str>) -> Result<u32> {
        let (id, vertices) = (whole(word, "a vertex")?, self.arcs.labels.len());
        ensure!(
            (1..=vertices).contains(&id),
            "vertex {id} is out of range: the header allows 1 to {vertices}"
        );
        Ok(id as u32 - 1)
    }

    fn finish(graph: Option<Self>, header: &str, lines: &Lines) -> Result<ArcList> {
        let Self { arcs, entries } = graph.ok_or_else(|| lines.error_at_end(format!("expected {header}")))?;
        lines.require_all("the header", entries, "arcs", arcs.len()).map(|()| arcs)
    }
}
