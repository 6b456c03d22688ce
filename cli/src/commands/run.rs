//! `aram run`: one algorithm on one backend.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};

use super::side_by_side;
use crate::args::{ProblemArgs, single};
use crate::output::{PendingFile, check_distinct};
use crate::records::RecordArgs;
use crate::report::Destination;
use crate::report::profile::{self, FlameGraphArgs};
use crate::run::{Backend, Extras, Job};
use crate::usage;

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    common: ProblemArgs,
    /// Write the full result, one record a line
    #[arg(long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    records: RecordArgs,
    /// Where `tracing` writes
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    /// Show the cost by source line, array and phase, and the wear
    #[arg(long)]
    profile: bool,
    #[command(flatten)]
    flamegraph: FlameGraphArgs,
}

pub fn execute(Args { common, output, records, trace, profile, flamegraph: drawn }: &Args) -> Result<()> {
    let problem = common.problem()?;
    let algorithm = match &common.algo[..] {
        [] => "auto",
        [name] => name,
        _ => bail!(usage("`aram run` takes one algorithm; `aram compare` takes several")),
    };
    let backend = common.backend(trace.as_deref())?;
    let model = single(common.models(backend)?, "M, one ω and one page size")?;
    let cache_unused = common.backend_options.cache.is_given() && backend != Backend::Cached;
    ensure!(!cache_unused, usage("--line, --ways and --policy need --backend cached"));
    let request = single(common.requests(&common.input.generate, backend)?, "--generate")?;

    let paths: Vec<&Path> = [output, trace, &drawn.flamegraph, &common.report.html]
        .into_iter()
        .filter_map(Option::as_deref)
        .collect();
    check_distinct(&common.files, &paths)?;
    let create = |path: &Option<PathBuf>| path.as_deref().map(PendingFile::create).transpose();
    let (output, trace, flamegraph) = (create(output)?, create(trace)?, create(&drawn.flamegraph)?);
    let destination = Destination::open(&common.report)?.beside(&output).beside(&trace).beside(&flamegraph);

    let instance = (problem.load)(&request)?;
    let read_as = &request.conclude(&common.input.given());
    let job = Job { algorithm, ..Job::auto(problem, &*instance, read_as, backend, model) };
    let open_trace = trace.as_ref().map(|file| || file.writer());
    let drawing = common.report.html.is_some();
    let extras = Extras {
        output: output.as_ref(),
        records: *records,
        trace: open_trace.as_ref().map(|open| open as _),
        profile: *profile,
        stacks: flamegraph.is_some(),
        drawing,
    };
    let outcome = job.run(&common.backend_options, extras)?;
    if let (Some(file), Some(found)) = (&flamegraph, &outcome.measurement.profile) {
        drawn.draw(found, &format!("{} by {}", outcome.problem, outcome.solution.algorithm), file)?;
    }
    [output, trace, flamegraph].into_iter().flatten().try_for_each(PendingFile::commit)?;

    let mut report = side_by_side(&request, std::slice::from_ref(&outcome));
    report.json = outcome.to_json();
    if let Some(found) = outcome.measurement.profile.as_ref().filter(|_| *profile) {
        report.parts.extend(profile::parts(found));
        report.json["profile"] = profile::to_json(found);
        report.csv = profile::to_grid(found);
    }
    destination.deliver(&report)
}
