//! Encodes events into frames.

use std::io::{self, Write};
use std::panic::Location;

use aram_core::{Event, Model, WORD_BYTES};
use rustc_hash::FxHashMap;

use super::format::{FRAME_BYTES, MAGIC, MOST_FRAME_BYTES, MOST_NAME_BYTES, VERSION, encode_step, form, tag};
use crate::leb128::{MOST_NUMBER_BYTES, put_number};
use crate::{AccessKind, Counts};

const SLOTS: usize = 1024;

/// A place in the source, with what it does there.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct SiteKey {
    /// From [`aram_core::Site::id`].
    line: usize,
    /// Twice the size of a value, plus 1 for a write.
    shape: usize,
}

#[derive(Clone, Copy)]
struct Site {
    key: SiteKey,
    first_tag: u64,
    address: u64,
    step: u64,
}

const NO_SITE: Site = Site { key: SiteKey { line: 0, shape: 0 }, first_tag: 0, address: 0, step: 0 };

pub struct Writer {
    /// `None` once the trace is finished, or has failed.
    sink: Option<Box<dyn Write>>,
    failure: Option<io::Error>,
    frame: Box<[u8; MOST_FRAME_BYTES]>,
    len: usize,
    /// The sites in use, direct-mapped; those that were pushed out wait in `parked`.
    slots: Box<[Site; SLOTS]>,
    parked: FxHashMap<SiteKey, Site>,
    sites: u64,
    pub counts: Counts,
    pub paused: bool,
}

impl Writer {
    pub fn new(mut sink: Box<dyn Write>, model: Model) -> Self {
        let failure = sink.write_all(MAGIC).and_then(|()| sink.write_all(&VERSION.to_le_bytes())).err();
        let mut writer = Self {
            sink: failure.is_none().then_some(sink),
            failure,
            frame: Box::new([0; MOST_FRAME_BYTES]),
            len: 0,
            slots: Box::new([NO_SITE; SLOTS]),
            parked: FxHashMap::default(),
            sites: 0,
            counts: Counts::default(),
            paused: false,
        };
        writer.record(&[tag::MODEL, model.small_words() as u64, model.omega()], None);
        writer
    }

    /// Records an access to one value that is not wholly unchanged: the common case.
    #[inline(never)]
    pub fn single(&mut self, line: aram_core::Site, shape: usize, address: u64) {
        let (first_tag, step, repeated) = self.advance(line, shape, address);
        if repeated {
            self.put(first_tag + form::SAME_STEP);
        } else {
            self.put(first_tag + form::NEW_STEP);
            self.put(encode_step(step));
        }
        self.end_record();
    }

    #[inline(never)]
    pub fn general(
        &mut self,
        line: aram_core::Site,
        shape: usize,
        address: u64,
        values: u64,
        unchanged: u64,
    ) {
        let (first_tag, step, _) = self.advance(line, shape, address);
        if values == 1 && unchanged == (shape / 2).div_ceil(WORD_BYTES) as u64 {
            self.record(&[first_tag + form::UNCHANGED, encode_step(step)], None);
        } else {
            self.record(&[first_tag + form::GENERAL, encode_step(step), values, unchanged], None);
        }
    }

    #[inline(always)]
    pub fn shape(kind: AccessKind, value_bytes: usize) -> usize {
        2 * value_bytes + usize::from(kind == AccessKind::Write)
    }

    /// Records an event other than an access.
    pub fn note(&mut self, event: Event<'_>) {
        match event {
            Event::Allocated { array, address, bytes, .. } => {
                self.record(&[tag::ALLOCATED, array, address, bytes], None)
            }
            Event::Named { array, name, .. } => self.record(&[tag::NAMED, array], Some(name)),
            Event::Freed { array, .. } => self.record(&[tag::FREED, array], None),
            Event::PhaseStarted(name) => self.record(&[tag::PHASE_STARTED], Some(name)),
            Event::PhaseEnded => self.record(&[tag::PHASE_ENDED], None),
            _ => {}
        }
    }

    /// Closes the trace, and reports the first failure of its sink.
    pub fn finish(&mut self) -> io::Result<()> {
        let Counts { reads, writes, small_accesses, small_peak } = self.counts;
        self.record(&[tag::END, reads, writes, small_accesses, small_peak as u64], None);
        self.cut_frame();
        self.paused = true;
        if let Some(mut sink) = self.sink.take() {
            self.failure = sink.flush().err();
        }
        self.failure
            .as_ref()
            .map_or(Ok(()), |failure| Err(io::Error::new(failure.kind(), failure.to_string())))
    }

    /// Moves a site to `address`. Returns its first tag, the step, and whether that was its last.
    #[inline(always)]
    fn advance(&mut self, line: aram_core::Site, shape: usize, address: u64) -> (u64, u64, bool) {
        let key = SiteKey { line: line.id(), shape };
        let slot = (key.line / size_of::<Location>() * 2 + shape) % SLOTS;
        if self.slots[slot].key != key {
            self.load_site(slot, key, line);
        }
        let site = &mut self.slots[slot];
        let step = address.wrapping_sub(std::mem::replace(&mut site.address, address));
        (site.first_tag, step, step == std::mem::replace(&mut site.step, step))
    }

    #[cold]
    fn load_site(&mut self, slot: usize, key: SiteKey, line: aram_core::Site) {
        let site = self.parked.get(&key).copied().unwrap_or_else(|| {
            let (file, line) = line.file_and_line();
            self.record(&[tag::SITE, key.shape as u64, line.into()], Some(file));
            self.sites += 1;
            Site { key, first_tag: tag::FIRST_ACCESS + 4 * (self.sites - 1), ..NO_SITE }
        });
        let evicted = std::mem::replace(&mut self.slots[slot], site);
        self.parked.insert(evicted.key, evicted);
    }

    fn record(&mut self, numbers: &[u64], text: Option<&str>) {
        for &number in numbers {
            self.put(number);
        }
        if let Some(text) = text {
            let text = &text.as_bytes()[..text.floor_char_boundary(MOST_NAME_BYTES)];
            self.put(text.len() as u64);
            self.frame[self.len..][..text.len()].copy_from_slice(text);
            self.len += text.len();
        }
        self.end_record();
    }

    #[inline(always)]
    fn put(&mut self, number: u64) {
        self.len += put_number(&mut self.frame[self.len..][..MOST_NUMBER_BYTES], number);
    }

    #[inline(always)]
    fn end_record(&mut self) {
        if self.len >= FRAME_BYTES {
            self.cut_frame();
        }
    }

    #[cold]
    fn cut_frame(&mut self) {
        let payload = &self.frame[..std::mem::take(&mut self.len)];
        let Some(sink) = self.sink.as_mut().filter(|_| !payload.is_empty()) else { return };
        let head = [payload.len() as u32, crc32fast::hash(payload)].map(u32::to_le_bytes);
        if let Err(failure) = sink.write_all(head.as_flattened()).and_then(|()| sink.write_all(payload)) {
            (self.sink, self.failure) = (None, Some(failure));
        }
    }
}

impl Drop for Writer {
    fn drop(&mut self) {
        // A computation that panicked is incomplete, and its trace should say so.
        if std::thread::panicking() {
            self.cut_frame();
        } else {
            let _ = self.finish();
        }
    }
}
