//! The diamond DAG, with a hash at every vertex so that nothing can be skipped.

use anyhow::{Result, bail};
use aram::{
    Memory,
    diamond::{self},
};
use serde_json::{Value, json};

use crate::{
    problem::{About, Problem},
    request::Request,
    run::{Run, Solution},
    usage,
};

pub struct Diamond;

pub struct Input {
    n: usize,
    seed: u64,
}

impl Problem for Diamond {
    const ABOUT: About = About {
        name: "diamond",
        summary: "An n × n DAG in which each vertex hashes the one above and the one to its left",
        algorithms: &[("textbook", "O(ωn²)"), ("tiled", "O(ωn² / M), which is optimal")],
        generators: &["grid:N"],
        settings: &[],
    };

    type Input = Input;

    fn load(request: &Request) -> Result<Input> {
        let Some(spec) = &request.spec else { bail!(usage("diamond reads no file: use --generate grid:N")) };
        match spec.parts() {
            ("grid", &[n]) if n > 0 => Ok(Input { n, seed: request.seed }),
            _ => bail!(spec.unknown(Self::ABOUT.generators)),
        }
    }

    fn describe(input: &Input) -> Value {
        json!({"n": input.n})
    }

    fn unsuitable(input: &Input, algorithm: &str) -> Option<String> {
        (algorithm == "textbook" && input.n > 1 << 15).then(|| "it would take too long".to_owned())
    }

    fn steps(input: &Input, _: &str) -> f64 {
        (input.n as f64).powi(2)
    }

    fn solve<M: Memory>(&Input { n, seed }: &Input, algorithm: &str, run: &Run<M>) -> Result<Solution> {
        let hash = |_, _, above: Option<u64>, left: Option<u64>| {
            let inputs = above.unwrap_or(seed) ^ left.unwrap_or(1).rotate_left(29);
            inputs.wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(1)
        };
        let algorithm = algorithm.parse().unwrap_or_else(|_| diamond::choose::<u64>(run.memory()));
        let last = format!("{:016x}", run.measure(|| diamond::run(algorithm, run.memory(), n, hash))?);
        run.output(|records| records.write(&[&last]))?;
        Ok(Solution {
            algorithm: algorithm.name(),
            answer: json!({"last_vertex": last}),
            lower_bound: Some((diamond::lower_bound(n, run.memory().model()), "any evaluation of the DAG")),
            ..Solution::default()
        })
    }
}
