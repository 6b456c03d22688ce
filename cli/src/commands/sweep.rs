//! `aram sweep`: `compare` over lists of ω, M and generated sizes.

use std::path::{Path, PathBuf};
use std::{io, thread};

use anyhow::{Result, ensure};
use aram::__report::{Run, charts, table};
use aram::trace;

use super::compare::compare;
use super::{read_notes, title};
use crate::args::ProblemArgs;
use crate::generate::parse_count;
use crate::output::{PendingFile, check_distinct};
use crate::report::outcomes::flattened;
use crate::report::{Destination, Part, Report, with_commas};
use crate::request::Request;
use crate::run::{Backend, BackendOptions, Extras, Job, Outcome};
use crate::terminal::progress_bar;
use crate::usage;

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    common: ProblemArgs,
    /// Values for the N in a --generate spec such as random:N
    #[arg(long, value_name = "N", value_delimiter = ',', value_parser = parse_count, requires = "generate", conflicts_with = "files")]
    sizes: Vec<usize>,
    /// Also write the first chart as an image
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
}

pub fn execute(args: &Args) -> Result<()> {
    let common = &args.common;
    let (problem, backend) = (common.problem()?, common.backend(None)?);
    let models = common.models(backend)?;
    let requests = common.requests(&specs(args)?, backend)?;
    let paths: Vec<&Path> =
        [&args.svg, &common.report.html].into_iter().filter_map(Option::as_deref).collect();
    check_distinct(&common.files, &paths)?;
    let varies = models.len() * requests.len() > 1;
    ensure!(varies || args.svg.is_none(), usage("a chart needs a list for --omega, -M, --page or --sizes"));
    let image = args.svg.as_deref().map(PendingFile::create).transpose()?;
    let destination = Destination::open(&common.report)?.beside(&image);

    let (mut outcomes, mut kinds, mut maps) = (Vec::new(), Vec::new(), Vec::new());
    let bar = progress_bar("sweeping", Some((models.len() * requests.len()) as u64), "{pos}/{len}");
    for request in &requests {
        let (instance, first_run) = ((problem.load)(request)?, outcomes.len());
        let read_as = &request.conclude(&common.input.given());
        for &model in &models {
            let job = Job::auto(problem, &*instance, read_as, backend, model);
            let earlier = &outcomes[first_run..];
            let runs = compare(job, &common.algo, &common.backend_options, Extras::default(), earlier)?;
            if common.report.html.is_some() && outcomes.is_empty() {
                maps = access_maps(job, &runs, request)?;
            }
            outcomes.extend(runs);
            kinds.resize(outcomes.len(), request.spec.as_ref().map_or("", |spec| &spec.name));
            bar.inc(1);
        }
    }
    drop(bar);

    let mut title = title(problem.name, &requests[0]);
    if requests.len() > 1 {
        title = format!("{} on {}", problem.name, common.input.generate.join(" and "));
    }
    let runs: Vec<_> =
        outcomes.iter().zip(kinds).map(|(run, kind)| Run { shape: kind.into(), ..run.to_run() }).collect();
    let charts = charts(&runs);
    if let Some(image) = image {
        let first = charts.first().ok_or_else(|| usage("a chart needs counts at two values of ω, M or n"))?;
        image.write(&first.to_svg(&title))?;
        image.commit()?;
    }
    let mut parts: Vec<_> =
        read_notes(&outcomes[0]).chain(charts.iter().flat_map(|chart| chart.parts(&title))).collect();
    parts.extend(maps);
    parts.push(Part::Table(table(&runs, true)));
    destination.deliver(&Report {
        title,
        parts,
        json: outcomes.iter().map(Outcome::to_json).collect(),
        csv: flattened(&outcomes),
    })
}

fn specs(args: &Args) -> Result<Vec<String>> {
    let specs = &args.common.input.generate;
    if args.sizes.is_empty() {
        return Ok(specs.clone());
    }
    ensure!(
        specs.iter().all(|spec| spec.contains('N')),
        usage("--sizes needs an N in the spec, as in --generate random:N")
    );
    Ok(specs
        .iter()
        .flat_map(|spec| args.sizes.iter().map(|size| spec.replace('N', &size.to_string())))
        .collect())
}

/// Runs each algorithm again, and draws its trace as it streams through a pipe.
fn access_maps(job: Job, runs: &[Outcome], request: &Request) -> Result<Vec<Part>> {
    let algorithms: indexmap::IndexSet<&str> = runs.iter().map(|run| run.solution.algorithm).collect();
    let draw = |algorithm: &str| {
        let (model, input) = (job.model, title(algorithm, request));
        let title =
            format!("{input}, M = {}, ω = {}", with_commas(model.small_words() as u128), model.omega());
        let (reader, writer) = io::pipe()?;
        let drawer = thread::spawn(move || trace::access_map(trace::Reader::new(reader)?, &title));
        let open = || Ok(Box::new(writer.try_clone()?) as _);
        let extras = Extras { trace: Some(&open), ..Extras::default() };
        Job { algorithm, backend: Backend::Tracing, ..job }.run(&BackendOptions::default(), extras)?;
        drop(writer);
        Ok(Part::Figure(drawer.join().expect("drawing does not panic")?))
    };
    algorithms.into_iter().map(draw).collect()
}
