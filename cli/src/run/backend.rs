//! The options that choose and shape a backend.

use std::path::PathBuf;

use anyhow::Result;
use aram::__report::Machine;
use aram::{CacheConfig, Eviction, Mmap, Model, Ram, WORD_BYTES};

use crate::generate::parse_count;
use crate::storage::Storage;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Backend {
    Counting,
    Ram,
    Mmap,
    Tracing,
    Cached,
    Paged,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Policy {
    /// Evict the least recently used line
    Lru,
    /// Evict a clean line if the set has one
    CleanFirst,
}

#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Cache")]
pub struct CacheOptions {
    /// Line size [default: 8]
    #[arg(long, value_name = "BYTES", value_parser = parse_count)]
    pub line: Option<usize>,
    /// Lines in a set [default: fully associative]
    #[arg(long, value_name = "N", value_parser = parse_count)]
    pub ways: Option<usize>,
    /// Eviction policy [default: lru]
    #[arg(long)]
    pub policy: Option<Policy>,
}

impl CacheOptions {
    pub fn is_given(&self) -> bool {
        self.line.is_some() || self.ways.is_some() || self.policy.is_some()
    }

    pub fn config(&self, model: Model) -> CacheConfig {
        let mut config = CacheConfig::new(model);
        config = self.line.map_or(config, |bytes| config.line_bytes(bytes));
        config = self.ways.map_or(config, |ways| config.ways(ways));
        if self.policy == Some(Policy::CleanFirst) { config.eviction(Eviction::CleanFirst) } else { config }
    }
}

#[derive(Clone, Debug, Default, clap::Args)]
pub struct BackendOptions {
    /// Where `mmap` keeps its files [default: the temporary directory]
    #[arg(long, help_heading = "Mapped files")]
    pub dir: Option<PathBuf>,
    /// The most that `mmap` may keep dirty; the rest is written back
    #[arg(long, value_name = "BYTES", value_parser = parse_count, help_heading = "Mapped files")]
    pub resident: Option<usize>,
    #[command(flatten)]
    pub cache: CacheOptions,
}

impl Backend {
    pub fn name(self) -> &'static str {
        match self {
            Self::Counting => "counting",
            Self::Ram => "ram",
            Self::Mmap => "mmap",
            Self::Tracing => "tracing",
            Self::Cached => "cached",
            Self::Paged => "paged",
        }
    }

    pub fn machine(self, cache: &CacheOptions) -> Machine {
        match self {
            Self::Cached => Machine::Cached { line_bytes: cache.line.unwrap_or(WORD_BYTES) },
            Self::Paged => Machine::Paged,
            _ => Machine::Uncached,
        }
    }

    pub fn storage(self, model: Model, options: &BackendOptions) -> Result<Storage> {
        Ok(match (self, &options.dir) {
            (Self::Mmap, Some(directory)) => Storage::Mmap(Mmap::temporary_in(model, directory)?),
            (Self::Mmap, None) => Storage::Mmap(Mmap::temporary(model)?),
            _ => Storage::Ram(Ram::new(model)),
        })
    }
}
