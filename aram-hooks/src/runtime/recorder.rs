//! Turns accesses into records, and gives them to the thread's listener or else to the command.

use alloc::{collections::BTreeMap, vec::Vec};
use core::{mem, ptr};

use crate::{
    collector::Collector,
    heap::{Array, Block, Heap, SMALL},
    protocol::{Deliver, Kind, MemoryId, PIECE_BYTES, Record, request},
    sites::{Frame, Sites},
    system::Image,
    thread::Thread,
};

const WORD_BYTES: usize = 8;
/// The widest vector. A wider store is taken to change every word.
const MOST_STORE_WORDS: usize = 8;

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
    store: PendingStore,
    collector_of_child: Option<Collector>,
}

/// A call of `aram::instrument` that is under way.
pub struct Listener {
    pub number: u64,
    /// The listener that the thread had before.
    pub outer: u64,
    pub memory: MemoryId,
    pub deliver: (Deliver, *mut ()),
    pub records: Vec<Record>,
    pub announced: Vec<bool>,
    pub has_missed_threads: bool,
}

/// A hook runs before its store, so only the next one can tell whether the store changed anything.
struct PendingStore {
    /// Null if there is no such store. Nothing is appended before it is settled, so it stays where it is.
    record: *mut Record,
    thread: *const Thread,
    address: usize,
    before: [u64; MOST_STORE_WORDS],
}

/// What a write leaves in memory.
#[derive(Clone, Copy)]
pub enum Written {
    /// The store that follows the hook will tell.
    Later,
    CopyOf(*const u8),
    Repeated(u8),
    /// It is taken to change every word.
    Unknown,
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
            store: PendingStore { record: ptr::null_mut(), thread: ptr::null(), address: 0, before: [0; _] },
            collector_of_child: None,
        })
    }

    /// Records an access that is about to happen. It may span several blocks of mapped memory.
    #[inline(always)]
    pub fn access(
        &mut self,
        thread: &Thread,
        frame: Frame,
        start: usize,
        bytes: usize,
        written: Option<Written>,
    ) {
        let mut done = 0;
        while done < bytes {
            let address = start + done;
            let block = self.heap.find(address);
            let skipped = address.wrapping_sub(block.start);
            if block.array == SMALL || skipped >= block.len || self.reports_itself(thread, address) {
                return;
            }
            let offset = block.offset as usize + skipped;
            let len = piece_len(offset, (bytes - done).min(block.len - skipped));
            let site = self.site(thread, frame);
            let kind = if written.is_some() { Kind::Write } else { Kind::Read };
            let record = self.push(thread, kind, site, block.array, offset, len);
            // SAFETY: the program is about to touch the same bytes.
            unsafe {
                match written {
                    Some(Written::Later) if block.stays_readable && len <= MOST_STORE_WORDS * WORD_BYTES => {
                        (self.store.record, self.store.thread, self.store.address) =
                            (record, thread, address);
                        words(address, len)
                            .zip(&mut self.store.before)
                            .for_each(|(word, before)| *before = word);
                    }
                    Some(Written::CopyOf(source)) => {
                        (*record).unchanged_words =
                            count_equal(words(address, len), words(source.addr() + done, len));
                    }
                    Some(Written::Repeated(byte)) => {
                        let word = u64::from_ne_bytes([byte; _]);
                        let repeated =
                            (0..len).step_by(WORD_BYTES).map(|at| word >> (64 - 8 * (len - at).min(8)));
                        (*record).unchanged_words = count_equal(words(address, len), repeated);
                    }
                    _ => {}
                }
            }
            done += len;
        }
    }

    /// Completes the record of the last store. If another thread made it, it may not have happened yet.
    #[inline(always)]
    pub fn settle_store(&mut self, thread: &Thread) {
        let record = mem::take(&mut self.store.record);
        if !record.is_null() && ptr::eq(self.store.thread, thread) {
            // SAFETY: no record has been appended since, and no block freed, as each of those comes here first.
            unsafe {
                let after = words(self.store.address, (*record).bytes as usize);
                (*record).unchanged_words = count_equal(after, self.store.before.iter().copied());
            }
        }
    }

    #[inline(always)]
    fn site(&mut self, thread: &Thread, frame: Frame) -> u32 {
        match self.records_stacks {
            true => self.sites.whole_stack(frame, thread, &self.collector),
            false => self.sites.innermost(frame, thread, &self.collector),
        }
    }

    #[inline(always)]
    fn reports_itself(&mut self, thread: &Thread, address: usize) -> bool {
        !self.self_reporting.is_empty()
            && self.listener(thread.listener.get()).map(|listener| listener.memory).is_some_and(|memory| {
                let mut earlier =
                    self.self_reporting.range((memory, 0, 0)..=(memory, address, usize::MAX)).rev();
                earlier.any(|(&(_, _, end), _)| address < end)
            })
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
        let record =
            Record { kind, unchanged_words: 0, site, array, bytes: bytes as u32, offset: offset as u64 };
        let allocated = || {
            let Array { bytes, site } = self.heap.arrays.values[array as usize];
            Record { kind: Kind::Allocated, site, offset: bytes as u64, ..record }
        };
        for listener in &mut self.listeners {
            if listener.number == thread.listener.get() {
                thread.undelivered.update(|records| records + 1);
                listener.records.extend(is_new(&mut listener.announced, array).then(allocated));
                return listener.records.push_mut(record);
            }
            listener.has_missed_threads |= listener.number == thread.started_under.get();
        }
        if is_new(&mut self.announced, array) {
            self.collector.push(allocated());
        }
        self.collector.push(record)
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
        let Some(frame) = frame else { return self.heap.add_small(start..start + len) };
        let site = self.sites.innermost(frame, thread, &self.collector);
        self.heap.add(start..start + len, alignment, site);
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
        self.settle_store(thread);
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

/// Marks `array` as announced, and returns whether it was not.
#[inline(always)]
fn is_new(announced: &mut Vec<bool>, array: u32) -> bool {
    #[cold]
    fn announce(announced: &mut Vec<bool>, array: usize) -> bool {
        announced.resize(announced.len().max(array + 1), false);
        announced[array] = true;
        true
    }
    announced.get(array as usize) != Some(&true) && announce(announced, array as usize)
}

/// How much of `len` bytes at `offset` goes in one record. Pieces end with a page where they can, since a write
/// of a whole page needs no read, but always with a word, so that no word counts twice.
#[inline(always)]
fn piece_len(offset: usize, len: usize) -> usize {
    len.min((PIECE_BYTES - offset % PIECE_BYTES).next_multiple_of(WORD_BYTES))
}

/// The bytes from `address` on as words, of which the last may be short.
///
/// # Safety
/// They stay readable while the result is used.
#[inline(always)]
unsafe fn words(address: usize, len: usize) -> impl Iterator<Item = u64> {
    // SAFETY: each read lies within the bytes. Padding has some value in machine code, which this object is to the
    // program's optimiser.
    (0..len.div_ceil(WORD_BYTES)).map(move |word| unsafe {
        let start = (address + word * WORD_BYTES) as *const u8;
        match len - word * WORD_BYTES {
            WORD_BYTES.. => start.cast::<u64>().read_unaligned(),
            rest => (0..rest).fold(0, |word, byte| word | u64::from(*start.add(byte)) << (8 * byte)),
        }
    })
}

#[inline(always)]
fn count_equal(first: impl Iterator<Item = u64>, second: impl Iterator<Item = u64>) -> u16 {
    first.zip(second).filter(|(first, second)| first == second).count() as u16
}
