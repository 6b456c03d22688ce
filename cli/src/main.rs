//! The `aram` command.

#![allow(dead_code, unused_imports)]

mod args;
mod commands;
mod generate;
mod input;
mod output;
mod problem;
mod problems;
mod report;
mod request;
mod run;
mod storage;
mod terminal;

use std::{fmt, io, process::ExitCode};

use clap::Parser;

/// Run, compare and trace write-efficient algorithms. A run costs Q = reads + ω × writes, with M
/// words of small memory for free.
#[derive(Debug, Parser)]
#[command(name = "aram", version)]
enum Command {
    /// Show the problems and algorithms, with their bounds
    List(commands::list::Args),
    /// Run one algorithm on one backend
    Run(commands::run::Args),
    /// Run the algorithms side by side, and `textbook` on `cached`; fail if their answers differ
    Compare(args::ProblemArgs),
}

/// A mistake on the command line, as opposed to one in the input.
#[derive(Debug)]
struct UsageError(String);

impl fmt::Display for UsageError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for UsageError {}

/// An error that ends the command with status 2.
fn usage(message: impl ToString) -> anyhow::Error {
    UsageError(message.to_string()).into()
}

fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::List(args) => commands::list::execute(&args),
        Command::Run(args) => commands::run::execute(&args),
        Command::Compare(args) => commands::compare::execute(&args),
    };
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    if error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe) {
        return ExitCode::SUCCESS;
    }
    eprintln!("error: {}", terminal::printable(&format!("{error:#}")));
    ExitCode::from(if error.is::<UsageError>() { 2 } else { 1 })
}
