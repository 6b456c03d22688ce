//! The backend that writes a trace.

use std::cell::RefCell;
use std::fs::File;
use std::io::Write;
use std::path::Path;
use std::rc::Rc;

use aram_core::{Access, Error, Event, Memory};
use aram_hooks::paused;

use super::writer::Writer;
use crate::counts::unchanged_words;
use crate::{AccessKind, Counts, forward_storage};

/// Streams every access to the backend it wraps, with its array, address, size and source line, to
/// a file, in constant memory. The [`trace`](crate::trace) module reads such files.
#[derive(Clone)]
pub struct Tracing<M> {
    inner: M,
    writer: Rc<RefCell<Writer>>,
}

impl<M: Memory> Tracing<M> {
    /// Wraps `inner`, and writes the trace to `sink` in blocks of 64 KiB.
    pub fn new(inner: M, sink: impl Write + 'static) -> Self {
        let writer = paused(|| Rc::new(RefCell::new(Writer::new(Box::new(sink), inner.model()))));
        Self { inner, writer }
    }

    /// Wraps `inner`, and writes the trace to a file, replacing any that is there.
    ///
    /// # Errors
    /// [`Error::Storage`] if the file cannot be created.
    pub fn create(inner: M, path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let file = File::create(path)
            .map_err(|cause| Error::storage(format!("create {}", path.display()), cause))?;
        Ok(Self::new(inner, file))
    }

    /// The wrapped backend.
    pub fn inner(&self) -> &M {
        &self.inner
    }

    /// Leaves accesses out of the trace, while an input is put in place, say.
    pub fn pause(&self) {
        paused(|| self.writer.borrow_mut().paused = true);
    }

    /// Records accesses again.
    pub fn resume(&self) {
        paused(|| self.writer.borrow_mut().paused = false);
    }

    /// Closes the trace, and returns its totals. Later accesses are not recorded.
    ///
    /// Dropping the memory and all of its arrays closes it too, but cannot report a failure.
    ///
    /// # Errors
    /// [`Error::Storage`] if any part of the trace could not be written.
    pub fn finish(&self) -> Result<Counts, Error> {
        paused(|| {
            let mut writer = self.writer.borrow_mut();
            writer.counts.small_peak = self.context().small_peak();
            writer.finish().map_err(|cause| Error::storage("write the trace", cause))?;
            Ok(writer.counts)
        })
    }

    #[inline(always)]
    fn record(&self, kind: AccessKind, access: Access<'_>) {
        let mut writer = self.writer.borrow_mut();
        if writer.paused || access.words() == 0 {
            return;
        }
        writer.counts.add(kind, access.words());
        let shape = Writer::shape(kind, access.value_bytes());
        match (access.values(), if kind == AccessKind::Write { unchanged_words(&access) } else { 0 }) {
            (1, 0) => writer.single(access.site(), shape, access.address()),
            (values, unchanged) => {
                writer.general(access.site(), shape, access.address(), values as u64, unchanged)
            }
        }
    }

    #[inline(never)]
    fn note(&self, event: Event<'_>) {
        let mut writer = self.writer.borrow_mut();
        // Kept up to date for a trace that is closed by dropping it.
        writer.counts.small_peak = self.context().small_peak();
        writer.note(event);
    }
}

impl<M: Memory> Memory for Tracing<M> {
    forward_storage!();

    #[inline(always)]
    fn observe(&self, event: Event<'_>) {
        match event {
            Event::Read(access) => self.record(AccessKind::Read, access),
            Event::Write(access) => self.record(AccessKind::Write, access),
            Event::Small(words) => {
                let mut writer = self.writer.borrow_mut();
                writer.counts.small_accesses += if writer.paused { 0 } else { words };
            }
            Event::Progress { .. } | Event::Exposed { .. } => {}
            other => self.note(other),
        }
        self.inner.observe(event);
    }
}

aram_core::__summarised!([M: core::fmt::Debug] Tracing<M>, |it| inner: it.inner);
