//! Shortest paths between all pairs, from the weight matrix. `--output` has `from,to,distance` for
//! each pair of different vertices joined by a path.

use aram::apsp::{self, Distances};

use super::graphs;
use super::prelude::*;

pub struct AllPairs;

/// A graph whose weight matrix is within the limit on inputs.
pub struct Square(ArcList);

impl Input for Square {
    const GENERATORS: &[&str] = ArcList::GENERATORS;

    fn load(request: &Request) -> Result<Self> {
        let arcs = request.graph()?;
        request.read.admit(arcs.labels.len().saturating_pow(2), "entries of a weight matrix")?;
        Ok(Self(arcs))
    }

    fn describe(&self) -> Value {
        self.0.describe()
    }
}

/// The untiled algorithms make n³ separate accesses, and `compare` simulates a cache for each.
const UNTILED_LIMIT: usize = 1024;

impl Problem for AllPairs {
    const NAME: &str = "apsp";
    const SUMMARY: &str = "Shortest paths between all pairs of vertices";
    const ALGORITHMS: Glossary = algorithms_of!(apsp);

    type Input = Square;

    fn unsuitable(Square(arcs): &Square, algorithm: &str) -> Option<String> {
        (matches!(algorithm, "textbook" | "floyd-warshall") && arcs.labels.len() > UNTILED_LIMIT)
            .then(|| format!("it is slow on more than {UNTILED_LIMIT} vertices"))
    }

    fn steps(Square(arcs): &Square, _: &str) -> f64 {
        (arcs.labels.len() as f64).powi(3)
    }

    fn solve(Square(arcs): &Square, algorithm: &str, run: &Run) -> Result<Solution> {
        match arcs.weights.number_type() {
            NumberType::I64 => solve(arcs, &u64::cast_signed, algorithm, run, |distances| {
                Ok(json!(distances.pairs().map(|(_, _, distance)| i128::from(distance)).sum::<i128>()))
            }),
            NumberType::F64 => solve(arcs, &f64::from_bits, algorithm, run, |distances| {
                let sum: f64 = distances.pairs().map(|(_, _, distance)| distance).sum();
                ensure!(sum.is_finite(), Error::Overflow { what: "the sum of the distances" });
                Ok(json!(sum))
            }),
            NumberType::U64 => bail!("a weight is 2^63 or more, which is too great for all pairs"),
        }
    }
}

fn solve<W: Weight + Into<Value>>(
    arcs: &ArcList,
    weight: &dyn Fn(u64) -> W,
    algorithm: &str,
    run: &Run,
    sum: fn(&Distances<W, Dynamic>) -> Result<Value>,
) -> Result<Solution> {
    let labelled = |error| match error {
        Error::NegativeCycle { vertex } => {
            anyhow!("the graph has a negative cycle through vertex {}", printable(&arcs.labels.of(vertex)))
        }
        other => graphs::labelled(other, arcs),
    };
    let weights = apsp::weight_matrix(&graphs::place(arcs, run.memory(), weight)?).map_err(labelled)?;
    let (algorithm, distances) = measure!(run, algorithm, apsp(&weights)).map_err(labelled)?;
    run.output(&["from", "to", "distance"], |records| {
        distances.pairs().try_for_each(|(from, to, distance)| {
            records.write(&[&arcs.labels.of(from), &arcs.labels.of(to), &distance])
        })?;
        let vertices = 0..if records.form.output_unreached { arcs.labels.len() } else { 0 };
        let pairs = vertices.clone().flat_map(|from| vertices.clone().map(move |to| (from, to)));
        let mut unreached = pairs.filter(|&(from, to)| distances.get(from, to).is_none());
        unreached.try_for_each(|(from, to)| records.write(&[&arcs.labels.of(from), &arcs.labels.of(to), &""]))
    })?;
    let greatest =
        distances.pairs().map(|(_, _, distance)| distance).reduce(|a, b| if b > a { b } else { a });
    let answer = json!({
        "reachable_ordered_pairs": distances.pairs().count(),
        "distance_sum": sum(&distances)?,
        "distance_max": Value::from(greatest),
    });
    Ok(Solution::new(algorithm.name(), answer))
}
