//! Reading and analysing the files that [`Tracing`](crate::Tracing) writes.
//!
//! ```
//! use aram::{CacheConfig, prelude::*, trace};
//!
//! # let directory = tempfile::tempdir().unwrap();
//! # let path = directory.path().join("fill.trace");
//! let memory = Tracing::create(Ram::default(), &path)?;
//! memory.zeroed::<u64>(1024)?.fill(7);
//! assert_eq!(memory.finish()?.writes, 1024);
//!
//! let lines = CacheConfig::new(Model::default()).line_bytes(64);
//! assert_eq!(trace::replay(trace::Reader::open(&path)?, lines)?.writes, 128);
//! # Ok::<(), aram::Error>(())
//! ```

mod access_map;
pub(crate) mod backend;
mod decoder;
mod export;
mod format;
mod partition;
mod reader;
mod record;
mod replay;
mod writer;

pub use access_map::access_map;
pub use export::{DRAMSIM3_CYCLES, Format, export};
pub use partition::{Subcomputation, partition};
pub use reader::Reader;
pub use record::{Record, TracedAccess};
pub use replay::replay;
