//! `aram sort`: the lines of files, or the rows of CSV tables, in the order of GNU sort in the C locale.
//!
//! The library sorts plain files by passes, and other input a batch at a time. This folder cuts bytes into
//! records, orders them, merges files of them, and puts the result in place.

mod args;
mod collation;
mod csv;
mod files;
mod framing;
mod key;
mod limits;
mod long_lines;
mod merge;
mod number;
mod old_syntax;
mod order;
mod parts;
mod relay;
mod run_file;
mod scratch;
mod sink;
mod stream;
mod table;
mod version;

use std::cmp::Ordering;
use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result, anyhow, bail};
use aram::sort::records::{Order, Source, Summary};

use crate::output::{Filler, PendingFile};
use crate::report::with_commas;
use crate::{is_closed_pipe, terminal, usage};
pub use args::Args;
use args::Check;
use files::Files;
use merge::Runs;
pub use old_syntax::modernise;

use parts::Parts;
use scratch::Scratch;
use sink::Sink;
use stream::{BLOCK_BYTES, Inputs, Opener};

/// As in GNU sort, status 1 is for disorder alone, and every failure has status 2.
pub fn execute(args: &Args) -> Result<()> {
    let inputs = Inputs::new(args);
    let outcome = args.paths().and_then(|paths| match args.check()? {
        Some(check) => Ok(find_disorder(args, &inputs, paths)?.map(|disorder| (check, disorder))),
        None => sort(args, &inputs, paths).map(|()| None),
    });
    terminal::clear_progress();
    if let (Ok(_), Some(table)) = (&outcome, inputs.table()) {
        table.warnings().into_iter().for_each(terminal::warn);
    }
    match outcome {
        Ok(None) => Ok(()),
        Ok(Some((Check::Quietly, _))) => std::process::exit(1),
        Ok(Some((Check::Aloud, disorder))) => Err(anyhow!(disorder)),
        Err(error) if is_closed_pipe(&error) => Err(error),
        Err(error) => Err(usage(crate::with_causes(&error))),
    }
}

fn sort(args: &Args, inputs: &Inputs<'_>, paths: Vec<PathBuf>) -> Result<()> {
    let (mut bytes, threads) = (args.memory_bytes(), args.threads());
    let (parts, keys, memory);
    parts = Parts::open(&paths, inputs)?;
    let openers = match &parts {
        Some(parts) => {
            bytes = bytes.min(limits::enough_for(parts.size()));
            parts.openers(inputs)
        }
        None => inputs.openers(paths, threads > 1 && !args.merge)?,
    };
    keys = args.keys(inputs, bytes)?;
    memory = Scratch::new(bytes, args.omega, &args.temporary_directory)?;
    let output = PendingFile::create(args.output()?)?;
    let runs = Runs::new(args, &keys, &memory, inputs, output.is_compressed);
    let fill = |write: Filler<'_>| output.fill(write);
    let (summary, written) = relay::fill(threads > 1, fill, |writer| {
        let mut sink = Sink::new(writer, &keys, output.is_terminal(), &memory);
        inputs.table().map_or(Ok(()), |table| sink.push_top(&table.top()))?;
        Ok((sort_into(&mut sink, parts.as_ref(), openers, runs)?, sink.finish()?))
    })?;
    output.commit()?;
    terminal::clear_progress();
    if args.stats {
        print_stats(summary, (inputs.bytes_read.get(), written), &memory)?;
    }
    Ok(())
}

/// `openers` read the same records as any `parts`, but only once.
fn sort_into<'a>(
    sink: &mut Sink<'_>,
    parts: Option<&Parts>,
    openers: Vec<Opener<'a>>,
    runs: Runs<'a>,
) -> Result<Summary> {
    if runs.args.merge {
        return runs.merge_inputs(openers, sink);
    }
    if let Some(parts) = parts {
        let mut files = Files::new(parts, runs.inputs, runs.keys, runs.memory);
        sink.expect(files.size());
        runs.memory.allow_arrays(runs.may_be_mapped());
        if let Some(summary) = files.sort(runs.memory, sink)? {
            return Ok(summary);
        }
        runs.inputs.table().inspect(|table| table.forget_doubts());
    }
    runs.sort(openers, sink)
}

/// Describes the first record that is out of order.
fn find_disorder(args: &Args, inputs: &Inputs<'_>, paths: Vec<PathBuf>) -> Result<Option<String>> {
    if let Some(extra) = paths.get(1) {
        bail!("-c checks one file, and {} is a second", extra.display());
    }
    let name = paths[0].display().to_string();
    let mut stream = inputs.openers(paths, args.threads() > 1)?.remove(0)(BLOCK_BYTES)?;
    let keys = &args.keys(inputs, 0)?;
    let greatest = if args.unique { Ordering::Less } else { Ordering::Equal };
    let mut last = None::<Vec<u8>>;
    while stream.advance()? {
        let record = stream.record();
        if last.as_ref().is_some_and(|last| keys.compare(last, record) > greatest) {
            return Ok(Some(format!(
                "{name}:{}: disorder: {}",
                stream.line(),
                String::from_utf8_lossy(record)
            )));
        }
        record.clone_into(last.get_or_insert_default());
    }
    Ok(None)
}

/// The bytes are those of the input and the output.
fn print_stats(summary: Summary, (input, output): (u64, u64), memory: &Scratch) -> Result<()> {
    let (Summary { passes, runs, merges, .. }, (read, written)) = (summary, memory.traffic());
    let plan = match (passes, runs) {
        (..=1, 0) => "in memory".to_owned(),
        (_, 0) => "passes over the input, with no temporary file".to_owned(),
        (..=1, _) => format!("a merge of {runs} runs"),
        _ => format!("a merge of {runs} runs, each made by passes"),
    };
    let earlier = if merges > 0 { format!(", after {merges} earlier merges") } else { String::new() };
    let bytes = |own: u64, of: &str, temporary: u64| {
        let [all, own, temporary] = [own + temporary, own, temporary].map(|bytes| with_commas(bytes.into()));
        format!("{all} bytes: {own} of {of}, {temporary} of temporary files")
    };
    let (read, written) = (bytes(input, "input", read), bytes(output, "output", written));
    writeln!(
        std::io::stderr(),
        "plan:    {plan}{earlier}\npasses:  {passes}\nread:    {read}\nwritten: {written}"
    )
    .context("cannot write the statistics")
}

#[cfg(test)]
mod tests;
