//! The edit distance of two sequences, and their longest common subsequence.

use anyhow::{Result, bail};
use aram::{
    Memory, Ram,
    edit_distance::{self, Algorithm, Tuning, Weights},
    lcs,
};
use serde_json::{Value, json};

use super::sequences::{ALIGNMENT, Form, GENERATORS, Pair};
use crate::{
    problem::{About, Problem, Solution},
    request::Request,
    run::Run,
    usage,
};

const ALGORITHMS: &[(&str, &str)] = &[
    ("textbook", "O(ωmn)"),
    ("tiled", "O(ωmn / M)"),
    ("sketch", "O((hk + ω/h) mn / M)"),
    ("bit-parallel", "O((1 + ω/32) mn log σ / 64M), for unit costs"),
];
const H: (&str, &str) = ("h", "the superrows in one of the sketch's rectangles [default: tuned]");
const K: (&str, &str) = ("k", "the blocks across one of the sketch's rectangles [default: tuned]");
const TUNE: (&str, &str) = ("tune", "q or t: what the sketch's h and k are tuned for [default: q]");

pub struct EditDistance;

pub struct Lcs;

pub struct Comparison {
    pair: Pair,
    costs: Weights<u64>,
    tuning: Tuning,
    form: Option<Form>,
}

impl Problem for EditDistance {
    const ABOUT: About = About {
        name: "edit-distance",
        summary: "Least cost of editing one sequence into another",
        algorithms: ALGORITHMS,
        generators: GENERATORS,
        settings: &[
            ("insert", "the cost of inserting a letter, a whole number [default: 1]"),
            ("delete", "the cost of deleting a letter [default: 1]"),
            ("substitute", "the cost of replacing a letter [default: 1]"),
            H,
            K,
            TUNE,
            ALIGNMENT,
        ],
    };

    type Input = Comparison;

    fn load(request: &Request) -> Result<Comparison> {
        let cost = |edit| request.setting(edit).map(|cost| cost.unwrap_or(1));
        Comparison::load(request, Weights::new(cost("insert")?, cost("delete")?, cost("substitute")?))
    }

    fn describe(input: &Comparison) -> Value {
        input.pair.describe()
    }

    fn unsuitable(input: &Comparison, algorithm: &str) -> Option<String> {
        input.unsuitable(algorithm)
    }

    fn solve<M: Memory>(input: &Comparison, algorithm: &str, run: &Run<M>) -> Result<Solution> {
        let (algorithm, distance) = input.solve(algorithm, run, Form::Script)?;
        Ok(Solution { algorithm, answer: json!({"edit_distance": distance}), ..Solution::default() })
    }
}

impl Problem for Lcs {
    const ABOUT: About = About {
        name: "lcs",
        summary: "Longest common subsequence of two sequences",
        algorithms: ALGORITHMS,
        generators: GENERATORS,
        settings: &[H, K, TUNE, ALIGNMENT],
    };

    type Input = Comparison;

    fn load(request: &Request) -> Result<Comparison> {
        Comparison::load(request, lcs::COSTS)
    }

    fn describe(input: &Comparison) -> Value {
        input.pair.describe()
    }

    fn unsuitable(input: &Comparison, algorithm: &str) -> Option<String> {
        input.unsuitable(algorithm)
    }

    fn solve<M: Memory>(input: &Comparison, algorithm: &str, run: &Run<M>) -> Result<Solution> {
        let (algorithm, unpaired) = input.solve(algorithm, run, Form::Common)?;
        let length = (input.pair.lengths().iter().sum::<usize>() as u64 - unpaired) / 2;
        Ok(Solution { algorithm, answer: json!({"lcs_length": length}), ..Solution::default() })
    }
}

impl Comparison {
    fn load(request: &Request, costs: Weights<u64>) -> Result<Self> {
        let goal = request.setting::<String>("tune")?.map(|goal| goal.to_lowercase());
        let tuning = match (request.setting("h")?, request.setting("k")?, goal.as_deref()) {
            (None, None, None | Some("q")) => Tuning::Cost,
            (None, None, Some("t")) => Tuning::Time,
            (None, None, Some(_)) => bail!(usage("--set tune takes q or t")),
            (Some(h @ 1..), Some(k @ 1..), None) => Tuning::Fixed { h, k },
            _ => bail!(usage("set both h and k, to 1 or more, or else tune")),
        };
        let form = request.setting("alignment")?;
        Ok(Self { pair: Pair::load(request)?, costs, tuning, form })
    }

    fn unsuitable(&self, algorithm: &str) -> Option<String> {
        let most_nodes = match algorithm {
            "textbook" => 1e9,
            "sketch" => 1e10,
            "tiled" => 1e11,
            _ => {
                // It refuses other costs whatever the input.
                let empty = Ram::default().zeroed::<u32>(0).ok()?;
                return edit_distance::bit_parallel(&empty, &empty, &self.costs)
                    .err()
                    .map(|why| why.to_string());
            }
        };
        let nodes: f64 = self.pair.lengths().iter().map(|&len| len as f64).product();
        (nodes > most_nodes).then(|| format!("a table of {nodes:.1e} nodes would take it too long"))
    }

    /// The name of the algorithm that ran, and the distance. An alignment is part of the measured
    /// work if it is wanted.
    fn solve<M: Memory>(
        &self,
        algorithm: &str,
        run: &Run<M>,
        usual_form: Form,
    ) -> Result<(&'static str, u64)> {
        let ([a, b], costs) = (&self.pair.place(run.memory())?, &self.costs);
        let algorithm = algorithm.parse().unwrap_or_else(|_| match self.tuning {
            Tuning::Cost => edit_distance::choose(a, b, costs),
            // Whoever shapes the sketch means to run it.
            _ => Algorithm::Sketch,
        });
        let Some(form) = self.form.or(run.wants_output().then_some(usual_form)) else {
            let distance = run.measure(|| match algorithm {
                Algorithm::Sketch => edit_distance::sketch_with(a, b, costs, self.tuning),
                _ => edit_distance::run(algorithm, a, b, costs),
            })?;
            return Ok((algorithm.name(), distance));
        };
        let alignment = run.measure(|| match algorithm {
            Algorithm::Sketch => edit_distance::sketch_align_with(a, b, costs, self.tuning),
            _ => edit_distance::run_align(algorithm, a, b, costs),
        })?;
        run.output(|records| self.pair.write(records, &alignment, form))?;
        Ok((algorithm.name(), alignment.cost()))
    }
}
