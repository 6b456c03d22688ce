//! Which queue or ordered map costs least, by formulas fitted to random keys.
//!
//! A buffered collection is preferred even when it is predicted to cost somewhat more, since keys that
//! are in order, or repeat, make it many times cheaper and the others hardly so.

use aram_core::{Element, Memory, Model, WORD_BYTES, words_of};

use super::buffered::{Plan, map_plan, queue_plan, usual_share};

/// How much more than the others a buffered collection may be predicted to cost.
const BUFFERED_MARGIN: f64 = 1.3;

/// A way to keep items in order, as [`choose_queue`] and [`choose_map`] name it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Structure {
    /// An ordinary binary heap or B-tree: there is too little small memory to do better.
    Textbook,
    /// [`PriorityQueue`](super::PriorityQueue) or [`OrderedMap`](super::OrderedMap).
    Tree,
    /// [`BufferedQueue`](super::BufferedQueue) or [`BufferedMap`](super::BufferedMap).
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
    let (model, words) = (memory.model(), words_of::<T>() as f64);
    let (levels, omega) = ((len.max(2) as f64).log2(), model.omega() as f64);
    let plan = queue_plan::<T>(model, usual_share(memory.small_free()));
    cheapest(
        model,
        words * (2.0 * levels + 0.3 + omega * (levels + 0.6)),
        (1.8 + words) * levels + 5.5 + omega * (6.5 + words),
        plan.map(|plan| plan.writes(len) * pass_cost(model, plan, words)),
    )
}

/// The ordered map with the least predicted Q for inserting `len` keys, looking each up and removing half
/// of them, with the small memory that is free now.
pub fn choose_map<K: Element, V: Element>(memory: &impl Memory, len: usize) -> Structure {
    let (model, key) = (memory.model(), words_of::<K>() as f64);
    let (levels, omega) = ((len.max(2) as f64).log2(), model.omega() as f64);
    let entry = key + words_of::<V>() as f64;
    let buffered = map_plan::<K, V>(model, usual_share(memory.small_free())).map(|(plan, fences)| {
        let (pass, writes) = (pass_cost(model, plan, entry), plan.writes(len));
        let search = key * ((len / fences.max(1) / plan.unit).max(1) as f64).log2() + 1.0;
        let unmerged = search * (len / plan.buffer).min(plan.runs) as f64 / 2.0;
        1.5 * writes * pass + writes.min(1.0) * search + unmerged.min(1.5 * pass)
    });
    cheapest(
        model,
        (1.6 + 2.5 * key) * levels + 7.5 * entry + omega * (2.0 + 7.6 * entry),
        2.5 * (1.0 + key) * levels + 4.0 + omega * (4.0 + 1.5 * entry),
        buffered,
    )
}

/// What it costs to write an item of `words` in a run, and to read it again.
fn pass_cost(model: Model, plan: Plan, words: f64) -> f64 {
    let transfers = (words * WORD_BYTES as f64 / model.page_bytes() as f64).max(1.0 / plan.unit as f64);
    transfers * (1.0 + model.omega() as f64)
}

/// The first two costs are in words. With larger pages, the textbook structures gain from their locality
/// and the tree does not.
fn cheapest(model: Model, textbook: f64, tree: f64, buffered: Option<f64>) -> Structure {
    let has_pages = model.page_bytes() > WORD_BYTES;
    let (plain, cost) =
        if tree < textbook && !has_pages { (Structure::Tree, tree) } else { (Structure::Textbook, textbook) };
    if buffered.is_some_and(|buffered| buffered <= BUFFERED_MARGIN * cost) {
        Structure::Buffered
    } else {
        plain
    }
}
