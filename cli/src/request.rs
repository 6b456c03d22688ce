//! What the user asked a problem to load.

use std::fmt::Display;
use std::path::PathBuf;
use std::str::FromStr;

use anyhow::{Result, bail};
use rand::SeedableRng;

use crate::generate::{self, Rng, Spec};
use crate::input::graph::{self, ArcList};
use crate::input::numbers::{self, Numbers};
use crate::input::{Direction, Layout, Lines, OwnFormat, ReadOptions};
use crate::terminal::{quoted, warn};
use crate::usage;

/// Either `files` or `spec` is given.
#[derive(Clone, Debug, Default)]
pub struct Request {
    pub files: Vec<PathBuf>,
    pub spec: Option<Spec>,
    pub seed: u64,
    pub read: ReadOptions,
    pub source: Option<String>,
    pub target: Option<String>,
    pub settings: Vec<(String, String)>,
}

impl Request {
    pub fn rng(&self) -> Rng {
        Rng::seed_from_u64(self.seed)
    }

    /// The lines of the one input file.
    pub fn lines(&self) -> Result<Lines> {
        match &self.files[..] {
            [file] => Lines::open(file),
            files => bail!(usage(format!("this problem takes one file, not {}", files.len()))),
        }
    }

    /// The column of numbers in the one input file.
    pub fn numbers(&self) -> Result<Numbers> {
        let in_place = if let [file] = &self.files[..] { numbers::in_place(file, &self.read)? } else { None };
        in_place.map_or_else(|| numbers::read(&mut self.lines()?, &self.read), Ok)
    }

    /// The graph, read or generated.
    pub fn graph(&self) -> Result<ArcList> {
        match (&self.spec, &self.files[..]) {
            (Some(spec), _) => {
                self.read.findings.applies(&["--undirected"]);
                let arcs = generate::graph(spec, &mut self.rng(), &self.read)?;
                Ok(ArcList {
                    undirected: arcs.undirected || self.read.direction == Some(Direction::Undirected),
                    ..arcs
                })
            }
            (None, [file]) if file != "-" && OwnFormat::of(file)? == Some(OwnFormat::Store) => {
                graph::stored::read(file, &self.read)
            }
            _ => graph::read(&mut self.lines()?, &self.read),
        }
    }

    /// Once the input is loaded, gives the readers' warnings, and one for each of the options `given` that had no
    /// bearing. Returns how each file was read.
    pub fn conclude(&self, given: &[&str]) -> Vec<Layout> {
        let found = self.read.findings.take();
        found.warnings.iter().for_each(warn);
        let formats: Vec<_> = found.layouts.iter().map(|layout| layout.format.to_string()).collect();
        let input = if formats.is_empty() {
            "a generated input".into()
        } else {
            format!("a file read as {}", formats.join(" and "))
        };
        for option in given.iter().filter(|option| !found.applied.contains(*option)) {
            warn(format!("{option} does not apply to this problem on {input}, and is ignored"));
        }
        found.layouts
    }

    /// The vertex that `--source` names, or else the first.
    pub fn source_in(&self, arcs: &ArcList) -> Result<usize> {
        self.read.findings.applies(&["--source"]);
        match &self.source {
            Some(label) => arcs.labels.vertex(label),
            None if arcs.labels.len() > 0 => Ok(0),
            None => bail!("the graph has no vertex to start from"),
        }
    }

    /// The value of `--set KEY=VALUE`.
    pub fn setting<T: FromStr<Err: Display>>(&self, key: &str) -> Result<Option<T>> {
        let Some((_, value)) = self.settings.iter().rfind(|(name, _)| name == key) else { return Ok(None) };
        value.parse().map(Some).map_err(|cause| usage(format!("--set {key}={}: {cause}", quoted(value))))
    }
}
