//! What a problem must tell the command.

use anyhow::Result;
use serde_json::Value;

use crate::request::Request;
use crate::run::{Instance, Run, Solution};

/// Names, each with a line about it.
pub type Glossary = &'static [(&'static str, &'static str)];

/// The names and bounds of a module of the library, as a [`Glossary`], with any further rows after them.
macro_rules! algorithms_of {
    ($module:ident $(, $row:expr)*) => {&{
        use aram::$module::Algorithm;
        const FURTHER: Glossary = &[$($row),*];
        let (mut rows, mut index) = ([("", ""); Algorithm::ALL.len() + FURTHER.len()], 0);
        while index < rows.len() {
            rows[index] = match index.checked_sub(Algorithm::ALL.len()) {
                Some(further) => FURTHER[further],
                None => (Algorithm::ALL[index].name(), Algorithm::ALL[index].bound()),
            };
            index += 1;
        }
        rows
    }};
}

pub(crate) use algorithms_of;

/// Measures the algorithm of this `name` in a module of the library, or else its `auto`. Gives the one that ran, and its result.
macro_rules! measure {
    ($run:expr, $name:expr, $module:ident($($argument:expr),*)) => {
        $run.measure_named($name, |it| aram::$module::run(it, $($argument),*), || aram::$module::auto_with_choice($($argument),*))
    };
}
pub(crate) use measure;

/// What a problem runs on. It is read once, however many runs follow.
pub trait Input: Sized {
    /// The forms that `--generate` takes.
    const GENERATORS: &[&str];
    /// The keys that `--set KEY=VALUE` takes, each with its meaning.
    const SETTINGS: Glossary = &[];

    fn load(request: &Request) -> Result<Self>;

    /// An object with the input's sizes; `n` is what `sweep` plots against.
    fn describe(&self) -> Value;
}

pub trait Problem: 'static {
    const NAME: &str;
    const SUMMARY: &str;
    /// Each algorithm but `auto`, `textbook` first, with its bound on Q. See [`algorithms_of`].
    const ALGORITHMS: Glossary;
    /// The algorithm that a good programmer would write, which the others are measured against.
    const BASELINE: &str = "textbook";
    /// What an expert in external memory would write. With pages, `compare` gives its verdict against the best of
    /// these. Any that is not among the algorithms is only a baseline.
    const CONVENTIONAL: &[&str] = &[];

    type Input: Input;

    /// Why `compare` and `sweep` should leave `algorithm` out unless it is asked for: it cannot
    /// take this input, or would run for hours.
    fn unsuitable(_input: &Self::Input, _algorithm: &str) -> Option<String> {
        None
    }

    /// Roughly how many steps a quadratic or cubic `algorithm` may take.
    fn steps(_input: &Self::Input, _algorithm: &str) -> f64 {
        0.0
    }

    /// Places the input in `run.memory()`, runs the algorithm inside one `run.measure`, and hands
    /// the full result to `run.output`. `algorithm` is `auto` or one of [`ALGORITHMS`](Self::ALGORITHMS).
    fn solve(input: &Self::Input, algorithm: &str, run: &Run) -> Result<Solution>;
}

/// A [`Problem`] of any type: its constants, those of its [`Input`], and how to load that.
pub struct About {
    pub name: &'static str,
    pub summary: &'static str,
    pub algorithms: Glossary,
    pub conventional: &'static [&'static str],
    pub generators: &'static [&'static str],
    pub settings: Glossary,
    pub baseline: &'static str,
    pub load: fn(&Request) -> Result<Box<dyn Instance>>,
}

impl About {
    pub const fn of<P: Problem>() -> Self {
        Self {
            name: P::NAME,
            summary: P::SUMMARY,
            algorithms: P::ALGORITHMS,
            conventional: P::CONVENTIONAL,
            generators: P::Input::GENERATORS,
            settings: P::Input::SETTINGS,
            baseline: P::BASELINE,
            load: |request| Ok(Box::new(Loaded::<P>(P::Input::load(request)?))),
        }
    }

    /// The conventional programs that are not among the algorithms.
    pub fn baselines(&self) -> impl Iterator<Item = &'static str> {
        self.conventional
            .iter()
            .copied()
            .filter(|name| self.algorithms.iter().all(|(listed, _)| listed != name))
    }
}

/// Why a baseline stopped. `compare` leaves it out, and goes on.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct GaveUp(pub &'static str);

impl Solution {
    pub fn new(algorithm: &'static str, answer: Value) -> Self {
        Self { algorithm, answer, ..Self::default() }
    }
}

struct Loaded<P: Problem>(P::Input);

impl<P: Problem> Instance for Loaded<P> {
    fn describe(&self) -> Value {
        self.0.describe()
    }

    fn unsuitable(&self, algorithm: &str) -> Option<String> {
        P::unsuitable(&self.0, algorithm)
    }

    fn steps(&self, algorithm: &str) -> f64 {
        P::steps(&self.0, algorithm)
    }

    fn solve(&self, algorithm: &str, run: &Run) -> Result<Solution> {
        P::solve(&self.0, algorithm, run)
    }
}
