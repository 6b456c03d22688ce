//! The command line.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use aram::{Mmap, Model, WORD_BYTES};
use clap::Args;
use clap::builder::BoolishValueParser;

use crate::generate::{Spec, parse_count};
use crate::input::{DEFAULT_LIMIT, DecimalMark, Direction, Format, ReadOptions, Separator};
use crate::problem::About;
use crate::request::Request;
use crate::run::{Backend, BackendOptions};
use crate::storage::Storage;
use crate::terminal::{quoted, warn};
use crate::{problems, usage};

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
    #[arg(short = 'M', long, value_name = "WORDS", value_delimiter = ',', value_parser = parse_words, default_value = "65536")]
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
    /// For sssp and bfs: give the path to this vertex
    #[arg(long, value_name = "LABEL", allow_hyphen_values = true)]
    pub target: Option<String>,
    /// Take each arc in both directions
    #[arg(long)]
    pub undirected: bool,
    /// Take each arc in one direction, whatever the file says
    #[arg(long, conflicts_with = "undirected")]
    pub directed: bool,
    /// Take the two columns of an edge list as two sets of vertices
    #[arg(long, conflicts_with_all = ["directed", "undirected"])]
    pub bipartite: bool,
    /// The file's format [default: by its content]
    #[arg(long)]
    pub format: Option<Format>,
    /// What separates a table's cells: a character, `tab` or `spaces`
    #[arg(long, value_name = "CHAR")]
    pub separator: Option<Separator>,
    /// The characters that open a comment in a table, or `none` [default: #%]
    #[arg(long, value_name = "CHARS")]
    pub comment: Option<String>,
    /// The columns to read, by name or number
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    pub column: Vec<String>,
    /// The two FASTA or FASTQ records to read, by name or number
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

/// M, whose unit is easy to mistake.
pub fn parse_words(text: &str) -> Result<usize, String> {
    let words = parse_count(text)?;
    if text.ends_with(['B', 'b']) {
        let eighth = words.div_ceil(WORD_BYTES);
        warn(format!(
            "-M counts words of 8 bytes, so {text} is {words} words, eight times that size: for {text} of bytes, pass -M {eighth}"
        ));
    }
    Ok(words)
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
    pub fn problem(&self) -> Result<&'static About> {
        let problem = problems::find(&self.problem)?;
        let About { name, algorithms, conventional, settings, .. } = problem;
        let names =
            |pairs: &[(&str, &str)]| pairs.iter().map(|(name, _)| format!("{name}, ")).collect::<String>();
        let knows = |pairs: &[(&str, &str)], asked: &str| pairs.iter().any(|&(name, _)| name == asked);
        if let Some(unknown) = self.algo.iter().find(|&asked| {
            asked != "auto" && !knows(algorithms, asked) && !conventional.contains(&asked.as_str())
        }) {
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
        if self.backend_options.dir.is_some() && backend != Backend::Mmap {
            warn("--dir applies to --backend mmap alone, and is ignored");
        }
        if self.backend_options.cache.is_given() && backend == Backend::Paged {
            warn("--line, --ways and --policy do not apply to --backend paged");
        }
        Ok(backend)
    }

    /// One request for the files, or one for each of `specs`.
    pub fn requests(&self, specs: &[String], backend: Backend) -> Result<Vec<Request>> {
        if self.files.is_empty() && specs.is_empty() {
            let generators = self.problem()?.generators.join(" or ");
            bail!(usage(format!("give an input file, or --generate {generators}")));
        }
        let storage = backend.storage(Model::default(), &self.backend_options)?;
        let requests = self.input.requests_for(specs, &self.files, &storage)?;
        Ok(requests.into_iter().map(|request| Request { settings: self.set.clone(), ..request }).collect())
    }
}

impl InputArgs {
    /// One request for the `files`, or one for each of `specs`.
    pub fn requests_for(
        &self,
        specs: &[String],
        files: &[PathBuf],
        storage: &Storage,
    ) -> Result<Vec<Request>> {
        ensure!(
            files.iter().filter(|&file| file == "-").count() <= 1,
            usage("standard input can be read only once")
        );
        ensure!(self.limit < u32::MAX as usize, usage("--limit must be below 2^32 - 1"));
        let directions = [
            (self.undirected, Direction::Undirected),
            (self.directed, Direction::Directed),
            (self.bipartite, Direction::Bipartite),
        ];
        let request = Request {
            files: files.to_vec(),
            seed: self.seed,
            read: ReadOptions {
                storage: storage.clone(),
                columns: self.column.clone(),
                records: self.record.clone(),
                format: self.format,
                separator: self.separator,
                comment: self
                    .comment
                    .as_ref()
                    .map(|marks| if marks == "none" { String::new() } else { marks.clone() }),
                direction: directions
                    .into_iter()
                    .find(|&(is_given, _)| is_given)
                    .map(|(_, direction)| direction),
                header: self.header,
                decimal_mark: self.decimal,
                limit: self.limit,
                ..ReadOptions::default()
            },
            source: self.source.clone(),
            target: self.target.clone(),
            ..Request::default()
        };
        if specs.is_empty() {
            return Ok(vec![request]);
        }
        let generated = specs.iter().map(|text| {
            let spec: Spec = text.parse().map_err(|cause| usage(format!("--generate: {cause}")))?;
            if text.split(',').skip(1).any(|group| group.len() == 3 && group.starts_with('0')) {
                warn(format!("a comma separates sizes, so {text} is {spec}: write thousands without it, as in 10000 or 10_000"));
            }
            spec.sizes.iter().try_for_each(|&size| request.read.admit(size, "generated items").map(drop))?;
            Ok(Request { spec: Some(spec), ..request.clone() })
        });
        generated.collect()
    }

    /// The options that were given, of those which apply to some inputs only.
    pub fn given(&self) -> Vec<&'static str> {
        let options = [
            ("--seed", self.seed != 1 && self.generate.is_empty()),
            ("--source", self.source.is_some()),
            ("--target", self.target.is_some()),
            ("--undirected", self.undirected),
            ("--directed", self.directed),
            ("--bipartite", self.bipartite),
            ("--format", self.format.is_some()),
            ("--separator", self.separator.is_some()),
            ("--comment", self.comment.is_some()),
            ("--column", !self.column.is_empty()),
            ("--record", !self.record.is_empty()),
            ("--header", self.header.is_some()),
            ("--decimal", self.decimal.is_some()),
        ];
        options.into_iter().filter(|&(_, is_given)| is_given).map(|(option, _)| option).collect()
    }
}
