//! `aram sort`: the lines of files, or the rows of CSV tables, in the order of GNU sort in the C locale.
//!
//! Plain files are sorted by passes, and other input by a merge. The library does both: this folder cuts
//! bytes into records, orders them, and puts the result in place.

mod args;
mod csv;
mod files;
mod framing;
mod key;
mod number;
mod order;
mod relay;
mod scratch;
mod sink;
mod size;
mod stream;

use std::cmp::Ordering;
use std::io::Write;

use anyhow::{Context, Result, anyhow};
use aram::sort::records::{Order, Sorter, Source, Summary};
use aram::{Memory, WORD_BYTES};

use crate::output::PendingFile;
use crate::report::with_commas;
use crate::{is_closed_pipe, terminal, usage};
pub use args::Args;
use files::Files;
use framing::explain_push;
use order::Keys;
use scratch::Scratch;
use sink::Sink;
use stream::Streams;

/// As in GNU sort, status 1 is for disorder alone, and every failure has status 2.
pub fn execute(args: &Args) -> Result<()> {
    let outcome = if args.check { find_disorder(args) } else { sort(args).map(|()| None) };
    terminal::clear_progress();
    match outcome {
        Ok(disorder) => disorder.map_or(Ok(()), |disorder| Err(anyhow!(disorder))),
        Err(error) if is_closed_pipe(&error) => Err(error),
        Err(error) => Err(usage(crate::with_causes(&error))),
    }
}

enum Input {
    Files(Files),
    Streams(Streams),
}

fn sort(args: &Args) -> Result<()> {
    let (paths, framing, mut bytes) = (args.paths(), args.framing()?, args.memory_bytes());
    let (header, input) = match Files::open(&paths, framing)? {
        Some(files) => {
            bytes = bytes.min(size::enough_for(files.size()));
            (files.header.clone(), Input::Files(files))
        }
        None => {
            Streams::open(paths, framing).map(|streams| (streams.header.clone(), Input::Streams(streams)))?
        }
    };
    let keys = args.keys(header.row())?;
    let memory = Scratch::new(bytes / WORD_BYTES, args.omega, &args.temporary_directory)?;
    let output = PendingFile::create_unnamed(args.output()?)?;
    let stats = relay::fill(&output, |writer| {
        let sink = Sink::new(writer, framing.end(), output.is_terminal(), &memory);
        sort_into(sink, input, header.row(), &keys, &memory)
    })?;
    output.commit()?;
    terminal::clear_progress();
    if args.stats {
        stats.print(&memory)?;
    }
    Ok(())
}

fn sort_into(
    mut sink: Sink<'_>,
    input: Input,
    header: Option<&[u8]>,
    keys: &Keys,
    memory: &Scratch,
) -> Result<Stats> {
    header.into_iter().try_for_each(|header| sink.push(header))?;
    let (summary, read) = match input {
        Input::Files(mut files) => {
            sink.expect(files.size());
            (files.sort(memory, keys, &mut sink)?, files.bytes_read)
        }
        Input::Streams(mut streams) => {
            // The sorter takes lines of up to a sixth of the memory, but sees one only once it has been read.
            let free = memory.small_free() * WORD_BYTES;
            let mut sorter = Sorter::new(memory, keys)?;
            streams.for_each(free / 4, |record| {
                sorter.push(record).map_err(|error| explain_push(error, free / 6))
            })?;
            let mut sorted = sorter.finish()?;
            sink.expect(streams.bytes_read);
            while let Some(record) = sorted.next_record() {
                sink.push(record)?;
            }
            (sorted.summary(), streams.bytes_read)
        }
    };
    Ok(Stats { summary, read, written: sink.finish()? })
}

/// Describes the first record that is out of order.
fn find_disorder(args: &Args) -> Result<Option<String>> {
    let paths = args.paths();
    let name = paths[0].display().to_string();
    if let Some(extra) = paths.get(1) {
        return Err(anyhow!("-c checks one file, and {} is a second", extra.display()));
    }
    let mut streams = Streams::open(paths, args.framing()?)?;
    let keys = &args.keys(streams.header.row())?;
    let greatest = if args.unique { Ordering::Less } else { Ordering::Equal };
    let (mut last, mut number, mut disorder) =
        (None::<Vec<u8>>, u64::from(streams.header.row().is_some()), None);
    let checked = streams.for_each(usize::MAX, |record| {
        number += 1;
        if last.as_ref().is_some_and(|last| keys.compare(last, record) > greatest) {
            disorder = Some(format!("{name}:{number}: disorder: {}", String::from_utf8_lossy(record)));
            return Err(aram::Error::invalid_input("disorder"));
        }
        record.clone_into(last.get_or_insert_default());
        Ok(())
    });
    if disorder.is_some() { Ok(disorder) } else { checked.map(|()| None) }
}

/// Bytes are those of the input and the output.
struct Stats {
    summary: Summary,
    read: u64,
    written: u64,
}

impl Stats {
    fn print(&self, memory: &Scratch) -> Result<()> {
        let (Summary { passes, runs, merges, .. }, (read, written)) = (self.summary, memory.traffic());
        let plan = match (passes, runs) {
            (..=1, 0) => "in memory".to_owned(),
            (_, 0) => "passes over the input, with no temporary file".to_owned(),
            (..=1, _) => format!("a merge of {runs} runs"),
            _ => format!("a merge of {runs} runs, each made by passes"),
        };
        let earlier = if merges > 0 { format!(", after {merges} earlier merges") } else { String::new() };
        let bytes = |own: u64, of: &str, temporary: u64| {
            let [all, own, temporary] =
                [own + temporary, own, temporary].map(|bytes| with_commas(bytes.into()));
            format!("{all} bytes: {own} of {of}, {temporary} of temporary files")
        };
        let (read, written) = (bytes(self.read, "input", read), bytes(self.written, "output", written));
        writeln!(
            std::io::stderr(),
            "plan:    {plan}{earlier}\npasses:  {passes}\nread:    {read}\nwritten: {written}"
        )
        .context("cannot write the statistics")
    }
}

#[cfg(test)]
mod tests;
