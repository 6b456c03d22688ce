//! Builds a backend, and the meter that reads it.

use std::io;

use anyhow::Result;
use aram::{Cached, Counting, Counts, Memory, Mmap, Model, Paged, Profiling, Resident, Tracing};

use super::{Backend, BackendOptions, Measurement, Meter, Wishes, observed::Observed};
use crate::storage::Storage;

/// The three types of memory that a release build compiles every problem for.
pub enum Bench {
    Plain(Storage),
    Counting(Counting<Storage>),
    Observed(Observed),
}

impl Bench {
    pub fn observed(&self) -> Observed {
        match self {
            Self::Plain(memory) => Observed::new(memory.clone()),
            Self::Counting(memory) => Observed::new(memory.clone()),
            Self::Observed(memory) => memory.clone(),
        }
    }
}

pub(super) fn set_up(
    backend: Backend,
    model: Model,
    options: &BackendOptions,
    wishes: Wishes,
) -> Result<(Bench, Meter)> {
    let storage = backend.storage(model, options)?;
    let (bench, meter): (Bench, Meter) = match (backend, &storage) {
        (_, Storage::Mmap(mmap)) => mapped(mmap, options.resident)?,
        (Backend::Ram | Backend::Mmap, _) => {
            let meter: Meter = Box::new(|work| {
                work();
                Ok(Measurement::default())
            });
            (Bench::Plain(storage), meter)
        }
        (Backend::Counting, _) => {
            let memory = Counting::new(storage);
            (Bench::Counting(memory.clone()), Box::new(move |work| Ok(counted(memory.measure(work).1))))
        }
        (Backend::Cached, _) => {
            let config = options.cache.config(model).discard_freed(true);
            let memory = Cached::with_config(storage, config).map_err(crate::usage)?;
            (observed(memory.clone()), Box::new(move |work| Ok(counted(memory.measure(work).1))))
        }
        (Backend::Paged, _) => {
            let memory = Paged::new(storage);
            (observed(memory.clone()), Box::new(move |work| Ok(counted(memory.measure(work).1))))
        }
        (Backend::Tracing, _) => {
            let sink = wishes.trace.map_or_else(|| Ok(Box::new(io::sink()) as _), |open| open())?;
            let memory = Tracing::new(storage, sink);
            memory.pause();
            let bench = observed(memory.clone());
            let meter: Meter = Box::new(move |work| {
                memory.resume();
                // This restarts the peak, so that the trace's is that of the work alone.
                let measured = memory.context().small_peak_during(|| {
                    work();
                    memory.finish()
                });
                Ok(counted(measured.0?))
            });
            (bench, meter)
        }
    };
    Ok(if wishes.profile || wishes.stacks { profiled(bench, meter, wishes.stacks) } else { (bench, meter) })
}

fn counted(counts: Counts) -> Measurement {
    Measurement { counts: Some(counts), ..Measurement::default() }
}

fn observed(memory: impl Memory + 'static) -> Bench {
    Bench::Observed(Observed::new(memory))
}

fn mapped(mmap: &Mmap, resident_bytes: Option<usize>) -> Result<(Bench, Meter)> {
    let resident = resident_bytes.map(|bytes| Resident::new(mmap.clone(), bytes)).transpose()?;
    let bench = resident.clone().map_or_else(|| Bench::Plain(Storage::Mmap(mmap.clone())), observed);
    let (mmap, created) = (mmap.clone(), Mmap::device_write_bytes());
    let meter: Meter = Box::new(move |work| {
        // The system counts a page when it turns dirty, so the input must start clean.
        let flushed = resident.as_ref().map_or_else(|| mmap.flush(), Resident::flush);
        let before = Mmap::device_write_bytes();
        work();
        let device_write_bytes = Mmap::device_write_bytes().zip(before).map(|(after, before)| after - before);
        flushed.and(resident.as_ref().map_or(Ok(()), Resident::flush))?;
        let load_write_bytes = before.zip(created).map(|(before, created)| before - created);
        Ok(Measurement { device_write_bytes, load_write_bytes, ..Measurement::default() })
    });
    Ok((bench, meter))
}

fn profiled(bench: Bench, meter: Meter, with_stacks: bool) -> (Bench, Meter) {
    let memory = if with_stacks { Profiling::with_stacks } else { Profiling::new }(bench.observed());
    let bench = observed(memory.clone());
    let meter: Meter = Box::new(move |work| {
        let (measurement, profile) = memory.measure(|| meter(work));
        Ok(Measurement { profile: Some(profile), ..measurement? })
    });
    (bench, meter)
}
