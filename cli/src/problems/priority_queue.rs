//! A priority queue that takes every key and then gives them all back. `--output` has the keys in
//! the order they left.

use anyhow::{Result, ensure};
use aram::{Array, Error, Memory, Slice, aram, collections::PriorityQueue};
use serde_json::{Value, json};

use super::keys::{self, Keys};
use crate::{
    problem::{About, Problem, Solution},
    request::Request,
    run::Run,
};

pub struct Queue;

impl Problem for Queue {
    const ABOUT: About = About {
        name: "priority-queue",
        summary: "Push every key, then pop them all",
        algorithms: &[("textbook", "O(ωn log n)"), ("tree", "O(n(ω + log n))")],
        generators: keys::GENERATORS,
        settings: &[],
    };

    type Input = Keys;

    fn load(request: &Request) -> Result<Keys> {
        Keys::load(request)
    }

    fn describe(keys: &Keys) -> Value {
        keys.describe()
    }

    fn solve<M: Memory>(keys: &Keys, name: &str, run: &Run<M>) -> Result<Solution> {
        let (memory, n) = (run.memory(), keys.len());
        let input = keys.place(memory)?;
        let use_tree = name == "tree" || name == "auto" && tree_is_cheaper(n, memory.model().omega());
        let mut popped = memory.zeroed(n)?.named("popped");
        let mut drain = |pop: &mut dyn FnMut() -> Option<u64>| {
            let keys = std::iter::from_fn(pop).enumerate();
            memory.phase("pop", || keys.map(|(index, key)| popped.set(index, key)).count())
        };
        let count = run.measure(|| {
            if use_tree {
                let mut queue = PriorityQueue::with_capacity(memory, n)?;
                memory.phase("push", || input.iter().try_for_each(|key| queue.push(key)))?;
                Ok::<_, Error>(drain(&mut || queue.pop()))
            } else {
                let mut heap = BinaryHeap { items: memory.zeroed(n)?.named("heap"), len: 0 };
                memory.phase("push", || input.iter().for_each(|key| heap.push(key)));
                Ok(drain(&mut || heap.pop()))
            }
        })?;
        ensure!(popped.iter().is_sorted(), "the keys left the queue out of order");
        run.output(|records| popped.iter().try_for_each(|key| records.write(&[&keys.number(key)])))?;
        let [min, max] = [0, n.saturating_sub(1)].map(|index| keys.json(popped.get(index)));
        Ok(Solution {
            algorithm: if use_tree { "tree" } else { "textbook" },
            answer: json!({ "count": count, "min": min, "max": max }),
            ..Solution::default()
        })
    }
}

/// Compares Q a key, as measured on random keys.
fn tree_is_cheaper(n: usize, omega: u64) -> bool {
    let (levels, omega) = ((n.max(1) as f64).log2(), omega as f64);
    2.8 * levels + 5.5 + omega * 7.5 < 2.0 * levels + 0.3 + omega * (levels + 0.6)
}

/// The least item is on top. Items move into a hole, so a level costs one write and not a swap.
struct BinaryHeap<M: Memory> {
    items: Array<u64, M>,
    len: usize,
}

#[aram]
impl<M: Memory> BinaryHeap<M> {
    fn push(&mut self, item: u64) {
        let mut hole = self.len;
        while hole > 0 {
            let parent = self.items[(hole - 1) / 2];
            if parent <= item {
                break;
            }
            self.items[hole] = parent;
            hole = (hole - 1) / 2;
        }
        self.items[hole] = item;
        self.len += 1;
    }

    fn pop(&mut self) -> Option<u64> {
        self.len = self.len.checked_sub(1)?;
        let (least, item, mut hole) = (self.items[0], self.items[self.len], 0);
        while let Some((lesser, child)) = least_child(&self.items.view(..self.len), hole)
            && lesser < item
        {
            self.items[hole] = lesser;
            hole = child;
        }
        self.items[hole] = item;
        Some(least)
    }
}

/// The item, and then its place.
fn least_child<M: Memory>(heap: &Slice<u64, M>, parent: usize) -> Option<(u64, usize)> {
    (2 * parent + 1..=2 * parent + 2).filter_map(|child| Some((heap.get(child)?, child))).min()
}
