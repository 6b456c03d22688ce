//! Sorted runs of records in large memory, oldest first, and their merge.
//!
//! A run is an array of records, each after its length. A merge reads each run through a window that holds
//! its longest record, so how many it can take depends on those.

use alloc::vec::Vec;

use aram_core::Share;
use aram_hooks::paused;

use super::{KeyBuffer, MOST_HEADER_BYTES, Order, Summary, framed_len, unframe, write_header};
use crate::layer::{ENTRY_BYTES, Tournament, first_to_merge};
use crate::prelude::*;

/// Each run is an array, and so may be a mapping, of which a process can have only so many.
const MOST_RUNS: usize = 4096;
/// The heap that a run's handle and its array's header take. It is set aside from small memory: at first a share
/// too small to be missed, which doubles as runs come, up to the other share.
const HANDLE_BYTES: usize = 160;
const FIRST_HANDLE_SHARE: usize = 256;
const HANDLE_SHARE: usize = 5;
/// Beside the runs of one merge, there are its result and the newest run.
const SPARE_HANDLES: usize = 2;
/// Larger transfers are no faster, and leave the processor's caches.
const MOST_TRANSFER_BYTES: usize = 256 << 10;
/// The share of small memory that runs are written through.
const STAGE_SHARE: usize = 64;
/// What a merge keeps for each run beside its window.
const RUN_BYTES: usize = ENTRY_BYTES + size_of::<Head>() + size_of::<Cursor>();

/// The bytes that runs are written through: whole pages, unless a quarter of small memory is less.
pub fn stage_bytes(machine: Machine) -> usize {
    let wanted = (machine.free_bytes / STAGE_SHARE).min(MOST_TRANSFER_BYTES).max(machine.page_bytes());
    1 << wanted.min(machine.free_bytes / 4).ilog2()
}

/// A merge costs about ω reads a page, so a window is not so short that a page is read in more parts.
fn least_window(machine: Machine) -> usize {
    let part = (machine.page_bytes() as u64).div_ceil(machine.model.omega()) as usize;
    part.min(machine.free_bytes / 32)
}

/// The handles that fit in one `share`th of small memory, and at least those for a merge of two runs.
fn handles_in(machine: Machine, share: usize) -> usize {
    (machine.free_bytes / share / HANDLE_BYTES).clamp(2 + SPARE_HANDLES, MOST_RUNS)
}

fn beside(machine: Machine, handles: usize) -> Machine {
    Machine { free_bytes: machine.free_bytes - handles * HANDLE_BYTES, ..machine }
}

/// What is left to make a run in, once there are many.
pub fn room_for_runs(machine: Machine) -> Machine {
    let machine = beside(machine, handles_in(machine, HANDLE_SHARE));
    Machine { free_bytes: machine.free_bytes - stage_bytes(machine), ..machine }
}

/// How many runs one merge takes, if no record has more than `longest` bytes.
pub fn ways(machine: Machine, longest: usize) -> usize {
    let handles = handles_in(machine, HANDLE_SHARE);
    let machine = beside(machine, handles);
    let room = machine.free_bytes.saturating_sub(stage_bytes(machine) + longest);
    (room / (RUN_BYTES + least_window(machine) + framed_len(longest))).clamp(2, handles - SPARE_HANDLES)
}

pub struct Run<M: Memory> {
    bytes: Array<u8, M>,
    longest: usize,
    /// How many merges made it.
    level: u16,
}

/// Appends records to a new run.
pub struct RunWriter<M: Memory> {
    run: Run<M>,
    stage: Small<u8, M>,
    written: usize,
    held: usize,
}

impl<M: Memory> RunWriter<M> {
    /// For records that take at most `bytes` with their headers.
    pub fn new(memory: &M, machine: Machine, (bytes, longest): (usize, usize)) -> Result<Self> {
        let run = Run { bytes: memory.uncleared(bytes)?.named("sorted runs"), longest, level: 0 };
        Ok(Self { run, stage: memory.small(stage_bytes(machine))?, written: 0, held: 0 })
    }

    /// Whether there is room for `record`.
    pub fn takes(&self, record: &[u8]) -> bool {
        record.len() <= self.run.longest
            && self.written + self.held + framed_len(record.len()) <= self.run.bytes.len()
    }

    #[inline]
    pub fn push(&mut self, record: &[u8]) {
        self.stage.memory().charge_small(record.len() / WORD_BYTES + 1);
        let framed = framed_len(record.len());
        if let Some(room) = self.stage.as_mut_slice().get_mut(self.held..self.held + framed) {
            let header = write_header(room, record.len());
            room[header..].copy_from_slice(record);
            self.held += framed;
        } else {
            let mut header = [0; MOST_HEADER_BYTES];
            let header_len = write_header(&mut header, record.len());
            self.push_in_parts(&header[..header_len]);
            self.push_in_parts(record);
        }
    }

    #[cold]
    fn push_in_parts(&mut self, mut bytes: &[u8]) {
        while !bytes.is_empty() {
            if self.held == self.stage.len() {
                self.flush();
            }
            let (part, rest) = bytes.split_at(bytes.len().min(self.stage.len() - self.held));
            self.stage.as_mut_slice()[self.held..][..part.len()].copy_from_slice(part);
            (self.held, bytes) = (self.held + part.len(), rest);
        }
    }

    fn flush(&mut self) {
        self.run
            .bytes
            .view_mut(self.written..self.written + self.held)
            .copy_from(&self.stage.view(..self.held));
        (self.written, self.held) = (self.written + self.held, 0);
    }

    pub fn finish(mut self) -> Run<M> {
        self.flush();
        self.run.bytes.truncate(self.written);
        self.run
    }
}

/// The runs so far. Between calls they hold only their handles, and each call needs all that `machine` has.
pub struct RecordRuns<M: Memory> {
    pub memory: M,
    /// All the small memory that was free, and what is left of it beside the handles.
    pub whole: Machine,
    pub machine: Machine,
    runs: Vec<Run<M>>,
    handles: usize,
    set_aside: Option<Share<M>>,
    pub summary: Summary,
}

impl<M: Memory> RecordRuns<M> {
    pub fn new(memory: &M) -> Result<Self> {
        let (memory, whole, summary) = (memory.clone(), Machine::of(memory), Summary::default());
        let mut runs =
            Self { memory, whole, machine: whole, runs: Vec::new(), handles: 0, set_aside: None, summary };
        runs.provide_handles(handles_in(whole, FIRST_HANDLE_SHARE))?;
        Ok(runs)
    }

    fn provide_handles(&mut self, handles: usize) -> Result<()> {
        self.set_aside = None;
        self.set_aside = Some(self.memory.share(handles * HANDLE_BYTES / WORD_BYTES)?);
        (self.handles, self.machine) = (handles, beside(self.whole, handles));
        Ok(())
    }

    pub fn is_empty(&self) -> bool {
        self.runs.is_empty()
    }

    pub fn add(&mut self, run: Run<M>) {
        if !run.bytes.is_empty() {
            // The handles are set aside from small memory, so hooks must not count them.
            paused(|| self.runs.push(run));
            self.summary.runs += 1;
        }
    }

    /// The small memory that is left over in a merge of the runs from `first` on, if they fit.
    fn spare_bytes(&self, first: usize) -> Option<usize> {
        let (runs, least) = (&self.runs[first..], least_window(self.machine));
        // One more record is kept, to drop its repeats.
        let last = runs.iter().map(|run| run.longest).max().unwrap_or(0);
        let windows: usize = runs.iter().map(|run| RUN_BYTES + least + framed_len(run.longest)).sum();
        let spare = self.machine.free_bytes.checked_sub(stage_bytes(self.machine) + last + windows);
        spare.filter(|_| runs.len() + SPARE_HANDLES <= self.handles)
    }

    pub fn fit_one_merge(&self) -> bool {
        self.spare_bytes(0).is_some()
    }

    /// Merges runs until one merge can take them all.
    pub fn make_room(&mut self, order: &impl Order) -> Result<()> {
        if self.runs.len() + SPARE_HANDLES > self.handles {
            self.provide_handles(handles_in(self.whole, HANDLE_SHARE).min(2 * self.handles))?;
        }
        while !self.fit_one_merge() {
            let mut first = first_to_merge(self.runs.len(), 2, |index| self.runs[index].level);
            let mut end = self.runs.len();
            // They fitted before the newest came. So that one waits, unless the others are only one.
            if first + 2 < end && self.spare_bytes(first).is_none() {
                end -= 1;
            }
            let newest = paused(|| self.runs.split_off(end));
            while first + 2 < end && self.spare_bytes(first).is_none() {
                first += 1;
            }
            let merged = self.merged(first, order).map(|run| {
                self.runs.truncate(first);
                self.runs.push(run);
                self.summary.merges += 1;
            });
            self.runs.extend(newest);
            merged?;
        }
        Ok(())
    }

    fn merged(&self, first: usize, order: &impl Order) -> Result<Run<M>> {
        let runs = &self.runs[first..];
        let extent = runs
            .iter()
            .fold((0, 0), |(bytes, longest), run| (bytes + run.bytes.len(), run.longest.max(longest)));
        let (mut writer, mut merge) =
            (RunWriter::new(&self.memory, self.machine, extent)?, self.merge(first, order)?);
        self.memory.phase("merge", || {
            while let Some(record) = merge.next(self, order) {
                writer.push(record);
            }
        });
        Ok(Run { level: runs[0].level.saturating_add(1), ..writer.finish() })
    }

    /// Starts to merge the runs from `first` on, which must fit and not be none.
    pub fn merge(&self, first: usize, order: &impl Order) -> Result<Merge<M>> {
        let (memory, runs) = (&self.memory, &self.runs[first..]);
        let spare = self.spare_bytes(first).expect("two runs always fit") / runs.len();
        let (mut cursors, mut end) = (memory.small::<Cursor>(runs.len())?, 0);
        for (index, run) in runs.iter().enumerate() {
            let len = framed_len(run.longest) + (least_window(self.machine) + spare).min(MOST_TRANSFER_BYTES);
            cursors.set(index, Cursor { window: [end, end + len as u64], unread: [end, end], loaded: 0 });
            end += len as u64;
        }
        let longest = runs.iter().map(|run| run.longest).max().filter(|_| order.is_distinct());
        let mut merge = Merge {
            first,
            tournament: Tournament::new(memory, runs.len())?,
            windows: Windows { bytes: memory.small(end as usize)?, cursors, buffer: [0; _] },
            last: memory.small(longest.unwrap_or(0))?,
            has_begun: false,
        };
        for (index, run) in runs.iter().enumerate() {
            let head = merge.windows.advance(index, run, order).expect("no run is empty");
            merge.tournament.set_head(index, head);
        }
        merge.tournament.start(0..runs.len(), |_| true, |a, b| merge.windows.less(a, b, order));
        Ok(merge)
    }
}

/// A run's next record: where it lies in the windows, and the start of its key.
#[derive(Clone, Copy, Element)]
#[repr(C)]
struct Head {
    /// Zero if it has no key. Otherwise the lowest bit is set.
    word: u64,
    record: [u64; 2],
}

/// Ranges of the windows, and how much of the run has been loaded.
#[derive(Clone, Copy, Element)]
#[repr(C)]
struct Cursor {
    window: [u64; 2],
    unread: [u64; 2],
    loaded: u64,
}

fn range([start, end]: [u64; 2]) -> Range<usize> {
    start as usize..end as usize
}

struct Windows<M: Memory> {
    bytes: Small<u8, M>,
    cursors: Small<Cursor, M>,
    buffer: KeyBuffer,
}

impl<M: Memory> Windows<M> {
    fn record(&self, head: &Head) -> &[u8] {
        &self.bytes.as_slice()[range(head.record)]
    }

    #[inline(always)]
    fn less(&self, a: &Head, b: &Head, order: &impl Order) -> bool {
        if a.word != b.word && a.word & b.word & 1 == 1 {
            return a.word < b.word;
        }
        order.compare(self.record(a), self.record(b)).is_lt()
    }

    /// The next record of `run`, which has the window at `index`.
    #[inline]
    fn advance(&mut self, index: usize, run: &Run<M>, order: &impl Order) -> Option<Head> {
        loop {
            let cursor = &mut self.cursors.as_mut_slice()[index];
            if let Some(record) = unframe(&self.bytes.as_slice()[range(cursor.unread)]) {
                cursor.unread[0] += framed_len(record.len()) as u64;
                let word = order.key(0, record, &mut self.buffer).map_or(0, |key| key.word(0) | 1);
                return Some(Head {
                    word,
                    record: [cursor.unread[0] - record.len() as u64, cursor.unread[0]],
                });
            } else if cursor.loaded == run.bytes.len() as u64 {
                return None;
            }
            self.refill(index, run);
        }
    }

    /// Moves the part of a record that a window has to its start, and loads more behind it.
    #[cold]
    fn refill(&mut self, index: usize, run: &Run<M>) {
        let Cursor { window, unread, loaded } = self.cursors[index];
        let (start, rest) = (range(window).start + range(unread).len(), run.bytes.view(loaded as usize..));
        self.bytes.as_mut_slice().copy_within(range(unread), range(window).start);
        let len = crate::pages::until_page_end(&rest, range(window).end - start);
        self.bytes.view_mut(start..start + len).copy_from(&rest.view(..len));
        let unread = [window[0], (start + len) as u64];
        self.cursors.set(index, Cursor { window, unread, loaded: loaded + len as u64 });
    }
}

pub struct Merge<M: Memory> {
    first: usize,
    tournament: Tournament<Head, M>,
    windows: Windows<M>,
    /// A copy of the last record, if its repeats are dropped.
    last: Small<u8, M>,
    /// Whether the winner has been given out. It is passed only on the next call, since it is borrowed.
    has_begun: bool,
}

impl<M: Memory> Merge<M> {
    /// The next record of the `runs` that started it.
    #[inline]
    pub fn next(&mut self, runs: &RecordRuns<M>, order: &impl Order) -> Option<&[u8]> {
        while self.has_begun {
            let (index, _) = self.tournament.winner()?;
            let head = self.windows.advance(index, &runs.runs[self.first + index], order);
            self.tournament.advance(index, head, |a, b| self.windows.less(a, b, order));
            let record = self.windows.record(&self.tournament.winner()?.1);
            if !order.is_distinct() || order.compare(self.last.as_slice(), record).is_ne() {
                break;
            }
        }
        self.has_begun = true;
        let record = self.windows.record(&self.tournament.winner()?.1);
        if order.is_distinct() {
            self.last.set_len(record.len());
            self.last.copy_from_slice(record);
        }
        Some(record)
    }
}
