//! A trace in the formats of other simulators.

use std::io::{self, BufWriter, Write};

use aram_core::Error;

use super::replay::replay_into;
use super::{Reader, Record};
use crate::{AccessKind, CacheConfig, Transfer};

/// The trace formats that [`export`] writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Dinero IV's extended format: every value touched. Dinero simulates the cache itself.
    Dinero,
    /// Ramulator 2's load-store trace: the fills and write-backs of this cache.
    Ramulator(CacheConfig),
    /// DRAMsim3: likewise, one a cycle, which can stall it. Prefer [`Dramsim3Paced`](Self::Dramsim3Paced).
    Dramsim3(CacheConfig),
    /// NVMain, version 0: likewise, one a cycle. A trace holds no data, so each line is zeroes.
    Nvmain(CacheConfig),
    /// DRAMsim3: the same transfers as requests of 64 bytes, [`DRAMSIM3_CYCLES`] apart.
    Dramsim3Paced(CacheConfig),
}

/// The cycles between two requests of [`Format::Dramsim3Paced`].
pub const DRAMSIM3_CYCLES: u64 = 10;
const REQUEST_BYTES: usize = 64;

/// Writes `trace` to `sink` in another format.
///
/// # Errors
/// As for [`replay`](super::replay); [`Error::Storage`] if `sink` fails; [`Error::Overflow`] if
/// the cycles pass what NVMain can read.
pub fn export(trace: Reader, format: Format, sink: impl Write) -> Result<(), Error> {
    let mut out = BufWriter::new(sink);
    match format {
        Format::Dinero => export_accesses(trace, &mut out)?,
        Format::Ramulator(cache) => export_transfers(trace, cache, u64::MAX, |line, _| {
            writeln!(out, "{} {:#x}", word(line.kind, "LD", "ST"), line.address)
        })?,
        Format::Dramsim3(cache) => export_transfers(trace, cache, u64::MAX, |line, cycle| {
            writeln!(out, "{:#X} {} {cycle}", line.address, word(line.kind, "READ", "WRITE"))
        })?,
        Format::Dramsim3Paced(cache) => {
            let mut cycles = (0..).step_by(DRAMSIM3_CYCLES as usize);
            export_transfers(trace, cache, u64::MAX, |line, _| {
                let requests = (line.address..line.address + cache.line_bytes as u64).step_by(REQUEST_BYTES);
                requests.zip(&mut cycles).try_for_each(|(address, cycle): (_, u64)| {
                    writeln!(out, "{address:#X} {} {cycle}", word(line.kind, "READ", "WRITE"))
                })
            })?;
        }
        Format::Nvmain(cache) => {
            writeln!(out, "NVMV0").map_err(failed)?;
            export_transfers(trace, cache, i32::MAX as u64, |line, cycle| {
                writeln!(out, "{cycle} {} {:#x} {:0128} 0", word(line.kind, "R", "W"), line.address, 0)
            })?;
        }
    }
    out.flush().map_err(failed)
}

fn export_accesses(trace: Reader, out: &mut impl Write) -> Result<(), Error> {
    for record in trace {
        let Record::Access(access) = record? else { continue };
        for address in (access.address..).step_by(access.value_bytes).take(access.values) {
            writeln!(out, "{} {address:x} {:x}", word(access.kind, "r", "w"), access.value_bytes)
                .map_err(failed)?;
        }
    }
    Ok(())
}

fn export_transfers(
    trace: Reader,
    cache: CacheConfig,
    last_cycle: u64,
    mut write: impl FnMut(Transfer, u64) -> io::Result<()>,
) -> Result<(), Error> {
    let mut cycles = 0..=last_cycle;
    let sink =
        |line| write(line, cycles.next().ok_or(Error::Overflow { what: "the cycle count" })?).map_err(failed);
    replay_into(trace, cache, sink).map(drop)
}

fn word(kind: AccessKind, read: &'static str, write: &'static str) -> &'static str {
    if kind == AccessKind::Read { read } else { write }
}

fn failed(cause: io::Error) -> Error {
    Error::storage("write the exported trace", cause)
}
