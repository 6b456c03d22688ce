//! `aram trace`: what can be learned from a saved trace.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use aram::Model;
use aram::profile::Profile;
use aram::trace::{self, Format, Reader};
use serde_json::json;

use crate::args::{ReportArgs, model, parse_words};
use crate::generate::parse_count;
use crate::output::{PendingFile, check_distinct};
use crate::report::{Cell, Destination, Grid, Part, Report, profile, with_commas};
use crate::run::CacheOptions;
use crate::terminal::warn;
use crate::usage;

/// What the simulators of main memory expect.
const DRAM_LINE_BYTES: usize = 64;
const DRAMSIM3_DEFAULT_CYCLES: u64 = 100_000;
/// The subcomputations that people see; JSON and CSV have them all.
const SHOWN_PARTS: usize = 20;

#[derive(Debug, clap::Subcommand)]
pub enum Command {
    /// Totals, and the cost by array, phase and source line
    Summary {
        /// The trace; `-` is standard input
        file: PathBuf,
        /// Also show wear, which takes memory for each word written
        #[arg(long)]
        wear: bool,
        #[command(flatten)]
        report: ReportArgs,
    },
    /// Show what has changed between two traces, by array, phase and source line
    Diff(super::trace_diff::Args),
    /// Write the trace for another simulator. All but `dinero` get the fills and write-backs of a
    /// cache, with 64-byte lines unless --line is given
    Export {
        #[command(flatten)]
        source: Source,
        /// The simulator
        #[arg(long)]
        format: Simulator,
        /// Where to write [default: standard output]
        #[arg(long, value_name = "FILE")]
        output: Option<PathBuf>,
        #[command(flatten)]
        cache: CacheOptions,
    },
    /// Count the fills and write-backs of a cache of M words
    Replay {
        #[command(flatten)]
        source: Source,
        #[command(flatten)]
        cache: CacheOptions,
        #[command(flatten)]
        report: ReportArgs,
    },
    /// Split the trace into subcomputations of cost ωM, with the inputs and outputs of each
    Partition {
        #[command(flatten)]
        source: Source,
        #[command(flatten)]
        report: ReportArgs,
    },
}

#[derive(Debug, clap::Args)]
pub struct Source {
    /// The trace; `-` is standard input
    file: PathBuf,
    /// M [default: that of the traced run]
    #[arg(short = 'M', long, value_name = "WORDS", value_parser = parse_words)]
    small_memory: Option<usize>,
    /// ω [default: that of the traced run]
    #[arg(long, value_name = "W", value_parser = parse_count)]
    omega: Option<usize>,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub enum Simulator {
    Dinero,
    Ramulator,
    Dramsim3,
    Nvmain,
}

impl Source {
    fn open(&self) -> Result<(Reader, Model)> {
        let reader = open(&self.file)?;
        let traced = reader.model();
        Ok((
            reader,
            model(
                self.small_memory.unwrap_or(traced.small_words()),
                self.omega.unwrap_or(traced.omega() as usize),
            )?,
        ))
    }
}

pub fn open(file: &Path) -> Result<Reader> {
    Ok(if file == "-" { Reader::new(io::stdin()) } else { Reader::open(file) }?)
}

pub fn execute(command: &Command) -> Result<()> {
    let deliver = |file: &PathBuf, args: &ReportArgs, report: &dyn Fn() -> Result<Report>| {
        check_distinct(std::slice::from_ref(file), args.html.as_deref().as_slice())?;
        Destination::open(args)?.deliver(&report()?)
    };
    match command {
        Command::Summary { file, wear, report } => {
            deliver(file, report, &|| summary(file, *wear, report.html.is_some()))
        }
        Command::Diff(args) => super::trace_diff::execute(args),
        Command::Export { source, format, output, cache } => {
            export(source, *format, output.as_deref(), cache)
        }
        Command::Replay { source, cache, report } => deliver(&source.file, report, &|| replay(source, cache)),
        Command::Partition { source, report } => deliver(&source.file, report, &|| partition(source)),
    }
}

fn summary(file: &Path, wear: bool, with_map: bool) -> Result<Report> {
    ensure!(!with_map || file.is_file(), usage("--html reads the trace twice, so it must be a file"));
    let found = if wear { Profile::of_trace_with_wear(open(file)?) } else { Profile::of_trace(open(file)?) }?;
    let (totals, model) = (found.totals(), found.model());
    let mut grid = Grid::new(&["M", "ω", "words read", "words written", "unchanged", "Q", "T"]);
    let omega = model.omega();
    let figures = [
        model.small_words() as u64,
        omega,
        totals.reads,
        totals.writes,
        found.unchanged_writes(),
        totals.cost(omega),
        totals.time(omega),
    ];
    grid.rows.push(figures.map(Cell::count).into());
    let mut parts = vec![Part::Table(grid)];
    if with_map {
        parts.push(Part::Figure(trace::access_map(open(file)?, "Accesses by time and address")?));
    }
    parts.extend(profile::parts(&found));
    Ok(Report {
        title: format!("trace {}", file.display()),
        parts,
        json: profile::to_json(&found),
        csv: profile::to_grid(&found),
    })
}

fn export(source: &Source, simulator: Simulator, output: Option<&Path>, cache: &CacheOptions) -> Result<()> {
    check_distinct(std::slice::from_ref(&source.file), output.as_slice())?;
    let (reader, model) = source.open()?;
    let config = cache.config(model).line_bytes(cache.line.unwrap_or(DRAM_LINE_BYTES));
    let format = match simulator {
        Simulator::Dinero => Format::Dinero,
        Simulator::Ramulator => Format::Ramulator(config),
        Simulator::Dramsim3 => Format::Dramsim3Paced(config),
        Simulator::Nvmain => Format::Nvmain(config),
    };
    ensure!(
        format != Format::Dinero || !cache.is_given(),
        usage("Dinero gets every access, and simulates the cache itself")
    );
    let (file, mut lines) = (PendingFile::create(output.unwrap_or(Path::new("-")))?, 0);
    file.fill(|sink| Ok(trace::export(reader, format, LineCounter { sink, lines: &mut lines })?))?;
    let cycles = lines * trace::DRAMSIM3_CYCLES;
    if matches!(simulator, Simulator::Dramsim3) && 8 * cycles > DRAMSIM3_DEFAULT_CYCLES {
        let advice =
            format!("DRAMsim3 stops after {DRAMSIM3_DEFAULT_CYCLES} cycles unless it is told otherwise");
        warn(format!(
            "{advice}. The last of these {lines} requests is due at cycle {cycles}, and may wait: pass it -c {}",
            8 * cycles
        ));
    }
    file.commit()
}

struct LineCounter<'a> {
    sink: &'a mut dyn Write,
    lines: &'a mut u64,
}

impl Write for LineCounter<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.sink
            .write(bytes)
            .inspect(|&len| *self.lines += memchr::memchr_iter(b'\n', &bytes[..len]).count() as u64)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.sink.flush()
    }
}

fn replay(source: &Source, cache: &CacheOptions) -> Result<Report> {
    let (reader, model) = source.open()?;
    let counts = trace::replay(reader, cache.config(model))?;
    let figures =
        [model.small_words() as u64, model.omega(), counts.reads, counts.writes, counts.cost(model.omega())];
    let grid =
        |headings: [&str; 5]| Grid { rows: vec![figures.map(Cell::count).into()], ..Grid::new(&headings) };
    let keys = ["small_memory", "omega", "reads", "writes", "q"];
    Ok(Report {
        title: format!("trace {} behind a cache", source.file.display()),
        parts: vec![Part::Table(grid(["M", "ω", "fills", "write-backs", "Q"]))],
        json: keys.into_iter().zip(figures).collect(),
        csv: grid(keys),
    })
}

fn partition(source: &Source) -> Result<Report> {
    let (reader, model) = source.open()?;
    let parts = trace::partition(reader, model)?;
    let keys = ["subcomputation", "reads", "writes", "inputs", "outputs"];
    let rows = || {
        parts
            .iter()
            .zip(1..)
            .map(|(part, number)| [number, part.reads, part.writes, part.inputs, part.outputs])
    };
    let grid = |count: usize| Grid {
        rows: rows().take(count).map(|row| row.map(Cell::count).into()).collect(),
        ..Grid::new(&keys)
    };
    let most = |column: usize| with_commas(rows().map(|row| row[column]).max().unwrap_or(0).into());
    let words = model.small_words() as u128;
    let (cost, words) = (with_commas(words * u128::from(model.omega())), with_commas(words));
    let mut shown = vec![
        Part::Note(format!(
            "{} subcomputations, each but the last of cost at least ωM = {cost}",
            with_commas(parts.len() as u128)
        )),
        Part::Note(format!(
            "most inputs {} (at most {cost}), most outputs {} (at most {words}); small memory may add M to each",
            most(3),
            most(4)
        )),
        Part::Table(grid(SHOWN_PARTS)),
    ];
    shown.extend(
        (parts.len() > SHOWN_PARTS).then(|| Part::Note("The others are in --csv and --json.".into())),
    );
    let objects: Vec<serde_json::Value> =
        rows().map(|row| keys.into_iter().zip(row).skip(1).collect()).collect();
    Ok(Report {
        title: format!("trace {} partitioned", source.file.display()),
        parts: shown,
        json: json!({"small_memory": model.small_words(), "omega": model.omega(), "subcomputations": objects}),
        csv: grid(parts.len()),
    })
}
