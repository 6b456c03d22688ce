//! Sorting a column of numbers into a new array. `--output` has the keys in ascending order.

use anyhow::{Result, ensure};
use aram::{
    Memory,
    sort::{self, Network},
};
use serde_json::json;

use super::keys::Keys;
use crate::{
    problem::{Glossary, Problem},
    run::{Run, Solution},
};

pub struct Sort;

const ODD_EVEN: &str = "odd-even-network";

impl Problem for Sort {
    const NAME: &str = "sort";
    const SUMMARY: &str = "Sort numbers into a new array";
    const ALGORITHMS: Glossary = &[
        ("textbook", "O(ωn log n)"),
        ("tree", "O(n(ω + log n))"),
        ("multiway", "O(ωn log n / log M)"),
        ("packed", "O(ωn log n / log M)"),
        ("sample", "O(ωn log n / log M)"),
        ("selection", "O(n(ω + n/M))"),
        ("network", "O(ωn log² n / log M)"),
        (ODD_EVEN, "O(ωn log² n / log M)"),
        ("external", "O(ωn log n / log(ωM))"),
    ];
    const CONVENTIONAL: &[&str] = &["external"];

    type Input = Keys;

    fn unsuitable(keys: &Keys, algorithm: &str) -> Option<String> {
        let limit = match algorithm {
            "selection" => 1 << 20,
            "network" | ODD_EVEN => 1 << 22,
            _ => usize::MAX,
        };
        (keys.len() > limit).then(|| format!("it is slow on more than {limit} keys"))
    }

    fn solve<M: Memory>(keys: &Keys, name: &str, run: &Run<M>) -> Result<Solution> {
        let (memory, n) = (run.memory(), keys.len());
        let (input, mut output) = (keys.place(memory), memory.zeroed(n)?.named("output"));
        let algorithm = if name == ODD_EVEN {
            run.measure(|| Network::odd_even_merge(n).apply(&input, &mut output))?;
            ODD_EVEN
        } else {
            // `auto` is the two steps of the library's, taken apart to see which one ran.
            let algorithm = name.parse().unwrap_or_else(|_| sort::choose(&input));
            run.measure(|| {
                if name == "auto" && sort::one_pass(&input, &mut output)? {
                    return Ok("one-pass");
                }
                sort::run(algorithm, &input, &mut output).map(|()| algorithm.name())
            })?
        };
        // The answer's three numbers would not show it.
        ensure!(output.iter().is_sorted(), "{algorithm} left the keys out of order");
        run.output(|records| output.iter().try_for_each(|key| records.write(&[&keys.number(key)])))?;
        let [min, max] = [output.get(0), output.iter().next_back()].map(|key| keys.json(key));
        Ok(Solution {
            algorithm,
            answer: json!({ "count": n, "min": min, "max": max }),
            lower_bound: Some((sort::network_lower_bound(n, memory.model()), "any sorting network")),
            ..Solution::default()
        })
    }
}
