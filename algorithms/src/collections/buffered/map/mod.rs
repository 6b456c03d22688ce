//! An ordered map as a buffer of changes over sorted runs: a log-structured merge tree.
//!
//! A full buffer is written as a run of entries and a run of removals. A look-up tries the buffer, and
//! then the runs from the newest. Once look-ups have read in vain a share of what it costs to merge all
//! runs, they are merged. So a map that is mostly written is seldom merged, and one that is mostly
//! read is one sorted array.

mod changes;
mod entry;
mod index;

use core::ops::{Bound, RangeBounds};

use super::plan::Deferred;
use super::{BufferPlan, usual_share};
use crate::layer::{Role, Runs};
use crate::prelude::*;
use changes::{Change, Changes};
use entry::Entry;
use index::Index;

const NAME: &str = "the buffered map";
const LEAST_RUNS: usize = 8;
/// The table of runs, the fences and the scratch take at most one such part of the small memory.
const TABLE_SHARE: usize = 6;
const FENCE_SHARE: usize = 16;
const SCRATCH_SHARE: usize = 4;
/// With pages too small to need windows, the scratch only makes writing faster.
const LEAST_SCRATCH_SHARE: usize = 128;
/// Look-ups may waste one such part of the cost of a merge.
const WASTE_SHARE: u64 = 4;

const fn least_words<K, V>() -> usize {
    (LEAST_RUNS * TABLE_SHARE * Role::Map.place_bytes(size_of::<Entry<K, V>>())).div_ceil(WORD_BYTES)
}

/// The plan that `new` would make.
pub(crate) fn usual_plan<K, V>(memory: &impl Memory) -> Option<(BufferPlan, usize)> {
    plan::<K, V>(memory.model(), usual_share(memory, NAME, least_words::<K, V>()).ok()?)
}

/// How a map would divide `words`, if they are enough, and its number of fences.
fn plan<K, V>(model: Model, words: usize) -> Option<(BufferPlan, usize)> {
    let (bytes, entry, run) = (
        words * WORD_BYTES,
        size_of::<Entry<K, V>>().max(1),
        Role::Map.place_bytes(size_of::<Entry<K, V>>()),
    );
    (words >= least_words::<K, V>()).then(|| {
        let (runs, page) = (BufferPlan::runs_in(words, TABLE_SHARE, run), buffer_len::<Entry<K, V>>(model));
        let windows = if page > 1 { page.saturating_mul(2 * runs) } else { 2 };
        let scratch = windows.clamp(bytes / LEAST_SCRATCH_SHARE / entry, bytes / SCRATCH_SHARE / entry);
        let plan = BufferPlan::new::<Entry<K, V>>(model, 0, scratch, runs);
        let rest = bytes - plan.runs * run - scratch * entry - bytes / FENCE_SHARE;
        (
            BufferPlan { buffer: rest / size_of::<Change<K, V>>(), ..plan },
            bytes / FENCE_SHARE / size_of::<K>().max(1),
        )
    })
}

/// A map sorted by key that writes only in order, by whole pages, and never changes a page in place.
///
/// A map that fits in its small memory is not written at all. Beyond that, an update reads nothing, and
/// writes its entry once, and once more for each merge that it goes through. For that it gives up what
/// would take a look-up: updates do not return the old value, and the length is not known. Reading
/// takes `&mut self`, since look-ups merge the runs when that pays.
///
/// ```
/// use aram::{collections::BufferedMap, prelude::*};
///
/// let memory = Paged::new(Ram::new(Model::new(32_768, 10)?.with_page_bytes(4096)?));
/// let mut squares = BufferedMap::new(&memory)?;
/// for key in (0..100_000u64).map(|i| i * 7919 % 100_000) {
///     squares.insert(key, key * key)?;
/// }
/// squares.remove(&3)?;
/// assert_eq!((squares.get(&3), squares.get(&300)), (None, Some(90_000)));
/// assert!(squares.range(2..5).eq([(2, 4), (4, 16)]));
/// assert!(memory.counts().writes < 400); // the entries fill 391 pages
/// # Ok::<(), aram::Error>(())
/// ```
pub struct BufferedMap<K: Element, V: Element, M: Memory> {
    memory: M,
    /// With the number of fences.
    plan: (BufferPlan, usize),
    changes: Changes<K, V, M>,
    spilled: Deferred<Spilled<K, V, M>, M>,
}

/// The changes that have left the buffer.
struct Spilled<K: Element, V: Element, M: Memory> {
    runs: Runs<Entry<K, V>, M>,
    scratch: Small<Entry<K, V>, M>,
    index: Index<K, M>,
    /// The pages that look-ups have read in vain since they last merged the runs.
    wasted: u64,
}

impl<K: Element + Ord, V: Element, M: Memory> BufferedMap<K, V, M> {
    /// An empty map that holds three quarters of the free small memory, or as little as half if that
    /// leaves a page. If ω = 1 and over 8 MiB are free, it takes that part of 512 KiB, which is faster.
    ///
    /// So each further one gets a quarter as much. For several at once, use
    /// [`with_small_words`](Self::with_small_words).
    ///
    /// # Errors
    /// As for [`with_small_words`](Self::with_small_words).
    pub fn new(memory: &M) -> Result<Self> {
        Self::with_small_words(memory, usual_share(memory, NAME, least_words::<K, V>())?)
    }

    /// An empty map that holds up to `words` of small memory until it is dropped. It takes more if it
    /// needs more: 204 words for entries of two words.
    ///
    /// # Errors
    /// [`Error::SmallMemoryTooSmall`] if so much is not free.
    pub fn with_small_words(memory: &M, words: usize) -> Result<Self> {
        let words = words.max(least_words::<K, V>());
        memory.require_small(NAME, words)?;
        let (plan, fences) = plan::<K, V>(memory.model(), words).expect("the words are enough");
        let entry = size_of::<Entry<K, V>>();
        let bytes = plan.runs * Role::Map.place_bytes(entry) + plan.scratch * entry + fences * size_of::<K>();
        let (changes, spilled) = (Changes::new(memory, plan.buffer)?, Deferred::new(memory, bytes)?);
        Ok(Self { memory: memory.clone(), plan: (plan, fences), changes, spilled })
    }

    fn run_count(&self) -> usize {
        self.spilled.parts.as_ref().map_or(0, |spilled| spilled.runs.table().len())
    }

    /// Sets the value of `key`.
    ///
    /// # Errors
    /// If large memory cannot hold a run. The map has the same entries then.
    pub fn insert(&mut self, key: K, value: V) -> Result<()> {
        self.record(Change { key, value, removes: 0 })
    }

    /// Removes `key`, if it is there. That is recorded like an insertion.
    ///
    /// # Errors
    /// As for [`insert`](Self::insert).
    pub fn remove(&mut self, key: &K) -> Result<()> {
        self.record(Change { key: *key, value: self.changes.any_value(), removes: 1 })
    }

    fn record(&mut self, change: Change<K, V>) -> Result<()> {
        if let Some(index) = self.changes.find(&{ change.key }) {
            self.changes.replace(index, change);
        } else if change.removes == 0 || self.run_count() > 0 {
            if self.changes.is_full()? {
                self.spill(self.changes.capacity() / 8 * 7)?;
            }
            self.changes.push(change);
        }
        Ok(())
    }

    /// Writes the changes that are still in small memory to large memory.
    ///
    /// # Errors
    /// As for [`insert`](Self::insert).
    pub fn flush(&mut self) -> Result<()> {
        self.spill(0)
    }

    /// Writes the changes, unless at most `tolerated` of them matter.
    #[cold]
    fn spill(&mut self, tolerated: usize) -> Result<()> {
        self.changes.sort();
        if self.run_count() == 0 {
            self.changes.drop_removals();
        }
        if self.changes.len() <= tolerated {
            return Ok(());
        }
        let (memory, (plan, fences)) = (&self.memory, self.plan);
        let Spilled { runs, scratch, .. } = self.spilled.get_or_make(|| {
            let (runs, scratch) = (plan.runs(memory, Role::Map)?, memory.small(plan.scratch)?);
            Ok(Spilled { runs, scratch, index: Index::new(memory, fences)?, wasted: 0 })
        })?;
        for removes in [false, true] {
            let of_kind = self.changes.iter().filter(|change| change.removes == u8::from(removes));
            let mut entries = of_kind.map(|Change { key, value, .. }| Entry { key, value });
            if let Some(ends) = entries.clone().next().zip(entries.clone().next_back()) {
                runs.make_room(scratch, |_| true, Entry::lt)?;
                runs.add(ends, entries.clone().count(), removes, Entry::lt, |runs, run| {
                    runs.append_each(run, scratch, |_| entries.next());
                })?;
            }
        }
        self.changes.clear();
        Ok(())
    }

    /// Removes every entry, at no cost. It keeps its large memory for reuse.
    pub fn clear(&mut self) {
        self.changes.clear();
        if let Some(spilled) = &mut self.spilled.parts {
            spilled.runs.truncate(0);
            spilled.wasted = 0;
        }
    }

    /// The value of `key`.
    pub fn get(&mut self, key: &K) -> Option<V> {
        if let Some(change) = self.changes.find(key).and_then(|index| self.changes.get(index)) {
            return (change.removes == 0).then_some(change.value);
        }
        let Spilled { runs, scratch, index, wasted } = self.spilled.parts.as_mut()?;
        index.update(runs);
        let (before, value) = (*wasted, index.find(runs, key, wasted));
        if *wasted > before && *wasted >= Self::merge_cost(runs) / WASTE_SHARE {
            // A merge that finds no room changes nothing, and look-ups go on as they were.
            runs.merge(0, scratch, |_| true, Entry::lt).ok();
            *wasted = 0;
        }
        value
    }

    /// Whether `key` has a value.
    pub fn contains_key(&mut self, key: &K) -> bool {
        self.get(key).is_some()
    }

    fn merge_cost(runs: &Runs<Entry<K, V>, M>) -> u64 {
        let (model, entries) = (runs.memory().model(), runs.item_count() as u64);
        let pages =
            (entries * (words_of::<Entry<K, V>>() * WORD_BYTES) as u64).div_ceil(model.page_bytes() as u64);
        pages.saturating_mul(model.omega().saturating_add(1))
    }

    /// Every entry, in ascending order of key. It reads each run once, and writes nothing.
    pub fn iter(&mut self) -> impl Iterator<Item = (K, V)> {
        self.range(..)
    }

    /// The entries whose keys lie in `range`. It bisects each run, and writes nothing.
    pub fn range(&mut self, range: impl RangeBounds<K>) -> impl Iterator<Item = (K, V)> {
        let mut next_change = self.seek(range.start_bound());
        let newest = core::iter::from_fn(move || self.next_newest(&mut next_change));
        newest.take_while(move |(key, _)| range.contains(key)).filter_map(|(key, value)| Some((key, value?)))
    }

    /// Opens the runs at `start`, and returns the first change from there on.
    fn seek(&mut self, start: Bound<&K>) -> usize {
        let is_before = |key: &K| !(start, Bound::Unbounded).contains(key);
        let skipped = |run: &Slice<Entry<K, V>, M>| match start {
            Bound::Unbounded => 0,
            _ => run.partition_point(|entry| is_before(&{ entry.key })),
        };
        if let Some(Spilled { runs, scratch, .. }) = &mut self.spilled.parts {
            runs.open(0, scratch, skipped, Entry::lt);
        }
        self.changes.sort();
        self.changes.partition_point(is_before)
    }

    /// The next key after a [`seek`](Self::seek), with its value unless it was removed.
    #[inline]
    fn next_newest(&mut self, next_change: &mut usize) -> Option<(K, Option<V>)> {
        let spilled = &mut self.spilled.parts;
        let stored = spilled.as_ref().and_then(|spilled| spilled.runs.peek()).map(|entry| entry.key);
        let mut next_stored = || spilled.as_mut().and_then(|it| it.runs.next(&mut it.scratch, Entry::lt));
        match self.changes.get(*next_change).map(|change| (change.key, change.value, change.removes)) {
            Some((key, value, removes)) if stored.is_none_or(|stored| key <= stored) => {
                *next_change += 1;
                if stored == Some(key) {
                    next_stored();
                }
                Some((key, (removes == 0).then_some(value)))
            }
            _ => next_stored().map(|(Entry { key, value }, removes)| (key, (!removes).then_some(value))),
        }
    }
}

summarised!([K: Element + Ord, V: Element, M: Memory] BufferedMap<K, V, M>, |it| runs: it.run_count());

crate::collections::owned!([K: Element + Ord, V: Element, M: Memory] BufferedMap<K, V, M> => (K, V), usize;
    |it| it.seek(Bound::Unbounded),
    |it, next| core::iter::from_fn(|| it.next_newest(next)).find_map(|(key, value)| Some((key, value?))));
