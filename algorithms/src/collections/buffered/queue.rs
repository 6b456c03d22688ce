//! A priority queue as a heap in small memory over sorted runs, after Sanders's sequence heap.
//!
//! A full heap is sorted and written as a run. The least item is the heap's or some run's next, so an
//! item is written once and read once, and once more of each for every merge that it goes through.

use super::plan::Deferred;
use super::{BufferPlan, usual_share};
use crate::layer::{Role, Runs, heap};
use crate::prelude::*;

const NAME: &str = "the buffered queue";
const LEAST_RUNS: usize = 5;
/// The table of runs takes at most half of the small memory.
const TABLE_SHARE: usize = 2;

/// It allows for the larger places of a map, so the table has room for the least runs and some to spare.
const fn least_words<T>() -> usize {
    (LEAST_RUNS * TABLE_SHARE * Role::Map.place_bytes(size_of::<T>())).div_ceil(WORD_BYTES)
}

/// The plan that `new` would make.
pub(crate) fn usual_plan<T>(memory: &impl Memory) -> Option<BufferPlan> {
    plan::<T>(memory.model(), usual_share(memory, NAME, least_words::<T>()).ok()?)
}

/// How a queue would divide `words`, if they are enough.
fn plan<T>(model: Model, words: usize) -> Option<BufferPlan> {
    let place = Role::Queue.place_bytes(size_of::<T>());
    let items_beside = |runs| (words * WORD_BYTES - runs * place) / size_of::<T>().max(1);
    (words >= least_words::<T>()).then(|| {
        let runs = BufferPlan::runs_in(words, TABLE_SHARE, place);
        let plan = BufferPlan::new::<T>(model, 0, items_beside(runs), runs);
        let items = items_beside(plan.runs) / plan.unit * plan.unit;
        BufferPlan { buffer: items, scratch: items, ..plan }
    })
}

/// A queue that yields its **least** item first, and writes its items only in order, by whole pages.
///
/// Items that fit in its small memory are never written. Beyond that, an item is written once and read
/// once, and again for each merge: with W words and pages of B, merges begin after min(2√W, ωW/2B) runs of
/// up to W words. With pages, the first pop after a run is written reads a page of each run again. Equal items leave in no particular order. To remove any item, or to do without small
/// memory, use a [`PriorityQueue`](crate::collections::PriorityQueue).
///
/// ```
/// use aram::{collections::BufferedQueue, prelude::*};
///
/// let memory = Counting::new(Ram::new(Model::new(1024, 10)?));
/// let mut queue = BufferedQueue::new(&memory)?;
/// for item in 0..10_000u64 {
///     queue.push(item * 7919 % 10_000)?;
/// }
/// assert!(std::iter::from_fn(|| queue.pop()).eq(0..10_000));
/// assert!(memory.counts().writes < 10_000);
/// # Ok::<(), aram::Error>(())
/// ```
pub struct BufferedQueue<T: Element, M: Memory> {
    /// A heap of `held` items, and from `heap_room` on the windows of the runs.
    items: Small<T, M>,
    held: usize,
    heap_room: usize,
    memory: M,
    plan: BufferPlan,
    runs: Deferred<Runs<T, M>, M>,
    /// The least item in the runs, and their number of items.
    least_spilled: Option<T>,
    spilled: usize,
    /// Whether the runs are open for reading. That waits until a pop needs it, since it reads from each.
    is_open: bool,
}

impl<T: Element + Ord, M: Memory> BufferedQueue<T, M> {
    /// An empty queue that holds three quarters of the free small memory, or as little as half if that
    /// leaves a page. If ω = 1 and over 8 MiB are free, it takes that part of 512 KiB, which is faster.
    ///
    /// So each further one gets a quarter as much. For several at once, use
    /// [`with_small_words`](Self::with_small_words).
    ///
    /// # Errors
    /// As for [`with_small_words`](Self::with_small_words).
    pub fn new(memory: &M) -> Result<Self> {
        Self::with_small_words(memory, usual_share(memory, NAME, least_words::<T>())?)
    }

    /// An empty queue that holds up to `words` of small memory until it is dropped. It takes more if it
    /// needs more: 33 words for items of one word.
    ///
    /// # Errors
    /// [`Error::SmallMemoryTooSmall`] if so much is not free.
    pub fn with_small_words(memory: &M, words: usize) -> Result<Self> {
        let words = words.max(least_words::<T>());
        memory.require_small(NAME, words)?;
        let plan = plan::<T>(memory.model(), words).expect("the words are enough");
        let items = Small::partial(memory, plan.buffer)?;
        let runs = Deferred::new(memory, plan.runs * Role::Queue.place_bytes(size_of::<T>()))?;
        Ok(Self {
            heap_room: items.len(),
            items,
            held: 0,
            memory: memory.clone(),
            plan,
            runs,
            least_spilled: None,
            spilled: 0,
            is_open: false,
        })
    }

    /// The number of items.
    pub fn len(&self) -> usize {
        self.held + self.spilled
    }

    /// Whether there are no items.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Removes every item, at no cost. It keeps its large memory for reuse.
    pub fn clear(&mut self) {
        self.held = 0;
        self.forget_runs();
    }

    fn forget_runs(&mut self) {
        self.runs.parts.iter_mut().for_each(|runs| runs.truncate(0));
        (self.heap_room, self.least_spilled, self.spilled, self.is_open) = (self.items.len(), None, 0, false);
    }

    /// Adds `item`.
    ///
    /// # Errors
    /// If large memory cannot hold a run. The queue has the same items then.
    #[inline]
    pub fn push(&mut self, item: T) -> Result<()> {
        if self.held == self.heap_room {
            self.spill()?;
        }
        heap::sift_up(self.items.as_mut_slice(), self.held, item, T::lt);
        self.memory.charge_small(4 * words_of::<T>());
        self.held += 1;
        Ok(())
    }

    /// The least item, at no cost.
    #[inline]
    pub fn peek(&self) -> Option<T> {
        if self.is_least_held() { Some(self.items[0]) } else { self.least_spilled }
    }

    #[inline]
    fn is_least_held(&self) -> bool {
        self.held > 0 && self.least_spilled.is_none_or(|least| self.items[0] <= least)
    }

    /// Removes and returns the least item. It writes nothing.
    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        if !self.is_least_held() {
            return self.least_spilled.inspect(|_| self.advance_runs());
        }
        self.memory.charge_small(heap::steps(self.held) * words_of::<T>());
        self.held -= 1;
        Some(heap::pop(&mut self.items.as_mut_slice()[..=self.held], T::lt))
    }

    #[inline]
    fn advance_runs(&mut self) {
        let Some(runs) = &mut self.runs.parts else { return };
        let mut windows = self.items.view_mut(self.heap_room..);
        if !self.is_open {
            runs.open(0, &mut windows, |_| 0, T::lt);
            self.is_open = true;
        }
        runs.advance(&mut windows, T::lt);
        (self.least_spilled, self.spilled) = (runs.peek(), self.spilled - 1);
        if self.spilled == 0 {
            self.forget_runs();
        }
    }

    /// Makes room in the heap, and in the table for the next run.
    #[cold]
    fn spill(&mut self) -> Result<()> {
        if self.items.enlarge()? {
            self.heap_room = self.items.len();
            return Ok(());
        }
        let runs = self.runs.get_or_make(|| self.plan.runs(&self.memory, Role::Queue))?;
        if core::mem::take(&mut self.is_open) {
            runs.drop_ended();
        }
        if self.held > 0 {
            // A sorted heap is still a heap, should the run find no room.
            let mut sorted = self.items.view_mut(..self.held);
            sorted.as_mut_slice().sort_unstable();
            self.memory.charge_small(2 * self.held * self.held.ilog2() as usize * words_of::<T>());
            let first = sorted[0];
            runs.add_slice(&sorted, T::lt)?;
            self.least_spilled = Some(self.least_spilled.map_or(first, |least| least.min(first)));
            (self.spilled, self.held) = (self.spilled + self.held, 0);
        }
        // Until there is room in the table there is none in the heap, so a push comes here again.
        self.heap_room = 0;
        runs.make_room(&mut self.items, |_| true, T::lt)?;
        // With pages, up to half goes to the windows. The heap keeps whole units, so that its run ends with a page.
        let (len, unit) = (self.items.len(), runs.unit());
        self.heap_room = (len - runs.windows_len(len / 2)) / unit * unit;
        Ok(())
    }
}

summarised!([T: Element, M: Memory] BufferedQueue<T, M>, |it| len: it.held + it.spilled);

crate::collections::owned!([T: Element + Ord, M: Memory] BufferedQueue<T, M> => T, (); |_| (), |it, _| it.pop());
