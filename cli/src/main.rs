//! The `aram` command.

mod args;
mod commands;
mod output;
mod problem;
mod problems;
mod profile;
mod records;
mod report;
mod request;
mod run;
mod sort;
mod terminal;

use std::io;
use std::process::ExitCode;

use aram_input::{self as input, UsageError, generate, storage, usage};
use clap::Parser;

/// Run, compare and trace write-efficient algorithms. A run costs Q = reads + ω × writes, with M
/// words of small memory for free.
#[derive(Debug, Parser)]
#[command(name = "aram", version)]
enum Command {
    /// Take a short tour on built-in inputs
    Demo,
    /// Show the problems and algorithms, with their bounds
    List(commands::list::Args),
    /// Run one algorithm on one backend
    Run(commands::run::Args),
    /// Run the algorithms side by side, and the baseline behind a cache; fail if their answers differ
    Compare(args::ProblemArgs),
    /// Compare over lists of ω, M or generated sizes
    Sweep(commands::sweep::Args),
    /// Count the reads and writes of any cargo project, by line, with no change to its source
    Profile(profile::Args),
    /// Sort lines or CSV rows as GNU sort does, with no temporary files where passes will do
    Sort(sort::Args),
    /// Examine a trace that `run --trace` or the library wrote
    #[command(subcommand)]
    Trace(commands::trace::Command),
    /// Convert an input to a store, once for all later runs
    #[command(subcommand)]
    Store(commands::store::Command),
    /// Say what a store, a stored array or a trace holds
    Info(commands::inspect::Args),
    /// Check a store, a stored array or a trace; exit with 1 if it is damaged
    Verify(commands::inspect::Args),
}

/// Each cause once, though the library's errors end in theirs already.
fn with_causes(error: &anyhow::Error) -> String {
    let mut causes: Vec<_> = error.chain().map(ToString::to_string).collect();
    causes.dedup_by(|cause, earlier| earlier.ends_with(&**cause));
    causes.join(": ")
}

fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let cause = match error.downcast_ref() {
        Some(aram::Error::Storage { cause, .. }) => cause.downcast_ref::<io::Error>(),
        _ => error.downcast_ref(),
    };
    cause.is_some_and(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}

fn main() -> ExitCode {
    // With a handler, a write past `ulimit -f` fails like any other, and its draft is removed.
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, std::sync::Arc::default());
    input::ON_OPEN.get_or_init(|| |name, size, source| Box::new(terminal::show_reading(name, size, source)));
    input::ON_PROGRESS.get_or_init(|| terminal::show_progress);
    let mut words: Vec<_> = std::env::args_os().collect();
    if words.get(1).is_some_and(|command| command == "sort") {
        let flags = sort::modernise(words.drain(2..));
        words.extend(flags);
    }
    let outcome = match Command::parse_from(words) {
        Command::Demo => commands::demo::execute(),
        Command::List(args) => commands::list::execute(&args),
        Command::Run(args) => commands::run::execute(&args),
        Command::Compare(args) => commands::compare::execute(&args),
        Command::Sweep(args) => commands::sweep::execute(&args),
        Command::Profile(args) => profile::execute(&args),
        Command::Sort(args) => sort::execute(&args),
        Command::Trace(command) => commands::trace::execute(&command),
        Command::Store(command) => commands::store::execute(&command),
        Command::Info(args) => commands::inspect::info(&args),
        Command::Verify(args) => commands::inspect::verify(&args),
    };
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    if is_closed_pipe(&error) {
        return ExitCode::SUCCESS;
    }
    eprintln!("error: {}", terminal::printable(&with_causes(&error)));
    ExitCode::from(if error.is::<UsageError>() { 2 } else { 1 })
}
