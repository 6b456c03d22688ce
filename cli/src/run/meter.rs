//! Builds a backend, and the meter that reads it.

use std::io;

use anyhow::Result;
use aram::{Cached, Counts, Dynamic, Memory, Mmap, Model, Paged, Profiling, Resident, Tracing};

use super::{Backend, BackendOptions, Extras, Measurement};
use crate::storage::Storage;

/// Runs the closure that it is given, and measures it.
pub type Meter = Box<dyn Fn(&mut dyn FnMut()) -> Result<Measurement>>;

pub fn set_up(
    backend: Backend,
    model: Model,
    options: &BackendOptions,
    extras: Extras,
) -> Result<(Dynamic, Meter)> {
    let storage = backend.storage(model, options)?;
    let (memory, meter): (Dynamic, Meter) = match (backend, &storage) {
        (_, Storage::Mmap(mmap)) => mapped(mmap, options.resident)?,
        (Backend::Ram | Backend::Mmap, _) => {
            let meter: Meter = Box::new(|work| {
                work();
                Ok(Measurement::default())
            });
            (Dynamic::uncounted(storage), meter)
        }
        (Backend::Counting, _) => {
            let memory = Dynamic::new(storage);
            (memory.clone(), Box::new(move |work| Ok(counted(memory.measure(work).1))))
        }
        (Backend::Cached, _) => {
            let config = options.cache.config(model).discard_freed(true);
            let memory = Cached::with_config(storage, config).map_err(crate::usage)?;
            (Dynamic::new(memory.clone()), Box::new(move |work| Ok(counted(memory.measure(work).1))))
        }
        (Backend::Paged, _) => {
            let memory = Paged::new(storage);
            (Dynamic::new(memory.clone()), Box::new(move |work| Ok(counted(memory.measure(work).1))))
        }
        (Backend::Tracing, _) => {
            let sink = extras.trace.map_or_else(|| Ok(Box::new(io::sink()) as _), |open| open())?;
            let memory = Tracing::new(storage, sink);
            memory.pause();
            let dynamic = Dynamic::new(memory.clone());
            let meter: Meter = Box::new(move |work| {
                memory.resume();
                // This restarts the peak, so that the trace's is that of the work alone.
                let measured = memory.context().small_peak_during(|| {
                    work();
                    memory.finish()
                });
                Ok(counted(measured.0?))
            });
            (dynamic, meter)
        }
    };
    Ok(if extras.profile || extras.stacks { profiled(memory, meter, extras.stacks) } else { (memory, meter) })
}

fn counted(counts: Counts) -> Measurement {
    Measurement { counts: Some(counts), ..Measurement::default() }
}

fn mapped(mmap: &Mmap, resident_bytes: Option<usize>) -> Result<(Dynamic, Meter)> {
    let resident = resident_bytes.map(|bytes| Resident::new(mmap.clone(), bytes)).transpose()?;
    let memory =
        resident.clone().map_or_else(|| Dynamic::uncounted(Storage::Mmap(mmap.clone())), Dynamic::new);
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
    Ok((memory, meter))
}

fn profiled(inner: Dynamic, meter: Meter, with_stacks: bool) -> (Dynamic, Meter) {
    let memory = if with_stacks { Profiling::with_stacks } else { Profiling::new }(inner);
    let dynamic = Dynamic::new(memory.clone());
    let meter: Meter = Box::new(move |work| {
        let (measurement, profile) = memory.measure(|| meter(work));
        Ok(Measurement { profile: Some(profile), ..measurement? })
    });
    (dynamic, meter)
}
