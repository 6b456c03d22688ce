//! `aram store`: a graph converted once, for every later run.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use aram::store::Store;
use aram::{Mmap, Model, Ram, Replacement};

use crate::args::InputArgs;
use crate::generate::{graph_size, parse_count};
use crate::input::graph::stored::{Form, Writer};
use crate::output::check_distinct;
use crate::report::with_commas;
use crate::storage::Storage;
use crate::terminal::printable;
use crate::usage;

/// An edge as it is read, and in the largest form: two arcs, each with a weight of 8 bytes.
const LISTED_BYTES: u64 = 16;
const BUILT_BYTES: u64 = 24;
/// A line of a large edge list is seldom shorter, as text and compressed.
const LINE_BYTES: u64 = 10;
const COMPRESSED_LINE_BYTES: u64 = 2;

#[derive(Debug, clap::Subcommand)]
pub enum Command {
    /// Convert a graph, labels included, to a store that every graph problem takes in place of the file
    Graph {
        /// The graph; `-` is standard input
        #[arg(id = "files", value_name = "FILE")]
        file: Option<PathBuf>,
        /// The store to write
        #[arg(long, value_name = "STORE")]
        output: PathBuf,
        /// The forms to build now. A problem whose form is missing builds it for each run
        #[arg(long, value_name = "FORM,...", value_delimiter = ',', default_value = "sssp,bfs,mst,bcc")]
        forms: Vec<Form>,
        /// The most RAM to build in. A graph that needs more is built in a temporary file, and so written twice
        #[arg(long, value_name = "BYTES", value_parser = parse_count, default_value = "1G")]
        ram: usize,
        #[command(flatten)]
        input: Box<InputArgs>,
    },
}

pub fn execute(Command::Graph { file, output, forms, ram, input }: &Command) -> Result<()> {
    ensure!(file.iter().count() + input.generate.len() == 1, usage("give one input file, or one --generate"));
    check_distinct(file.as_slice(), &[output])?;
    ensure!(output != "-" && (output.is_file() || !output.exists()), usage("a store must be a plain file"));
    let replacement =
        Replacement::new(output).with_context(|| format!("cannot write {}", output.display()))?;
    let place = std::path::absolute(output)?;
    let storage = |bytes: u64| -> Result<_> {
        Ok(match bytes <= *ram as u64 / 2 {
            true => Storage::Ram(Ram::default()),
            false => Storage::Mmap(Mmap::temporary_in(Model::default(), place.parent().unwrap_or(&place))?),
        })
    };
    let spool = storage(likely_arcs(file.as_deref(), &input.generate).saturating_mul(LISTED_BYTES))?;
    let request = input.requests_for(&input.generate, file.as_slice(), &spool)?.remove(0);
    let arcs = request.graph()?;
    let layouts = request.conclude(&input.given());
    let building = storage(8 * arcs.labels.len() as u64 + BUILT_BYTES * arcs.len() as u64)?;
    replacement.commit_with(|draft| {
        Writer { store: &Store::create(building, draft)?, arcs: &arcs, forms }.write()
    })?;
    let [n, m] = [arcs.labels.len(), arcs.len()].map(|count| with_commas(count as u128));
    let read = layouts.iter().map(|layout| format!("read:   {}\n", printable(&layout.to_string())));
    super::print(&(read.collect::<String>() + &format!("stored: n = {n}, m = {m}, in {}", output.display())))
}

/// About the most arcs that the input has. A pipe may have any number.
fn likely_arcs(file: Option<&Path>, specs: &[String]) -> u64 {
    let Some(file) = file else {
        return specs[0]
            .parse()
            .ok()
            .and_then(|spec| graph_size(&spec).ok())
            .map_or(0, |(_, arcs)| arcs as u64);
    };
    let is_compressed = file.extension().is_some_and(|extension| extension == "gz" || extension == "xz");
    let bytes = file
        .metadata()
        .ok()
        .filter(|metadata| metadata.is_file())
        .map_or(u64::MAX, |metadata| metadata.len());
    bytes / if is_compressed { COMPRESSED_LINE_BYTES } else { LINE_BYTES }
}
