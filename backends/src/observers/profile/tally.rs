//! Adds accesses up, for the backend and for traces alike.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;

use aram_core::{Access, Model, WORD_BYTES};
use rustc_hash::FxHashMap;

use super::pages::{DirtyPages, Sample};
use super::rows::{Cause, Rows, UNNAMED, merge_into};
#[cfg(feature = "flamegraph")]
use super::stacks::Sampler;
use super::wear::WearMeter;
use super::{Entry, Profile};
use crate::observers::simulator::CacheView;
use crate::trace::TracedAccess;
use crate::{AccessKind, Counts, Transfer};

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

impl Line for Access<'_> {
    #[inline(always)]
    fn id(&self) -> usize {
        self.site().id()
    }

    fn file_and_line(&self) -> (&str, u32) {
        self.site().file_and_line()
    }

    #[cfg(feature = "flamegraph")]
    fn callers(&self) -> Option<Vec<&'static str>> {
        self.site().callers().map(Vec::from_iter)
    }
}

impl Line for TracedAccess {
    fn id(&self) -> usize {
        // Spaced as the others are.
        self.site * 8
    }

    fn file_and_line(&self) -> (&str, u32) {
        (self.file(), self.line)
    }
}

#[derive(Debug)]
pub struct Tally {
    rows: Rows,
    phase_numbers: FxHashMap<String, usize>,
    open_phases: Vec<usize>,
    wear: Option<WearMeter>,
    dirty: DirtyPages,
    /// Its cause, address and words. An erase of flash is reported as a write of its sector, and then as an erase.
    last_write: Option<(Cause, u64, u64)>,
    sector_erases: FxHashMap<u64, u64>,
    #[cfg(feature = "flamegraph")]
    pub sampler: Option<Sampler>,
    pub small_accesses: u64,
    erases: u64,
}

impl Tally {
    pub fn new(with_wear: bool) -> Self {
        Self {
            rows: Rows::new(vec![Entry::named(NO_PHASE)]),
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
        let mut rows = Rows::new(self.rows.phases.iter().map(|phase| Entry::named(&phase.name)).collect());
        for (&array, (entry, addresses)) in &self.rows.live_arrays {
            rows.live_arrays.insert(array, (Entry::named(&entry.name), addresses.clone()));
        }
        Self {
            rows,
            phase_numbers: self.phase_numbers.clone(),
            open_phases: self.open_phases.clone(),
            #[cfg(feature = "flamegraph")]
            sampler: self.sampler.as_ref().map(|_| Sampler::default()),
            ..Self::new(self.wear.is_some())
        }
    }

    /// Counts an access that has moved no page, if its rows are at hand and it dirties none. Otherwise returns `false`.
    #[inline(always)]
    pub fn add_plain(&mut self, line: usize, touch: Touch, page_bytes: Option<u64>) -> bool {
        #[cfg(feature = "flamegraph")]
        if self.sampler.is_some() && page_bytes.is_none() {
            return false;
        }
        let cause = self.cause(line, &touch);
        let is_plain = touch.values == 1
            && self.rows.has_at_hand(cause)
            && (touch.kind == AccessKind::Read
                || page_bytes.is_none_or(|bytes| self.dirty.write_again(&touch, bytes, &mut self.rows)));
        if is_plain {
            self.add_words(cause, String::new, &Touch { values: 1, ..touch });
        }
        is_plain
    }

    #[inline(always)]
    fn cause(&self, line: usize, touch: &Touch) -> Cause {
        Cause { line, array: touch.array, phase: self.open_phases.last().copied().unwrap_or(0) }
    }

    /// Returns how many it added.
    #[inline(always)]
    fn add_words(&mut self, cause: Cause, line_name: impl FnOnce() -> String, touch: &Touch) -> u64 {
        let words = touch.values as u64 * touch.value_bytes.div_ceil(WORD_BYTES) as u64;
        let row = self.rows.of(cause, line_name);
        if touch.kind == AccessKind::Read {
            row.reads = row.reads.wrapping_add(words);
        } else {
            row.writes = row.writes.wrapping_add(words);
            row.unchanged_writes = row.unchanged_writes.wrapping_add(touch.unchanged_words);
            self.last_write = Some((cause, touch.address, words));
            self.wear_out(touch);
        }
        words
    }

    /// Counts any access, and what it has made a `cache` move.
    pub fn add(&mut self, line: &impl Line, touch: Touch, cache: Option<CacheView<'_>>) {
        let cause = self.cause(line.id(), &touch);
        let words = self.add_words(cause, || line.name(), &touch);
        let sample: &mut dyn FnMut(AccessKind, u64) -> Option<Sample> = cfg_select! {
            feature = "flamegraph" => &mut |kind, units| self.sampler.as_mut()?.count(kind, units, line),
            _ => &mut |_, _| None,
        };
        match cache {
            None => drop(sample(touch.kind, words)),
            Some(cache) => {
                self.dirty.access((touch, cause), &cache, &mut self.rows, &mut |kind| sample(kind, 1))
            }
        }
    }

    #[inline(always)]
    fn wear_out(&mut self, touch: &Touch) {
        let Some(wear) = &mut self.wear else { return };
        let name_and_start = || {
            let array = self.rows.live_arrays.get(&touch.array);
            let (name, start) =
                array.map_or((UNNAMED, 0), |(entry, addresses)| (&entry.name, addresses.start));
            (name, start.wrapping_add(touch.cell.wrapping_sub(touch.address)))
        };
        for value in (0..touch.values as u64).take_while(|_| touch.value_bytes > 0) {
            let start = touch.cell + value * touch.value_bytes as u64;
            for word in
                start / WORD_BYTES as u64..(start + touch.value_bytes as u64).div_ceil(WORD_BYTES as u64)
            {
                wear.write(word, touch.array, name_and_start);
            }
        }
    }

    /// Hears of write-backs that no access has caused.
    pub fn written_back(&mut self, transfers: &[Transfer]) {
        self.dirty.written_back(transfers);
    }

    /// Hears that `cache` has been told of the end of `array`, which lay at `addresses`.
    pub fn drop_pages(&mut self, array: u64, addresses: Range<u64>, cache: &CacheView<'_>) {
        let _samples = self.dirty.freed(array, addresses, cache, &mut self.rows);
        #[cfg(feature = "flamegraph")]
        if let Some(sampler) = &mut self.sampler {
            _samples.into_iter().for_each(|sample| sampler.uncount(sample));
        }
    }

    pub fn erase(&mut self) {
        self.erases += 1;
        if let Some((cause, sector, words)) = self.last_write.take() {
            self.rows.of(cause, String::new).absorb(&Entry {
                erases: 1,
                erased_words: words,
                ..Entry::default()
            });
            *self.sector_erases.entry(sector).or_default() += 1;
        }
    }

    pub fn allocate(&mut self, array: u64, addresses: Range<u64>) {
        self.rows.allocate(array, addresses);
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
        if let (Some(written), Some(wear), false) = (self.rows.free(array), &mut self.wear, are_cells_reused)
        {
            wear.retire(written);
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
        let (rows, mut total) = (self.rows.settled(), Entry::default());
        rows.lines.values().for_each(|line| total.absorb(line));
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
            lines: ranked(&mut rows.lines.values()),
            arrays: ranked(
                &mut rows.freed_arrays.values().chain(rows.live_arrays.values().map(|(entry, _)| entry)),
            ),
            phases: ranked(&mut rows.phases.iter()),
            wear: self.wear.as_ref().and_then(WearMeter::wear),
            total,
        }
    }
}
