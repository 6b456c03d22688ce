//! Your own algorithms side by side, on the fair machine.
//!
//! ```
//! use aram::{Error, compare::Comparison, prelude::*};
//!
//! /// Insertion sort, which writes often.
//! fn by_insertion<M: Memory>(keys: &mut Slice<u64, M>) {
//!     for i in 1..keys.len() {
//!         let place = keys[..i].partition_point(|&key| key <= keys[i]);
//!         keys[place..=i].rotate_right(1);
//!     }
//! }
//!
//! let keys: Vec<u64> = (0..500).map(|i| i * 7919 % 500).collect();
//! let results = Comparison::new("Sorting 500 keys")
//!     .add("insertion", |trial| {
//!         let mut keys = trial.memory().array_from(&keys)?;
//!         trial.measure(|| by_insertion(&mut keys));
//!         Ok(keys.to_vec())
//!     })
//!     .add("library", |trial| {
//!         let mut keys = trial.memory().array_from(&keys)?;
//!         trial.measure(|| keys.sort_unstable());
//!         Ok(keys.to_vec())
//!     })
//!     .sweep([Model::new(64, 1)?, Model::new(64, 100)?])?;
//! println!("{results}"); // or `results.to_html()`, with charts
//!
//! let model = Model::new(64, 100)?;
//! let [insertion, library] = ["insertion", "library"].map(|name| results.counts(name, model).unwrap());
//! assert!(10 * library.cost(100) < insertion.cost(100));
//! # Ok::<(), Error>(())
//! ```

use std::cell::Cell;
use std::fmt;

use aram_core::{Error, Model};

use super::report::{self, Machine, Part, Run};
use crate::sweep::Crossover;
use crate::{Counts, Paged, Ram};

/// How much of an answer an error shows on each side of the first difference.
const SHOWN_CHARACTERS: usize = 60;

/// How to show two answers, if they disagree.
type Judge<'a, Answer> = Box<dyn Fn(&Answer, &Answer) -> Option<[String; 2]> + 'a>;
type Contender<'a, Answer> = Box<dyn Fn(&Trial) -> Result<Answer, Error> + 'a>;

/// Algorithms that should give the same answer. The first is the baseline.
///
/// Each runs on [`Paged`], where whatever part of M it leaves free is a cache. So a naive algorithm gets
/// all of M as a cache, and none gets M twice.
#[must_use]
pub struct Comparison<'a, Answer> {
    title: String,
    contenders: Vec<(String, Contender<'a, Answer>)>,
    judge: Option<Judge<'a, Answer>>,
}

aram_core::__summarised!([Answer] Comparison<'_, Answer>, |it| title: it.title);

/// Two answers as text, from a little before the first place at which that differs.
fn around_difference(answers: [&dyn fmt::Debug; 2]) -> [String; 2] {
    let texts = answers.map(|answer| format!("{answer:?}"));
    let same = texts[0].chars().zip(texts[1].chars()).take_while(|(a, b)| a == b).count();
    let start = same.saturating_sub(SHOWN_CHARACTERS);
    texts.map(|text| {
        let shown: String = text.chars().skip(start).take(2 * SHOWN_CHARACTERS).collect();
        if start == 0 { shown } else { format!("…{shown} (it differs at character {same})") }
    })
}

/// One run of one algorithm.
#[derive(Debug)]
pub struct Trial {
    memory: Paged<Ram>,
    counts: Cell<Option<Counts>>,
}

impl Trial {
    /// A fresh memory, for the input and everything else.
    pub fn memory(&self) -> &Paged<Ram> {
        &self.memory
    }

    /// Runs the algorithm, which alone is counted. Return its result from `work`: an array that is dropped
    /// within it is scratch, which need never be written.
    ///
    /// # Panics
    /// If it was called before.
    #[track_caller]
    pub fn measure<R>(&self, work: impl FnOnce() -> R) -> R {
        let (result, counts) = self.memory.measure(work);
        assert!(self.counts.replace(Some(counts)).is_none(), "a trial is measured once");
        result
    }
}

impl<'a, Answer: PartialEq + fmt::Debug> Comparison<'a, Answer> {
    /// No algorithms yet.
    pub fn new(title: &str) -> Self {
        Self { title: title.to_owned(), contenders: Vec::new(), judge: None }
    }

    /// Says when two answers agree, in place of `==`.
    pub fn agree_when(self, agree: impl Fn(&Answer, &Answer) -> bool + 'a) -> Self {
        Self { judge: Some(Box::new(move |a, b| (!agree(a, b)).then(|| around_difference([a, b])))), ..self }
    }

    /// For answers that are lists, such as of real numbers: they agree if they are equally long, and each pair of
    /// items does. An error names the first pair that does not.
    pub fn items_agree_when<T: fmt::Debug>(self, agree: impl Fn(&T, &T) -> bool + 'a) -> Self
    where
        Answer: AsRef<[T]>,
    {
        let judge = move |a: &Answer, b: &Answer| {
            let lists = [a.as_ref(), b.as_ref()];
            match lists[0].iter().zip(lists[1]).position(|(a, b)| !agree(a, b)) {
                Some(at) => Some(lists.map(|list| format!("{:?} as item {at}", list[at]))),
                None => (lists[0].len() != lists[1].len())
                    .then(|| lists.map(|list| format!("{} items", list.len()))),
            }
        };
        Self { judge: Some(Box::new(judge)), ..self }
    }

    /// Adds an algorithm. `run` puts the input in [`Trial::memory`], calls [`Trial::measure`], and returns
    /// the answer.
    pub fn add(mut self, name: &str, run: impl Fn(&Trial) -> Result<Answer, Error> + 'a) -> Self {
        self.contenders.push((name.to_owned(), Box::new(run)));
        self
    }

    /// Runs each algorithm in `model`.
    ///
    /// # Errors
    /// [`Error::InvalidInput`] if the answers differ or a run measures nothing, and any error of a run.
    pub fn run(&self, model: Model) -> Result<Results, Error> {
        self.sweep([model])
    }

    /// Runs each algorithm in each of `models`.
    ///
    /// # Errors
    /// As for [`run`](Self::run).
    pub fn sweep(&self, models: impl IntoIterator<Item = Model>) -> Result<Results, Error> {
        let mut runs = Vec::new();
        for model in models {
            let mut answers = Vec::new();
            for (name, run) in &self.contenders {
                let trial = Trial { memory: Paged::new(Ram::new(model)), counts: Cell::new(None) };
                answers.push((name.clone(), run(&trial)?));
                let unmeasured = || Error::invalid_input(format!("{name} never called `trial.measure`"));
                runs.push(Run {
                    algorithm: name.clone(),
                    backend: "paged",
                    machine: Machine::Paged,
                    model,
                    input: String::new(),
                    size: 0,
                    shape: String::new(),
                    counts: Some(trial.counts.get().ok_or_else(unmeasured)?),
                    lower_bound: None,
                    extra: Vec::new(),
                });
            }
            for [(first, a), (second, b)] in answers.iter().skip(1).map(|other| [&answers[0], other]) {
                let exact = || (a != b).then(|| around_difference([a, b]));
                if let Some([a, b]) = self.judge.as_ref().map_or_else(exact, |judge| judge(a, b)) {
                    return Err(Error::invalid_input(format!(
                        "the answers differ: {first} gives {a}, but {second} gives {b}"
                    )));
                }
            }
        }
        Ok(Results { title: self.title.clone(), runs })
    }
}

/// What a [`Comparison`] found. It prints as a table, with a verdict or the crossovers.
#[derive(Clone, Debug)]
pub struct Results {
    title: String,
    runs: Vec<Run>,
}

impl Results {
    /// The pages that `algorithm` read and wrote in `model`, if it ran there.
    pub fn counts(&self, algorithm: &str, model: Model) -> Option<Counts> {
        self.runs.iter().find(|run| run.algorithm == algorithm && run.model == model)?.counts
    }

    /// Every change of the cheapest algorithm, with the quantity along which it happens: `"ω"`, `"M"` or
    /// `"page"`.
    pub fn crossovers(&self) -> Vec<(&'static str, Crossover)> {
        let charts = report::charts(&self.runs).into_iter();
        charts
            .flat_map(|chart| chart.curves.crossovers().into_iter().map(move |found| (chart.axis, found)))
            .collect()
    }

    /// A page that needs no other file, with a chart for each quantity that varies.
    pub fn to_html(&self) -> String {
        report::page(&self.title, &self.parts())
    }

    fn parts(&self) -> Vec<Part> {
        let mut parts: Vec<_> =
            report::charts(&self.runs).iter().flat_map(|chart| chart.parts(&self.title)).collect();
        parts.push(Part::Table(report::table(&self.runs, true)));
        let only = self.runs.first().filter(|first| self.runs.iter().all(|run| run.model == first.model));
        parts.extend(only.and_then(|first| report::verdict(&self.runs, &first.algorithm)).map(Part::Note));
        parts
    }
}

impl fmt::Display for Results {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        report::write_text(&self.title, &self.parts(), f)
    }
}
