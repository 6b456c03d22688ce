//! A value for each word of the address space.

use aram_core::WORD_BYTES;
use rustc_hash::FxHashMap;

const PAGE_WORDS: u64 = 512;

/// It takes room only for the pages that were touched.
#[derive(Debug, Default)]
pub struct WordTable<V> {
    pages: FxHashMap<u64, Box<[V]>>,
}

impl<V: Clone + Default> WordTable<V> {
    pub fn entry(&mut self, word: u64) -> &mut V {
        let page = self
            .pages
            .entry(word / PAGE_WORDS)
            .or_insert_with(|| vec![V::default(); PAGE_WORDS as usize].into());
        &mut page[(word % PAGE_WORDS) as usize]
    }

    /// The words of the touched pages, in no order.
    pub fn iter(&self) -> impl Iterator<Item = (u64, &V)> {
        self.pages.iter().flat_map(|(page, values)| (page * PAGE_WORDS..).zip(values))
    }
}

/// The words that each of `values` consecutive values overlaps, value by value.
pub fn words_touched(address: u64, value_bytes: usize, values: usize) -> impl Iterator<Item = u64> {
    let (size, word) = (value_bytes as u64, WORD_BYTES as u64);
    let starts = (0..values as u64).map(move |value| address + value * size).take_while(move |_| size > 0);
    starts.flat_map(move |start| start / word..(start + size).div_ceil(word))
}
