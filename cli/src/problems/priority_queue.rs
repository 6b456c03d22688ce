//! A priority queue that takes every key and then gives them all back. `--output` has the keys in
//! the order they left.

use std::iter;

use aram::collections::{BufferedQueue, PriorityQueue, Structure, choose_queue};
use aram::pages::{Appender, Reader, buffer_len};

use super::keys::Keys;
use super::maps::resolve;
use super::prelude::*;

pub struct Queue;

impl Problem for Queue {
    const NAME: &str = "priority-queue";
    const SUMMARY: &str = "Push every key, then pop them all";
    const ALGORITHMS: Glossary =
        &[("textbook", "O(ωn log n)"), ("tree", "O(n(ω + log n))"), ("buffered", "O(ωn log n / log M)")];

    type Input = Keys;

    fn solve(keys: &Keys, name: &str, run: &Run) -> Result<Solution> {
        let (memory, n) = (run.memory(), keys.len());
        let algorithm = resolve(name, choose_queue::<u64>(memory, n));
        let (input, mut popped) = (keys.place(memory), memory.zeroed(n)?.named("popped"));
        let count = run.measure(|| match algorithm {
            Structure::Buffered => through_buffers(&input, &mut popped),
            Structure::Tree => {
                let mut queue = PriorityQueue::with_capacity(memory, n)?;
                memory.phase("push", || input.iter().try_for_each(|key| queue.push(key)))?;
                Ok(drain(&mut || queue.pop(), &mut popped))
            }
            _ => {
                let mut heap = BinaryHeap { items: memory.zeroed(n)?.named("heap"), len: 0 };
                memory.phase("push", || input.iter().for_each(|key| heap.push(key)));
                Ok(drain(&mut || heap.pop(), &mut popped))
            }
        })?;
        ensure!(popped.iter().is_sorted(), "the keys left the queue out of order");
        run.output(&["key"], |records| {
            popped.iter().try_for_each(|key| records.write(&[&keys.number(key)]))
        })?;
        let [min, max] = [0, n.saturating_sub(1)].map(|index| keys.json(popped.get(index)));
        Ok(Solution::new(algorithm.name(), json!({ "count": count, "min": min, "max": max })))
    }
}

fn drain<M: Memory>(pop: &mut dyn FnMut() -> Option<u64>, popped: &mut Slice<u64, M>) -> usize {
    let memory = popped.memory().clone();
    memory.phase("pop", || iter::from_fn(pop).enumerate().map(|(index, key)| popped.set(index, key)).count())
}

/// The queue takes all the small memory but one buffer, which serves the input and then the output.
fn through_buffers<M: Memory>(input: &Slice<u64, M>, popped: &mut Slice<u64, M>) -> Result<usize, Error> {
    let memory = input.memory();
    let stream = buffer_len::<u64>(memory.model()).min(memory.small_free() / 4).max(1);
    let mut keys = Reader::with_buffer(input, stream)?;
    let mut queue = BufferedQueue::with_small_words(memory, memory.small_free())?;
    memory.phase("push", || keys.try_for_each(|key| queue.push(key)))?;
    drop(keys);
    let mut output = Appender::with_buffer(popped, stream)?;
    memory.phase("pop", || {
        output.extend(iter::from_fn(|| queue.pop()));
        Ok(output.finish())
    })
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
