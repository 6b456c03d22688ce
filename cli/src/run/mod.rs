//! One algorithm on one backend.

mod backend;
mod bench;
mod observed;

use std::{
    cell::RefCell,
    io::{self, Write},
    time::Instant,
};

use anyhow::{Result, anyhow};
use aram::{__report::Machine, Counts, Memory, Model, WORD_BYTES, profile::Profile};
pub use backend::{Backend, BackendOptions, CacheOptions};
pub use bench::Bench;
use serde_json::Value;

use crate::{
    input::Layout,
    output::{PendingFile, Records},
    problem::Glossary,
    terminal,
};

/// A counted step takes a few nanoseconds.
const LONG_JOB_STEPS: f64 = 1e12;

/// A problem with its input.
pub trait Instance {
    fn describe(&self) -> Value;
    fn algorithms(&self) -> Glossary;
    fn baseline(&self) -> &'static str;
    fn unsuitable(&self, algorithm: &str) -> Option<String>;
    fn steps(&self, algorithm: &str) -> f64;
    fn solve(&self, algorithm: &str, bench: &Bench, task: &Task) -> Result<Solution>;
}

/// What one run found.
#[derive(Clone, Debug, Default)]
pub struct Solution {
    /// The algorithm that ran, never `auto`.
    pub algorithm: &'static str,
    /// An object. `compare` wants every algorithm to give the same, reals within 1e-9.
    pub answer: Value,
    /// The paper's lower bound on Q for this input and model, if it has one, and what it binds:
    /// "any sorting network", say.
    pub lower_bound: Option<(f64, &'static str)>,
    /// An `<svg>` element that shows the result, if [`Run::wants_drawing`].
    pub drawing: Option<String>,
}

/// What a backend can say of the measured part of a run.
#[derive(Clone, Debug, Default)]
pub struct Measurement {
    pub counts: Option<Counts>,
    pub seconds: f64,
    pub device_write_bytes: Option<u64>,
    /// What placing the input wrote to the device: for a graph, building it.
    pub load_write_bytes: Option<u64>,
    /// All that the command has written so far: reading the input, this run and any before it, and `--output`.
    pub process_write_bytes: Option<u64>,
    pub profile: Option<Profile>,
}

/// Runs the closure that it is given, and measures it.
type Meter = Box<dyn Fn(&mut dyn FnMut()) -> Result<Measurement>>;

/// The part of a [`Run`] that does not depend on the type of the memory.
pub struct Task<'a> {
    meter: Meter,
    measurement: RefCell<Option<Result<Measurement>>>,
    wishes: Wishes<'a>,
}

/// What the user wants of a run besides its report.
#[derive(Clone, Copy, Default)]
pub struct Wishes<'a> {
    pub output: Option<&'a PendingFile>,
    /// Opens the stream that `tracing` writes to.
    pub trace: Option<&'a dyn Fn() -> io::Result<Box<dyn Write>>>,
    pub profile: bool,
    pub stacks: bool,
    pub drawing: bool,
}

/// A problem's view of a run.
pub struct Run<'a, M> {
    memory: &'a M,
    task: &'a Task<'a>,
}

impl<'a, M: Memory> Run<'a, M> {
    pub fn new(memory: &'a M, task: &'a Task<'a>) -> Self {
        Self { memory, task }
    }

    pub fn memory(&self) -> &'a M {
        self.memory
    }

    /// Runs the algorithm. Only this is timed, counted and traced.
    pub fn measure<R>(&self, algorithm: impl FnOnce() -> R) -> R {
        let (mut algorithm, mut result) = (Some(algorithm), None);
        self.task.measure(&mut || result = algorithm.take().map(|algorithm| algorithm()));
        result.expect("a meter runs its work once")
    }

    /// Whether `--output` was given, in case the full result takes more work than the answer.
    pub fn wants_output(&self) -> bool {
        self.task.wishes.output.is_some()
    }

    /// Lets `write` record the full result, if `--output` was given.
    pub fn output(&self, write: impl FnOnce(&mut Records) -> Result<()>) -> Result<()> {
        self.task
            .wishes
            .output
            .map_or(Ok(()), |file| file.fill(|sink| Records::write_to(sink, file.is_terminal(), write)))
    }

    /// Whether `--html` was given, and so [`Solution::drawing`] will be shown.
    pub fn wants_drawing(&self) -> bool {
        self.task.wishes.drawing
    }
}

impl Task<'_> {
    fn measure(&self, work: &mut dyn FnMut()) {
        let mut seconds = 0.0;
        let measurement = (self.meter)(&mut || {
            let start = Instant::now();
            work();
            seconds = start.elapsed().as_secs_f64();
        });
        terminal::clear_progress();
        self.measurement.replace(Some(measurement.map(|measurement| Measurement { seconds, ..measurement })));
    }
}

/// Everything that is reported of one run.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub problem: &'static str,
    pub backend: Backend,
    pub model: Model,
    pub machine: Machine,
    pub input: Value,
    pub read_as: Vec<Layout>,
    pub solution: Solution,
    pub measurement: Measurement,
}

/// One run to make.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub problem: &'static str,
    pub instance: &'a dyn Instance,
    pub read_as: &'a [Layout],
    pub algorithm: &'a str,
    pub backend: Backend,
    pub model: Model,
}

fn is_want_of_room(error: &anyhow::Error) -> bool {
    error.downcast_ref().is_some_and(aram::Error::__is_want_of_room)
}

impl Job<'_> {
    /// Each problem resolves `auto` to one algorithm, so as to name it. If that one finds no room, the first
    /// listed one that does stands in, unless a trace has been begun.
    pub fn run(self, options: &BackendOptions, wishes: Wishes) -> Result<Outcome> {
        let refusal = match self.run_once(options, wishes) {
            Err(error) if self.algorithm == "auto" && wishes.trace.is_none() && is_want_of_room(&error) => {
                error
            }
            outcome => return outcome,
        };
        let mut listed = self.instance.algorithms().iter().map(|&(algorithm, _)| algorithm);
        let outcome = listed.find_map(|algorithm| {
            let is_suitable = self.instance.unsuitable(algorithm).is_none();
            is_suitable.then(|| Self { algorithm, ..self }.run_once(options, wishes).ok())?
        });
        outcome
            .inspect(|outcome| terminal::warn(format!("{refusal}, so {} ran", outcome.solution.algorithm)))
            .ok_or(refusal)
    }

    fn run_once(self, options: &BackendOptions, wishes: Wishes) -> Result<Outcome> {
        let Self { problem, instance, read_as, algorithm, backend, model } = self;
        let steps = instance.steps(algorithm);
        if steps >= LONG_JOB_STEPS {
            terminal::warn(format!(
                "{algorithm} may take {steps:.0e} steps on this input, and so hours or more"
            ));
        }
        let (bench, meter) = bench::set_up(backend, model, options, wishes)?;
        let task = Task { meter, measurement: RefCell::default(), wishes };
        let solution = instance.solve(algorithm, &bench, &task)?;
        let measurement = task.measurement.take().ok_or_else(|| anyhow!("{problem} measured nothing"))??;
        let measurement =
            Measurement { process_write_bytes: aram::Mmap::device_write_bytes(), ..measurement };
        let mut outcome = Outcome {
            problem,
            backend,
            model,
            machine: backend.machine(&options.cache),
            input: instance.describe(),
            read_as: read_as.to_vec(),
            solution,
            measurement,
        };
        // The bounds are in words, and say nothing of lines or pages.
        if outcome.to_run().unit_bytes() > WORD_BYTES {
            outcome.solution.lower_bound = None;
        }
        Ok(outcome)
    }
}
