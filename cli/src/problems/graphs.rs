//! What the graph problems share: placing an arc list, and naming vertices as the file does.

use std::fmt::Display;

use super::prelude::*;
use crate::generate;
use crate::records::Optional;

impl Input for ArcList {
    const GENERATORS: &[&str] = generate::GRAPHS;

    fn load(request: &Request) -> Result<Self> {
        request.graph()
    }

    fn describe(&self) -> Value {
        json!({ "n": self.labels.len(), "m": self.len() })
    }
}

/// A graph with a vertex to start from.
pub struct Rooted {
    pub arcs: ArcList,
    pub source: usize,
}

impl Input for Rooted {
    const GENERATORS: &[&str] = generate::GRAPHS;

    fn load(request: &Request) -> Result<Self> {
        let arcs = request.graph()?;
        Ok(Self { source: request.source_in(&arcs)?, arcs })
    }

    fn describe(&self) -> Value {
        self.arcs.describe()
    }
}

/// The graph of a problem that ignores direction.
pub struct Undirected(pub ArcList);

impl Input for Undirected {
    const GENERATORS: &[&str] = generate::GRAPHS;

    fn load(request: &Request) -> Result<Self> {
        Ok(Self(ArcList { undirected: true, ..request.graph()? }))
    }

    fn describe(&self) -> Value {
        self.0.describe()
    }
}

/// The graph in `memory`, mapped from its store or else built. `weight` decodes the bits of each entry's number.
pub fn place<W: Weight + Display, M: Memory>(
    arcs: &ArcList,
    memory: &M,
    weight: &dyn Fn(u64) -> W,
) -> Result<Graph<W, M>> {
    let build = || arcs.build(memory, arcs.undirected, weight).map_err(|error| labelled(error, arcs));
    arcs.prebuilt(memory, weight)?.map_or_else(build, Ok)
}

/// Builds the graph for a problem that ignores weights.
pub fn place_unweighted<M: Memory>(arcs: &ArcList, memory: &M) -> Result<Graph<u8, M>> {
    place(arcs, memory, &|_| 1)
}

/// Records each vertex that has `values`: its label, a value and, if there is a third of the `columns`, its parent.
pub fn output_by_vertex<V: Display>(
    run: &Run,
    arcs: &ArcList,
    columns: &[&str],
    values: &mut dyn Iterator<Item = Option<(V, Option<usize>)>>,
) -> Result<()> {
    run.output(columns, |records| {
        for (vertex, values) in values.enumerate() {
            if values.is_some() || records.form.output_unreached {
                let (value, parent) = values.unzip();
                let parent = Optional(parent.flatten().map(|parent| arcs.labels.of(parent)));
                let fields: [&dyn Display; 3] = [&arcs.labels.of(vertex), &Optional(value), &parent];
                records.write(&fields[..columns.len()])?;
            }
        }
        Ok(())
    })
}

/// Records the component of each vertex.
pub fn output_components(run: &Run, arcs: &ArcList, components: impl Iterator<Item: Display>) -> Result<()> {
    let mut values = components.map(|component| Some((component, None)));
    output_by_vertex(run, arcs, &["label", "component"], &mut values)
}

/// Restates an error with the file's labels in place of the vertices' indices.
pub fn labelled(error: Error, arcs: &ArcList) -> anyhow::Error {
    let label = |vertex| printable(&arcs.labels.of(vertex)).into_owned();
    match error {
        Error::InvalidWeight { from, to, reason } => {
            anyhow!("the weight of the arc from {} to {} is {reason}", label(from), label(to))
        }
        Error::Cycle { vertices, length } => {
            let mut steps: Vec<_> = vertices.iter().map(|&vertex| label(vertex)).collect();
            steps.extend((length > vertices.len()).then(|| "...".into()));
            steps.extend(steps.first().cloned());
            anyhow!("the graph has a cycle of length {length}: {}", steps.join(" -> "))
        }
        other => other.into(),
    }
}
