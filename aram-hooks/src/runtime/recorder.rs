//! Turns accesses into records, and gives them to the thread's listener or else to the command.

use alloc::{collections::BTreeMap, vec::Vec};
use core::{mem, ops::Range};

use crate::{
    collector::Collector,
    heap::{Array, Block, Heap, SMALL},
    protocol::{BACKTRACE_SITE, Deliver, Kind, MemoryId, PIECE_BYTES, Record, request},
    sites::{Frame, Sites},
    system::Image,
    thread::Thread,
    unchanged::{MOST_STORE_BYTES, PendingStore, WORD_BYTES, Written},
};

pub struct Recorder {
    pub heap: Heap,
    pub sites: Sites,
    pub collector: Collector,
    /// By array: whether the command has been told of it.
    announced: Vec<bool>,
    pub listeners: Vec<Listener>,
    /// How many arrays report their own accesses, by memory, start and end.
    pub self_reporting: BTreeMap<(MemoryId, usize, usize), usize>,
    pub records_stacks: bool,
    pub store: PendingStore,
    collector_of_child: Option<Collector>,
}

/// A call of `aram::instrument` that is under way.
pub struct Listener {
    pub number: u64,
    /// The listener that the thread had before, and whether that only adds.
    pub outer: (u64, bool),
    pub memory: MemoryId,
    pub deliver: (Deliver, *mut ()),
    pub records: Vec<Record>,
    pub announced: Vec<bool>,
    pub has_missed_threads: bool,
}

impl Recorder {
    /// `None` unless `aram profile` runs this process.
    pub fn new() -> Option<Self> {
        let image = Image::of_process();
        let collector = Collector::connect(image.path.clone())?;
        let (mut heap, mut sites) = (Heap::new(), Sites::new(&image));
        image.segments.into_iter().for_each(|segment| heap.add_small(segment));
        for pair in collector.ask(request::STATICS, &[]).as_chunks().0.chunks(2) {
            let (start, len) =
                (image.load_bias + usize::from_le_bytes(pair[0]), usize::from_le_bytes(pair[1]));
            heap.add(start..start + len, 1, sites.of_address(start, &collector));
        }
        Some(Self {
            heap,
            sites,
            records_stacks: !collector.ask(request::WANTS_STACKS, &[]).is_empty(),
            collector,
            announced: Vec::new(),
            listeners: Vec::new(),
            self_reporting: BTreeMap::new(),
            store: PendingStore::default(),
            collector_of_child: None,
        })
    }

    /// Records an access that is about to happen, which is a write if it says what is `written`.
    #[inline(always)]
    pub fn access(
        &mut self,
        thread: &Thread,
        frame: Frame,
        start: usize,
        len: usize,
        written: Option<Written>,
    ) {
        let block = self.heap.find(start);
        if block.array == SMALL {
            return;
        }
        if len <= MOST_STORE_BYTES && block.start <= start && start + len <= block.start + block.len {
            self.piece(thread, frame, block, start, len, written);
        } else {
            self.in_pieces(thread, frame, start..start + len, written);
        }
    }

    /// In mapped memory a block is one page, so an access may go on in the next.
    #[inline(never)]
    fn in_pieces(&mut self, thread: &Thread, frame: Frame, bytes: Range<usize>, written: Option<Written>) {
        let (start, len, mut done) = (bytes.start, bytes.len(), 0);
        while done < len {
            let block = self.heap.find(start + done);
            let skipped = (start + done).wrapping_sub(block.start);
            if block.array == SMALL || skipped >= block.len {
                return;
            }
            // Pieces end with a page where they can, since a write of a whole page needs no read. But they always end
            // with a word, so that no word counts twice.
            let to_boundary = PIECE_BYTES - (block.offset as usize + skipped) % PIECE_BYTES;
            let piece = (len - done).min(block.len - skipped).min(to_boundary.next_multiple_of(WORD_BYTES));
            self.piece(thread, frame, block, start + done, piece, written.map(|written| written.after(done)));
            done += piece;
        }
    }

    #[inline(always)]
    fn piece(
        &mut self,
        thread: &Thread,
        frame: Frame,
        block: Block,
        start: usize,
        len: usize,
        written: Option<Written>,
    ) {
        if !self.self_reporting.is_empty() && self.reports_itself(thread, start) {
            return;
        }
        let (kind, site) =
            (if written.is_some() { Kind::Write } else { Kind::Read }, self.site(thread, frame));
        let record =
            self.push(thread, kind, site, block.array, block.offset as usize + (start - block.start), len);
        if let Some(written) =
            written.filter(|written| block.stays_readable || !matches!(written, Written::Later))
        {
            // SAFETY: the program is about to write these bytes, and the line above checked that they stay readable.
            unsafe { self.store.note(thread, record, start, len, written) };
        }
    }

    #[inline(always)]
    fn site(&mut self, thread: &Thread, frame: Frame) -> u32 {
        match self.records_stacks {
            true => self.sites.whole_stack(frame, thread, &self.collector),
            false => self.sites.innermost(frame, thread, &self.collector),
        }
    }

    #[inline(never)]
    fn reports_itself(&mut self, thread: &Thread, address: usize) -> bool {
        let Some(&mut Listener { memory, .. }) = self.listener(thread.listener.get()) else { return false };
        let mut earlier = self.self_reporting.range((memory, 0, 0)..=(memory, address, usize::MAX)).rev();
        earlier.any(|(&(_, _, end), _)| address < end)
    }

    #[inline(always)]
    pub fn listener(&mut self, number: u64) -> Option<&mut Listener> {
        self.listeners.iter_mut().find(|listener| listener.number == number)
    }

    /// Appends the record of an access, after that of its array if this is new to whoever gets it.
    #[inline(always)]
    fn push(
        &mut self,
        thread: &Thread,
        kind: Kind,
        site: u32,
        array: u32,
        offset: usize,
        bytes: usize,
    ) -> *mut Record {
        let record = move || Record {
            kind,
            unchanged_words: 0,
            site,
            array,
            bytes: bytes as u32,
            offset: offset as u64,
        };
        for listener in &mut self.listeners {
            if listener.number == thread.listener.get() {
                thread.undelivered.update(|records| records + 1);
                self.collector.buffer().diverted += bytes.div_ceil(WORD_BYTES) as u64;
                if listener.announced.get(array as usize) != Some(&true) {
                    listener.records.push(announce(&mut listener.announced, &self.heap, array));
                }
                return listener.records.push_mut(record());
            }
            listener.has_missed_threads |= listener.number == thread.started_under.get();
        }
        if self.announced.get(array as usize) != Some(&true) {
            self.collector.push(announce(&mut self.announced, &self.heap, array));
        }
        self.collector.push(record())
    }

    /// Records a new block. One that a paused thread allocates is aram's own, and is small memory.
    pub fn allocate(
        &mut self,
        thread: &Thread,
        frame: Option<Frame>,
        start: usize,
        len: usize,
        alignment: usize,
    ) {
        match frame.map(|frame| self.sites.innermost(frame, thread, &self.collector)) {
            None | Some(BACKTRACE_SITE) => self.heap.add_small(start..start + len),
            Some(site) => _ = self.heap.add(start..start + len, alignment, site),
        }
    }

    /// Records that a block has a new size, and perhaps a new address.
    ///
    /// Whether `realloc` moves a block depends on its neighbours. So that counts do not, growing is always a copy, and
    /// shrinking never.
    pub fn reallocate(
        &mut self,
        thread: &Thread,
        frame: Option<Frame>,
        old: Block,
        start: usize,
        len: usize,
    ) {
        if len <= old.len || old.array == SMALL {
            let mut block = old;
            (block.start, block.len) = (start, len);
            self.heap.insert(block);
            return;
        }
        let new = self.heap.add(start..start + len, 1, self.heap.arrays.values[old.array as usize].site);
        if let Some(frame) = frame {
            let site = self.site(thread, frame);
            for (kind, block) in [(Kind::Read, old), (Kind::Write, new)] {
                for done in (0..old.len).step_by(PIECE_BYTES) {
                    self.push(
                        thread,
                        kind,
                        site,
                        block.array,
                        block.offset as usize + done,
                        PIECE_BYTES.min(old.len - done),
                    );
                }
            }
        }
        self.free(old);
    }

    /// Records the end of a block that has been removed from the heap.
    pub fn free(&mut self, block: Block) {
        if !self.heap.release(block) {
            return;
        }
        let record = Record {
            kind: Kind::Freed,
            unchanged_words: 0,
            site: 0,
            array: block.array,
            bytes: 0,
            offset: 0,
        };
        let was_announced =
            |announced: &mut [bool]| announced.get_mut(block.array as usize).is_some_and(mem::take);
        for listener in &mut self.listeners {
            listener.records.extend(was_announced(&mut listener.announced).then_some(record));
        }
        if was_announced(&mut self.announced) {
            self.collector.push(record);
        }
    }

    /// Connects for the child already, so that the command knows of it before the parent can end.
    pub fn prepare_fork(&mut self, thread: &Thread) {
        self.store.settle(thread);
        self.collector_of_child =
            Some(self.collector.connect_again().expect("cannot connect for a child process"));
    }

    /// The child's heap is a copy, which the command sees as new arrays.
    pub fn finish_fork(&mut self, is_child: bool) {
        if let Some(collector) = self.collector_of_child.take().filter(|_| is_child) {
            (self.collector, self.announced) = (collector, Vec::new());
        }
    }
}

/// Marks `array` as announced, and returns the record that does so.
#[cold]
fn announce(announced: &mut Vec<bool>, heap: &Heap, array: u32) -> Record {
    announced.resize(announced.len().max(array as usize + 1), false);
    announced[array as usize] = true;
    let Array { bytes, site } = heap.arrays.values[array as usize];
    Record { kind: Kind::Allocated, site, array, offset: bytes as u64, ..Record::EMPTY }
}
