//! Builds the backend that the options ask for.

use std::path::PathBuf;

use anyhow::Result;
use aram::{CacheConfig, Cached, Counting, Eviction, Mmap, Model, Ram};

use super::{Measurement, Meter, Wishes, observed::Observed};
use crate::{generate::parse_count, storage::Storage};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Backend {
    Counting,
    Ram,
    Mmap,
    Tracing,
    Cached,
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

/// The three types of memory that every problem is compiled for.
pub enum Bench {
    Plain(Storage),
    Counting(Counting<Storage>),
    Observed(Observed),
}

impl Backend {
    pub fn name(self) -> &'static str {
        match self {
            Self::Counting => "counting",
            Self::Ram => "ram",
            Self::Mmap => "mmap",
            Self::Tracing => "tracing",
            Self::Cached => "cached",
        }
    }

    pub fn storage(self, model: Model, options: &BackendOptions) -> Result<Storage> {
        Ok(match (self, &options.dir) {
            (Self::Mmap, Some(directory)) => Storage::Mmap(Mmap::temporary_in(model, directory)?),
            (Self::Mmap, None) => Storage::Mmap(Mmap::temporary(model)?),
            _ => Storage::Ram(Ram::new(model)),
        })
    }

    pub(super) fn set_up(
        self,
        model: Model,
        options: &BackendOptions,
        _wishes: Wishes,
    ) -> Result<(Bench, Meter)> {
        let storage = self.storage(model, options)?;
        let counted = |counts| Ok(Measurement { counts: Some(counts), ..Measurement::default() });
        Ok(match self {
            Self::Ram | Self::Mmap => {
                let meter: Meter = Box::new(|work| {
                    work();
                    Ok(Measurement::default())
                });
                (Bench::Plain(storage), meter)
            }
            Self::Counting | Self::Tracing => {
                let memory = Counting::new(storage);
                (Bench::Counting(memory.clone()), Box::new(move |work| counted(memory.measure(work).1)))
            }
            Self::Cached => {
                let memory = Cached::with_config(storage, options.cache.config(model))?;
                (
                    Bench::Observed(Observed::new(memory.clone())),
                    Box::new(move |work| counted(memory.measure(work).1)),
                )
            }
        })
    }
}
