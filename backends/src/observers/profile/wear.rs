//! How often each word is written.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Range;

use aram_core::WORD_BYTES;

use crate::observers::word_table::WordTable;

/// The spread of writes over the words that were written at all. A store wears every aligned word
/// that it overlaps, however little of it.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Wear {
    /// The distinct words written.
    pub words: u64,
    /// Writes to a word, on average.
    pub mean: f64,
    /// Half of the words were written at most this often.
    pub median: u64,
    /// 99% of the words were written at most this often.
    pub percentile_99: u64,
    /// The writes to the most-written word.
    pub most: u64,
    /// The name of the array that holds that word.
    pub array: String,
    /// The word's distance from the start of the array, in bytes.
    pub offset: u64,
}

impl fmt::Display for Wear {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { words, mean, median, percentile_99, most, array, offset } = self;
        write!(
            f,
            "wear: {words} words were written; writes to each: mean {mean:.2}, median {median}, \
             99th percentile {percentile_99}, most {most} (byte {offset} of {array:?})"
        )
    }
}

#[derive(Debug, Default)]
pub struct WearMeter {
    writes: WordTable<u64>,
    /// How many words of freed arrays had each number of writes.
    retired: BTreeMap<u64, u64>,
    /// The fields that describe the most-written word.
    worst: Wear,
    /// The number of its array, and its own.
    worst_word: Option<(u64, u64)>,
}

impl WearMeter {
    /// Counts a write to `word` of `array`, whose name and first address are looked up only for a new record.
    #[inline(always)]
    pub fn write<'a>(&mut self, word: u64, array: u64, name_and_start: impl FnOnce() -> (&'a str, u64)) {
        let writes = self.writes.entry(word);
        *writes += 1;
        if *writes > self.worst.most {
            self.worst.most = *writes;
            if self.worst_word != Some((array, word)) {
                let (name, start) = name_and_start();
                self.worst.offset = (word * WORD_BYTES as u64).saturating_sub(start);
                self.worst_word = Some((array, word));
                name.clone_into(&mut self.worst.array);
            }
        }
    }

    /// Keeps only the totals of words that are never written again, so that memory grows with the live arrays.
    pub fn retire(&mut self, addresses: Range<u64>) {
        let words = addresses.start / WORD_BYTES as u64..addresses.end.div_ceil(WORD_BYTES as u64);
        self.writes.clear(words, |writes| count_into(&mut self.retired, writes));
    }

    pub fn rename(&mut self, array: u64, name: &str) {
        if self.worst_word.is_some_and(|(worst, _)| worst == array) {
            name.clone_into(&mut self.worst.array);
        }
    }

    pub fn wear(&self) -> Option<Wear> {
        let mut words_by_writes = self.retired.clone();
        self.writes
            .iter()
            .for_each(|(_, writes)| count_into(&mut words_by_writes, std::slice::from_ref(writes)));
        let words: u64 = words_by_writes.values().sum();
        let percentile = |percent: u64| {
            let mut covered = 0;
            words_by_writes.iter().find_map(|(&writes, count)| {
                covered += count;
                (100 * covered >= percent * words).then_some(writes)
            })
        };
        let total: u64 = words_by_writes.iter().map(|(writes, count)| writes * count).sum();
        Some(Wear {
            words,
            mean: total as f64 / words as f64,
            median: percentile(50)?,
            percentile_99: percentile(99)?,
            ..self.worst.clone()
        })
    }
}

fn count_into(words_by_writes: &mut BTreeMap<u64, u64>, writes: &[u64]) {
    for run in writes.chunk_by(|a, b| a == b).filter(|run| run[0] > 0) {
        *words_by_writes.entry(run[0]).or_default() += run.len() as u64;
    }
}
