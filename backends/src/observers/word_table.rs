//! A value for each word of the address space.

use std::collections::hash_map::Entry;
use std::ops::Range;

use rustc_hash::FxHashMap;

const PAGE_WORDS: u64 = 512;

/// It takes room only for the pages that were touched.
#[derive(Debug, Default)]
pub struct WordTable<V> {
    pages: FxHashMap<u64, Box<[V]>>,
}

impl<V: Clone + Default> WordTable<V> {
    #[inline(always)]
    pub fn entry(&mut self, word: u64) -> &mut V {
        let page = self
            .pages
            .entry(word / PAGE_WORDS)
            .or_insert_with(|| vec![V::default(); PAGE_WORDS as usize].into());
        &mut page[(word % PAGE_WORDS) as usize]
    }

    /// Shows the values of `words` to `last_look`, and resets them. A page that is left with no others is freed.
    pub fn clear(&mut self, words: Range<u64>, mut last_look: impl FnMut(&[V]))
    where
        V: PartialEq,
    {
        let numbers = words.start / PAGE_WORDS..words.end.div_ceil(PAGE_WORDS);
        // A trace may claim a huge array, and touch little of it.
        let numbers: Vec<u64> = match numbers.end - numbers.start > self.pages.len() as u64 {
            true => self.pages.keys().copied().filter(|number| numbers.contains(number)).collect(),
            false => numbers.collect(),
        };
        for number in numbers {
            let Entry::Occupied(mut page) = self.pages.entry(number) else { continue };
            let within = |word: u64| word.saturating_sub(number * PAGE_WORDS).min(PAGE_WORDS) as usize;
            let values = &mut page.get_mut()[within(words.start)..within(words.end)];
            last_look(values);
            values.fill(V::default());
            if page.get().iter().all(|value| *value == V::default()) {
                page.remove();
            }
        }
    }

    /// The words of the touched pages, in no order.
    pub fn iter(&self) -> impl Iterator<Item = (u64, &V)> {
        self.pages.iter().flat_map(|(page, values)| (page * PAGE_WORDS..).zip(values))
    }
}
