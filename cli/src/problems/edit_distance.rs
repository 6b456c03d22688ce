//! The edit distance of two sequences, and their longest common subsequence.

use aram::Ram;
use aram::edit_distance::{self, Algorithm, Cost, Tuning, Weights};

use super::prelude::*;
use super::sequences::{ALIGNMENT, Form, GENERATORS, Pair};

const H: (&str, &str) = ("h", "the superrows in one of the sketch's rectangles [default: tuned]");
const K: (&str, &str) = ("k", "the blocks across one of the sketch's rectangles [default: tuned]");
const TUNE: (&str, &str) = ("tune", "q or t: what the sketch's h and k are tuned for [default: q]");

const UNIT_COSTS_ONLY: &str =
    "it needs all edits to cost the same, or a substitution to cost at least an insertion plus a deletion";

pub struct Comparison {
    pair: Pair,
    /// Of an insertion, a deletion and a substitution.
    costs: [u64; 3],
    tuning: Tuning,
    form: Option<Form>,
}

/// The cheapest alignment of two sequences. Without substitutions, what it pairs is a longest common subsequence.
pub struct Aligning<const SUBSTITUTES: bool>(Comparison);

pub type EditDistance = Aligning<true>;
pub type Lcs = Aligning<false>;

impl<const SUBSTITUTES: bool> Input for Aligning<SUBSTITUTES> {
    const GENERATORS: &[&str] = GENERATORS;
    const SETTINGS: Glossary = match SUBSTITUTES {
        true => &[
            ("insert", "the cost of inserting a letter, a whole number [default: 1]"),
            ("delete", "the cost of deleting a letter [default: 1]"),
            ("substitute", "the cost of replacing a letter [default: 1]"),
            H,
            K,
            TUNE,
            ALIGNMENT,
        ],
        false => &[H, K, TUNE, ALIGNMENT],
    };

    fn load(request: &Request) -> Result<Self> {
        let cost = |edit| request.setting(edit).map(|cost| cost.unwrap_or(1));
        let substitute = if SUBSTITUTES { cost("substitute")? } else { u64::INFINITE };
        Comparison::load(request, [cost("insert")?, cost("delete")?, substitute]).map(Self)
    }

    fn describe(&self) -> Value {
        self.0.pair.describe()
    }
}

impl<const SUBSTITUTES: bool> Problem for Aligning<SUBSTITUTES> {
    const NAME: &str = if SUBSTITUTES { "edit-distance" } else { "lcs" };
    const SUMMARY: &str = match SUBSTITUTES {
        true => "Least cost of editing one sequence into another",
        false => "Longest common subsequence of two sequences",
    };
    const ALGORITHMS: Glossary = algorithms_of!(edit_distance);
    const BASELINE: &str = "tiled";

    type Input = Self;

    fn unsuitable(Self(input): &Self, algorithm: &str) -> Option<String> {
        let most_nodes = match algorithm {
            "textbook" => 1e9,
            "sketch" => 1e10,
            "tiled" => 1e11,
            _ => {
                // Empty strings go to the bit-parallel algorithm if it takes the costs at all.
                let ([insert, delete, substitute], empty) =
                    (input.costs, Ram::default().zeroed::<u32>(0).ok()?);
                let chosen = edit_distance::choose(&empty, &empty, &Weights::new(insert, delete, substitute));
                return (chosen != Algorithm::BitParallel).then(|| UNIT_COSTS_ONLY.to_owned());
            }
        };
        let nodes = input.nodes();
        (nodes > most_nodes).then(|| format!("a table of {nodes:.1e} nodes would take it too long"))
    }

    fn steps(Self(input): &Self, algorithm: &str) -> f64 {
        let cells_in_a_step = if matches!(algorithm, "textbook" | "tiled" | "sketch") { 1.0 } else { 64.0 };
        input.nodes() / cells_in_a_step
    }

    fn solve(Self(input): &Self, algorithm: &str, run: &Run) -> Result<Solution> {
        let form = if SUBSTITUTES { Form::Script } else { Form::Common };
        let (algorithm, cost) = input.solve(algorithm, run, form)?;
        if SUBSTITUTES {
            return Ok(Solution::new(algorithm, json!({"edit_distance": cost})));
        }
        let length = (input.pair.lengths().iter().sum::<usize>() as u64 - cost) / 2;
        Ok(Solution::new(algorithm, json!({"lcs_length": length})))
    }
}

impl Comparison {
    fn load(request: &Request, costs: [u64; 3]) -> Result<Self> {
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

    /// The size of the whole table.
    fn nodes(&self) -> f64 {
        self.pair.lengths().iter().map(|&len| len as f64).product()
    }

    /// The name of the algorithm that ran, and the distance. An alignment is part of the measured
    /// work if it is wanted.
    fn solve(&self, algorithm: &str, run: &Run, usual_form: Form) -> Result<(&'static str, u64)> {
        let [insert, delete, _] = self.costs;
        let letters = self.pair.lengths().iter().sum::<usize>() as u64;
        // Wider numbers than the input needs would shorten the baseline's strips.
        if insert.max(delete).saturating_mul(letters + 2) < u32::MAX.into() && self.pair.is_narrow() {
            let costs = self.costs.map(|cost| cost.try_into().unwrap_or(u32::INFINITE));
            self.solve_in(|letter| letter as u8, costs, algorithm, run, usual_form)
        } else {
            self.solve_in(|letter| letter, self.costs, algorithm, run, usual_form)
        }
    }

    fn solve_in<T: Element + Ord, C: Cost + Into<u64>>(
        &self,
        letter: fn(u32) -> T,
        [insert, delete, substitute]: [C; 3],
        algorithm: &str,
        run: &Run,
        usual_form: Form,
    ) -> Result<(&'static str, u64)> {
        let ([a, b], costs) =
            (&self.pair.place(run.memory(), letter)?, &Weights::new(insert, delete, substitute));
        let form = self.form.or(run.wants_output().then_some(usual_form));
        // Whoever shapes the sketch means to run it.
        let algorithm = if algorithm == "auto" && self.tuning != Tuning::Cost {
            Algorithm::Sketch.name()
        } else {
            algorithm
        };
        let Some(form) = form else {
            let distance = |algorithm| match algorithm {
                Algorithm::Sketch => edit_distance::sketch_with(a, b, costs, self.tuning),
                _ => edit_distance::run(algorithm, a, b, costs),
            };
            let (algorithm, distance) =
                run.measure_named(algorithm, distance, || edit_distance::auto_with_choice(a, b, costs))?;
            return Ok((algorithm.name(), distance.into()));
        };
        let align = |algorithm| match algorithm {
            Algorithm::Sketch => edit_distance::sketch_align_with(a, b, costs, self.tuning),
            _ => edit_distance::run_align(algorithm, a, b, costs),
        };
        let (algorithm, alignment) =
            run.measure_named(algorithm, align, || edit_distance::align_with_choice(a, b, costs))?;
        run.output(form.columns(), |records| self.pair.write(records, &alignment, form))?;
        Ok((algorithm.name(), alignment.cost().into()))
    }
}
