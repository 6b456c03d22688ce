//! Runs the project on the backend that the options ask for, and reports.

use std::env;
use std::ffi::OsString;
use std::io::{self, Write};
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::{self, ExitStatus};
use std::sync::Arc;

use anyhow::{Result, ensure};
use aram::profile::Profile;
use aram::{Cached, Counting, Dynamic, Memory, Paged, Profiling, Ram, Tracing, WORD_BYTES};
use serde_json::json;
use signal_hook::consts::SIGINT;

use super::Args;
use super::build::Build;
use super::check::check;
use super::collect::{Run, collect};
use crate::args::model;
use crate::output::{PendingFile, check_distinct};
use crate::report::{Part, Report, profile, with_commas};
use crate::run::{Backend, Measurement, Outcome, Solution};
use crate::terminal::{quoted, warn};
use crate::usage;

pub fn execute(args: &Args) -> Result<()> {
    let given = args.cargo[0].to_string_lossy();
    let subcommand = ["run", "test", "bench"].into_iter().find(|&name| name == given);
    let subcommand =
        subcommand.ok_or_else(|| usage(format!("expected run, test or bench, not {}", quoted(&given))))?;
    let backend = backend(args)?;
    let model = model(args.small_memory, args.omega)?
        .with_page_bytes(args.page.unwrap_or(WORD_BYTES))
        .map_err(usage)?;

    let paths = [&args.output, &args.html, &args.trace, &args.flamegraph.flamegraph];
    check_distinct(&[], &paths.into_iter().filter_map(Option::as_deref).collect::<Vec<&Path>>())?;
    let [output, html, trace, flamegraph] =
        paths.map(|path: &Option<PathBuf>| path.as_deref().map(PendingFile::create).transpose());
    let (output, html, trace, flamegraph) = (output?, html?, trace?, flamegraph?);
    let (ram, cargo) =
        (Ram::new(model), Cargo { subcommand, args: &args.cargo[1..], stacks: flamegraph.is_some() });
    // The usual backends by their own types, since a virtual call for each access would double the time.
    let (outcome, counts) = match backend {
        Backend::Paged => {
            let memory = Paged::new(ram);
            memory.measure(|| cargo.profile_on(memory.clone()))
        }
        Backend::Cached => {
            let memory =
                Cached::with_config(ram, args.cache.config(model).discard_freed(true)).map_err(usage)?;
            memory.measure(|| cargo.profile_on(Dynamic::new(memory.clone())))
        }
        Backend::Tracing => {
            let memory =
                Tracing::new(ram, trace.as_ref().map_or(Ok(Box::new(io::sink()) as _), PendingFile::writer)?);
            (cargo.profile_on(Dynamic::new(memory.clone())), memory.finish()?)
        }
        _ => {
            let memory = Counting::new(ram);
            memory.measure(|| cargo.profile_on(memory.clone()))
        }
    };
    let (run, found) = outcome?;
    if run.processes == 0 {
        run.status.success().then(|| warn("cargo ran no program, so there is no profile"));
        drop((output, html, trace, flamegraph));
        exit_with(run.status);
    }

    let command: Vec<_> = args.cargo.iter().map(|arg| arg.to_string_lossy()).collect();
    let title = format!("cargo {}", command.join(" "));
    let outcome = Outcome {
        problem: "profile",
        backend,
        model,
        machine: backend.machine(&args.cache),
        input: json!({"command": title}),
        read_as: Vec::new(),
        solution: Solution {
            algorithm: subcommand,
            answer: json!({"exit_code": run.status.code(), "signal": run.status.signal()}),
            ..Solution::default()
        },
        measurement: Measurement { counts: Some(counts), seconds: run.seconds, ..Measurement::default() },
    };
    let report = report(title, &outcome, &found, &run);
    // The files matter even if no one reads standard error.
    let _ = writeln!(io::stderr()).map(|()| report.write_text(&mut io::stderr()));
    output.iter().try_for_each(|file| file.write(&format!("{:#}\n", report.json)))?;
    html.iter().try_for_each(|file| file.write(&aram::__report::page(&report.title, &report.parts)))?;
    [output, html, trace].into_iter().flatten().try_for_each(PendingFile::commit)?;
    if let Some(file) = flamegraph {
        args.flamegraph.draw(&found, &report.title, &file)?;
        file.commit()?;
    }
    exit_with(run.status)
}

/// What to ask of cargo.
#[derive(Clone, Copy)]
struct Cargo<'a> {
    subcommand: &'a str,
    args: &'a [OsString],
    stacks: bool,
}

impl Cargo<'_> {
    fn profile_on(self, memory: impl Memory) -> Result<(Run, Profile)> {
        let build = Build::prepare(self.args)?;
        check(&build)?;
        let mut cargo = build.cargo(self.subcommand.as_ref());
        // Tests that ran at once would share the cache in another way each time.
        cargo
            .args(&build.args)
            .env("RUST_TEST_THREADS", env::var_os("RUST_TEST_THREADS").unwrap_or("1".into()));
        // Ctrl-C reaches the program too, and what it has done so far is worth a report.
        signal_hook::flag::register(SIGINT, Arc::default())?;
        let memory = if self.stacks { Profiling::with_stacks } else { Profiling::new }(memory);
        Ok((collect(cargo, &build.workspace, &memory, self.stacks)?, memory.profile()))
    }
}

fn backend(args: &Args) -> Result<Backend> {
    let (has_trace, has_cache) = (args.trace.is_some(), args.cache.is_given());
    let implied =
        [(has_trace, Backend::Tracing), (has_cache, Backend::Cached), (args.page.is_some(), Backend::Paged)];
    let implied = implied.into_iter().find_map(|(is_given, backend)| is_given.then_some(backend));
    let backend = args.backend.or(implied).unwrap_or(Backend::Counting);
    ensure!(
        ![Backend::Ram, Backend::Mmap].contains(&backend),
        usage(format!("{} counts nothing", backend.name()))
    );
    ensure!(!has_trace || backend == Backend::Tracing, usage("--trace needs --backend tracing"));
    ensure!(
        !has_cache || backend == Backend::Cached,
        usage(
            "--line, --ways and --policy need --backend cached; `aram trace replay` takes them for a trace"
        )
    );
    Ok(backend)
}

fn report(title: String, outcome: &Outcome, found: &Profile, run: &Run) -> Report {
    let (model, sum) = (found.model(), found.sum());
    let [words, reads, writes, q, page_reads, page_writes, page_q] = [
        model.small_words() as u64,
        sum.reads,
        sum.writes,
        sum.cost(model.omega()),
        sum.page_reads,
        sum.page_writes,
        sum.page_cost(model.omega()),
    ]
    .map(|count| with_commas(count.into()));
    let mut parts =
        vec![Part::Note(format!("words: {reads} read, {writes} written; Q = {q} at ω = {}", model.omega()))];
    parts.extend(found.page_bytes().map(|_| {
        Part::Note(format!(
            "pages: {page_reads} read, {page_writes} written; Q = {page_q} with a cache of M = {words} words"
        ))
    }));
    let left_out = [
        (run.diverted, "words that went to `aram::instrument`"),
        (run.left_running as u64, "processes' accesses from now on: they are still running"),
    ];
    let left_out = left_out.into_iter().filter(|&(count, _)| count > 0);
    parts.extend(
        left_out.map(|(count, what)| Part::Note(format!("left out: {} {what}", with_commas(count.into())))),
    );
    parts.extend(profile::tables(
        found,
        &[("line", found.lines()), ("allocating line", found.arrays())],
        "--output",
    ));

    let mut json = outcome.to_json();
    json["profile"] = profile::to_json(found);
    json["program"] = json!({
        "processes": run.processes,
        "processes_left_running": run.left_running,
        "bytes_read": run.bytes_read,
        "bytes_written": run.bytes_written,
        "words_to_instrument": run.diverted,
    });
    Report { title, parts, json, ..Report::default() }
}

/// Ends as the program did.
fn exit_with(status: ExitStatus) -> ! {
    let signal = status.signal().unwrap_or(0);
    // It returns only if there is no such signal.
    let _ = signal_hook::low_level::emulate_default_handler(signal);
    process::exit(status.code().unwrap_or(128 + signal))
}
