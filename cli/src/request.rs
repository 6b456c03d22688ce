//! What the user asked a problem to load.

use std::{fmt::Display, path::PathBuf, str::FromStr};

use anyhow::{Result, bail};
use rand::SeedableRng;

use crate::{
    generate::{self, Rng, Spec},
    input::{
        Lines, ReadOptions,
        graph::{self, ArcList},
    },
    terminal::quoted,
    usage,
};

/// Either `files` or `spec` is given.
#[derive(Clone, Debug, Default)]
pub struct Request {
    pub files: Vec<PathBuf>,
    pub spec: Option<Spec>,
    pub seed: u64,
    pub read: ReadOptions,
    pub source: Option<String>,
    pub undirected: bool,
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

    /// The graph, read or generated.
    pub fn graph(&self) -> Result<ArcList> {
        let mut arcs = match &self.spec {
            Some(spec) => generate::graph(spec, &mut self.rng(), &self.read)?,
            None => graph::read(&mut self.lines()?, &self.read)?,
        };
        arcs.undirected |= self.undirected;
        Ok(arcs)
    }

    /// The vertex that `--source` names, or else the first.
    pub fn source_in(&self, arcs: &ArcList) -> Result<usize> {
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
