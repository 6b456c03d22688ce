//! `aram profile`: the reads and writes of any cargo project.
//!
//! `build` has cargo compile the project with the hooks of `aram_hooks`, and `check` tries those on a known program.
//! `collect` runs the project and feeds its accesses to a backend, while `symbols` tells it which code is the user's.

#[cfg(target_os = "linux")]
mod build;
#[cfg(target_os = "linux")]
mod check;
#[cfg(target_os = "linux")]
mod collect;
#[cfg(target_os = "linux")]
mod measure;
#[cfg(target_os = "linux")]
mod symbols;

use std::ffi::OsString;
use std::path::PathBuf;

use crate::args::parse_words;
use crate::generate::parse_count;
use crate::report::profile::FlameGraphArgs;
use crate::run::{Backend, CacheOptions};
#[cfg(target_os = "linux")]
pub use measure::execute;

const PLATFORMS: &str = "`aram profile` needs Linux with glibc, on x86-64 or aarch64";

#[derive(Debug, clap::Args)]
#[command(override_usage = "aram profile [OPTIONS] run|test|bench [CARGO'S ARGUMENTS]")]
pub struct Args {
    /// `run`, `test` or `bench`, and then anything that cargo takes after it
    #[arg(value_name = "COMMAND", required = true, trailing_var_arg = true)]
    cargo: Vec<OsString>,
    /// M, which is the size of the cache if there is one
    #[arg(short = 'M', long, value_name = "WORDS", value_parser = parse_words, default_value = "65536")]
    small_memory: usize,
    /// ω, the cost of a write
    #[arg(long, value_name = "W", value_parser = parse_count, default_value = "10")]
    omega: usize,
    /// Count pages of this size, behind a cache of M words
    #[arg(long, value_name = "BYTES", value_parser = parse_count)]
    page: Option<usize>,
    /// counting, paged, cached or tracing [default: counting, or what --page, --trace or the cache's options imply]
    #[arg(long, hide_possible_values = true)]
    backend: Option<Backend>,
    /// Write the whole profile as JSON
    #[arg(long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Also write a self-contained page
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Write every access to a file, for `aram trace`
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    #[command(flatten)]
    flamegraph: FlameGraphArgs,
    #[command(flatten)]
    cache: CacheOptions,
}

#[cfg(not(target_os = "linux"))]
pub fn execute(_: &Args) -> anyhow::Result<()> {
    anyhow::bail!(PLATFORMS)
}
