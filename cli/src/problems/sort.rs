//! Sorting a column of numbers into a new array. `--output` has the keys in ascending order.

use aram::sort::{self, Network};

use super::keys::Keys;
use super::prelude::*;

pub struct Sort;

const ODD_EVEN: &str = "odd-even-network";

impl Problem for Sort {
    const NAME: &str = "sort";
    const SUMMARY: &str = "Sort numbers into a new array";
    const ALGORITHMS: Glossary = algorithms_of!(sort, (ODD_EVEN, sort::Algorithm::Network.bound()));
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

    fn solve(keys: &Keys, name: &str, run: &Run) -> Result<Solution> {
        let (memory, n) = (run.memory(), keys.len());
        let (input, mut output) = (keys.place(memory), memory.zeroed(n)?.named("output"));
        let algorithm = if name == ODD_EVEN {
            run.measure(|| Network::odd_even_merge(n).apply(&input, &mut output))?;
            ODD_EVEN
        } else {
            let named = name.parse().ok();
            let ran = run.measure(|| match named {
                Some(algorithm) => sort::run(algorithm, &input, &mut output).map(|()| named),
                None => sort::auto_with_choice(&input, &mut output),
            })?;
            // An empty input needs no pass either.
            ran.or((n == 0).then(|| sort::choose(&input))).map_or("one-pass", sort::Algorithm::name)
        };
        // The answer's three numbers would not show it.
        ensure!(output.iter().is_sorted(), "{algorithm} left the keys out of order");
        run.output(&["key"], |records| {
            output.iter().try_for_each(|key| records.write(&[&keys.number(key)]))
        })?;
        let [min, max] = [output.get(0), output.iter().next_back()].map(|key| keys.json(key));
        let lower_bound = Some((sort::network_lower_bound(n, memory.model()), "any sorting network"));
        Ok(Solution {
            lower_bound,
            ..Solution::new(algorithm, json!({ "count": n, "min": min, "max": max }))
        })
    }
}
