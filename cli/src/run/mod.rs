//! One algorithm on one backend.

mod backend;
mod meter;

use std::cell::RefCell;
use std::io::{self, Write};
use std::str::FromStr;
use std::time::Instant;

use anyhow::{Result, anyhow};
use aram::__report::Machine;
use aram::profile::Profile;
use aram::{Counts, Dynamic, Model, WORD_BYTES};
use serde_json::Value;

use crate::input::Layout;
use crate::output::PendingFile;
use crate::problem::About;
use crate::records::{RecordArgs, Records};
use crate::terminal;
pub use backend::{Backend, BackendOptions, CacheOptions};
use meter::Meter;

/// A counted step takes a few nanoseconds.
const LONG_JOB_STEPS: f64 = 1e12;

/// A problem with its input.
pub trait Instance {
    fn describe(&self) -> Value;
    fn unsuitable(&self, algorithm: &str) -> Option<String>;
    fn steps(&self, algorithm: &str) -> f64;
    fn solve(&self, algorithm: &str, run: &Run) -> Result<Solution>;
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

/// What the user wants of a run besides its report.
#[derive(Clone, Copy, Default)]
pub struct Extras<'a> {
    pub output: Option<&'a PendingFile>,
    pub records: RecordArgs,
    /// Opens the stream that `tracing` writes to.
    pub trace: Option<&'a dyn Fn() -> io::Result<Box<dyn Write>>>,
    pub profile: bool,
    pub stacks: bool,
    pub drawing: bool,
}

type Recorder<'a> = Box<dyn FnOnce(&mut Records<'_>) -> Result<()> + 'a>;

/// A problem's view of a run.
pub struct Run<'a> {
    memory: Dynamic,
    meter: Meter,
    measurement: RefCell<Option<Result<Measurement>>>,
    extras: Extras<'a>,
}

impl Run<'_> {
    /// Every problem is compiled for this one type of memory.
    pub fn memory(&self) -> &Dynamic {
        &self.memory
    }

    /// Runs the algorithm. Only this is timed, counted and traced.
    pub fn measure<R>(&self, algorithm: impl FnOnce() -> R) -> R {
        let (mut algorithm, mut result) = (Some(algorithm), None);
        self.measure_once(&mut || result = algorithm.take().map(|algorithm| algorithm()));
        result.expect("a meter runs its work once")
    }

    /// Measures the library's algorithm of this `name`, or else its `auto`, which includes choosing one.
    pub fn measure_named<A: FromStr + Copy, R>(
        &self,
        name: &str,
        run: impl FnOnce(A) -> Result<R, aram::Error>,
        auto: impl FnOnce() -> Result<(A, R), aram::Error>,
    ) -> Result<(A, R), aram::Error> {
        let named = name.parse().ok();
        self.measure(|| named.map_or_else(auto, |algorithm| Ok((algorithm, run(algorithm)?))))
    }

    /// Whether `--output` was given, in case the full result takes more work than the answer.
    pub fn wants_output(&self) -> bool {
        self.extras.output.is_some()
    }

    /// Lets `write` record the full result in these `columns`, if `--output` was given.
    pub fn output(&self, columns: &[&str], write: impl FnOnce(&mut Records) -> Result<()>) -> Result<()> {
        self.output_by(columns, Box::new(write))
    }

    /// Not generic, so that it is compiled once.
    fn output_by(&self, columns: &[&str], write: Recorder<'_>) -> Result<()> {
        let Extras { output: Some(file), records: form, .. } = self.extras else { return Ok(()) };
        file.fill(|sink| {
            Records::write_to(sink, file.is_terminal(), form, |records| {
                if form.output_header {
                    records.write_names(columns)?;
                }
                write(records)
            })
        })
    }

    /// Whether `--html` was given, and so [`Solution::drawing`] will be shown.
    pub fn wants_drawing(&self) -> bool {
        self.extras.drawing
    }

    fn measure_once(&self, work: &mut dyn FnMut()) {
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
    pub about: &'static About,
    pub instance: &'a dyn Instance,
    pub read_as: &'a [Layout],
    pub algorithm: &'a str,
    pub backend: Backend,
    pub model: Model,
}

impl<'a> Job<'a> {
    pub fn auto(
        about: &'static About,
        instance: &'a dyn Instance,
        read_as: &'a [Layout],
        backend: Backend,
        model: Model,
    ) -> Self {
        Self { about, instance, read_as, algorithm: "auto", backend, model }
    }

    pub fn run(self, options: &BackendOptions, extras: Extras) -> Result<Outcome> {
        let Self { about: &About { name: problem, .. }, instance, read_as, algorithm, backend, model } = self;
        let steps = instance.steps(algorithm);
        if steps >= LONG_JOB_STEPS {
            terminal::warn(format!(
                "{algorithm} may take {steps:.0e} steps on this input, and so hours or more"
            ));
        }
        let (memory, meter) = meter::set_up(backend, model, options, extras)?;
        let run = Run { memory, meter, measurement: RefCell::default(), extras };
        let solution = instance.solve(algorithm, &run)?;
        let measurement = run.measurement.take().ok_or_else(|| anyhow!("{problem} measured nothing"))??;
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
