//! Adds accesses up, for the backend and for traces alike.

use std::{cmp::Reverse, collections::BTreeMap};

use aram_core::{Model, WORD_BYTES};
use rustc_hash::FxHashMap;

use super::{Entry, Profile, wear::WearMeter};
use crate::{AccessKind, Counts, observers::word_table::words_touched};

const UNNAMED: &str = "(unnamed)";
const NO_PHASE: &str = "(no phase)";
/// Deeper phases count towards their ancestor, so that a recursive phase makes no long names.
const DEEPEST_PHASE: usize = 16;

#[derive(Clone, Copy)]
pub struct Touch {
    pub kind: AccessKind,
    pub array: u64,
    pub address: u64,
    pub value_bytes: usize,
    pub values: usize,
    pub unchanged_words: u64,
}

#[derive(Debug)]
pub struct Tally {
    lines: FxHashMap<usize, Entry>,
    /// Each with its address. An array may get its name late, so it is counted on its own first.
    live_arrays: FxHashMap<u64, (Entry, u64)>,
    freed_arrays: BTreeMap<String, Entry>,
    phases: Vec<Entry>,
    phase_numbers: FxHashMap<String, usize>,
    open_phases: Vec<usize>,
    wear: Option<WearMeter>,
    pub small_accesses: u64,
    pub erases: u64,
}

impl Entry {
    fn named(name: &str) -> Self {
        Self { name: name.to_owned(), ..Self::default() }
    }

    fn absorb(&mut self, other: &Self) {
        self.reads += other.reads;
        self.writes += other.writes;
        self.unchanged_writes += other.unchanged_writes;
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
            lines: FxHashMap::default(),
            live_arrays: FxHashMap::default(),
            freed_arrays: BTreeMap::new(),
            phases: vec![Entry::named(NO_PHASE)],
            phase_numbers: FxHashMap::default(),
            open_phases: Vec::new(),
            wear: with_wear.then(WearMeter::default),
            small_accesses: 0,
            erases: 0,
        }
    }

    /// A tally with these live arrays and open phases, but no accesses.
    pub fn restarted(&self) -> Self {
        let arrays = self.live_arrays.iter();
        Self {
            live_arrays: arrays
                .map(|(&array, (entry, start))| (array, (Entry::named(&entry.name), *start)))
                .collect(),
            phases: self.phases.iter().map(|phase| Entry::named(&phase.name)).collect(),
            phase_numbers: self.phase_numbers.clone(),
            open_phases: self.open_phases.clone(),
            ..Self::new(self.wear.is_some())
        }
    }

    /// Counts an access. `site` stands for the line that `line` spells out.
    pub fn add(&mut self, site: usize, line: impl FnOnce() -> String, touch: Touch) {
        let words = touch.values as u64 * touch.value_bytes.div_ceil(WORD_BYTES) as u64;
        let (reads, writes) = if touch.kind == AccessKind::Read { (words, 0) } else { (0, words) };
        let share = Entry { name: String::new(), reads, writes, unchanged_writes: touch.unchanged_words };
        self.lines.entry(site).or_insert_with(|| Entry::named(&line())).absorb(&share);
        self.phases[self.open_phases.last().copied().unwrap_or(0)].absorb(&share);
        let (array, start) =
            self.live_arrays.entry(touch.array).or_insert_with(|| (Entry::named(UNNAMED), 0));
        array.absorb(&share);
        if let (Some(wear), AccessKind::Write) = (&mut self.wear, touch.kind) {
            for word in words_touched(touch.address, touch.value_bytes, touch.values) {
                wear.write(word, touch.array, &array.name, *start);
            }
        }
    }

    pub fn allocate(&mut self, array: u64, address: u64) {
        self.free(array);
        self.live_arrays.insert(array, (Entry::named(UNNAMED), address));
    }

    pub fn name(&mut self, array: u64, name: &str) {
        if let Some((entry, _)) = self.live_arrays.get_mut(&array) {
            name.clone_into(&mut entry.name);
        }
        if let Some(wear) = &mut self.wear {
            wear.rename(array, name);
        }
    }

    pub fn free(&mut self, array: u64) {
        if let Some((entry, _)) = self.live_arrays.remove(&array) {
            merge_into(&mut self.freed_arrays, &entry);
        }
    }

    pub fn start_phase(&mut self, name: &str) {
        let path = match self.open_phases.last() {
            Some(&outer) if self.open_phases.len() >= DEEPEST_PHASE => return self.open_phases.push(outer),
            Some(&outer) => format!("{}/{name}", self.phases[outer].name),
            None => name.to_owned(),
        };
        let number = self.phase_numbers.entry(path).or_insert_with_key(|path| {
            self.phases.push(Entry::named(path));
            self.phases.len() - 1
        });
        self.open_phases.push(*number);
    }

    pub fn end_phase(&mut self) {
        self.open_phases.pop();
    }

    pub fn profile(&self, model: Model, small_peak: usize) -> Profile {
        let ranked = |entries: &mut dyn Iterator<Item = &Entry>| {
            let mut by_name = BTreeMap::new();
            entries.for_each(|entry| merge_into(&mut by_name, entry));
            let mut entries: Vec<Entry> = by_name.into_values().collect();
            entries.sort_by_key(|entry| Reverse(entry.cost(model.omega())));
            entries
        };
        let mut total = Entry::default();
        self.lines.values().for_each(|line| total.absorb(line));
        Profile {
            erases: self.erases,
            model,
            totals: Counts {
                reads: total.reads,
                writes: total.writes,
                small_accesses: self.small_accesses,
                small_peak,
            },
            lines: ranked(&mut self.lines.values()),
            arrays: ranked(
                &mut self.freed_arrays.values().chain(self.live_arrays.values().map(|(entry, _)| entry)),
            ),
            phases: ranked(&mut self.phases.iter()),
            wear: self.wear.as_ref().and_then(WearMeter::wear),
        }
    }
}
