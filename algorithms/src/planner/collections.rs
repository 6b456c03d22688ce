//! Which queue or ordered map costs least, by formulas fitted to random keys. They give Q a key.

use super::cheapest;
use super::fitted::*;
use crate::collections::buffered::{BufferPlan, map_plan, queue_plan};
use crate::layer::Transfers;
use crate::prelude::*;

/// The entries in a B-tree's node if a page holds fewer.
const B_TREE_LEAST_NODE: f64 = 12.0;
/// For each key of a map: an insertion and half a removal are updates, and with a lookup they are searches.
const UPDATES: f64 = 1.5;
const SEARCHES: f64 = UPDATES + 1.0;

/// A way to keep items in order, as [`choose_queue`] and [`choose_map`] name it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Structure {
    /// An ordinary binary heap or B-tree: small memory is too scarce to do better, or caches all of it.
    Textbook,
    /// [`PriorityQueue`](crate::collections::PriorityQueue) or [`OrderedMap`](crate::collections::OrderedMap).
    Tree,
    /// [`BufferedQueue`](crate::collections::BufferedQueue) or [`BufferedMap`](crate::collections::BufferedMap).
    Buffered,
}

impl Structure {
    /// Its name on the command line.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Textbook => "textbook",
            Self::Tree => "tree",
            Self::Buffered => "buffered",
        }
    }
}

/// The queue with the least predicted Q for pushing `len` items and then popping them, with the small
/// memory that is free now.
pub fn choose_queue<T: Element>(memory: &impl Memory, len: usize) -> Structure {
    let (machine, words) = (Machine::of(memory), words_of::<T>() as f64);
    let (levels, omega) = (levels(len), machine.omega());
    let textbook = match uncached_levels(machine, len, words) {
        // The output that pops go to pushes the heap out of the cache, unless that has room for both.
        Some(uncached) => {
            let evicted = uncached_levels(machine, len, 2.0 * words).unwrap_or(1.0).min(1.0);
            uncached * (1.0 + omega) + (1.0 + omega * evicted) * words / machine.page_words() as f64
        }
        None => words * (2.0 * levels + HEAP_KEY_READS + omega * (levels + HEAP_KEY_WRITES)),
    };
    let tree =
        (TREE_QUEUE_LEVEL_READS + words) * levels + TREE_QUEUE_READS + omega * (TREE_QUEUE_WRITES + words);
    let tree = if is_cached(machine, len, 1.0 + words) { once(machine, 1.0 + words) } else { tree };
    let plan = queue_plan::<T>(memory);
    least(textbook, tree, plan.map(|plan| plan.writes(len) * pass(machine, plan, words)))
}

/// The ordered map with the least predicted Q for inserting `len` keys, looking each up and removing half
/// of them, with the small memory that is free now.
pub fn choose_map<K: Element, V: Element>(memory: &impl Memory, len: usize) -> Structure {
    let (machine, key) = (Machine::of(memory), words_of::<K>() as f64);
    let (levels, omega, page_words) = (levels(len), machine.omega(), machine.page_words() as f64);
    let entry = key + words_of::<V>() as f64;
    let textbook = match uncached_levels(machine, len, entry / B_TREE_FILL) {
        Some(uncached) => {
            let node = (B_TREE_LEAST_NODE * entry / page_words).max(1.0);
            let fan_out = B_TREE_FILL * B_TREE_LEAST_NODE.max(page_words / entry);
            let leaf_misses = 1.0 - 0.5f64.powf(uncached);
            let misses = SEARCHES * (leaf_misses + uncached / fan_out.log2()) + UPDATES * omega * leaf_misses;
            misses * (1.0 + node) / 2.0 + once(machine, entry / B_TREE_FILL)
        }
        None => {
            (B_TREE_LEVEL_READS + SEARCHES * key) * levels
                + (1.0 + omega) * B_TREE_SHIFTS * entry
                + omega * B_TREE_WRITES
        }
    };
    let tree = SEARCHES * (1.0 + key) * levels + TREE_MAP_LINKS + omega * (TREE_MAP_LINKS + UPDATES * entry);
    let tree = if is_cached(machine, len, 1.0 + entry) { once(machine, 1.0 + entry) } else { tree };
    let buffered = map_plan::<K, V>(memory).map(|(plan, fences)| {
        let (pass, writes) = (pass(machine, plan, entry), plan.writes(len));
        let search = ((len / fences.max(1) / plan.unit).max(1) as f64).log2() + 1.0;
        let unmerged = search * (len / plan.buffer).min(plan.runs) as f64 / 2.0;
        UPDATES * writes * pass + writes.min(1.0) * search + unmerged.min(MOST_UNMERGED_PASSES * pass)
    });
    least(textbook, tree, buffered)
}

fn levels(len: usize) -> f64 {
    (len.max(2) as f64).log2()
}

/// How many times a structure with `words` for each key is double what the cache holds beside a page
/// of input. With pages of one word there may be no cache, and so this counts on none.
fn uncached_levels(machine: Machine, len: usize, words: f64) -> Option<f64> {
    (machine.has_pages() && machine.free_pages() >= 2).then(|| {
        let cache = (machine.free_words() - machine.page_words()) as f64;
        (levels(len) + (words / cache).log2()).max(0.0)
    })
}

fn is_cached(machine: Machine, len: usize, words: f64) -> bool {
    uncached_levels(machine, len, words) == Some(0.0)
}

/// What it costs to bring `words` into the cache, and to write them back.
fn once(machine: Machine, words: f64) -> f64 {
    (1.0 + machine.omega()) * words / machine.page_words() as f64
}

/// What it costs to write an item of `words` in a run, and to read it again.
fn pass(machine: Machine, plan: BufferPlan, words: f64) -> f64 {
    let pages = words / machine.page_words() as f64;
    let transfers = if machine.has_pages() { pages.max(1.0 / plan.unit as f64) } else { pages };
    machine.q(Transfers { reads: transfers, writes: transfers })
}

fn least(textbook: f64, tree: f64, buffered: Option<f64>) -> Structure {
    let buffered = buffered.map(|q| (Structure::Buffered, q / BUFFERED_MARGIN));
    let candidates = buffered.into_iter().chain([(Structure::Textbook, textbook), (Structure::Tree, tree)]);
    cheapest(candidates).map_or(Structure::Textbook, |(structure, _)| structure)
}
