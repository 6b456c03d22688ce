//! `aram store`: a graph converted once, for every later run.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use aram::{Mmap, Model, store::Store};

use crate::{
    args::InputArgs,
    input::graph::stored::Writer,
    output::{PendingFile, check_distinct},
    report::with_commas,
    storage::Storage,
    terminal::printable,
    usage,
};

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
        #[command(flatten)]
        input: Box<InputArgs>,
    },
}

pub fn execute(Command::Graph { file, output, input }: &Command) -> Result<()> {
    ensure!(file.iter().count() + input.generate.len() == 1, usage("give one input file, or one --generate"));
    check_distinct(file.as_slice(), &[output])?;
    let pending = PendingFile::create(output)?;
    let draft = pending.vacate().with_context(|| usage("a store must be a plain file"))?;
    // Beside the store, so that the graph need not fit in RAM.
    let storage = Storage::Mmap(Mmap::temporary_in(Model::default(), draft.parent().unwrap_or(draft))?);
    let request = input.requests_for(&input.generate, file.as_slice(), &storage)?.remove(0);
    let arcs = request.graph()?;
    let layouts = request.conclude(&input.given());
    Writer { store: &Store::create(storage, draft)?, arcs: &arcs }.write()?;
    pending.commit()?;
    let [n, m] = [arcs.labels.len(), arcs.len()].map(|count| with_commas(count as u128));
    let read = layouts.iter().map(|layout| format!("read:   {}\n", printable(&layout.to_string())));
    super::print(&(read.collect::<String>() + &format!("stored: n = {n}, m = {m}, in {}", output.display())))
}
