//! Biconnected components. `--output` has `edge,label,label,component` for each line of data but
//! loops, then `articulation,label` and `bridge,label,label` records.

use std::fmt::Display;

use super::graphs::{self, Undirected};
use super::prelude::*;

pub struct Biconnectivity;

/// Each kind of row, and its columns.
const KINDS: [(&str, &[&str]); 3] =
    [("edge", &["from", "to", "component"]), ("articulation", &["label"]), ("bridge", &["from", "to"])];

pub struct Query {
    graph: Undirected,
    /// The one kind of row to write, if not all.
    only: Option<(&'static str, &'static [&'static str])>,
}

impl Input for Query {
    const GENERATORS: &[&str] = Undirected::GENERATORS;
    const SETTINGS: Glossary =
        &[("rows", "edge, articulation or bridge, for only that kind of row in --output")];

    fn load(request: &Request) -> Result<Self> {
        let find = |asked: String| {
            let found = KINDS.into_iter().find(|&(kind, _)| kind == asked.trim_end_matches('s'));
            found.ok_or_else(|| {
                usage(format!("--set rows={}: expected edge, articulation or bridge", quoted(&asked)))
            })
        };
        let only = request.setting("rows")?.map(find).transpose()?;
        Ok(Self { graph: Undirected::load(request)?, only })
    }

    fn describe(&self) -> Value {
        self.graph.describe()
    }
}

impl Problem for Biconnectivity {
    const NAME: &str = "bcc";
    const SUMMARY: &str = "Biconnected components, articulation points and bridges";
    const ALGORITHMS: Glossary = algorithms_of!(bcc);
    const CONVENTIONAL: &[&str] = &["deferred"];

    type Input = Query;

    fn solve(
        Query { graph: Undirected(arcs), only }: &Query,
        algorithm: &str,
        run: &Run,
    ) -> Result<Solution> {
        let graph = &graphs::place_unweighted(arcs, run.memory())?;
        let (algorithm, found) = measure!(run, algorithm, bcc(graph))?;
        run.output(only.map_or(&["kind", "from", "to", "component"], |(_, columns)| columns), |records| {
            let mut write = |kind: &str, fields: &[&dyn Display]| match only {
                None => records.write(&[&[&kind as &dyn Display], fields].concat()),
                Some((wanted, _)) if *wanted == kind => records.write(fields),
                Some(_) => Ok(()),
            };
            let label = |vertex| arcs.labels.of(vertex);
            for [u, v] in arcs.ends.items().iter().map(|ends| ends.map(|end| end as usize)) {
                if let Some(component) = found.shared_by(u, v) {
                    write("edge", &[&label(u), &label(v), &component])?;
                }
            }
            found.articulation_points().try_for_each(|vertex| write("articulation", &[&label(vertex)]))?;
            found.bridges().try_for_each(|(u, v)| write("bridge", &[&label(u), &label(v)]))
        })?;
        let answer = json!({
            "biconnected_components": found.count(),
            "articulation_points": found.articulation_points().count(),
            "bridges": found.bridges().count(),
        });
        Ok(Solution::new(algorithm.name(), answer))
    }
}
