//! Adds accesses up, for the backend and for traces alike.

use std::{cmp::Reverse, collections::BTreeMap, ops::Range};

use aram_core::{Model, Site, WORD_BYTES};
use rustc_hash::FxHashMap;

#[cfg(feature = "flamegraph")]
use super::stacks::Sampler;
use super::{Entry, Profile, pages::DirtyPages, wear::WearMeter};
use crate::{
    AccessKind, Counts, Transfer,
    observers::{simulator::Simulator, word_table::words_touched},
    trace::TracedAccess,
};

const UNNAMED: &str = "(unnamed)";
const NO_PHASE: &str = "(no phase)";
/// Deeper phases count towards their ancestor, so that a recursive phase makes no long names.
const DEEPEST_PHASE: usize = 16;

#[derive(Clone, Copy, Debug)]
pub struct Touch {
    pub kind: AccessKind,
    pub array: u64,
    pub address: u64,
    /// The address of the cells that it wears: a physical one where arrays take turns in them.
    pub cell: u64,
    pub value_bytes: usize,
    pub values: usize,
    pub unchanged_words: u64,
}

/// Where an access was made.
pub trait Line {
    /// It differs for different lines.
    fn id(&self) -> usize;
    fn file_and_line(&self) -> (&str, u32);

    /// The functions around it, the innermost first, unless those are on the stack now.
    #[cfg(feature = "flamegraph")]
    fn callers(&self) -> Option<Vec<&'static str>> {
        None
    }

    fn name(&self) -> String {
        match self.file_and_line() {
            (remark, 0) => remark.to_owned(),
            (file, line) => format!("{file}:{line}"),
        }
    }
}

impl Line for Site {
    #[inline(always)]
    fn id(&self) -> usize {
        Site::id(*self)
    }

    fn file_and_line(&self) -> (&str, u32) {
        Site::file_and_line(*self)
    }

    #[cfg(feature = "flamegraph")]
    fn callers(&self) -> Option<Vec<&'static str>> {
        Site::callers(*self).map(Vec::from_iter)
    }
}

impl Line for TracedAccess {
    fn id(&self) -> usize {
        self.site
    }

    fn file_and_line(&self) -> (&str, u32) {
        (self.file(), self.line)
    }
}

/// The rows that an access is charged to.
#[derive(Clone, Copy, Debug)]
pub struct Cause {
    site: usize,
    array: u64,
    phase: usize,
    /// For a page that it dirtied, the sample of its stack and what that stands for.
    #[cfg(feature = "flamegraph")]
    sample: Option<(usize, u64)>,
}

#[derive(Debug)]
pub struct Tally {
    rows: Rows,
    phase_numbers: FxHashMap<String, usize>,
    open_phases: Vec<usize>,
    wear: Option<WearMeter>,
    dirty: DirtyPages,
    /// An erase of flash is reported as a write of its sector, and then as an erase.
    last_write: Option<(Cause, Touch)>,
    sector_erases: FxHashMap<u64, u64>,
    #[cfg(feature = "flamegraph")]
    pub sampler: Option<Sampler>,
    pub small_accesses: u64,
    erases: u64,
}

#[derive(Debug, Default)]
struct Rows {
    lines: FxHashMap<usize, Entry>,
    /// Each with its addresses. An array may get its name late, so it is counted on its own first.
    live_arrays: FxHashMap<u64, (Entry, Range<u64>)>,
    freed_arrays: BTreeMap<String, Entry>,
    phases: Vec<Entry>,
}

impl Rows {
    /// Adds `share` to the rows of `cause`, or takes it away.
    #[inline]
    fn charge(&mut self, cause: &Cause, share: &Entry, adds: bool) {
        let array =
            &mut self.live_arrays.entry(cause.array).or_insert_with(|| (Entry::named(UNNAMED), 0..0)).0;
        for row in [self.lines.entry(cause.site).or_default(), array, &mut self.phases[cause.phase]] {
            row.combine(share, if adds { u64::wrapping_add } else { u64::wrapping_sub });
        }
    }
}

impl Entry {
    fn named(name: &str) -> Self {
        Self { name: name.to_owned(), ..Self::default() }
    }

    #[inline]
    fn combine(&mut self, other: &Self, operation: fn(u64, u64) -> u64) {
        macro_rules! each {
            ($($figure:ident),*) => { $(self.$figure = operation(self.$figure, other.$figure);)* };
        }
        each!(
            reads,
            writes,
            unchanged_writes,
            page_reads,
            page_writes,
            page_bytes_written,
            erases,
            erased_words
        );
    }

    fn absorb(&mut self, other: &Self) {
        self.combine(other, u64::wrapping_add);
    }
}

fn merge_into(by_name: &mut BTreeMap<String, Entry>, entry: &Entry) {
    if entry.reads + entry.writes > 0 {
        by_name.entry(entry.name.clone()).or_insert_with(|| Entry::named(&entry.name)).absorb(entry);
    }
}

impl Tally {
    pub fn new(with_wear: bool) -> Self {
        Self {
            rows: Rows { phases: vec![Entry::named(NO_PHASE)], ..Rows::default() },
            phase_numbers: FxHashMap::default(),
            open_phases: Vec::new(),
            wear: with_wear.then(WearMeter::default),
            dirty: DirtyPages::default(),
            last_write: None,
            sector_erases: FxHashMap::default(),
            #[cfg(feature = "flamegraph")]
            sampler: None,
            small_accesses: 0,
            erases: 0,
        }
    }

    /// A tally with these live arrays and open phases, but no accesses.
    pub fn restarted(&self) -> Self {
        let arrays = self.rows.live_arrays.iter();
        Self {
            rows: Rows {
                live_arrays: arrays
                    .map(|(&array, (entry, addresses))| {
                        (array, (Entry::named(&entry.name), addresses.clone()))
                    })
                    .collect(),
                phases: self.rows.phases.iter().map(|phase| Entry::named(&phase.name)).collect(),
                ..Rows::default()
            },
            phase_numbers: self.phase_numbers.clone(),
            open_phases: self.open_phases.clone(),
            #[cfg(feature = "flamegraph")]
            sampler: self.sampler.as_ref().map(|_| Sampler::default()),
            ..Self::new(self.wear.is_some())
        }
    }

    /// Counts an access, and what it has made a `cache` move.
    pub fn add(&mut self, line: &impl Line, touch: Touch, cache: Option<(&[Transfer], &dyn Simulator)>) {
        let words = touch.values as u64 * touch.value_bytes.div_ceil(WORD_BYTES) as u64;
        let (reads, writes) = if touch.kind == AccessKind::Read { (words, 0) } else { (0, words) };
        let site = line.id();
        self.rows.lines.entry(site).or_insert_with(|| Entry::named(&line.name()));
        #[cfg(feature = "flamegraph")]
        if let (Some(sampler), None) = (&mut self.sampler, cache) {
            sampler.count(touch.kind, words, line);
        }
        let cause = Cause {
            site,
            array: touch.array,
            phase: self.open_phases.last().copied().unwrap_or(0),
            #[cfg(feature = "flamegraph")]
            sample: None,
        };
        self.rows.charge(
            &cause,
            &Entry { reads, writes, unchanged_writes: touch.unchanged_words, ..Entry::default() },
            true,
        );
        if let Some((transfers, cache)) = cache {
            let mut blame = |_kind| Cause {
                #[cfg(feature = "flamegraph")]
                sample: self.sampler.as_mut().and_then(|sampler| sampler.count(_kind, 1, line)),
                ..cause
            };
            self.dirty.access((&touch, transfers, cache), &mut blame, &mut |cause, share, adds| {
                self.rows.charge(cause, share, adds)
            });
        }
        if touch.kind == AccessKind::Write {
            self.last_write = Some((cause, touch));
            if let Some(wear) = &mut self.wear {
                let (array, addresses) = &self.rows.live_arrays[&touch.array];
                let start = addresses.start.wrapping_add(touch.cell.wrapping_sub(touch.address));
                for word in words_touched(touch.cell, touch.value_bytes, touch.values) {
                    wear.write(word, touch.array, &array.name, start);
                }
            }
        }
    }

    /// Hears of write-backs that no access has caused.
    pub fn written_back(&mut self, transfers: &[Transfer]) {
        self.dirty.written_back(transfers);
    }

    /// Hears that `cache` has been told of the end of `array`, which lay at `addresses`.
    pub fn drop_pages(&mut self, array: u64, addresses: Range<u64>, cache: &dyn Simulator) {
        self.dirty.freed(array, addresses, cache, &mut |cause, share, adds| {
            self.rows.charge(cause, share, adds);
            #[cfg(feature = "flamegraph")]
            if let (Some(sampler), Some(sample)) = (&mut self.sampler, cause.sample) {
                sampler.uncount(sample);
            }
        });
    }

    pub fn erase(&mut self) {
        self.erases += 1;
        if let Some((cause, sector)) = self.last_write.take() {
            let erased_words = (sector.values * sector.value_bytes.div_ceil(WORD_BYTES)) as u64;
            self.rows.charge(&cause, &Entry { erases: 1, erased_words, ..Entry::default() }, true);
            *self.sector_erases.entry(sector.address).or_default() += 1;
        }
    }

    pub fn allocate(&mut self, array: u64, addresses: Range<u64>) {
        self.free(array, true);
        self.rows.live_arrays.insert(array, (Entry::named(UNNAMED), addresses));
    }

    pub fn name(&mut self, array: u64, name: &str) {
        if let Some((entry, _)) = self.rows.live_arrays.get_mut(&array) {
            name.clone_into(&mut entry.name);
        }
        if let Some(wear) = &mut self.wear {
            wear.rename(array, name);
        }
    }

    pub fn free(&mut self, array: u64, are_cells_reused: bool) {
        if let Some((entry, addresses)) = self.rows.live_arrays.remove(&array) {
            merge_into(&mut self.rows.freed_arrays, &entry);
            if let Some(wear) = self.wear.as_mut().filter(|_| entry.writes > 0 && !are_cells_reused) {
                wear.retire(addresses);
            }
        }
    }

    pub fn start_phase(&mut self, name: &str) {
        let path = match self.open_phases.last() {
            Some(&outer) if self.open_phases.len() >= DEEPEST_PHASE => return self.open_phases.push(outer),
            Some(&outer) => format!("{}/{name}", self.rows.phases[outer].name),
            None => name.to_owned(),
        };
        let number = self.phase_numbers.entry(path).or_insert_with_key(|path| {
            self.rows.phases.push(Entry::named(path));
            self.rows.phases.len() - 1
        });
        self.open_phases.push(*number);
    }

    pub fn end_phase(&mut self) {
        self.open_phases.pop();
    }

    pub fn profile(&self, model: Model, small_peak: usize, page_bytes: Option<usize>) -> Profile {
        let ranked = |entries: &mut dyn Iterator<Item = &Entry>| {
            let mut by_name = BTreeMap::new();
            entries.for_each(|entry| merge_into(&mut by_name, entry));
            let mut entries: Vec<Entry> = by_name.into_values().collect();
            entries.sort_by_key(|entry| Reverse((entry.page_cost(model.omega()), entry.cost(model.omega()))));
            entries
        };
        let mut total = Entry::default();
        self.rows.lines.values().for_each(|line| total.absorb(line));
        Profile {
            erases: self.erases,
            most_sector_erases: self.sector_erases.values().copied().max().unwrap_or(0),
            page_bytes,
            #[cfg(feature = "flamegraph")]
            samples: self.sampler.as_ref().map(|sampler| sampler.samples.clone()).unwrap_or_default(),
            model,
            totals: Counts {
                reads: total.reads,
                writes: total.writes,
                small_accesses: self.small_accesses,
                small_peak,
            },
            lines: ranked(&mut self.rows.lines.values()),
            arrays: ranked(
                &mut self
                    .rows
                    .freed_arrays
                    .values()
                    .chain(self.rows.live_arrays.values().map(|(entry, _)| entry)),
            ),
            phases: ranked(&mut self.rows.phases.iter()),
            wear: self.wear.as_ref().and_then(WearMeter::wear),
            total,
        }
    }
}
