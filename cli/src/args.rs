//! The command line.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use aram::{Mmap, Model, WORD_BYTES};
use clap::{Args, builder::BoolishValueParser};

use crate::{
    generate::{Spec, parse_count},
    input::{DEFAULT_LIMIT, DecimalMark, ReadOptions},
    problem::{About, AnyProblem},
    problems,
    request::Request,
    run::{Backend, BackendOptions},
    terminal::quoted,
    usage,
};

/// The arguments of `run`, `compare` and `sweep`.
#[derive(Debug, Args)]
pub struct ProblemArgs {
    /// One of those that `aram list` shows
    pub problem: String,
    /// Input files; `-` is standard input
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// The algorithm [default: auto]; a list for `compare` and `sweep` [default: all]
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    pub algo: Vec<String>,
    /// M, the small memory; a list for `sweep`
    #[arg(short = 'M', long, value_name = "WORDS", value_delimiter = ',', value_parser = parse_count, default_value = "65536")]
    pub small_memory: Vec<usize>,
    /// ω, the cost of a write; a list for `sweep`
    #[arg(long, value_name = "W", value_delimiter = ',', value_parser = parse_count, default_value = "10")]
    pub omega: Vec<usize>,
    /// The size of a page [default: 8, or the system's on `mmap`]; a list for `sweep`
    #[arg(long, value_name = "BYTES", value_delimiter = ',', value_parser = parse_count)]
    pub page: Vec<usize>,
    /// Where the algorithm runs [default: counting, or what --page, --trace, --dir or --resident implies]
    #[arg(long)]
    pub backend: Option<Backend>,
    /// A setting of the problem; `aram list` shows them
    #[arg(long, value_name = "KEY=VALUE", value_parser = parse_setting)]
    pub set: Vec<(String, String)>,
    #[command(flatten)]
    pub input: InputArgs,
    #[command(flatten)]
    pub backend_options: BackendOptions,
    #[command(flatten)]
    pub report: ReportArgs,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Input")]
pub struct InputArgs {
    /// A generated input in place of files, such as grid:512x512; `sweep` takes several
    #[arg(long, value_name = "SPEC", conflicts_with = "files")]
    pub generate: Vec<String>,
    /// The seed of a generated input
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub seed: u64,
    /// The vertex to start from, by the file's own label [default: the first]
    #[arg(long, value_name = "LABEL", allow_hyphen_values = true)]
    pub source: Option<String>,
    /// Take each arc in both directions
    #[arg(long)]
    pub undirected: bool,
    /// The columns to read, by name or number
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    pub column: Vec<String>,
    /// The two FASTA records to read, by name or number
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    pub record: Vec<String>,
    /// Whether a table has a header, where it does not show
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    pub header: Option<bool>,
    /// The decimal mark, where the file does not show it
    #[arg(long, value_name = "MARK")]
    pub decimal: Option<DecimalMark>,
    /// The most vertices, arcs, points, numbers or letters to accept, below 2^32 - 1
    #[arg(long, value_name = "N", value_parser = parse_count, default_value_t = DEFAULT_LIMIT)]
    pub limit: usize,
}

#[derive(Debug, Default, Args)]
#[command(next_help_heading = "Report")]
pub struct ReportArgs {
    /// Print JSON in place of a table
    #[arg(long, conflicts_with = "csv")]
    pub json: bool,
    /// Print CSV in place of a table
    #[arg(long)]
    pub csv: bool,
    /// Also write a self-contained page
    #[arg(long, value_name = "FILE")]
    pub html: Option<PathBuf>,
}

fn parse_setting(text: &str) -> Result<(String, String), &'static str> {
    text.split_once('=').map(|(key, value)| (key.to_owned(), value.to_owned())).ok_or("expected KEY=VALUE")
}

/// The one value of an option that only `sweep` takes a list for.
pub fn single<T>(mut values: Vec<T>, what: &str) -> Result<T> {
    ensure!(values.len() == 1, usage(format!("this command takes one {what}; `aram sweep` takes several")));
    Ok(values.remove(0))
}

pub fn model(small_words: usize, omega: usize) -> Result<Model> {
    Model::new(small_words, omega as u64).map_err(usage)
}

impl ProblemArgs {
    /// The problem, once its algorithms and settings are known to exist.
    pub fn problem(&self) -> Result<&'static dyn AnyProblem> {
        let problem = problems::find(&self.problem)?;
        let About { name, algorithms, settings, .. } = problem.about();
        let names =
            |pairs: &[(&str, &str)]| pairs.iter().map(|(name, _)| format!("{name}, ")).collect::<String>();
        let knows = |pairs: &[(&str, &str)], asked: &str| pairs.iter().any(|&(name, _)| name == asked);
        if let Some(unknown) = self.algo.iter().find(|&asked| asked != "auto" && !knows(algorithms, asked)) {
            bail!(usage(format!(
                "{name} has no algorithm {}: choose from {}auto",
                quoted(unknown),
                names(algorithms)
            )));
        }
        if let Some((unknown, _)) = self.set.iter().find(|(asked, _)| !knows(settings, asked)) {
            bail!(usage(format!("{name} has no setting {}: see `aram list {name}`", quoted(unknown))));
        }
        Ok(problem)
    }

    /// Every combination of M, ω and the page size.
    pub fn models(&self, backend: Backend) -> Result<Vec<Model>> {
        let usual = [if backend == Backend::Mmap { Mmap::page_bytes() } else { WORD_BYTES }];
        let mut models = Vec::new();
        for &page in if self.page.is_empty() { &usual[..] } else { &self.page } {
            for &words in &self.small_memory {
                for &omega in &self.omega {
                    models.push(model(words, omega)?.with_page_bytes(page).map_err(usage)?);
                }
            }
        }
        Ok(models)
    }

    /// The backend, given whether a trace was asked for.
    pub fn backend(&self, trace: Option<&Path>) -> Result<Backend> {
        let mapped = self.backend_options.dir.is_some() || self.backend_options.resident.is_some();
        let implied = trace.map(|_| Backend::Tracing).or(mapped.then_some(Backend::Mmap));
        let paged = (!self.page.is_empty()).then_some(Backend::Paged);
        let backend = self.backend.or(implied).or(paged).unwrap_or(Backend::Counting);
        ensure!(trace.is_none() || backend == Backend::Tracing, usage("--trace needs --backend tracing"));
        let limited = self.backend_options.resident.is_some();
        ensure!(!limited || backend == Backend::Mmap, usage("--resident needs --backend mmap"));
        Ok(backend)
    }

    /// One request for the files, or one for each of `specs`.
    pub fn requests(&self, specs: &[String], backend: Backend) -> Result<Vec<Request>> {
        let input = &self.input;
        if self.files.is_empty() && specs.is_empty() {
            let generators = self.problem()?.about().generators.join(" or ");
            bail!(usage(format!("give an input file, or --generate {generators}")));
        }
        ensure!(
            self.files.iter().filter(|&file| file == "-").count() <= 1,
            usage("standard input can be read only once")
        );
        ensure!(input.limit < u32::MAX as usize, usage("--limit must be below 2^32 - 1"));
        let request = Request {
            files: self.files.clone(),
            spec: None,
            seed: input.seed,
            read: ReadOptions {
                storage: backend.storage(Model::default(), &self.backend_options)?,
                columns: input.column.clone(),
                records: input.record.clone(),
                header: input.header,
                decimal_mark: input.decimal,
                limit: input.limit,
            },
            source: input.source.clone(),
            undirected: input.undirected,
            settings: self.set.clone(),
        };
        if specs.is_empty() {
            return Ok(vec![request]);
        }
        let generated = specs.iter().map(|spec| {
            let spec: Spec = spec.parse().map_err(|cause| usage(format!("--generate: {cause}")))?;
            spec.sizes.iter().try_for_each(|&size| request.read.admit(size, "generated items").map(drop))?;
            Ok(Request { spec: Some(spec), ..request.clone() })
        });
        generated.collect()
    }
}
