//! Shortest paths from one source. `--output` has `label,distance` for each vertex reached.

use std::iter::FilterMap;
use std::ops::Range;

use aram::sssp;

use super::conventional::{SCANS, sweeps};
use super::graphs::{self, Rooted};
use super::prelude::*;
use super::route::Route;
use crate::generate;

pub struct ShortestPaths;

pub struct Query {
    route: Route,
    paths: bool,
    /// Whether the weights are integers, and no distance can exceed a `u32`.
    narrow: bool,
}

impl Input for Query {
    const GENERATORS: &[&str] = generate::GRAPHS;
    const SETTINGS: Glossary =
        &[("paths", "true to keep the paths too, and give each vertex's parent in --output")];

    fn load(request: &Request) -> Result<Self> {
        let route = Route::load(request)?;
        // Integers run as `u64`, so the library would not see their signs.
        let arcs = &route.graph.arcs;
        if arcs.weights.number_type() == NumberType::I64
            && let Some(index) = arcs.weights.bits().items().iter().position(|bits| bits.cast_signed() < 0)
        {
            let [from, to] = arcs.ends.get(index).map(|end| end as usize);
            bail!(graphs::labelled(Error::InvalidWeight { from, to, reason: "negative" }, arcs));
        }
        let narrow = arcs.weights.number_type() != NumberType::F64 && arcs.has_short_paths();
        Ok(Self { route, paths: request.setting("paths")?.unwrap_or(false), narrow })
    }

    fn describe(&self) -> Value {
        self.route.describe()
    }
}

impl Problem for ShortestPaths {
    const NAME: &str = "sssp";
    const SUMMARY: &str = "Shortest paths from one source";
    const ALGORITHMS: Glossary = algorithms_of!(sssp);
    const CONVENTIONAL: &[&str] = &[SCANS];

    type Input = Query;

    fn solve(input: &Query, algorithm: &str, run: &Run) -> Result<Solution> {
        let arcs = &input.route.graph.arcs;
        if arcs.weights.number_type() == NumberType::F64 {
            let graph = graphs::place(arcs, run.memory(), &f64::from_bits)?;
            solve(input, &graph, algorithm, run, |distances| {
                let sum: f64 = distances.clone().sum();
                ensure!(sum.is_finite(), Error::Overflow { what: "the sum of the distances" });
                Ok([json!(sum), json!(distances.reduce(f64::max))])
            })
        } else if input.narrow {
            let graph = graphs::place(arcs, run.memory(), &|bits| bits as u32)?;
            solve(input, &graph, algorithm, run, whole_sum_and_max)
        } else {
            solve(input, &graphs::place(arcs, run.memory(), &|bits| bits)?, algorithm, run, whole_sum_and_max)
        }
    }
}

/// The distances of the vertices that are reached.
type Reached<'a, W> = FilterMap<Range<usize>, &'a dyn Fn(usize) -> Option<W>>;

fn whole_sum_and_max<W: Into<u64>>(distances: Reached<W>) -> Result<[Value; 2]> {
    let reached = distances.map(Into::<u64>::into);
    Ok([json!(reached.clone().map(u128::from).sum::<u128>()), json!(reached.max())])
}

fn solve<W: Weight>(
    input: &Query,
    graph: &Graph<W, Dynamic>,
    algorithm: &str,
    run: &Run,
    sum_and_max: fn(Reached<W>) -> Result<[Value; 2]>,
) -> Result<Solution> {
    let (Rooted { arcs, source }, vertices) = (&input.route.graph, 0..graph.vertex_count());
    let report = |name, distance: &dyn Fn(usize) -> Option<W>, parent: &dyn Fn(usize) -> Option<usize>| {
        let mut values = vertices.clone().map(|vertex| Some((distance(vertex)?, parent(vertex))));
        let columns = &["label", "distance", "parent"][..2 + usize::from(input.paths)];
        graphs::output_by_vertex(run, arcs, columns, &mut values)?;
        let reached = vertices.clone().filter_map(distance);
        let [sum, max] = sum_and_max(reached.clone())?;
        let mut answer = json!({ "reached": reached.count(), "distance_sum": sum, "distance_max": max });
        input.route.add_to(&mut answer, graph, distance, |weight| weight)?;
        Ok(Solution::new(name, answer))
    };
    let labelled = |error| graphs::labelled(error, arcs);
    if algorithm == SCANS {
        ensure!(!input.paths, GaveUp("it keeps no paths"));
        report(SCANS, &run.measure(|| sweeps::distances(graph, *source))?, &|_| None)
    } else if input.paths {
        let named = |algorithm| sssp::run_with_paths(algorithm, graph, *source);
        let found = run.measure_named(algorithm, named, || sssp::auto_with_paths(graph, *source));
        let (algorithm, paths) = found.map_err(labelled)?;
        report(algorithm.name(), &|vertex| paths.distances().get(vertex), &|vertex| paths.parent(vertex))
    } else {
        let (algorithm, distances) = measure!(run, algorithm, sssp(graph, *source)).map_err(labelled)?;
        report(algorithm.name(), &|vertex| distances.get(vertex), &|_| None)
    }
}
