//! Alignment of two sequences with a concave cost for each gap.

use aram::gap_alignment::ByLength;

use super::prelude::*;
use super::sequences::{Form, GENERATORS, Pair};

pub struct GapAlignment;

pub struct Scored {
    pair: Pair,
    substitute: u64,
    /// A gap's cost is the sum of these times 1, its length, and the logarithm of its length.
    gap: [u32; 3],
    form: Form,
}

impl Input for Scored {
    const GENERATORS: &[&str] = GENERATORS;
    const SETTINGS: Glossary = &[
        ("substitute", "the cost of replacing a letter, a whole number [default: 3]"),
        ("open", "the cost of any gap [default: 4]"),
        ("extend", "the cost of each letter in a gap [default: 1]"),
        ("log", "the cost of each doubling of a gap [default: 1]"),
        ("alignment", "script, cigar or common: the form of --output [default: script]"),
    ];

    fn load(request: &Request) -> Result<Self> {
        let cost = |key, default| request.setting(key).map(|cost| cost.unwrap_or(default));
        Ok(Self {
            substitute: request.setting("substitute")?.unwrap_or(3),
            gap: [cost("open", 4)?, cost("extend", 1)?, cost("log", 1)?],
            form: request.setting("alignment")?.unwrap_or(Form::Script),
            pair: Pair::load(request)?,
        })
    }

    fn describe(&self) -> Value {
        self.pair.describe()
    }
}

impl Problem for GapAlignment {
    const NAME: &str = "gap-alignment";
    const SUMMARY: &str = "Cheapest alignment when a gap of length L costs open + extend·L + log·⌊log₂ L⌋";
    const ALGORITHMS: Glossary = algorithms_of!(gap_alignment);

    type Input = Scored;

    fn unsuitable(input: &Scored, algorithm: &str) -> Option<String> {
        let (gaps, most) = (Self::steps(input, algorithm), if algorithm == "textbook" { 1e10 } else { 1e11 });
        (gaps > most).then(|| format!("trying {gaps:.1e} gaps would take it too long"))
    }

    fn steps(input: &Scored, _: &str) -> f64 {
        let [m, n] = input.pair.lengths().map(|len| len as f64);
        m * n * (m + n) / 2.0
    }

    fn solve(input: &Scored, algorithm: &str, run: &Run) -> Result<Solution> {
        let ([a, b], [open, extend, log]) =
            (&input.pair.place(run.memory(), |letter| letter)?, input.gap.map(u64::from));
        let gap = move |len: usize| (extend * len as u64).saturating_add(open + log * u64::from(len.ilog2()));
        let costs = ByLength::new(input.substitute, gap);
        let (algorithm, alignment) = measure!(run, algorithm, gap_alignment(a, b, &costs))?;
        run.output(input.form.columns(), |records| input.pair.write(records, &alignment, input.form))?;
        let answer = json!({"alignment_cost": alignment.cost()});
        Ok(Solution::new(algorithm.name(), answer))
    }
}
