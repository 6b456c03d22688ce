//! The diamond DAG, with a hash at every vertex so that nothing can be skipped.

use super::prelude::*;

pub struct Diamond;

pub struct Side {
    n: usize,
    seed: u64,
}

impl Input for Side {
    const GENERATORS: &[&str] = &["grid:N"];

    fn load(request: &Request) -> Result<Self> {
        let Some(spec) = &request.spec else { bail!(usage("diamond reads no file: use --generate grid:N")) };
        match spec.parts() {
            ("grid", &[n]) if n > 0 => Ok(Self { n, seed: request.seed }),
            _ => bail!(spec.unknown(Self::GENERATORS)),
        }
    }

    fn describe(&self) -> Value {
        json!({"n": self.n})
    }
}

impl Problem for Diamond {
    const NAME: &str = "diamond";
    const SUMMARY: &str = "An n × n DAG in which each vertex hashes the one above and the one to its left";
    const ALGORITHMS: Glossary = algorithms_of!(diamond);

    type Input = Side;

    fn unsuitable(input: &Side, algorithm: &str) -> Option<String> {
        (algorithm == "textbook" && input.n > 1 << 15).then(|| "it would take too long".to_owned())
    }

    fn steps(input: &Side, _: &str) -> f64 {
        (input.n as f64).powi(2)
    }

    fn solve(&Side { n, seed }: &Side, algorithm: &str, run: &Run) -> Result<Solution> {
        let hash = |_, _, above: Option<u64>, left: Option<u64>| {
            let inputs = above.unwrap_or(seed) ^ left.unwrap_or(1).rotate_left(29);
            inputs.wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(1)
        };
        let memory = run.memory();
        let (algorithm, last) = measure!(run, algorithm, diamond(memory, n, hash))?;
        let last = format!("{last:016x}");
        run.output(&["last_vertex"], |records| records.write(&[&last]))?;
        let lower_bound = Some((aram::diamond::lower_bound(n, memory.model()), "any evaluation of the DAG"));
        Ok(Solution { lower_bound, ..Solution::new(algorithm.name(), json!({"last_vertex": last})) })
    }
}
