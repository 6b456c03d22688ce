//! `aram compare`: the algorithms of a problem side by side.

use anyhow::{Context, Result, bail};
use aram::__report::{Run, verdict};
use aram::{Model, WORD_BYTES};
use serde_json::Value;

use super::side_by_side;
use crate::args::{ProblemArgs, single};
use crate::output::check_distinct;
use crate::problem::{About, GaveUp};
use crate::report::outcomes::{inline, runs};
use crate::report::{Destination, Part};
use crate::run::{Backend, BackendOptions, Extras, Job, Outcome, Solution};
use crate::terminal::printable;

/// Reals that algorithms sum in different orders agree to this relative error.
const TOLERANCE: f64 = 1e-9;

pub fn execute(args: &ProblemArgs) -> Result<()> {
    let problem = args.problem()?;
    let backend = args.backend(None)?;
    let model = single(args.models(backend)?, "M, one ω and one page size")?;
    let request = single(args.requests(&args.input.generate, backend)?, "--generate")?;
    check_distinct(&args.files, args.report.html.as_deref().as_slice())?;
    let destination = Destination::open(&args.report)?;

    let instance = (problem.load)(&request)?;
    let read_as = &request.conclude(&args.input.given());
    let job = Job::auto(problem, &*instance, read_as, backend, model);
    let extras = Extras { drawing: args.report.html.is_some(), ..Extras::default() };
    let plan = planned(job, &args.algo, true);
    let outcomes = run_all(job, plan, args.algo.len(), &args.backend_options, extras, &[])?;
    let mut report = side_by_side(&request, &outcomes);
    if let Some(row) = args.algo.iter().position(|name| name == "auto") {
        report.parts.push(Part::Note(format!(
            "Row {} is what auto chose, and includes the cost of choosing.",
            row + 1
        )));
    }
    report.parts.extend(verdicts(runs(&outcomes), problem).into_iter().flatten().map(Part::Note));
    destination.deliver(&report)
}

/// The best of our algorithms against the baseline and, in pages, against the best conventional one.
fn verdicts(mut runs: Vec<Run>, about: &About) -> [Option<String>; 2] {
    let is_conventional = |run: &&Run| {
        ["textbook", about.baseline].iter().chain(about.conventional).any(|&name| name == run.algorithm)
    };
    let best = |conventional: bool| {
        let paged =
            runs.iter().filter(|run| run.backend == Backend::Paged.name() && run.unit_bytes() > WORD_BYTES);
        paged
            .filter(|run| is_conventional(run) == conventional)
            .filter_map(|run| Some((run.q()?, run.algorithm.clone())))
            .min()
    };
    let strict = best(false).zip(best(true).filter(|_| !about.conventional.is_empty())).map(
        |((q, ours), (least, theirs))| {
            let ratio = q as f64 / least.max(1) as f64;
            let digits = if ratio < 0.1 { 3 } else { 2 };
            format!(
                "{ours} costs {ratio:.digits$} times the Q of {theirs}, the best conventional algorithm here."
            )
        },
    );
    runs.retain(|run| about.baselines().all(|name| name != run.algorithm));
    [verdict(&runs, about.baseline), strict]
}

/// Runs the `asked` algorithms, or else all that suit the input and the model, and then the baseline
/// behind a cache. Fails if their answers differ. `earlier` are runs on the same input.
pub fn compare(
    job: Job,
    asked: &[String],
    options: &BackendOptions,
    extras: Extras,
    earlier: &[Outcome],
) -> Result<Vec<Outcome>> {
    run_all(job, planned(job, asked, asked.is_empty()), asked.len(), options, extras, earlier)
}

/// The backend of a baseline.
fn cached(job: Job) -> Backend {
    if job.backend == Backend::Paged { Backend::Paged } else { Backend::Cached }
}

/// The runs of [`compare`]. In pages they may end with the `conventional` algorithms.
fn planned<'a>(job: Job, asked: &'a [String], conventional: bool) -> Vec<(&'a str, Backend)> {
    let mut runs: Vec<(&str, Backend)> = match asked {
        [] => job.about.algorithms.iter().map(|&(name, _)| (name, job.backend)).collect(),
        _ => asked.iter().map(|name| (name.as_str(), job.backend)).collect(),
    };
    let in_pages = job.backend == Backend::Paged && job.model.page_bytes() > WORD_BYTES;
    let experts = job.about.conventional.iter().copied().filter(|_| conventional && in_pages);
    for baseline in ["textbook", job.about.baseline].into_iter().chain(experts) {
        if !runs.contains(&(baseline, cached(job))) {
            runs.push((baseline, cached(job)));
        }
    }
    runs
}

/// Makes the `runs`. Those after the `required` ones are left out if they do not suit the input or the model.
fn run_all(
    job: Job,
    runs: Vec<(&str, Backend)>,
    required: usize,
    options: &BackendOptions,
    extras: Extras,
    earlier: &[Outcome],
) -> Result<Vec<Outcome>> {
    let cached = cached(job);
    let mut outcomes: Vec<Outcome> = Vec::new();
    for (position, (algorithm, backend)) in runs.into_iter().enumerate() {
        let optional = position >= required;
        let leave_out =
            |reason: &str| eprintln!("{algorithm} on {} is left out: {}", backend.name(), printable(reason));
        if let Some(reason) = job.instance.unsuitable(algorithm).filter(|_| optional) {
            leave_out(&reason);
            continue;
        }
        // `textbook` is slow to simulate, and knows nothing of ω.
        let cache_of = |model: Model| (model.small_words(), model.page_bytes());
        let same_cache = |run: &&Outcome| {
            (run.solution.algorithm, run.backend, cache_of(run.model))
                == ("textbook", cached, cache_of(job.model))
        };
        if let Some(known) =
            earlier.iter().find(same_cache).filter(|_| (algorithm, backend) == ("textbook", cached))
        {
            let lower_bound = outcomes.first().and_then(|run| run.solution.lower_bound);
            outcomes.push(Outcome {
                model: job.model,
                solution: Solution { lower_bound, ..known.solution.clone() },
                ..known.clone()
            });
            continue;
        }
        let extras = Extras { drawing: extras.drawing && outcomes.is_empty(), ..extras };
        match (Job { algorithm, backend, ..job }).run(options, extras) {
            Err(error)
                if optional
                    && (error.is::<GaveUp>()
                        || matches!(error.downcast_ref(), Some(aram::Error::SmallMemoryTooSmall { .. }))) =>
            {
                leave_out(&error.to_string());
            }
            outcome => outcomes.push(outcome.with_context(|| format!("{algorithm} failed"))?),
        }
    }
    let first = outcomes.first().context("no algorithm suits this input and model")?;
    if let Some(other) =
        outcomes.iter().skip(1).find(|run| !agree(&first.solution.answer, &run.solution.answer))
    {
        let says = |run: &Outcome| format!("{} gives {}", run.to_run().label(), inline(&run.solution.answer));
        bail!("the answers differ: {}, but {}", says(first), says(other));
    }
    Ok(outcomes)
}

fn agree(first: &Value, second: &Value) -> bool {
    match (first, second) {
        (Value::Object(first), Value::Object(second)) => {
            first.len() == second.len()
                && first.iter().all(|(key, value)| second.get(key).is_some_and(|other| agree(value, other)))
        }
        (Value::Number(a), Value::Number(b)) if a.is_f64() || b.is_f64() => {
            a.as_f64().zip(b.as_f64()).is_some_and(|(a, b)| (a - b).abs() <= TOLERANCE * a.abs().max(b.abs()))
        }
        _ => first == second,
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::agree;

    #[test]
    fn integers_must_be_equal_and_reals_close() {
        assert!(agree(&json!({"sum": 0.3, "n": 2}), &json!({"sum": 0.1 + 0.2, "n": 2})));
        assert!(!agree(&json!({"sum": 0.3}), &json!({"sum": 0.3001})));
        assert!(!agree(&json!({"sum": u64::MAX}), &json!({"sum": u64::MAX - 1})));
        assert!(!agree(&json!({"sum": 1}), &json!({"sum": 1, "n": 2})));
    }
}
